"""Limits as they print: ± 0.5, ≤ 0.5, or −0.1 … 0.3."""

from collections.abc import Sequence
from decimal import Decimal

from certificates.snapshot import Limits
from labcal.pdf.language import Language, plain
from labcal.quantities import printing


def ends(limits: Limits | None) -> list[Decimal | None]:
    return [None if end is None else Decimal(end) for end in ((limits.lower, limits.upper) if limits else (None, None))]


def printed_limits(column: Sequence[Limits | None], words: Language) -> list[str]:
    signs, sizes = [], []
    for limits in column:
        sign, size = _limit(limits, words)
        signs.append(sign)
        sizes.append(size)
    return [sign + size for sign, size in zip(signs, printing.align_numbers(sizes), strict=True)]


def _limit(limits: Limits | None, words: Language) -> tuple[str, str]:
    lower, upper = ends(limits)
    low, high = ("" if end is None else words.number(str(end)) for end in (lower, upper))
    if lower is None:
        return "≤ " if high else "", high
    if upper is None:
        return "≥ ", low
    if lower > upper:
        return "", plain(words.say("none"))
    return ("± ", high) if lower == upper.copy_negate() else ("", f"{low} … {high}")
