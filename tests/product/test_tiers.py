"""The choice of tests by tests/tiers.py, tried on a small suite of its own."""

import os
import subprocess
import sys

import pytest

from tests import tiers
from tests.servers import ROOT

SUITE = """
import pytest

@pytest.fixture
def db(): pass
@pytest.fixture
def browser(): pass
@pytest.fixture
def visit(browser): pass

def test_plain(): pass
def test_rows(db): pass
def test_page(visit): pass
@pytest.mark.services
def test_worker(db): pass
"""
MAIN_JOB = "from test_suite import browser\ndef test_main(browser): pass"


@pytest.fixture
def run_suite(tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\nmarkers =\n  slow\n  database\n  services")
    (tmp_path / "test_suite.py").write_text(SUITE)
    (tmp_path / tiers.MAIN_JOB_FILE).write_text(MAIN_JOB)
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}

    def run(*arguments):
        command = [sys.executable, "-m", "pytest", "-p", "tests.tiers", "-rp", *arguments]
        output = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
        lines = output.splitlines()
        return {line.partition("::test_")[2] for line in lines if line.startswith("PASSED")}, lines[-1]

    return run


@pytest.mark.parametrize("arguments", [[], ["-p", "xdist", "-n", "1"]], ids=["alone", "xdist"])
def test_a_plain_run_keeps_the_main_job_and_says_how_many_tests_it_left_out(run_suite, arguments):
    passed, last_line = run_suite(*arguments)
    assert passed == {"plain", "rows", "main"}
    assert last_line == "2 slow tests were left out. `./run test --all` runs every test."


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--all"], {"plain", "rows", "page", "worker", "main"}),
        (["test_suite.py"], {"plain", "rows", "page", "worker"}),
        (["-k", "page"], {"page"}),
        (["-m", "slow"], {"page", "worker"}),
        (["-m", "database and not services"], {"rows", "main"}),
    ],
)
def test_tests_that_are_asked_for_run_whatever_their_tier(run_suite, arguments, expected):
    passed, last_line = run_suite(*arguments)
    assert passed == expected
    assert "left out" not in last_line


@pytest.mark.parametrize("name", [tiers.MAIN_JOB_FILE, *tiers.LONGEST_FILES])
def test_each_file_that_the_tiers_name_exists(name):
    assert list((ROOT / "tests").rglob(name))
