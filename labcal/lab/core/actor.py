"""The user who is acting now, and the interface that they use. The audit trail reads both from here."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple


class Actor(NamedTuple):
    user: Any
    via: str
    """The interface: one of the values of `AuditEntry.Via`."""


_COMMAND_LINE = Actor(None, "command")
_current: ContextVar[Actor] = ContextVar("actor", default=_COMMAND_LINE)


def current_actor() -> Actor:
    return _current.get()


@contextmanager
def acting_as(user: Any, via: str | None = None) -> Iterator[None]:
    """Record the changes made inside as that user's. With no `via`, the interface stays as it is."""
    token = _current.set(Actor(user, via or current_actor().via))
    try:
        yield
    finally:
        _current.reset(token)
