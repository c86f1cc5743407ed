"""Prints limits as ± 0.5, ≤ 0.5, or −0.1 … 0.3."""

from collections.abc import Sequence
from decimal import Decimal

from certificates.snapshot import Limits
from labcal.languages.language import Language, strip_markup
from labcal.quantities.printing import align_numbers


def limit_values(limits: Limits | None) -> list[Decimal | None]:
    """Return the lower and the upper limit as Decimals, with None for one that is missing."""
    return [None if end is None else Decimal(end) for end in ((limits.lower, limits.upper) if limits else (None, None))]


def print_limits(column: Sequence[Limits | None], language: Language) -> list[str]:
    """Return a column of limits as text, with their decimal marks aligned."""
    signs, numbers = [], []
    for limits in column:
        sign, number = _limit(limits, language)
        signs.append(sign)
        numbers.append(number)
    return [sign + number for sign, number in zip(signs, align_numbers(numbers), strict=True)]


def _limit(limits: Limits | None, language: Language) -> tuple[str, str]:
    """Return the sign that goes in front, and the rest of the text."""
    lower, upper = limit_values(limits)
    low, high = ("" if end is None else language.number(str(end)) for end in (lower, upper))
    if lower is None:
        return "≤ " if high else "", high
    if upper is None:
        return "≥ ", low
    if lower > upper:
        return "", strip_markup(language.translate("none"))
    return ("± ", high) if lower == upper.copy_negate() else ("", f"{low} … {high}")
