"""Rounds y, U and k to the figures that a certificate prints (EA-4/02 6.3; DANAK AB 11 1.5)."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import cache, lru_cache

from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import group_digits
from labcal.quantities.printing import ATTACHED_UNITS

_NINETY_FIVE_PERCENT = Decimal("0.95")


def without_float_noise(value: float) -> Decimal:
    """Return an uncertainty to 12 digits: far more than it is known to, and few enough to drop float noise."""
    return Decimal(f"{value:.11e}")


@cache
def _context(digits: int, rounding: str) -> Context:
    return Context(prec=digits, rounding=rounding)


def _to_digits(value: Decimal, digits: int, rounding: str) -> Decimal:
    """Return a result of `without_float_noise` with exactly `digits` significant digits: 0.0996 becomes 0.10."""
    return _context(digits, rounding).plus(value)


def reported_uncertainty(expanded: float, cmc: float | None, rule: str, digits: int) -> Decimal:
    """Return U to `digits` significant digits, and never below the CMC.

    It is rounded up if the rule says so, or if ordinary rounding would lower it by more than 5 %.
    """
    if cmc and expanded <= cmc:
        return _to_digits(without_float_noise(cmc), digits, ROUND_CEILING)
    if not expanded:
        return Decimal(0)
    value = without_float_noise(expanded)
    rounded = _to_digits(value, digits, ROUND_HALF_EVEN)
    always_up = rule == "up" or (rule == "danak" and digits == 1)
    if rounded < value and (always_up or rounded < value * _NINETY_FIVE_PERCENT):
        rounded = _to_digits(value, digits, ROUND_CEILING)
    # U was above the CMC, but may have been rounded down past it.
    if cmc and rounded < (floor := without_float_noise(cmc)):
        return _to_digits(floor, digits, ROUND_CEILING)
    return rounded


def reported_value(y: float, uncertainty: Decimal, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """Return y rounded to the last place of U, or with every digit if U is zero."""
    value = exact_decimal(y).quantize(uncertainty, rounding) if uncertainty else exact_decimal(y).normalize()
    return value if value else abs(value)


def reported_interval(low: float, high: float, uncertainty: Decimal) -> tuple[Decimal, Decimal]:
    """Return the ends rounded outwards, so that the printed interval holds at least its probability."""
    return reported_value(low, uncertainty, ROUND_FLOOR), reported_value(high, uncertainty, ROUND_CEILING)


@lru_cache(maxsize=256)
def reported_factor(k: float) -> str:
    """Return k with two decimals."""
    return f"{without_float_noise(k).quantize(Decimal('0.01'), ROUND_HALF_EVEN):f}"


def statement(reported: dict[str, str], unit: str, probability: float) -> str:
    """Return the result as one line, such as `(10.000 ± 0.059) g, k = 2.00`."""
    y = group_digits(reported["y"])
    if "low" in reported:
        interval = f"[{group_digits(reported['low'])}, {group_digits(reported['high'])}]"
        unit = _after_number(unit)
        return f"{y}{unit}, {100 * probability:.10g} % coverage interval {interval}{unit}"
    opening, ending = _around_value(reported["U"], unit, reported["k"])
    return opening + y + ending


@lru_cache(maxsize=1024)
def _around_value(expanded: str, unit: str, k: str) -> tuple[str, str]:
    """Return the text before and after y. It is cached, since a U of two digits is the same at many points."""
    if unit:
        return "(", f" ± {group_digits(expanded)}){_after_number(unit)}, k = {k}"
    return "", f" ± {group_digits(expanded)}, k = {k}"


def _after_number(unit: str) -> str:
    return unit if unit in ATTACHED_UNITS else f" {unit}"
