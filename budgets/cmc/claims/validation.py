"""Checks a CMC's parameters and matrix as they were sent, and returns them in the form that is stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import combinations
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model

from budgets.cmc.claims.ranges import Range
from labcal.equipment.parameters import name_key
from labcal.gum import InputError
from labcal.lab.core.errors import error_text, errors_at
from labcal.lab.fields import NumberField, read_typed_number
from labcal.quantities import units

MAX_PARAMETERS = 4
MAX_BANDS = 30
MAX_DIGITS = 18
MAX_POWER = 30
_INCLUSIVE = ("lower_inclusive", "upper_inclusive")
ENDS = ("lower", "upper", *_INCLUSIVE)


@contextmanager
def prefix_errors(subject: str) -> Iterator[None]:
    """Raise any error from inside as an InputError with the subject in front, as in "Row 2: …"."""
    try:
        yield
    except (InputError, ValidationError) as error:
        raise InputError(f"{subject}: {error_text(error)}") from None


def require_mapping(value: Any, *keys: str) -> dict[str, Any]:
    """Return the value. Raises InputError unless it is a mapping with no keys but these."""
    if not isinstance(value, dict) or set(value) - set(keys):
        raise InputError(f"Give an object with no fields but {', '.join(keys)}.")
    return value


def require_list(value: Any, max_length: int) -> list[Any]:
    """Return the value. Raises InputError unless it is a list that is short enough."""
    if not isinstance(value, list) or len(value) > max_length:
        raise InputError(f"Give a list of at most {max_length} entries.")
    return value


def clean_text(value: Any, max_length: int = 60) -> str:
    """Return the value as stripped text. Raises InputError unless it is a short text, a number or None."""
    if isinstance(value, bool) or not isinstance(value, str | int | float | None) or len(str(value)) > max_length:
        raise InputError(f"Give a text of at most {max_length} characters.")
    return "" if value is None else str(value).replace("\0", "").strip()


def _check_digits(typed: str) -> str:
    """Return the number. Raises InputError if it has too many digits, or is too large or too small."""
    value = Decimal(typed)
    if len(value.as_tuple().digits) > MAX_DIGITS or abs(value.adjusted()) > MAX_POWER:
        raise InputError(f"{typed} has too many digits, or is too large or too small. Round it, or use another unit.")
    return typed


def _clean_number(value: Any) -> str:
    return _check_digits(read_typed_number(clean_text(value)))


def check_digits_of(record: Model) -> None:
    """Raise ValidationError if one of the record's numbers has too many digits, or is too large or too small.

    The arithmetic on a claim is exact only within the 28 digits of a Decimal.
    """
    for field in record._meta.fields:
        if isinstance(field, NumberField) and (typed := getattr(record, field.name)):
            with errors_at(field.name):
                _check_digits(typed)


def require_not_empty(span: Range) -> None:
    """Raise InputError if the range is empty."""
    if span.lower > span.upper:
        raise InputError("The lower end is above the upper end.")
    if span.is_empty:
        raise InputError("A range of a single value must include both its ends.")


def _clean_ends(data: dict[str, Any]) -> dict[str, Any]:
    ends: dict[str, Any] = {name: _clean_number(data.get(name)) for name in ("lower", "upper")}
    ends |= {name: data.get(name, True) for name in _INCLUSIVE}
    if not all(isinstance(ends[name], bool) for name in _INCLUSIVE):
        raise InputError("Whether an end is inclusive is true or false.")
    require_not_empty(Range.from_stored(ends, ""))
    return ends


def _clean_name_and_unit(name: Any, unit: Any) -> tuple[str, str]:
    """Return a parameter's checked name and unit."""
    name, unit = clean_text(name), clean_text(unit, 40)
    if name_key(name) in ("", "x"):
        raise InputError("Give the parameter a name. x is the value of the measurand itself.")
    units.check(unit)
    return name, unit


def clean_parameters(data: Any) -> list[dict[str, Any]]:
    """Return a claim's secondary parameters, each with its name, its unit and the ends of its range."""
    by_key: dict[str, dict[str, Any]] = {}
    for number, entry in enumerate(require_list(data or [], MAX_PARAMETERS), 1):
        with prefix_errors(f"Parameter {number}"):
            require_mapping(entry, "name", "unit", *ENDS)
            name, unit = _clean_name_and_unit(entry.get("name"), entry.get("unit"))
            if name_key(name) in by_key:
                raise InputError(f"{name} is listed twice.")
            by_key[name_key(name)] = {"name": name, "unit": unit, **_clean_ends(entry)}
    return list(by_key.values())


def _clean_bands(data: Any, kind: str, *others: str) -> list[dict[str, Any]]:
    """Return the ranges of a matrix's rows or columns. Raises InputError if two overlap."""
    bands = []
    for number, entry in enumerate(require_list(data, MAX_BANDS), 1):
        with prefix_errors(f"{kind.capitalize()} {number}"):
            bands.append(_clean_ends(require_mapping(entry, *ENDS, *others)))
    if not bands:
        raise InputError(f"A matrix needs at least one {kind}.")
    for (first, one), (second, other) in combinations(enumerate(bands, 1), 2):
        if shared := Range.from_stored(one, "").intersection(Range.from_stored(other, "")):
            raise InputError(
                f"The {kind}s {first} and {second} both hold {shared}. Leave a shared end to one, as in “>1 to 10”."
            )
    return bands


def clean_matrix(data: Any) -> dict[str, Any]:
    """Return a matrix, with its parameter, that parameter's unit, its columns and its rows."""
    require_mapping(data, "parameter", "unit", "columns", "rows")
    name, unit = _clean_name_and_unit(data.get("parameter"), data.get("unit"))
    columns, rows = _clean_bands(data.get("columns", []), "column"), _clean_bands(data.get("rows", []), "row", "cells")
    for number, (row, entry) in enumerate(zip(rows, data["rows"], strict=True), 1):
        with prefix_errors(f"Row {number}"):
            cells = [clean_text(cell) for cell in require_list(entry.get("cells"), MAX_BANDS)]
            if len(cells) != len(columns):
                raise InputError(f"Give {len(columns)} cells, one for each column. A gap is null.")
            row["cells"] = [_clean_number(cell) if cell else None for cell in cells]
            if any(float(cell) <= 0 for cell in row["cells"] if cell):
                raise InputError("An uncertainty is greater than zero. Leave a cell empty where nothing is claimed.")
    if not any(cell for row in rows for cell in row["cells"]):
        raise InputError("Fill in at least one cell.")
    return {"parameter": name, "unit": unit, "columns": columns, "rows": rows}


def clean_point_parameters(data: Any) -> list[dict[str, str]]:
    """Return the values that the parameters had at one point, each with its name and its unit."""
    values = []
    for number, entry in enumerate(require_list(data or [], MAX_PARAMETERS + 1), 1):
        with prefix_errors(f"Parameter {number}"):
            require_mapping(entry, "name", "value", "unit")
            name, unit = _clean_name_and_unit(entry.get("name"), entry.get("unit"))
            values.append({"name": name, "value": _clean_number(entry.get("value")), "unit": unit})
    return values
