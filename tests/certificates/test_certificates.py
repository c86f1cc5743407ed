import json
from contextlib import suppress
from functools import partial

import pytest
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, connection, transaction
from django.test import Client

from certificates import output
from certificates.models import Certificate
from certificates.models.certificates import RENDER_JOB
from certificates.services import rendering
from certificates.services.issuing import amend_certificate, text_hash, withdraw_certificate
from certificates.services.plans import add_as_left, save_plan
from certificates.services.settings import reword_notes
from certificates.services.verification import certificate_errors, recomputation_errors
from certificates.snapshot import Snapshot
from labcal.lab.core import guards
from labcal.lab.core.errors import Conflict
from labcal.lab.jobs import retry_job, run_pending
from labcal.lab.jobs.kinds import JOB_KINDS
from labcal.lab.models import Job, Webhook
from tests.budgets.factories import approved_budget
from tests.certificates.factories import METER, approved, issued, make_calibration, make_rule, meter_section, pdf_text


@pytest.fixture
def quick_pdf(monkeypatch):
    """For the tests that are not about what is printed."""
    monkeypatch.setattr(output, "certificate_pdf", lambda snapshot, **_: f"%PDF {snapshot.number}".encode())
    monkeypatch.setattr(output, "seal", lambda pdf, **key: pdf)


@pytest.fixture
def certificate(quick_pdf, weighing, manager):
    return issued(weighing, manager)


def execute(statement, *values):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement, values or None)


def test_the_pdf_is_of_the_snapshot_whatever_changes_after_approval(weighing, manager, administrator):
    reword_notes(language="en", notes={"item_only": "Our own words on this item."}, by=administrator)
    certificate = approved(weighing, manager)
    reword_notes(language="en", notes={"item_only": ""}, by=manager)
    customer = weighing.instrument.customer
    customer.name = "Renamed customer"
    customer.save()
    run_pending()
    text = pdf_text(Certificate.objects.get(pk=certificate.pk).pdf.read())
    assert "Test customer" in text
    assert "Our own words on this item." in text


def test_a_note_cannot_be_reworded_to_lose_its_figure(manager):
    with pytest.raises(ValidationError, match="must contain"):
        reword_notes(language="en", notes={"coverage_normal": "U is large."}, by=manager)


def test_a_failed_render_says_why_and_a_retry_leaves_one_file(
    quick_pdf, weighing, manager, pages, monkeypatch, settings
):
    certificate = approved(weighing, manager)
    Job.objects.update(attempts=len(JOB_KINDS[RENDER_JOB].retry_delays))

    def full(**file):
        store(**file)
        raise OSError("No space left on device")

    store = rendering.store_in_folder
    with monkeypatch.context() as patch:
        patch.setattr(rendering, "store_in_folder", full)
        run_pending()
    page = pages(manager).get(certificate.get_absolute_url()).text
    assert "No space left on device" in page
    assert "Try again" in page

    job = retry_job(job=certificate.render_job, by=manager)
    run_pending()
    rendering.render_certificate(job)
    assert sorted(file.suffix for file in settings.MEDIA_ROOT.rglob("*.*")) == [".pdf", ".xml"]
    assert list(certificate_errors()) == []


def test_a_stalled_worker_that_wakes_cannot_touch_the_file_that_another_has_issued(weighing, manager, monkeypatch):
    certificate, stalled = approved(weighing, manager), []
    # The first worker's storage hangs, and the database restarts under it. Its calls land after the second's commit.
    with monkeypatch.context() as patch, transaction.atomic():
        for name in ("save", "delete"):
            call = getattr(default_storage, name)
            patch.setattr(default_storage, name, lambda *given, call=call: stalled.append(partial(call, *given)))
        with suppress(FileNotFoundError):
            rendering._store_files(certificate, b"first", b"first")
        transaction.set_rollback(True)
    rendering._store_files(certificate, b"second", b"second")

    assert stalled
    for call in stalled:
        call()

    assert Certificate.objects.get().pdf.read() == b"second"


def test_the_job_records_each_decision_and_the_verdict_as_left(quick_pdf, meter_job, technician, manager):
    job = meter_job({"1": "1.500"}, {"decision_rule": make_rule()}, tolerance="±0.1")
    add_as_left(plan=job, key=job.sections[0]["key"], by=technician)
    sections = job.get_sections()
    sections[1].points[0].readings = {"V_iX": ["1.100"]}
    certificate = issued(save_plan(plan=job, sections=sections, by=technician), manager)
    assert [(each["verdict"], each["probability"]) for each in certificate.decisions] == [
        ("fail", "0"),
        ("pass", "0.5"),
    ]
    assert certificate.verdict == "pass"


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE certificates_certificate SET snapshot_json = '{}'",
        "UPDATE certificates_certificate SET number = 'X'",
        "UPDATE certificates_certificate SET pdf_id = dcc_id",
        "UPDATE certificates_certificate SET decisions = '[]'",
        "UPDATE certificates_certificate SET status = 'issued'",
        "UPDATE certificates_certificate SET status = 'issued', withdrawn_on = NULL",
        "DELETE FROM certificates_certificate",
        "DELETE FROM certificates_standarduse",
        "UPDATE certificates_calibration SET sections = '[]'",
        "UPDATE certificates_calibration SET status = 'draft'",
    ],
)
def test_the_database_refuses_to_alter_a_certificate_or_make_it_valid_again(certificate, manager, statement):
    withdraw_certificate(certificate=certificate, reason="Wrong item.", by=manager)
    with pytest.raises(IntegrityError):
        execute(statement)


def test_an_amendment_supersedes_only_when_approved_and_each_step_is_announced(quick_pdf, weighing, manager):
    Webhook.objects.create(name="LIMS", target="https://lims.invalid/", events=Webhook.Event.values)

    def rendered(calibration):
        certificate = approved(calibration, manager)
        rendering.render_certificate(certificate.render_job)
        return Certificate.objects.get(pk=certificate.pk)

    first = rendered(weighing)
    draft = amend_certificate(certificate=first, changes="The order number.", reason="It was left out.", by=manager)
    with pytest.raises(Conflict, match="being amended already"):
        amend_certificate(certificate=first, changes="More.", reason="More.", by=manager)
    assert first.status == "issued"

    second = rendered(draft)
    first.refresh_from_db()
    assert (first.status, first.replaced_by, second.snapshot.amendment.replaces) == ("superseded", second, first.number)
    withdraw_certificate(certificate=second, reason="Wrong item.", by=manager)
    bodies = [json.loads(job.arguments["body"]) for job in Job.objects.filter(kind="lab.webhook").order_by("id")]
    assert [(body["event"].removeprefix("certificate."), body["data"]["number"]) for body in bodies] == [
        ("issued", "C-000001"),
        ("superseded", "C-000001"),
        ("issued", "C-000002"),
        ("withdrawn", "C-000002"),
    ]
    assert list(certificate_errors()) == []


def test_a_certificate_withdrawn_while_it_renders_stays_withdrawn(quick_pdf, weighing, manager):
    certificate = withdraw_certificate(certificate=approved(weighing, manager), reason="Wrong item.", by=manager)
    run_pending()
    certificate.refresh_from_db()
    assert (certificate.status, bool(certificate.pdf)) == ("withdrawn", True)


def test_the_public_page_tells_the_status_and_checks_a_file_and_no_more(certificate, manager):
    stranger, url = Client(), f"/verify/{certificate.token}/"
    page = stranger.get(url).text
    assert "Valid." in page
    assert not any(words in page for words in ("Test customer", "10 kg", "000.025"))
    for content, words in (
        (certificate.pdf.read(), "exactly the one"),
        (certificate.pdf.read() + b" ", "is not the one"),
    ):
        assert words in stranger.post(url, {"file": SimpleUploadedFile("copy.pdf", content)}).text
    withdraw_certificate(certificate=certificate, reason="A private reason.", by=manager)
    assert "Withdrawn." in stranger.get(url).text
    assert "private" not in stranger.get(url).text
    assert stranger.get("/verify/C-000001/").status_code == 404


@pytest.mark.parametrize(
    ("rehash", "words"), [(False, "does not match its hash"), (True, "not the one that the audit trail records")]
)
def test_verification_finds_an_altered_snapshot_even_with_a_new_hash(quick_pdf, weighing, manager, rehash, words):
    certificate = issued(weighing, manager)
    altered = certificate.snapshot_json.replace("Test customer", "Another customer")
    digest = text_hash(altered) if rehash else certificate.snapshot_sha256
    connection.check_constraints()
    guards.remove()
    execute("UPDATE certificates_certificate SET snapshot_json = %s, snapshot_sha256 = %s", altered, digest)
    (fault,) = certificate_errors()
    assert words in fault


def test_verification_finds_a_result_that_its_document_does_not_give(certificate):
    altered = Snapshot.model_validate_json(certificate.snapshot_json.replace('"0.030"', '"0.060"'))
    assert "the reported y was 10000.025 and now comes out as 10000.035" in next(recomputation_errors(altered))


def test_a_monte_carlo_result_is_recomputed_to_the_same_digits(technician, manager):
    simulated = METER | {"coverage": "monte-carlo", "monte_carlo": {"trials": "2000", "seed": "7"}}
    section = meter_section(approved_budget(technician, manager, simulated), {"1": "1.01"})
    snapshot = approved(make_calibration(technician, [section]), manager).snapshot
    assert snapshot.sections[0].points[0].coverage.method == "monte-carlo"
    assert list(recomputation_errors(snapshot)) == []


def test_a_lims_finds_the_certificate_by_its_calibrations_external_id(weighing, manager, api):
    weighing.external_id = "ORDER-17"
    weighing.save()
    certificate = approved(weighing, manager)
    found = api(manager).get("/api/v1/certificates/?external_id=ORDER-17").json()["results"]
    assert [each["number"] for each in found] == [certificate.number]
