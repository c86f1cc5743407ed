"""The Celery application: `celery -A labcal worker` and `celery -A labcal beat`."""

import os
from typing import Any

from celery import Celery, signals

from labcal import environment

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labcal.settings")

app = Celery("labcal", broker=environment.text("REDIS_URL", "memory://"), include=["labcal.lab.jobs.celery_tasks"])
app.conf.update(
    # The job table holds the state (labcal.lab.jobs), so a message needs no result, retry or late acknowledgement.
    task_ignore_result=True,
    task_publish_retry=False,
    worker_prefetch_multiplier=1,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2},
    beat_schedule={"sweep": {"task": "labcal.sweep", "schedule": 5.0, "options": {"expires": 5.0}}},
    # Beat then writes its schedule file at each tick, which is what its health check looks at.
    beat_sync_every=1,
)


@signals.setup_logging.connect
def keep_djangos_logging(**_: Any) -> None:
    """Do nothing. If this signal has no receiver, Celery replaces the log handlers and loses the request id."""
