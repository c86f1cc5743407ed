"""The numbers of a document as floats, with the decimal mark that the document states or shows."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from functools import cache
from numbers import Real
from typing import Any

from labcal.errors import InputError, quoted
from labcal.gum import limits
from labcal.quantities.numbers import (
    AmbiguousNumberError,
    is_ambiguous,
    is_plain_number,
    normalise_number,
    possible_readings,
)

_WITH_COMMA = re.compile(r"(?<![\w.,])[0-9][0-9.]*,[0-9][0-9.,]*")
_CALL_WITH_COMMAS = re.compile(r"(?:min|max|atan2)\s*\(")
_TEXT_FIELDS = ("title", "description", "name", "unit")

_decimal_mark: ContextVar[Callable[[], str | None]] = ContextVar("decimal_mark", default=lambda: None)


@contextmanager
def decimal_mark_of(document: dict[str, Any]) -> Iterator[None]:
    """Inside this block, read `1,500` by the document's `decimal_mark`, or else as its other numbers are written."""
    stated = document.get("decimal_mark")
    token = _decimal_mark.set(cache(lambda: stated if stated in (",", ".") else _evident_mark(document)))
    try:
        yield
    finally:
        _decimal_mark.reset(token)


def _evident_mark(document: dict[str, Any]) -> str | None:
    """Return the decimal mark that the document's unambiguous numbers agree on, or None."""
    marks = set()
    seen: set[int] = set()
    waiting: list[Any] = [document]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str) and not _CALL_WITH_COMMAS.search(item):
            for numeral in _WITH_COMMA.findall(item):
                if not is_ambiguous(readings := possible_readings(numeral)):
                    marks.add("." if "." in readings else ",")
        elif isinstance(item, dict | list | tuple) and id(item) not in seen:
            seen.add(id(item))
            waiting += [v for key, v in item.items() if key not in _TEXT_FIELDS] if isinstance(item, dict) else item
    return marks.pop() if len(marks) == 1 else None


def numeral_value(numeral: str) -> float:
    """Return the value of a number that is given as text."""
    text = numeral if is_plain_number(numeral) else _normalise(numeral)
    value = float(text)
    if math.isinf(value) or (value == 0 and re.search("[1-9]", re.split("[eE]", text)[0])):
        raise InputError(f"{quoted(numeral)} is outside the range of numbers, about 1e-308 to 1e308.")
    return value


def _normalise(numeral: str) -> str:
    try:
        return normalise_number(numeral)
    except AmbiguousNumberError as error:
        with_comma, with_point = error.readings[","], error.readings["."]
    if mark := _decimal_mark.get()():
        return with_comma if mark == "," else with_point
    raise InputError(
        f"{quoted(numeral)} is ambiguous: the comma could be a decimal mark or could group thousands. "
        f"Write {with_comma} or {with_point}."
    )


def float_if_number(text: str) -> float | None:
    """Return the number that the whole text spells, or None if it is something else, such as a formula."""
    if len(text) > limits.FORMULA_LENGTH:
        return None
    text = text.strip()
    return numeral_value(text) if is_plain_number(text) or possible_readings(text) else None


def read_float(value: object) -> float:
    """Return a finite float from a number or a decimal string. Raise InputError for anything else."""
    if (type(value) is float or type(value) is int) and -1e308 < value < 1e308:
        return float(value)
    result = None
    if isinstance(value, str):
        result = float_if_number(value)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            result = float(value)
        except (OverflowError, ValueError):
            result = None
    if result is None or not math.isfinite(result):
        raise InputError(f"Give a finite number, not {'nothing' if value is None else quoted(value)}.")
    return result
