"""The stored shape of a CMC's parameters and matrix. Each function checks what was sent and returns what to store."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import combinations
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model

from budgets.cmc.claims.ranges import Range
from labcal.equipment.parameters import folded
from labcal.gum import InputError
from labcal.lab.errors import error_text, errors_at
from labcal.lab.fields import NumberField, typed_number
from labcal.quantities import units

MOST_PARAMETERS = 4
MOST_BANDS = 30
MOST_DIGITS = 18
LARGEST_POWER = 30
ENDS = ("lower", "upper", "lower_inclusive", "upper_inclusive")


@contextmanager
def naming(place: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ValidationError) as error:
        raise InputError(f"{place}: {error_text(error)}") from None


def mapping(sent: Any, *keys: str) -> dict[str, Any]:
    if not isinstance(sent, dict) or set(sent) - set(keys):
        raise InputError(f"Give an object with no fields but {', '.join(keys)}.")
    return sent


def listing(sent: Any, most: int) -> list[Any]:
    if not isinstance(sent, list) or len(sent) > most:
        raise InputError(f"Give a list of at most {most} entries.")
    return sent


def text(sent: Any, longest: int = 60) -> str:
    if isinstance(sent, bool) or not isinstance(sent, str | int | float | None) or len(str(sent)) > longest:
        raise InputError(f"Give a text of at most {longest} characters.")
    return "" if sent is None else str(sent).replace("\0", "").strip()


def _moderate(typed: str) -> str:
    value = Decimal(typed)
    if len(value.as_tuple().digits) > MOST_DIGITS or abs(value.adjusted()) > LARGEST_POWER:
        raise InputError(f"{typed} has too many digits, or is too large or too small. Round it, or use another unit.")
    return typed


def _number(sent: Any) -> str:
    return _moderate(typed_number(text(sent)))


def require_moderate(record: Model) -> None:
    """The arithmetic on a claim is exact only within the 28 digits of a Decimal."""
    for field in record._meta.fields:
        if isinstance(field, NumberField) and (typed := getattr(record, field.name)):
            with errors_at(field.name):
                _moderate(typed)


def require_values(span: Range) -> None:
    if span.lower > span.upper:
        raise InputError("The lower end is above the upper end.")
    if span.is_empty:
        raise InputError("A range of a single value must include both its ends.")


def _ends(sent: dict[str, Any]) -> dict[str, Any]:
    ends: dict[str, Any] = {name: _number(sent.get(name)) for name in ENDS[:2]}
    ends |= {name: sent.get(name, True) for name in ENDS[2:]}
    if not all(isinstance(ends[name], bool) for name in ENDS[2:]):
        raise InputError("Whether an end is inclusive is true or false.")
    require_values(Range.stored(ends, ""))
    return ends


def _named(name: Any, unit: Any) -> tuple[str, str]:
    name, unit = text(name), text(unit, 40)
    if folded(name) in ("", "x"):
        raise InputError("Give the parameter a name. x is the value of the measurand itself.")
    units.check(unit)
    return name, unit


def parameters(sent: Any) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for place, entry in enumerate(listing(sent or [], MOST_PARAMETERS), 1):
        with naming(f"Parameter {place}"):
            name, unit = _named(mapping(entry, "name", "unit", *ENDS).get("name"), entry.get("unit"))
            if folded(name) in found:
                raise InputError(f"{name} is listed twice.")
            found[folded(name)] = {"name": name, "unit": unit, **_ends(entry)}
    return list(found.values())


def _bands(sent: Any, word: str, *others: str) -> list[dict[str, Any]]:
    bands = []
    for place, entry in enumerate(listing(sent, MOST_BANDS), 1):
        with naming(f"{word.capitalize()} {place}"):
            bands.append(_ends(mapping(entry, *ENDS, *others)))
    if not bands:
        raise InputError(f"A matrix needs at least one {word}.")
    for (first, one), (second, other) in combinations(enumerate(bands, 1), 2):
        if shared := Range.stored(one, "").shared_with(Range.stored(other, "")):
            raise InputError(
                f"The {word}s {first} and {second} both hold {shared}. Leave a shared end to one, as in “>1 to 10”."
            )
    return bands


def matrix(sent: Any) -> dict[str, Any]:
    name, unit = _named(mapping(sent, "parameter", "unit", "columns", "rows").get("parameter"), sent.get("unit"))
    columns, rows = _bands(sent.get("columns", []), "column"), _bands(sent.get("rows", []), "row", "cells")
    for place, (row, entry) in enumerate(zip(rows, sent["rows"], strict=True), 1):
        with naming(f"Row {place}"):
            cells = [text(cell) for cell in listing(entry.get("cells"), MOST_BANDS)]
            if len(cells) != len(columns):
                raise InputError(f"Give {len(columns)} cells, one for each column. A gap is null.")
            row["cells"] = [_number(cell) if cell else None for cell in cells]
            if any(float(cell) <= 0 for cell in row["cells"] if cell):
                raise InputError("An uncertainty is greater than zero. Leave a cell empty where nothing is claimed.")
    if not any(cell for row in rows for cell in row["cells"]):
        raise InputError("Fill in at least one cell.")
    return {"parameter": name, "unit": unit, "columns": columns, "rows": rows}


def stated_parameters(sent: Any) -> list[dict[str, str]]:
    """The values that the parameters had at one point."""
    found = []
    for place, entry in enumerate(listing(sent or [], MOST_PARAMETERS + 1), 1):
        with naming(f"Parameter {place}"):
            name, unit = _named(mapping(entry, "name", "value", "unit").get("name"), entry.get("unit"))
            found.append({"name": name, "value": _number(entry.get("value")), "unit": unit})
    return found
