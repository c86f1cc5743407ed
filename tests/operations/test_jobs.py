import threading
from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from labcal.lab.core.errors import Conflict
from labcal.lab.core.transactions import write_transaction
from labcal.lab.jobs import JobError, enqueue, kinds, queue, retry_job, run_pending, runner
from labcal.lab.models import Job
from labcal.logs import request_id, using_request_id
from tests.servers import free_port, wait_for


@pytest.fixture
def start(lab, monkeypatch):
    """`start(handler)` records a job of a kind that only this test has."""

    def record(handler, retry_delays=(2, 10), keeps_retrying=False, **options):
        monkeypatch.setitem(kinds.JOB_KINDS, "test", kinds.JobKind(handler, retry_delays, keeps_retrying))
        return enqueue("test", title="A test", **options)

    return record


@pytest.fixture
def sent(monkeypatch):
    ids = []
    monkeypatch.setattr(queue, "send", lambda job_id: ids.append(job_id) or True)
    return ids


def raising(error):
    def handler(job):
        raise error

    return handler


def after_running(job):
    run_pending()
    return Job.objects.get(pk=job.pk)


def when_due(job, **fields):
    Job.objects.filter(pk=job.pk).update(due_at=timezone.now(), **fields)
    return job


def test_a_job_runs_once_however_often_its_message_comes(start):
    runs = []
    job = start(lambda job: runs.append(job.arguments) or {"answer": 42}, size=3)
    runner.run(job.pk)
    runner.run(job.pk)
    job.refresh_from_db()
    assert (runs, job.status, job.result) == ([{"size": 3}], "done", {"answer": 42})


def test_the_same_key_gives_the_same_job(start):
    assert start(str, key="7") == start(str, key="7") != start(str, key="8")


def test_a_job_is_sent_after_its_transaction_commits_and_vanishes_if_that_fails(start, sent, transactional_db):
    with pytest.raises(Conflict), write_transaction():
        start(str)
        raise Conflict
    assert not Job.objects.exists()
    with write_transaction():
        job = start(str)
        assert sent == []
    assert sent == [job.pk]


def test_a_failing_job_waits_for_each_pause_and_then_fails_with_its_reason(start):
    job = after_running(start(raising(OSError("Disk full")), retry_delays=(100, 1000)))
    assert (job.status, job.attempts) == ("queued", 1)
    job = after_running(when_due(job))
    assert job.due_at > timezone.now() + timedelta(seconds=900)
    job = after_running(when_due(job))
    assert (job.status, job.attempts, job.error) == ("failed", 3, "OSError: Disk full")


@pytest.mark.parametrize(
    ("keeps_retrying", "error", "runs"), [(True, OSError(), 11), (True, JobError("No."), 1), (False, OSError(), 1)]
)
def test_a_job_that_persists_shows_as_failed_and_is_tried_after_each_rest(
    start, monkeypatch, keeps_retrying, error, runs
):
    tried, began = [], timezone.now()
    job = after_running(
        start(lambda job: raising(error)(tried.append(job)), retry_delays=(), keeps_retrying=keeps_retrying)
    )
    for hours in (0, *range(2, 22, 2)):
        monkeypatch.setattr(timezone, "now", lambda hours=hours: began + timedelta(hours=hours, seconds=10))
        queue.requeue_failed()
        assert after_running(job).status == "failed"
    assert len(tried) == runs


def test_bad_input_is_not_tried_again(start):
    job = after_running(start(raising(ValidationError("No such unit."))))
    assert (job.status, job.attempts, job.error) == ("failed", 1, "No such unit.")


def test_a_reason_that_no_database_can_store_still_ends_the_job(start):
    assert after_running(start(raising(JobError("a\0b\ud800")), retry_delays=())).error == "ab?"


def test_a_result_that_is_not_json_fails_the_job(start, transactional_db):
    assert after_running(start(lambda job: object(), retry_delays=())).status == "failed"


def test_a_job_of_an_unknown_kind_fails_and_says_so(lab):
    assert "no job of the kind gone" in after_running(enqueue("gone", title="Old")).error


def test_only_a_failed_job_can_be_tried_again_and_not_by_an_auditor(start, technician, auditor):
    job = after_running(start(raising(JobError("Not now.")), retry_delays=(), key="1"))
    with pytest.raises(PermissionDenied):
        retry_job(job=job, by=auditor)
    start(str, key="1")
    job = after_running(retry_job(job=job, by=technician))
    assert (job.status, job.error) == ("done", "")
    with pytest.raises(Conflict):
        retry_job(job=job, by=technician)


def test_a_running_job_is_taken_over_only_when_its_lease_has_lapsed(start):
    job = start(str)
    Job.objects.update(status="running", attempts=1, due_at=timezone.now() + timedelta(minutes=1))
    assert after_running(job).status == "running"
    assert after_running(when_due(job)).status == "done"


def test_a_worker_that_lost_its_job_to_another_records_nothing(start):
    job = after_running(start(lambda job: Job.objects.update(attempts=2)))
    assert (job.status, job.result) == ("running", None)


def test_a_job_that_keeps_killing_its_worker_is_given_up(start):
    job = after_running(when_due(start(str), status="running", attempts=7))
    assert job.status == "failed"
    assert "worker stopped each time" in job.error


def test_a_long_job_renews_its_lease(start, settings, transactional_db):
    settings.JOB_LEASE_SECONDS = 0.3
    threads = threading.active_count()
    job = start(
        lambda job: wait_for(Job.objects.filter(due_at__gt=job.due_at).exists, "a later lease", 20), retry_delays=()
    )
    assert after_running(job).status == "done"
    wait_for(lambda: threading.active_count() <= threads, "the renewing to end")


def test_only_lost_messages_are_sent_again(start, sent):
    never_sent, long_ago, just_sent, done = (start(str) for _ in range(4))
    when_due(long_ago, sent_at=timezone.now() - timedelta(hours=1))
    when_due(just_sent, sent_at=timezone.now())
    when_due(done, status="done")
    queue.resend_lost()
    assert sent == [never_sent.pk, long_ago.pk]


def test_a_broker_that_is_down_loses_no_job_and_is_asked_once_a_sweep(start, settings, monkeypatch, caplog):
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}/0"
    monkeypatch.setenv("CELERY_BROKER_WRITE_URL", settings.REDIS_URL)
    start(str), start(str)
    queue.resend_lost()
    assert caplog.text.count("will be sent when the broker answers again") == 1
    assert list(queue.due_jobs().values_list("sent_at", flat=True)) == [None, None]


def test_daily_jobs_are_recorded_once_in_each_of_the_labs_own_days(lab, monkeypatch):
    lab.time_zone = "Pacific/Auckland"
    lab.save()
    # Midnight in Auckland in June is 12:00 UTC.
    for hour in (1, 11, 13, 23):
        monkeypatch.setattr(timezone, "now", lambda hour=hour: datetime(2026, 6, 1, hour, tzinfo=UTC))
        queue.enqueue_daily()
    expected = [f"{kind}:2026-06-0{day}" for kind in kinds.DAILY_JOBS for day in (1, 2)]
    assert sorted(Job.objects.values_list("key", flat=True)) == sorted(expected)


def test_a_job_logs_under_the_id_of_the_request_that_caused_it(start):
    with using_request_id("request-1234"):
        caused = start(lambda job: request_id())
    unprompted = start(lambda job: request_id())
    assert after_running(caused).result == "request-1234"
    assert after_running(unprompted).result == f"job-{unprompted.pk}"
