"""A range of values, each of whose ends is included or not."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from budgets.cmc.claims.quantities import convert_if_same_kind, quantity_text
from labcal.gum import InputError

_RANGE_TEXT = re.compile(r"\s*(>?)\s*(.+?)(?:\s*(?:\bto\b|\.\.\.?|…)\s*(<?)\s*(.+?))?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Range:
    lower: Decimal
    upper: Decimal
    unit: str
    lower_inclusive: bool = True
    upper_inclusive: bool = True

    @classmethod
    def from_stored(cls, ends: Mapping[str, Any], unit: str) -> "Range":
        """Return the range whose ends are stored in this mapping."""
        inclusive = ends["lower_inclusive"], ends["upper_inclusive"]
        return cls(Decimal(ends["lower"]), Decimal(ends["upper"]), unit, *inclusive)

    def __str__(self) -> str:
        lower, upper = quantity_text(self.lower, self.unit), quantity_text(self.upper, self.unit)
        if self.lower == self.upper:
            return lower
        above, below = "" if self.lower_inclusive else ">\u00a0", "" if self.upper_inclusive else "<\u00a0"
        return f"{above}{lower} to {below}{upper}"

    def __contains__(self, value: Decimal | None) -> bool:
        if value is None:
            return False
        above = value >= self.lower if self.lower_inclusive else value > self.lower
        return above and (value <= self.upper if self.upper_inclusive else value < self.upper)

    @property
    def is_empty(self) -> bool:
        return self.lower > self.upper or (self.lower == self.upper and self.lower not in self)

    def intersection(self, other: "Range") -> "Range | None":
        """Return the values that lie in both, in this range's unit, or None if there are none."""
        low, high = (convert_if_same_kind(end, other.unit, self.unit) for end in (other.lower, other.upper))
        if low is None or high is None:
            return None
        theirs = Range(low, high, self.unit, other.lower_inclusive, other.upper_inclusive)
        lower, upper = max(self.lower, low), min(self.upper, high)
        shared = Range(lower, upper, self.unit, lower in self and lower in theirs, upper in self and upper in theirs)
        return None if shared.is_empty else shared

    def beside(self, value: Decimal) -> tuple[Decimal, Decimal]:
        """Return a value just below and one just above, since U may jump at the value itself."""
        step = Decimal(1).scaleb((value or self.upper - self.lower).adjusted() - 9)
        return value - step, value + step

    @property
    def inner(self) -> "Range":
        """Return the same range, with each end that is not included moved just inside."""
        lower = self.lower if self.lower_inclusive else min(self.beside(self.lower)[1], self.upper)
        upper = self.upper if self.upper_inclusive else max(self.beside(self.upper)[0], lower)
        return Range(lower, upper, self.unit)

    @property
    def is_wide(self) -> bool:
        """Return whether it spans so many decades that it is better sampled and drawn on a logarithmic scale."""
        return self.lower > 0 and self.upper >= 50 * self.lower

    def samples(self, steps: int) -> list[Decimal]:
        """Return values within the range: both ends, zero, and round numbers spread between the ends."""
        width = self.upper - self.lower
        values = {self.inner.lower, self.inner.upper, Decimal(0)}
        for step in range(1, steps if width else 0):
            share = Decimal(step) / steps
            value = self.lower * (self.upper / self.lower) ** share if self.is_wide else self.lower + width * share
            values.add(round(value, 2 - (value if self.is_wide else width / 10).adjusted()))
        return sorted(value for value in values if value in self)

    def by_decades(self) -> list[Decimal]:
        """Return four values in each of the six highest decades. Even steps would miss where a and b·x are alike."""
        top = max(abs(self.lower), abs(self.upper)).adjusted()
        magnitudes = [
            Decimal(digits).scaleb(top - decade) for decade in range(6) for digits in ("1", "1.8", "3.2", "5.6")
        ]
        return [value for magnitude in magnitudes for value in (-magnitude, magnitude) if value in self]


def read_ends(text: str) -> dict[str, Any]:
    """Return the ends of a range typed as `1 to 10`, `>1 to <10` or `50`. The numbers are still as typed."""
    match = _RANGE_TEXT.fullmatch(text) if len(text) < 150 else None
    if not match or (match[1] and not match[4]):
        raise InputError("Write a range like “1 to 10”, “>1 to 10” or “1 to <10”, or give a single value.")
    above, lower, below, upper = match.groups()
    return {"lower": lower, "upper": upper or lower, "lower_inclusive": not above, "upper_inclusive": not below}


def format_ends(ends: Mapping[str, Any]) -> str:
    """Return the ends of a range as text that `read_ends` reads."""
    if ends["lower"] == ends["upper"]:
        return ends["lower"]
    above, below = "" if ends["lower_inclusive"] else ">", "" if ends["upper_inclusive"] else "<"
    return f"{above}{ends['lower']} to {below}{ends['upper']}"
