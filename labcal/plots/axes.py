"""The axes of a chart: a range for the values that are drawn, round ticks, and their labels."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from labcal.quantities.formatting import power_of_ten

Value = float | Decimal | str | datetime.date
Ticks = Sequence[tuple[float, str]]

_MARGIN = 0.05


@dataclass(frozen=True)
class Axis:
    """What the caller asks of an axis. It shows dates if dates are drawn. With `categories`, values are indexes."""

    title: str = ""
    log: bool = False
    zero: bool = False  # always show zero
    whole: bool = False  # ticks only at whole numbers
    categories: Sequence[str] = ()
    ticks: bool = True


@dataclass(frozen=True)
class Scale:
    """An axis that is fitted to its values. Each tick is a position and a label."""

    low: float
    high: float
    log: bool
    ticks: Ticks

    def share(self, value: float) -> float:
        """Return how far along the axis a value lies, from 0 to 1. On a log axis, a value not above zero is at 0."""
        if self.log:
            return math.log(max(value, self.low) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def as_float(value: Value | None) -> float:
    """Return a value as a float. A date is its day number, and a missing value is NaN."""
    if isinstance(value, datetime.datetime):
        return value.toordinal() + (value.hour * 3600 + value.minute * 60 + value.second) / 86400
    if isinstance(value, datetime.date):
        return value.toordinal()
    return math.nan if value is None else float(value)


def scale_for(axis: Axis, values: Sequence[Value | None], *, max_ticks: int, decimal_mark: str) -> Scale:
    """Return a scale that holds all the finite values, with about `max_ticks` ticks or fewer."""
    if axis.categories:
        stride = math.ceil(len(axis.categories) / max_ticks)
        return Scale(-0.5, len(axis.categories) - 0.5, False, list(enumerate(axis.categories))[::stride])
    numbers = [number for number in map(as_float, values) if math.isfinite(number)]
    if any(isinstance(value, datetime.date) for value in values):
        return _date_scale(min(numbers), max(numbers), max_ticks)
    if axis.log and (positive := [number for number in numbers if number > 0]):
        scale = _log_scale(min(positive), max(positive), max_ticks)
    else:
        scale = _linear_scale(axis, numbers or [0, 1], max_ticks)
    ticks = [
        (position, label.replace(".", decimal_mark).replace("-", "−")) for position, label in scale.ticks if axis.ticks
    ]
    return Scale(scale.low, scale.high, scale.log, ticks)


def _linear_scale(axis: Axis, numbers: list[float], max_ticks: int) -> Scale:
    if axis.zero:
        numbers = [*numbers, 0]
    smallest, largest = min(numbers), max(numbers)
    margin = (largest - smallest) * _MARGIN
    if margin <= abs(largest) * 1e-15:
        margin = 1 if axis.whole else (abs(largest) * 1e-3 or 1)
    low = 0 if axis.zero and smallest == 0 else smallest - margin
    high = largest + margin
    return Scale(low, high, False, _round_ticks(low, high, max_ticks, whole=axis.whole))


def _round_ticks(low: float, high: float, max_ticks: int, *, whole: bool = False) -> Ticks:
    # In decimal arithmetic, so that a tick at 10000.053 is not labelled 10000.053000000002.
    rough = max(Decimal(high - low) / max_ticks, Decimal(1 if whole else 0))
    steps = (Decimal(factor).scaleb(rough.adjusted()) for factor in (1, 2, 5, 10))
    step = next(step for step in steps if step >= rough).normalize()
    ticks = [count * step for count in range(math.ceil(Decimal(low) / step), math.floor(Decimal(high) / step) + 1)]
    exponent = Decimal(max(abs(low), abs(high))).adjusted()
    if -5 <= exponent <= 6:
        return [(float(tick), f"{tick:f}") for tick in ticks]
    return [(float(tick), f"{tick.scaleb(-exponent):f}×{power_of_ten(exponent)}" if tick else "0") for tick in ticks]


def _log_scale(smallest: float, largest: float, max_ticks: int) -> Scale:
    margin = (largest / smallest) ** _MARGIN if largest > smallest * (1 + 1e-12) else 2
    low, high = smallest / margin, largest * margin
    if high / low < 10:
        return Scale(low, high, True, _round_ticks(low, high, max_ticks))
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    span = math.log10(high / low)
    factors = (1, 2, 5) if span * 3 <= max_ticks or span < 2 else (1,)
    without_exponent = low > 1e-5 and high < 1e7
    ticks = []
    for decade in decades[:: math.ceil(span / max_ticks)]:
        for factor in factors:
            tick = Decimal(factor).scaleb(decade)
            if low <= tick <= high:
                power = power_of_ten(decade) if factor == 1 else f"{factor}×{power_of_ten(decade)}"
                ticks.append((float(tick), f"{tick:f}" if without_exponent else power))
    return Scale(low, high, True, ticks)


def _date_scale(first: float, last: float, max_ticks: int) -> Scale:
    margin = max((last - first) * _MARGIN, 1)
    low, high = max(first - margin, 1), min(last + margin, datetime.date.max.toordinal())
    days = (high - low) / max_ticks
    if days <= 14:
        ordinals = range(math.ceil(low), math.floor(high) + 1, math.ceil(days * 1.3))
        return Scale(low, high, False, [(day, datetime.date.fromordinal(day).isoformat()) for day in ordinals])
    step = next((months for months in (1, 2, 3, 6, 12, 24, 60) if months * 30.5 >= days), 120 * math.ceil(days / 3650))
    years = range(datetime.date.fromordinal(int(low)).year, datetime.date.fromordinal(int(high)).year + 1)
    starts = [
        datetime.date(year, month + 1, 1) for year in years for month in range(12) if not (year * 12 + month) % step
    ]
    length = 4 if step >= 12 else 7
    ticks: Ticks = [(day.toordinal(), day.isoformat()[:length]) for day in starts if low <= day.toordinal() <= high]
    return Scale(low, high, False, ticks)
