"""Units as a calibration lab writes them. No conversion here shifts a temperature."""

import math
import re
from functools import lru_cache

from labcal.errors import InputError
from labcal.quantities.units.parser import parse
from labcal.quantities.units.unit import ONE, Unit, round_factor
from labcal.quantities.units.vocabulary import ANGLES, BASE, DEFINED, LEVELS, MEASURES, RATIOS, TURNING

__all__ = [
    "BASE",
    "DEFINED",
    "LEVELS",
    "ONE",
    "RATIOS",
    "Unit",
    "check",
    "compatible",
    "display",
    "factor",
    "has_dimension",
    "is_ratio",
    "levels_in",
    "mismatch",
    "parse",
    "simplified",
    "turn_factor",
]


def check(unit: str | None) -> None:
    """Raise InputError if the text is not a unit. None and "" are the unit of a plain number."""
    parse(unit or "")


def compatible(first: str | None, second: str | None) -> bool:
    """Return whether both are units, and a factor converts between them."""
    try:
        factor(first, second)
    except InputError:
        return False
    return True


def factor(from_unit: str | None, to_unit: str | None) -> float:
    """Return what a value in `from_unit` is multiplied by to be in `to_unit`. Raise InputError if nothing is."""
    source, target = parse(from_unit or ""), parse(to_unit or "")
    if source.dimension != target.dimension:
        raise InputError(f"A value {source.in_words} cannot be given {target.in_words}: their dimensions differ.")
    turn = turn_factor(source, target)
    if turn == 1 and (reason := mismatch([source, target])):
        raise InputError(f"A value {source.in_words} cannot be given {target.in_words}: {reason}.")
    return round_factor(turn * source.factor_to(target))


@lru_cache(maxsize=2048)
def turn_factor(source: Unit, target: Unit) -> float:
    """Return 2π from revolutions to an angle, its inverse the other way, and else 1.

    Beside Hz a revolution is only counted, so the factor is 1.
    """
    turns, angles = (
        sum(power for symbol, power in (source / target).symbols if symbol in kind) for kind in (TURNING, ANGLES)
    )
    return math.tau**turns if turns == -angles else 1.0


def display(unit: str | None) -> str:
    """Return the unit as it is printed. Text that is not a unit is returned as it is."""
    try:
        parsed = parse(unit or "")
    except InputError:
        return unit or ""
    # V/V cancels to nothing, and the test force of HV 10 is no factor, but both tell the reader something.
    if re.match(r"\s*(\w+\s*/\s*\w+|H[VK] ?[0-9.,]+)\s*$", unit or "") and str(parsed) in ("", "HV", "HK"):
        return (unit or "").strip()
    return str(parsed)


def levels_in(units: list[Unit]) -> list[str]:
    """Return the levels, such as dBm, that these units are written with, in alphabetical order."""
    return sorted({symbol for unit in units for symbol, _ in unit.symbols} & LEVELS)


def mismatch(units: list[Unit]) -> str | None:
    """Return why no factor converts between these units although their dimensions agree, or None if one does."""
    symbols = {symbol for unit in units for symbol, _ in unit.symbols}
    if len(levels := levels_in(units)) > 1:
        return f"{' and '.join(levels)} are levels above different references"
    angular = any(unit.dimension in ((), (("s", -1),)) and ANGLES & dict(unit.symbols).keys() for unit in units)
    if angular and symbols & TURNING:
        return "revolutions are counted, so an angle or an angular speed needs the factor 2 * pi"
    return None


def has_dimension(unit: Unit) -> bool:
    """Return whether the unit measures something, so that a percentage of it is relative to the estimate."""
    return bool(unit.dimension) or unit.symbol in MEASURES


def is_ratio(unit: Unit | str) -> bool:
    """Return whether the unit is a plain factor, such as % or µV/V. %RH is not: it says of what it is a share."""
    parsed = parse(unit) if isinstance(unit, str) else unit
    return not has_dimension(parsed) and parsed.symbol not in ("%RH", "%vol", "mol%", "wt%")


def simplified(unit: Unit) -> Unit:
    """Return the unit that a product is given in: mm·°C/K is mm, V·% is V, and mV/V is a plain number."""
    if unit.symbol:
        return unit
    first_of_kind: dict[object, Unit] = {}
    result = ONE
    # A radius times an angle is a length, but an angle over a time is an angular speed.
    drops_angles = any(power > 0 and parse(symbol).dimension for symbol, power in unit.symbols)
    for symbol, power in unit.symbols:
        part = parse(symbol)
        if has_dimension(part) and not (drops_angles and symbol in ANGLES and power > 0):
            kind = part.dimension or ("angle" if symbol in ANGLES else symbol)
            result *= first_of_kind.setdefault(kind, part) ** power
    # The root of hPa·m³/kg is a speed, which no whole powers of those symbols spell.
    if any(power % 1 for _, power in result.symbols) and not any(power % 1 for _, power in result.dimension):
        return Unit(1.0, result.dimension, result.dimension)
    return result
