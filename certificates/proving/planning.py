"""Tabulates U against the number of runs and their range, for planning a proving."""

from dataclasses import dataclass
from decimal import ROUND_FLOOR

from certificates.proving.models import RunLimit
from certificates.proving.repeatability import min_runs, percent_text, runs_needed, uncertainty_of, widest_range

COUNTS = (*range(2, 11), 12, 15, 20, 25, 30)
RANGES = (0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2)
USUAL_RANGE = "0.05"


@dataclass(frozen=True)
class PlanningCell:
    range_percent: float
    U_percent: float
    acceptable: bool


@dataclass(frozen=True)
class PlanningLine:
    n: int
    limit_percent: float
    cells: list[PlanningCell]

    @property
    def limit_text(self) -> str:
        return percent_text(self.limit_percent, ROUND_FLOOR)


@dataclass(frozen=True)
class Planning:
    range_percent: float
    runs_needed: int | None
    lines: list[PlanningLine]


def plan(range_percent: float, limit: RunLimit | None) -> Planning:
    """Return the planning table for the usual ranges and the expected one."""
    needed, ranges = runs_needed(range_percent, limit), sorted({*RANGES, range_percent})
    lines = []
    for count in sorted({*COUNTS, needed or COUNTS[0]}):
        widest, is_enough = widest_range(count, limit), count >= min_runs(limit)
        cells = [
            PlanningCell(percent, uncertainty_of(count, percent), is_enough and percent <= widest) for percent in ranges
        ]
        lines.append(PlanningLine(count, widest, cells))
    return Planning(range_percent, needed, lines)
