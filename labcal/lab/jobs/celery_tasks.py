"""The two Celery tasks, which run every kind of job. Their names are in brokers' queues, so they must not change."""

from django.conf import settings

from labcal.celery import app
from labcal.lab.jobs import queue, runner


@app.task(name="labcal.run_job")
def run_job(job_id: int) -> None:
    runner.run(job_id)


@app.task(name="labcal.sweep")
def sweep() -> None:
    """Queue the daily jobs and the retries that are due, and send lost messages again."""
    queue.enqueue_daily()
    queue.requeue_failed()
    if settings.REDIS_URL:
        queue.resend_lost()
