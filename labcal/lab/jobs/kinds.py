"""Declaring kinds of job. A handler may run again after a crash, so it must be idempotent."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from labcal.lab.models import Job

Handler = Callable[[Job], Any]


class JobError(Exception):
    """A failure whose text is meant for the user."""


@dataclass(frozen=True)
class Kind:
    handler: Handler
    pauses: tuple[float, ...]
    """The seconds to wait before each further attempt."""
    persists: bool = False
    """If true, a job that failed with an unexpected error shows as failed, but is still retried now and then."""


KINDS: dict[str, Kind] = {}
DAILY: dict[str, str] = {}
"""The title of each daily job, by its kind."""


def job(kind: str, *, pauses: tuple[float, ...] = (2, 10), persists: bool = False) -> Callable[[Handler], Handler]:
    """Declare a handler. What it returns, as JSON, becomes the job's `result`."""

    def declare(handler: Handler) -> Handler:
        KINDS[kind] = Kind(handler, pauses, persists)
        return handler

    return declare


def daily(kind: str, title: str) -> Callable[[Handler], Handler]:
    """Declare a handler that runs once a day, by the lab's time zone."""
    DAILY[kind] = title
    return job(kind, pauses=(60, 600))
