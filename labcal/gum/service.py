"""The one function behind the library, the command line and the API."""

from collections.abc import Callable
from decimal import localcontext
from importlib import import_module
from typing import Any

from labcal.errors import InputError, quoted
from labcal.gum.numerals import decimal_mark_of
from labcal.gum.version import VERSION
from labcal.quantities.decimals import EXACT

KINDS = ("budget", "fit", "drift", "proving")


def calculate(
    kind: str, document: dict[str, Any], *, progress: Callable[[float], object] | None = None
) -> dict[str, Any]:
    """Return the result of a document, as plain data that JSON can hold, or raise InputError. Nothing is changed.

    `progress` is called in the caller's thread with the share, 0 to 1, of a Monte Carlo simulation that is done.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"The kind is one of {', '.join(KINDS)}, not {quoted(kind)}.", "kind")
    if not isinstance(document, dict):
        raise InputError(f"The document must be a mapping of fields, not {quoted(document)}.")
    # Imported on demand, so that the command and the web server start without waiting for SciPy.
    # Each kind is a module with a `calculate` function. For "budget" that is in labcal/gum/budget/__init__.py.
    method = import_module(f"labcal.gum.{kind}").calculate
    with decimal_mark_of(document), localcontext(EXACT):
        result = method(document, progress) if kind == "budget" else method(document)
    return {**result, "version": VERSION}
