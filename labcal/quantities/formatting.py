"""Numbers and quantities as text, for programs, pages and messages. `printing` has the forms for paper."""

import re
from decimal import Decimal, InvalidOperation
from typing import Any

from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.units.unit import TO_SUPERSCRIPT

NARROW_SPACE = "\u202f"
_THREE_DIGITS = re.compile("[0-9]{1,3}")
_PREFIXES = ("G", "M", "k", "", "m", "µ", "n", "p")
_PREFIXED_UNIT = re.compile("([GMkhdcmµnp]?)(m|g|s|A|K|V|Ω|W|J|N|Pa|Hz|F|H|l|L|bar)")


def decimal_text(number: Decimal) -> str:
    """Return the number for a program or a document: every digit, with no exponent and no minus zero."""
    return f"{number.copy_abs() if number.is_zero() else number:f}"


def format_number(value: Any, digits: int = 12) -> str:
    """Return a number for a page or a message, with its digits grouped and a true minus sign.

    Text and Decimals keep every digit, and a float gets `digits` significant ones. Other text is returned as it is.
    """
    if value is None or value == "":
        return ""
    try:
        exact = Decimal(f"{value + 0:.{digits}g}" if isinstance(value, float) else value)
    except (InvalidOperation, TypeError):
        return str(value)
    if not exact.is_finite():
        return "∞"
    smallest_power = -9 if isinstance(value, float) else -15
    if exact and not smallest_power <= exact.adjusted() <= 15:
        mantissa, power = f"{exact:e}".split("e")
        return f"{format_number(mantissa)} × {power_of_ten(int(power))}"
    sign = "−" if exact < 0 else ""
    return sign + group_digits(f"{exact.copy_abs():f}", NARROW_SPACE)


def format_quantity(value: Any, unit: str | None, digits: int = 12) -> str:
    """Return what `format_number` does, followed by the unit."""
    return f"{format_number(value, digits)} {units.display(unit)}".strip()


def group_digits(number: str, space: str = " ") -> str:
    """Return a plain number with its digits in threes. Four digits alone are not split (SI Brochure 5.4.4)."""
    whole, mark, fraction = number.partition(".")
    if len(whole.lstrip("-")) > 4:
        whole = f"{int(whole):,}".replace(",", space)
    if len(fraction) > 4:
        fraction = space.join(_THREE_DIGITS.findall(fraction))
    return whole + mark + fraction


def power_of_ten(exponent: int) -> str:
    """Return text such as 10⁻⁶."""
    return "10" + str(exponent).translate(TO_SUPERSCRIPT)


def handy_unit(unit: str, magnitude: Decimal) -> str:
    """Return the unit with the SI prefix that gives the magnitude no leading zeros: nm for 0.000 034 3 mm.

    No prefix above the unit's own is chosen, except none at all. A unit that takes no prefix is returned as it is.
    """
    match = _PREFIXED_UNIT.fullmatch(units.display(unit))
    # pH is acidity, and never a picohenry.
    if not match or match[0] == "pH" or not magnitude:
        return unit
    prefix, base = match.groups()
    largest = _PREFIXES.index(prefix if prefix in ("G", "M", "k") else "")
    choices = [smaller + base for smaller in _PREFIXES[largest:] if smaller + base != "pH"]
    return next((choice for choice in choices if abs(convert_difference(magnitude, unit, choice)) >= 1), choices[-1])
