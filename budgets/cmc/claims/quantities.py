"""The rules for units that are special to CMCs: which are of one kind, and how they are printed in the scope."""

from collections.abc import Mapping
from decimal import Context, Decimal
from functools import lru_cache
from typing import Any

from labcal.equipment.parameters import name_key
from labcal.gum import InputError
from labcal.quantities import units
from labcal.quantities.conversion import convert_value
from labcal.quantities.formatting import format_number, handy_unit
from labcal.quantities.quantity import Quantity

Conditions = Mapping[str, Quantity]
"""A point's secondary parameters, by the key of their name."""

FLOAT_NOISE = Decimal("1e-9")
"""The share by which a computed U may exceed a claim and still count as equal to it."""
UNCERTAINTY_DIGITS = Context(prec=12)
"""The precision of a claimed or computed U."""


def as_conditions(parameters: Mapping[str, Any] | None) -> dict[str, Quantity]:
    """Return a point's parameters, which are given as (value, unit) by name, in the form that cells take."""
    return {name_key(name): (Decimal(str(value)), unit or "") for name, (value, unit) in (parameters or {}).items()}


@lru_cache(maxsize=1024)
def same_kind(first: str, second: str) -> bool:
    """Return whether two units measure the same kind of quantity.

    This is stricter than equal dimensions: %RH is not %, so that neither can be taken for a relative value.
    """
    return units.compatible(first, second) and units.is_ratio(first) == units.is_ratio(second)


def convert_if_same_kind(value: Decimal, unit: str, to_unit: str) -> Decimal | None:
    """Return a value on a scale in another unit, so 293.15 K is 20 °C. Return None for units of different kinds."""
    if unit == to_unit:
        return value
    if not same_kind(unit, to_unit):
        return None
    source, target = units.parse(unit), units.parse(to_unit)
    if (source.symbol in units.LEVELS) != (target.symbol in units.LEVELS):
        return None
    return convert_value(value, unit, to_unit)


def unit_of_differences(unit: str) -> str:
    """Return the unit of a difference between two values. Two levels in dBm differ by so many dB."""
    return "dB" if units.parse(unit).symbol in units.LEVELS else unit


def prefixed_unit(unit: str, uncertainty: Decimal) -> str:
    """Return the unit that keeps an uncertainty's number short. That is mK or the like for °C, and dB for a level."""
    return handy_unit("K" if units.parse(unit).symbol == "°C" else unit_of_differences(unit), uncertainty)


def quantity_text(value: Decimal | str | float, unit: str, digits: int = 12) -> str:
    """Return a number and its unit as the scope prints them. EA-4/02 has no "ppm", so it is printed as a factor."""
    symbol = units.display(unit)
    symbol = {"ppm": "× 10⁻⁶", "ppb": "× 10⁻⁹"}.get(symbol, symbol)
    return f"{format_number(value, digits)}\u00a0{symbol}".strip()


def convert_or_raise(value: Decimal, unit: str, to_unit: str) -> Decimal:
    """Return a value on a scale in another unit. Raises InputError for units of different kinds."""
    result = convert_if_same_kind(value, unit, to_unit)
    if result is None:
        raise InputError(f"{quantity_text(value, unit)} cannot be given {units.parse(to_unit).in_words}.")
    return result
