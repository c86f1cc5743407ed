"""Running one job under a lease. If the process dies the lease expires, and another worker takes the job."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import Error, connection
from django.db.models import F
from django.utils import timezone

from labcal.lab.core.actor import acting_as
from labcal.lab.core.errors import USER_ERRORS, error_text
from labcal.lab.jobs.kinds import JOB_KINDS, JobError, JobKind
from labcal.lab.jobs.queue import due_jobs
from labcal.lab.models import Job
from labcal.logs import using_request_id

logger = logging.getLogger(__name__)

# A job that kills its worker each time, by running out of memory for instance, must not do so for ever.
MAX_INTERRUPTIONS = 5
MAX_RETRY_WAIT = timedelta(hours=1)


def _from_now(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)


def _update(job: Job, **fields: Any) -> None:
    """Update the job's row, unless another worker has taken the job since."""
    Job.objects.filter(pk=job.pk, attempts=job.attempts, status=Job.Status.RUNNING).update(**fields)


@contextmanager
def _renewing_lease(job: Job) -> Iterator[None]:
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(settings.JOB_LEASE_SECONDS / 3):
            try:
                _update(job, due_at=_from_now(settings.JOB_LEASE_SECONDS))
            except Error as error:
                logger.warning("Could not renew the lease of job %s: %s", job.pk, error)
            finally:
                connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def _retry_wait(job: Job) -> timedelta:
    """Return how long a failed job that keeps retrying waits.

    The wait grows with the job's age, so that it recovers soon after a short outage and costs little in a long one.
    """
    age = timezone.now() - job.created_at
    return min(max(age / 4, timedelta(seconds=settings.JOB_LEASE_SECONDS)), MAX_RETRY_WAIT)


def _record_failure(job: Job, error: Exception, kind: JobKind | None) -> None:
    """Queue the job for its next attempt, or mark it as failed if it has none left."""
    expected = isinstance(error, (JobError, *USER_ERRORS))
    reason = error_text(error) if expected else f"{type(error).__name__}: {error}"
    # Neither database can store these, and a failure that cannot be stored would run again and again.
    reason = reason.replace("\0", "").encode(errors="replace").decode()
    logger.warning("Job %s (%s) failed: %s", job.pk, job.kind, reason, exc_info=None if expected else error)
    if isinstance(error, Error) and not connection.in_atomic_block:
        connection.close()
    # Bad input will be as bad the next time.
    if kind and job.attempts <= len(kind.retry_delays) and not isinstance(error, USER_ERRORS):
        _update(job, status=Job.Status.QUEUED, error=reason, due_at=_from_now(kind.retry_delays[job.attempts - 1]))
        return
    now = timezone.now()
    due_at = now + _retry_wait(job) if kind and kind.keeps_retrying and not expected else now
    _update(job, status=Job.Status.FAILED, error=reason, finished_at=now, due_at=due_at)


def _attempt(job: Job) -> None:
    kind, started = JOB_KINDS.get(job.kind), time.monotonic()
    try:
        if kind is None:
            raise JobError(f"This version of labcal has no job of the kind {job.kind}.")
        if job.attempts > len(kind.retry_delays) + MAX_INTERRUPTIONS:
            raise JobError("The worker stopped each time that it ran this job. Look at its log and its memory.")
        with acting_as(None, "job"), _renewing_lease(job):
            result = kind.handler(job)
        _update(job, status=Job.Status.DONE, result=result, progress=1, error="", finished_at=timezone.now())
    except Exception as error:
        _record_failure(job, error, kind)
    else:
        logger.info("Job %s (%s) done in %.2f s", job.pk, job.kind, time.monotonic() - started)


def run(job_id: int) -> None:
    """Run the job if it is due and no other worker has it. A message may therefore safely arrive twice."""
    lease = {"status": Job.Status.RUNNING, "due_at": _from_now(settings.JOB_LEASE_SECONDS), "sent_at": None}
    if due_jobs().filter(pk=job_id).update(attempts=F("attempts") + 1, progress=0, **lease):
        job = Job.objects.get(pk=job_id)
        with using_request_id(job.request_id or f"job-{job.pk}"):
            _attempt(job)


def run_pending() -> None:
    """Run every job that is due, in this thread."""
    while job_id := due_jobs().values_list("pk", flat=True).first():
        run(job_id)
