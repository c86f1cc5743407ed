"""The id that ties together the log lines of one request and of the jobs that it caused."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_request_id: ContextVar[str] = ContextVar("request_id", default="")


def request_id() -> str:
    """Return the id of the current request or job, or "" if there is none."""
    return _request_id.get()


def set_request_id(value: str) -> None:
    _request_id.set(value)


@contextmanager
def using_request_id(value: str) -> Iterator[None]:
    """Give that id to the log lines written inside."""
    token = _request_id.set(value)
    try:
        yield
    finally:
        _request_id.reset(token)


def add_request_id(record: logging.LogRecord) -> bool:
    """Add `request_id` to a log record. This is a logging filter that lets every record through."""
    record.request_id = request_id() or "-"
    return True
