"""Fixtures for the tests of running a lab: a PostgreSQL server, a small lab and empty installations."""

import json
import shutil
import subprocess
import sys
from contextlib import ExitStack
from itertools import count

import pytest

from tests.operations.cluster import INITDB, Cluster
from tests.operations.lab_api import LabApi
from tests.prebuilt import build_once, shared_folder
from tests.servers import LabServer

GATED = {"DJANGO_SETTINGS_MODULE": "tests.operations.gated_settings", "LABCAL_JOB_LEASE": "2"}


@pytest.fixture(scope="session")
def cluster():
    if not INITDB:
        pytest.skip("PostgreSQL's server programs (initdb) are not installed.")
    with Cluster() as started:
        yield started


@pytest.fixture(scope="session")
def redis_program():
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed.")


@pytest.fixture(scope="session")
def small_lab(tmp_path_factory):
    """Return a small lab on SQLite, with its `archive` and its users' `tokens`. Copy it, and never change it."""

    def build(lab):
        command = [sys.executable, "-m", "tests.operations.small_lab", lab.archive]
        return {"tokens": json.loads(subprocess.check_output(command, env=lab.environment))}

    return build_once(shared_folder(tmp_path_factory) / "small", build)


@pytest.fixture
def archive(small_lab):
    return small_lab.archive


@pytest.fixture
def installation(tmp_path):
    """Yield a function: `installation()` gives an empty LabServer, with no Redis unless asked for."""
    numbers = count(1)
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(
            LabServer(tmp_path / f"lab-{next(numbers)}", **{"redis": False, **options})
        )


@pytest.fixture(scope="module")
def embedded(tmp_path_factory, small_lab):
    """Yield an API client for the small lab under `labcal serve`, on SQLite."""
    with LabServer(tmp_path_factory.mktemp("embedded"), postgres="", redis=False, **GATED) as lab:
        shutil.copytree(small_lab.data, lab.data)
        yield LabApi(lab.serve(), small_lab.tokens)


@pytest.fixture(scope="module")
def with_services(tmp_path_factory, small_lab, cluster, redis_program):
    """Yield an API client for the small lab under gunicorn, on PostgreSQL and Redis. No worker is started."""
    with LabServer(tmp_path_factory.mktemp("services"), postgres=cluster.url, redis=True, **GATED) as lab:
        lab.run("restore", small_lab.archive)
        yield LabApi(lab.serve_with_gunicorn(), small_lab.tokens)
