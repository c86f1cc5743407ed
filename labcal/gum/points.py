"""Turns the rows of a readings sheet into a budget's points."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Protocol

from labcal.errors import InputError, located
from labcal.gum.budget.document import Budget
from labcal.gum.formula.compiler import is_thermodynamic
from labcal.gum.formula.tokens import is_difference_name
from labcal.gum.numerals import decimal_mark_of, read_float
from labcal.gum.schema import validate
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import decimal_text


class SheetInput(Protocol):
    """One input in one row: a value or repeated readings, in the column's unit if it names one."""

    @property
    def value(self) -> str | None: ...
    @property
    def readings(self) -> Sequence[str] | None: ...
    @property
    def unit(self) -> str | None: ...


def inputs_of(document: dict[str, Any]) -> list[dict[str, Any]]:
    """Return a budget's inputs with their fields checked. Their readings may still be missing."""
    with decimal_mark_of(document):
        return validate(Budget, document | {"points": None}).get("inputs") or []


def from_rows(inputs: Sequence[Mapping[str, Any]], rows: Iterable[Mapping[str, SheetInput]]) -> list[dict[str, Any]]:
    """Return the `points` for a budget with these `inputs`, with each value in its input's unit."""
    by_name = {fields["name"]: fields for fields in inputs}
    return [{name: _fields(by_name[name], entry) for name, entry in row.items()} for row in rows]


def _fields(budget_input: Mapping[str, Any], entry: SheetInput) -> dict[str, Any]:
    typed = [entry.value or ""] if entry.readings is None else entry.readings
    is_difference = is_difference_name(budget_input["name"])
    with located("readings", f"Column {budget_input['name']}"):
        values = [convert(value, entry.unit, budget_input.get("unit"), is_difference=is_difference) for value in typed]
    takes_readings = any(budget_input.get(field) is not None for field in ("readings", "pooled_sd"))
    return {"readings": values} if takes_readings or len(values) > 1 else {"value": values[0]}


def convert(value: str, from_unit: str | None, to_unit: str | None, *, is_difference: bool = False) -> str:
    """Return a decimal string in another unit. Between powers of ten its digits are kept: 10.50 mV is 0.01050 V.

    Unlike `convert_reading`, it crosses temperature scales if the value is known to be a difference.
    """
    if not from_unit:
        return value
    factor = units.factor(from_unit, to_unit)
    source, target = units.parse(from_unit), units.parse(to_unit or "")
    in_millikelvins = (
        source.temperature_scale == "K" and source.size < 1 and not is_thermodynamic(read_float(value), source)
    )
    if source.temperature_scale != target.temperature_scale and not (is_difference or in_millikelvins):
        # Nothing in a sheet says whether 20 °C is a temperature, which would have to be shifted, or a difference.
        raise InputError(f"It is in {source} and the input is in {target}. Give the values in {target}.")
    if factor == 1:
        return value
    try:
        exact = Decimal(value)
    except ArithmeticError:
        exact = exact_decimal(read_float(value))
    return decimal_text(convert_difference(exact, from_unit, to_unit or ""))
