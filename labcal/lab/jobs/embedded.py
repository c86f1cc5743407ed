"""The job runner of a lab with no Redis. It runs the same Celery tasks on background threads of the server."""

import logging
import threading

from django.db import connection

from labcal.lab.jobs.celery_tasks import run_job, sweep
from labcal.lab.jobs.queue import due_jobs, work_waiting

logger = logging.getLogger(__name__)

# Two, so that a long simulation does not hold up a certificate.
THREADS = 2
POLL_SECONDS = 2


def _work() -> None:
    while True:
        work_waiting.wait(POLL_SECONDS)
        work_waiting.clear()
        try:
            sweep.apply(throw=True)
            while job_id := due_jobs().values_list("pk", flat=True).first():
                run_job.apply([job_id], throw=True)
        except Exception as error:
            logger.warning("Jobs are waiting for the database: %s", error)
            connection.close()


def start() -> None:
    """Start the threads that run jobs."""
    for number in range(THREADS):
        threading.Thread(target=_work, name=f"jobs-{number}", daemon=True).start()
