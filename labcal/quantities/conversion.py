"""A Decimal in another unit.

There is one rule for the digits. Where the factor is a short decimal, the result is exact and keeps its trailing
zeros: 10.50 mV is 0.01050 V. Otherwise it is rounded to 14 significant digits, or to 28 if the number itself has more
than 14: 100 m³/h is 1666.6666666667 L/min.

The three functions differ only for a temperature, and the caller chooses by what it knows the number to be.
"""

from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from labcal.errors import InputError
from labcal.quantities import units
from labcal.quantities.decimals import EXACT, exact_decimal

# A factor such as π/180 is a float, whose noise starts in the 16th digit.
_SHORT = Context(prec=14)
_LONG = Context(prec=28)
_ICE_POINT = {"K": Decimal("273.15"), "°C": Decimal(0), "°F": Decimal(32)}


def convert_difference(number: Decimal, from_unit: str, to_unit: str) -> Decimal:
    """Return a difference, an uncertainty or a limit of error in another unit: 0.9 °F is 0.5 K."""
    if from_unit == to_unit:
        return number
    factor = _factor(from_unit, to_unit)
    if isinstance(factor, Decimal):
        return EXACT.multiply(number, factor)
    digits = _SHORT if _SHORT.plus(number) == number else _LONG
    return digits.divide(EXACT.multiply(number, factor.numerator), factor.denominator).normalize(digits)


def convert_value(number: Decimal, from_unit: str, to_unit: str) -> Decimal:
    """Return a value on a scale, such as a nominal or the end of a range, in another unit: 293.15 K is 20 °C."""
    if not differ_in_scale(from_unit, to_unit):
        return convert_difference(number, from_unit, to_unit)
    above_ice = convert_difference(EXACT.subtract(number, _ice_point(from_unit)), from_unit, to_unit)
    return EXACT.add(above_ice, _ice_point(to_unit)).normalize(EXACT)


def convert_reading(number: Decimal, from_unit: str, to_unit: str) -> Decimal:
    """Return a number in another unit, where nothing says whether it is a value or a difference.

    Raises InputError between temperature scales, where the two would differ.
    """
    if differ_in_scale(from_unit, to_unit):
        raise InputError(f"A temperature in {from_unit} is not converted to {to_unit}. Give it in {to_unit}.")
    return convert_difference(number, from_unit, to_unit)


def convert_relative(number: Decimal, from_unit: str, to_unit: str, *, of: Decimal) -> Decimal:
    """Return a difference in `to_unit`. One that is relative, such as 5 ppm or 2 µV/V, is taken of the value `of`."""
    is_relative = from_unit and not units.has_dimension(units.parse(from_unit))
    if is_relative and units.has_dimension(units.parse(to_unit)):
        return (convert_difference(number, from_unit, "") * of).normalize()
    return convert_difference(number, from_unit, to_unit)


def temperature_scale(unit: str) -> str | None:
    """Return `°C`, `°F` or `K` for a unit of temperature, and None for any other."""
    return units.parse(unit).temperature_scale


def differ_in_scale(first: str, second: str) -> bool:
    """Return whether both are units of temperature, with their zeros in different places."""
    return first != second and len({temperature_scale(first), temperature_scale(second)} - {None}) > 1


@lru_cache(maxsize=1024)
def _factor(from_unit: str, to_unit: str) -> Decimal | Fraction:
    """Return the factor as a Decimal if it is a short one, and otherwise as a fraction."""
    factor = units.factor(from_unit, to_unit)
    decimal = exact_decimal(factor).normalize(EXACT)
    if _SHORT.plus(decimal) == decimal:
        return decimal
    # 5/9 and 1/25.4 have no exact float, yet 76.2 mm must land on the end of a range that stops at 3 in.
    power = Fraction(10) ** decimal.adjusted()
    simple = (Fraction(factor) / power).limit_denominator(10**6) * power
    return simple if abs(simple - Fraction(factor)) <= factor * 1e-15 else Fraction(factor)


def _ice_point(unit: str) -> Decimal:
    scale = str(temperature_scale(unit))
    return convert_difference(_ICE_POINT[scale], scale, unit)
