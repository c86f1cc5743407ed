import subprocess
import sys
from io import BytesIO

import pytest
from pypdf import PdfReader

from labcal.cli import main
from labcal.gum import examples
from tests.servers import ROOT


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


@pytest.fixture
def slightly_wrong(monkeypatch):
    """An installation whose every u(y) is 1 % too small."""
    calculate = examples.calculate

    def wrong(kind, document):
        result = calculate(kind, document)
        for output in result.get("outputs", []):
            output["u"] *= 0.99
        return result

    monkeypatch.setattr(examples, "calculate", wrong)


@pytest.mark.slow
def test_the_command_passes_and_writes_a_report_with_no_lab_set_up(tmp_path, monkeypatch):
    monkeypatch.setenv("LABCAL_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("DATABASE_URL", "")
    monkeypatch.delenv("DJANGO_SETTINGS_MODULE", raising=False)
    command = [sys.executable, "-m", "labcal", "validate", "--pdf", tmp_path / "report.pdf"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    text = text_of((tmp_path / "report.pdf").read_bytes())
    for words in ("Passed.", "EA-4/02 M:2022, S2", "JCGM 100:2008, H.1", "NumPy", "reported U 0.059 exact 0.059 Pass"):
        assert words in text


def test_the_command_fails_on_an_installation_that_calculates_wrongly(slightly_wrong, capsys):
    assert main(["validate"]) == 1
    printed = capsys.readouterr().out
    assert "FAILED" in printed
    assert any(
        line.split()[:3] + line.split()[-1:] == ["m_X,", "u", "0.02926", "fail"] for line in printed.splitlines()
    )


def test_the_quality_manager_runs_it_from_a_page_and_a_failure_is_kept(manager, technician, pages, slightly_wrong):
    assert pages(technician).post("/validations/run/").status_code == 403
    assert "Do not issue certificates" in pages(manager).post("/validations/run/", follow=True).text
    assert "Fail" in pages(technician).get("/validations/").text


def test_a_lims_runs_it_and_fetches_the_report(manager, api):
    client = api(manager)
    run = client.post("/api/v1/validations/").json()
    assert run["status"] == "pass"
    assert "Test manager" in text_of(b"".join(client.get(f"{run['url']}pdf/").streaming_content))
