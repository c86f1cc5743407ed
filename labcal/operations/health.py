"""The /health/ view, for a load balancer or a monitor. It is public, so the reasons go to the log only."""

import logging
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.core.files.storage import default_storage
from django.http import HttpRequest, JsonResponse
from django.utils import timezone

from labcal.lab.core.access import Right, allow
from labcal.lab.jobs.queue import due_jobs
from labcal.lab.models import Lab, StoredFile

logger = logging.getLogger(__name__)

MAX_JOB_WAIT = timedelta(minutes=5)


def _probe_storage() -> None:
    path = StoredFile.objects.order_by("-pk").values_list("path", flat=True).first()
    if path and not default_storage.exists(path):
        raise FileNotFoundError(f"The latest file, {path}, is not in storage. Is the volume mounted?")


def _probe_jobs() -> None:
    if due_jobs().filter(due_at__lte=timezone.now() - MAX_JOB_WAIT).exists():
        raise TimeoutError(f"A job has waited for more than {MAX_JOB_WAIT}. Are a worker and beat running?")


def _probe_redis() -> None:
    from redis import Redis

    with Redis.from_url(settings.REDIS_URL, **settings.SHARED_CACHE["OPTIONS"]) as redis:
        redis.ping()


def _state(part: str, probe: Callable[[], object]) -> str:
    """Return "ok", or "failing" if the probe raises an exception."""
    try:
        probe()
    except Exception as error:
        logger.warning("Health of %s: %s", part, error)
        return "failing"
    return "ok"


@allow(read=Right.PUBLIC)
def health(request: HttpRequest) -> JsonResponse:
    """Return the state of each part. The status is 503 only if the database is down.

    With any other part down, people can still work and nothing is lost.
    """
    parts = {"database": _state("database", Lab.objects.exists)}
    usable = parts["database"] == "ok"
    if usable:
        parts |= {"storage": _state("storage", _probe_storage), "jobs": _state("jobs", _probe_jobs)}
    if settings.REDIS_URL:
        parts["redis"] = _state("redis", _probe_redis)
    if not usable:
        status = "down"
    elif "failing" in parts.values():
        status = "degraded"
    else:
        status = "ok"
    return JsonResponse(
        {"status": status, **parts}, status=200 if usable else 503, headers={"Cache-Control": "no-store"}
    )
