"""Exact arithmetic on typed numbers, and the way from a calculated float to a Decimal."""

from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal

EXACT = Context(prec=999, rounding=ROUND_HALF_EVEN)
"""Wide enough for any float written out in full beside any other, so that sums and products lose nothing."""

_FLOAT_NOISE = Decimal("1e-13")


def exact_decimal(value: float) -> Decimal:
    """Return the shortest Decimal that reads back as this float."""
    return Decimal(repr(value))


def clean_decimal(value: float | Decimal, digits: int = 12) -> Decimal:
    """Return a calculated number to `digits` significant digits, so that 0.30000000000000004 is 0.3."""
    return Decimal(f"{value + 0:.{digits}g}").normalize()


def round_up(value: float | Decimal, digits: int = 2) -> Decimal:
    """Return the number rounded up to `digits` significant digits. Float noise is no reason to round up."""
    return Context(prec=digits, rounding=ROUND_CEILING).create_decimal(Context(prec=12).create_decimal(str(value)))


def last_place(number: Decimal | str) -> Decimal:
    """Return one unit in the number's last digit: 0.001 for 2.500."""
    return Decimal(1).scaleb(int(Decimal(number).as_tuple().exponent))


def is_close(first: Decimal, second: Decimal) -> bool:
    """Return whether two numbers are equal, apart from the noise of a float or a conversion."""
    return abs(first - second) <= _FLOAT_NOISE * max(abs(first), abs(second))


def is_within(number: Decimal, low: Decimal, high: Decimal) -> bool:
    """Return whether the number is between the two ends, or close to one of them."""
    return low <= number <= high or is_close(number, low) or is_close(number, high)
