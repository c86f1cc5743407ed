"""Write transactions. There is one writer at a time, on PostgreSQL as on SQLite.

That keeps certificate numbers free of gaps, the audit trail one chain, and `updated_at` in commit order, with no row
locks to take in the right order. In return, slow work (rendering, simulating, sending) must stay outside the
transaction.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

from django.db import connection, transaction

from labcal.lab.core.access import Right, require_right
from labcal.lab.core.actor import acting_as

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

WRITE_LOCK = int.from_bytes(b"labcal")


@contextmanager
def write_transaction() -> Iterator[None]:
    """Open a transaction that holds the write lock. What was read before it may be stale: read it again inside."""
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])
        yield


def service(right: Right) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """Make a function with a `by` keyword check that user's right and run as one audited write transaction."""

    def decorate(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        @wraps(function)
        def run(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
            require_right(kwargs["by"], right)
            with acting_as(kwargs["by"]), write_transaction():
                return function(*args, **kwargs)

        return run

    return decorate
