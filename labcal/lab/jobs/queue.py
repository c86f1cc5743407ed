"""Recording jobs, and telling the workers about them."""

import logging
import threading
import uuid
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict
from labcal.lab.core.transactions import service, write_transaction
from labcal.lab.jobs.kinds import DAILY_JOBS, JOB_KINDS
from labcal.lab.models import Job, Lab, User
from labcal.logs import request_id

logger = logging.getLogger(__name__)

work_waiting = threading.Event()
"""Setting this wakes the embedded runner."""


def enqueue(kind: str, *, title: str, key: str | None = None, link: str = "", **arguments: Any) -> Job:
    """Record a job in the current transaction and return it. For a key that was used before, return that job."""
    with write_transaction():
        job, created = Job.objects.get_or_create(
            key=f"{kind}:{key or uuid.uuid4()}",
            defaults={"kind": kind, "title": title, "link": link, "arguments": arguments, "request_id": request_id()},
        )
        if created:
            transaction.on_commit(partial(send, job.pk), robust=True)
    return job


@service(Right.RETRY)
def retry_job(*, job: Job, by: User) -> Job:
    """Queue a failed job again, from its first attempt. Raise Conflict if it has not failed."""
    failed = Job.objects.filter(pk=job.pk, status=Job.Status.FAILED)
    reset = {"attempts": 0, "progress": 0, "error": "", "sent_at": None, "finished_at": None}
    if not failed.update(status=Job.Status.QUEUED, due_at=timezone.now(), **reset):
        raise Conflict("Only a job that has failed can be tried again.")
    transaction.on_commit(partial(send, job.pk), robust=True)
    job.refresh_from_db()
    return job


def due_jobs() -> QuerySet[Job]:
    """Return the jobs to run now: those that are waiting, and those whose worker has stopped renewing its lease."""
    open_jobs = Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING])
    return open_jobs.filter(due_at__lte=timezone.now()).order_by("due_at")


def send(job_id: int) -> bool:
    """Tell the workers about a job. Return False if the broker does not answer."""
    if not settings.REDIS_URL:
        work_waiting.set()
        return True
    from labcal.celery import app

    now = timezone.now()
    try:
        with app.connection_for_write(transport_options={"max_retries": 0, "socket_timeout": 2}) as broker:
            app.send_task("labcal.run_job", [job_id], connection=broker)
    except Exception as error:
        logger.warning("Job %s is recorded, and will be sent when the broker answers again: %s", job_id, error)
        return False
    # If a worker has taken it already, its next attempt has not been sent.
    Job.objects.filter(pk=job_id, due_at__lte=now).update(sent_at=now)
    return True


def enqueue_daily() -> None:
    """Queue each daily job that has not been queued today."""
    today = Lab.today().isoformat()
    known = set(Job.objects.filter(key__in=[f"{kind}:{today}" for kind in DAILY_JOBS]).values_list("kind", flat=True))
    for kind in DAILY_JOBS.keys() - known:
        enqueue(kind, title=f"{DAILY_JOBS[kind]}, {today}", key=today)


def requeue_failed() -> None:
    """Queue one more attempt of each failed job that keeps retrying, once its wait is over.

    Only such a job has a `due_at` after its `finished_at`.
    """
    retryable = Job.objects.filter(status=Job.Status.FAILED, due_at__gt=F("finished_at"), due_at__lte=timezone.now())
    for kind in JOB_KINDS.keys() & set(retryable.values_list("kind", flat=True)):
        retryable.filter(kind=kind).update(
            status=Job.Status.QUEUED, attempts=len(JOB_KINDS[kind].retry_delays), finished_at=None
        )


def resend_lost() -> None:
    """Send a message again for each due job that got none, or whose message no worker has taken up."""
    long_ago = timezone.now() - timedelta(seconds=settings.JOB_LEASE_SECONDS)
    for job_id in due_jobs().filter(Q(sent_at=None) | Q(sent_at__lte=long_ago)).values_list("pk", flat=True)[:500]:
        if not send(job_id):
            return
