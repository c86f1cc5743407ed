"""Decides whether the runs agree well enough, and how many runs are needed."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import cached_property
from typing import Any

from certificates.proving.models import MAX_RUNS, Proving, RunLimit
from labcal.gum import calculate
from labcal.messages import Message, blocker
from labcal.quantities.decimals import EXACT, last_place
from labcal.quantities.formatting import decimal_text

MIN_RUNS = 2


def _calculate_runs(factors: Sequence[str], limit: RunLimit | None) -> dict[str, Any]:
    limits = {"limit": limit.range_percent or None, "target": limit.target_percent or None} if limit else {}
    return calculate("proving", {"runs": list(factors), **limits})


def min_runs(limit: RunLimit | None) -> int:
    return limit.fewest_runs if limit else MIN_RUNS


def widest_range(count: int, limit: RunLimit | None) -> float:
    """Return the widest acceptable range of that many runs, in per cent."""
    return float(_calculate_runs(["1"] * count, limit)["limit_percent"])


def uncertainty_of(count: int, range_percent: float) -> float:
    """Return U of the mean, in per cent, for that many runs with that range."""
    sample = _calculate_runs(["1"] * (count - 1) + ["2"], None)
    return float(range_percent * sample["U_percent"] / sample["range_percent"])


def runs_needed(range_percent: float, limit: RunLimit | None, *, made: int = 0) -> int | None:
    """Return the smallest total number of runs at which that range is acceptable, or None if there is none."""
    counts = range(max(made, min_runs(limit)), MAX_RUNS + 1)
    position = bisect_left(counts, True, key=lambda count: range_percent <= widest_range(count, limit))
    return counts[position] if position < len(counts) else None


def percent_text(percent: float, rounding: str, digits: int = 3) -> str:
    return decimal_text(Context(digits, rounding).create_decimal(f"{percent:.12g}"))


@dataclass
class RunSeries:
    """The K-factors of the runs that count, and their repeatability."""

    factors: list[str]
    limit: RunLimit | None

    @classmethod
    def of(cls, proving: Proving) -> "RunSeries":
        return cls([run.factor for run in proving.counted_runs], proving.limit)

    @property
    def n(self) -> int:
        return len(self.factors)

    @cached_property
    def result(self) -> dict[str, Any]:
        """Return the result of `calculate("proving", …)`, or an empty dict until there are two runs."""
        return _calculate_runs(self.factors, self.limit) if self.n >= MIN_RUNS else {}

    @property
    def mean(self) -> float | None:
        if self.result:
            return float(self.result["mean"])
        return float(self.factors[0]) if self.factors else None

    @property
    def mean_text(self) -> str:
        """Return the mean, with one digit more than the runs have."""
        mean = sum(map(Decimal, self.factors), Decimal(0)) / self.n
        return decimal_text(mean.quantize(min(map(last_place, self.factors)).scaleb(-1), context=EXACT))

    @property
    def repeatable(self) -> bool:
        return self.n >= min_runs(self.limit) and self.result["repeatable"]

    @cached_property
    def runs_needed(self) -> int | None:
        if self.repeatable:
            return self.n
        return runs_needed(self.result.get("range_percent", 0), self.limit, made=self.n + 1)

    @property
    def limit_text(self) -> str:
        if self.limit and self.limit.range_percent:
            return decimal_text(Decimal(self.limit.range_percent))
        return percent_text(self.result["limit_percent"], ROUND_FLOOR)

    @property
    def range_text(self) -> str:
        """Return the range, rounded so that comparing it with the printed limit gives the right verdict."""
        nearest = percent_text(self.result["range_percent"], ROUND_HALF_EVEN)
        if (Decimal(nearest) <= Decimal(self.limit_text)) == self.result["repeatable"]:
            return nearest
        return percent_text(self.result["range_percent"], ROUND_FLOOR if self.result["repeatable"] else ROUND_CEILING)

    @property
    def runs_blocker(self) -> Message | None:
        """Return why the runs cannot be submitted yet, or None if they are repeatable."""
        if self.repeatable:
            return None
        if self.n == 0:
            return blocker("proving-without-runs", "Make the first run.")
        if self.n == 1:
            return blocker("proving-with-one-run", "Make the second run.")
        if self.runs_needed is None:
            return blocker("proving-not-repeatable", "Not repeatable, and more runs will not mend it.")
        if self.result["repeatable"]:
            return blocker(
                "proving-too-few-runs", "Go on: {runs_needed} runs in all are demanded.", runs_needed=self.runs_needed
            )
        return blocker(
            "proving-not-repeatable-yet",
            "Not repeatable yet: {runs_needed} runs in all would make this range acceptable.",
            runs_needed=self.runs_needed,
        )

    @property
    def headline(self) -> str:
        return str(self.runs_blocker or "Repeatable: you may stop.")

    @property
    def explanation(self) -> str:
        if not self.result:
            return f"It takes at least {min_runs(self.limit)} runs."
        figures = f"The range of {self.n} runs is {self.range_text} %, and the limit is {self.limit_text} %."
        if self.repeatable:
            return figures
        if self.runs_needed is None:
            return f"{figures} Find the cause. Then leave out the runs that it spoilt, or set this proving aside."
        return f"{figures} That is {self.runs_needed - self.n} more, if the range grows no wider."
