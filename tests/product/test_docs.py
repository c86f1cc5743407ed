"""The manual's links lead somewhere, and its examples run. tests/gum/test_docs.py runs those of the calculation."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from labcal.lab.services.webhook_delivery import signature
from tests.certificates.factories import pdf_text
from tests.servers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def shell(script, folder, **environment):
    if not (shutil.which("bash") and shutil.which("curl")):
        pytest.skip("The example needs bash and curl.")
    environment = {
        **os.environ,
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        **environment,
    }
    return subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=environment, check=True, timeout=180, stdout=-1
    ).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page_of_the_manual():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_every_file_and_function_that_the_architecture_names_exists():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`(\w+/[\w./-]+)`", page)
    assert len(paths) > 30
    assert [path for path in paths if not (ROOT / path).exists()] == []
    for name, path in re.findall(r"`(?:\w+\.)?(\w+)` in `([\w/]+\.py)`", page):
        assert re.search(rf"(def|class) {name}\b", (ROOT / path).read_text(encoding="utf-8")), f"{name} in {path}"


def test_every_test_that_the_table_of_clauses_names_exists():
    named = re.findall(r"`(\S+\.py)::(\w+)`", (ROOT / "docs/clauses.md").read_text(encoding="utf-8"))
    assert len(named) > 20
    for file, name in named:
        assert f"def {name}(" in (ROOT / "tests" / file).read_text(encoding="utf-8"), f"{file}::{name}"


def test_the_five_calls_give_a_certificate(demo_server, tmp_path):
    tokens = {user.upper(): demo_server.run("token", user).stdout.strip() for user in ("technician", "manager")}
    shell(blocks("docs/api.md", "sh")[0], tmp_path, API=f"{demo_server.url}/api/v1", **tokens)
    assert "(10000.025 ± 0.059) g" in pdf_text((tmp_path / "certificate.pdf").read_bytes())


def test_the_example_of_a_new_budget_is_accepted(demo_server, tmp_path):
    token = demo_server.run("token", "technician").stdout.strip()
    answer = shell(blocks("docs/budgets.md", "sh")[0], tmp_path, LAB=demo_server.url, TOKEN=token)
    assert json.loads(answer)["draft_revision"]


def test_the_example_of_a_new_standard_is_accepted(technician, api):
    answer = api(technician).post("/api/v1/standards/", json.loads(blocks("docs/standards.md", "json")[0]))
    assert answer.status_code == 201, answer.text


def test_the_example_that_checks_a_signature_tells_genuine_from_forged():
    example = {}
    exec(blocks("docs/api.md", "python")[0], example)
    header = signature(b"{}", "secret", int(time.time()))
    assert example["is_genuine"](b"{}", header, "secret")
    assert not example["is_genuine"](b"{ }", header, "secret")


def test_the_readmes_example_prints_what_its_comment_says(capsys):
    [example] = blocks("README.md", "python")
    exec(example, {})
    assert capsys.readouterr().out.split() == example.rpartition("#")[2].split()
