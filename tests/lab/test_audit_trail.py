import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from labcal.lab.core import guards
from labcal.lab.jobs import enqueue, job, run_pending
from labcal.lab.models import AuditEntry, Lab, Token, User, Webhook
from labcal.lab.services.audit import chain_errors
from labcal.lab.services.records import history
from labcal.lab.services.tokens import issue_token
from labcal.sheets import read_table

PROFILE = {"address": "2 New Street", "name": "Test laboratory", "time_zone": "UTC", "country": "DK"}


@job("tests.rename")
def rename_lab(job):
    lab = Lab.get()
    lab.name = "Renamed by a job"
    lab.save()


def execute(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_a_change_on_a_page_records_who_and_the_old_and_new_value(lab, administrator, pages):
    pages(administrator).post("/lab/edit/", {**PROFILE, "certificate_prefix": "C"})
    entry = history(lab).first()
    assert (entry.username, entry.via, entry.action) == ("admin", "page", "changed")
    assert entry.changes == {"address": {"old": "1 Test Street\n0000 Test Town", "new": "2 New Street"}}


def test_a_change_through_the_api_a_job_or_a_command_says_so(lab, administrator, api):
    api(administrator).patch("/api/v1/lab/1/", {"phone": "123"})
    enqueue("tests.rename", title="Rename")
    run_pending()
    assert [(entry.username, entry.via) for entry in history(lab)] == [("", "job"), ("admin", "api"), ("", "command")]


def test_saving_without_a_change_records_nothing(lab):
    lab.save()
    assert (history(lab).count(), lab.version) == (1, 1)


def test_a_deletion_by_query_keeps_what_the_row_held(lab):
    Webhook.objects.create(name="Old LIMS", target="https://lims.example/hook")
    Webhook.objects.all().delete()
    entry = AuditEntry.objects.first()
    assert (entry.action, entry.changes["name"]) == ("deleted", {"old": "Old LIMS", "new": None})


def test_a_bulk_write_is_refused_because_it_would_leave_no_trace(technician):
    with pytest.raises(TypeError, match="audit trail"):
        User.objects.update(name="Somebody else")


def test_passwords_and_tokens_never_enter_the_trail(technician):
    secret = issue_token(user=technician, name="LIMS")
    trail = " ".join(AuditEntry.objects.values_list("changes_json", flat=True))
    assert "(hidden)" in trail
    assert not any(text in trail for text in (technician.password, secret, Token.objects.get().digest))


def test_a_change_to_a_part_shows_on_its_record_and_counts_as_a_change_of_it(technician):
    issue_token(user=technician, name="LIMS")
    technician.refresh_from_db()
    assert (history(technician).first().record_type, technician.version) == ("lab.token", 2)


@pytest.mark.parametrize("statement", ["UPDATE lab_auditentry SET username = 'other'", "DELETE FROM lab_auditentry"])
def test_the_database_itself_refuses_to_alter_the_trail(lab, statement):
    with pytest.raises(IntegrityError, match="permanent"):
        execute(statement)


def test_the_database_refuses_to_replace_or_truncate_the_trail(lab):
    replace = "INSERT OR REPLACE INTO lab_auditentry SELECT * FROM lab_auditentry"
    with pytest.raises(IntegrityError, match="permanent"):
        execute(replace if connection.vendor == "sqlite" else "TRUNCATE lab_auditentry")


@pytest.mark.parametrize(
    ("statement", "phrase"),
    [
        ("UPDATE lab_auditentry SET username = 'other' WHERE record_type = 'lab.lab'", "was altered"),
        ("DELETE FROM lab_auditentry WHERE record_type = 'lab.lab'", "is missing"),
    ],
)
def test_the_chain_shows_what_was_done_with_the_triggers_off(technician, statement, phrase):
    assert list(chain_errors()) == []
    guards.remove()
    execute(statement)
    assert guards.missing()
    assert [phrase in error for error in chain_errors()] == [True]


def test_migrating_puts_missing_triggers_back(transactional_db):
    guards.remove()
    call_command("migrate", verbosity=0)
    assert guards.missing() == []


def test_the_trail_can_be_filtered_and_exported(lab, administrator, auditor, pages):
    pages(administrator).post("/lab/edit/", PROFILE)
    response = pages(auditor).get("/audit/", {"username": "admin", "export": "csv"})
    content = b"".join(response.streaming_content)
    assert len(read_table(content, "audit.csv").rows) == 1
    assert "2 New Street" in content.decode()


def test_a_technician_cannot_read_the_history_of_other_users(technician, manager, api):
    entries = api(technician).get("/api/v1/audit/?owner_type=lab.user").json()["results"]
    assert {entry["owner_id"] for entry in entries} == {technician.pk}
