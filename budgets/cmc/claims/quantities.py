"""The quantities of a claim: which units are of one kind, and how they are written."""

from collections.abc import Mapping
from decimal import ROUND_CEILING, Context, Decimal
from functools import lru_cache
from typing import Any

from labcal.equipment.parameters import folded
from labcal.gum import InputError
from labcal.lab.display import number
from labcal.quantities import conversion, units

Quantity = tuple[Decimal, str]
Conditions = Mapping[str, Quantity]
"""A point's secondary parameters, by folded name."""

PREFIXED = {"m", "g", "s", "A", "K", "V", "Ω", "F", "H", "W", "N", "Pa", "Hz", "L", "bar"}
FLOAT_NOISE = Decimal("1e-9")
"""The share by which a computed U may pass a claim and still count as equal to it."""
SIZE_DIGITS = Context(prec=12)


def conditions(parameters: Mapping[str, Any] | None) -> dict[str, Quantity]:
    return {folded(name): (Decimal(str(value)), unit or "") for name, (value, unit) in (parameters or {}).items()}


@lru_cache(maxsize=1024)
def same_kind(first: str, second: str) -> bool:
    """Stricter than equal dimensions: %RH is not %, so that neither can be taken for a relative value."""
    return units.compatible(first, second) and units.is_ratio(first) == units.is_ratio(second)


def converted(value: Decimal, unit: str, to_unit: str) -> Decimal | None:
    """A place on a scale in another unit, so 293.15 K is 20 °C. None where the units are of different kinds."""
    if unit == to_unit:
        return value
    if not same_kind(unit, to_unit):
        return None
    source, target = units.parse(unit), units.parse(to_unit)
    if (source.symbol in units.LEVELS) != (target.symbol in units.LEVELS):
        return None
    return conversion.convert_value(value, unit, to_unit)


def unit_of_differences(unit: str) -> str:
    """Two levels in dBm differ by so many dB."""
    return "dB" if units.parse(unit).symbol in units.LEVELS else unit


def handy_unit(unit: str, size: Decimal) -> str:
    """For an uncertainty of that size in `unit`, the unit whose SI prefix keeps its number short."""
    symbol = units.parse(unit).symbol
    for base in ("K" if symbol == "°C" else symbol, symbol[1:]) if symbol else ():
        if base in PREFIXED:
            choices = [prefix + base for prefix in ("", "m", "µ", "n", "p")]
            return next(
                (choice for choice in choices if conversion.convert_difference(size, unit, choice) >= 1), choices[-1]
            )
    return unit_of_differences(unit)


def rounded_up(size: Decimal | float, digits: int = 2) -> Decimal:
    """Float noise is taken off first, so that 0.30000000000000004 stays 0.3."""
    return Context(prec=digits, rounding=ROUND_CEILING).create_decimal(SIZE_DIGITS.create_decimal(str(size)))


def trimmed(value: Decimal) -> str:
    """With no exponent and no trailing zeros, so not for a number that is kept as typed."""
    return f"{value.normalize():f}"


def quantity_text(value: Decimal | str | float, unit: str, digits: int = 12) -> str:
    """EA-4/02 has no place for "ppm", so it is printed as the factor that it stands for."""
    shown = {"ppm": "× 10⁻⁶", "ppb": "× 10⁻⁹"}.get(units.display(unit), units.display(unit))
    return f"{number(value, digits)}\u00a0{shown}".strip()


def require_converted(value: Decimal, unit: str, to_unit: str) -> Decimal:
    found = converted(value, unit, to_unit)
    if found is None:
        raise InputError(f"{quantity_text(value, unit)} cannot be given {units.parse(to_unit).in_words}.")
    return found
