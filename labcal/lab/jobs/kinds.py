"""Declaring kinds of job. A handler may run again after a crash, so it must be idempotent."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from labcal.lab.models import Job

Handler = Callable[[Job], Any]


class JobError(Exception):
    """A failure whose text is meant for the user."""


@dataclass(frozen=True)
class JobKind:
    handler: Handler
    retry_delays: tuple[float, ...]
    """The seconds to wait before each further attempt."""
    keeps_retrying: bool = False
    """If true, a job that failed with an unexpected error shows as failed, but is still retried now and then."""


JOB_KINDS: dict[str, JobKind] = {}
DAILY_JOBS: dict[str, str] = {}
"""The title of each daily job, by its kind."""


def job(
    kind: str, *, retry_delays: tuple[float, ...] = (2, 10), keeps_retrying: bool = False
) -> Callable[[Handler], Handler]:
    """Declare a handler. What it returns, as JSON, becomes the job's `result`."""

    def declare(handler: Handler) -> Handler:
        JOB_KINDS[kind] = JobKind(handler, retry_delays, keeps_retrying)
        return handler

    return declare


def daily(kind: str, title: str) -> Callable[[Handler], Handler]:
    """Declare a handler that runs once a day, by the lab's time zone."""
    DAILY_JOBS[kind] = title
    return job(kind, retry_delays=(60, 600))
