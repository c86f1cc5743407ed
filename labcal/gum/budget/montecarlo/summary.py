"""The estimate, uncertainty and coverage interval that a set of trials gives an output (JCGM 101, 7.6 to 8)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from labcal.errors import InputError
from labcal.gum.formula.program import Array
from labcal.gum.shapes import Sampled
from labcal.gum.statistics import two_sided_quantile
from labcal.messages import Message, warning

BINS = 60
# An interval whose middle is further than this share of its half-width from y is not written as y ± U.
ASYMMETRY = 0.05
# The standard error of a mean that can serve as y, as a share of the interval's half-width.
_STEADY_MEAN = 0.005
_CHUNK = 65_536
_KEPT_SHARES = special.ndtr(np.linspace(-5.5, 5.5, 1101))


def numerical_tolerance(u: float) -> float:
    """Return half a unit in the second significant digit of u (JCGM 101, 7.9.2)."""
    return 0.5 * 10.0 ** (int(f"{u:.1e}".partition("e")[2]) - 1) if u else 0.0


def sort_finite_trials(trials: Array) -> Array:
    """Sort the trials in place, and return those that gave a finite value."""
    trials.sort()
    return trials[np.searchsorted(trials, -np.inf, "right") : np.searchsorted(trials, np.inf, "left")]


def statistics(ordered: Array, probability: float, interval: str) -> tuple[float, float, float, float]:
    """Return the mean, the standard deviation, and the ends of the coverage interval."""
    count = len(ordered)
    middle, span = ordered[count // 2], ordered[-1] - ordered[0]
    total = squares = 0.0
    for start in range(0, count if span else 0, _CHUNK):
        scaled = ordered[start : start + _CHUNK] - middle
        scaled /= span
        total += scaled.sum()
        squares += np.square(scaled, out=scaled).sum()
    u = span * math.sqrt(max(squares - total**2 / count, 0.0) / (count - 1))
    inside = min(int(probability * count + 0.5), count - 1)
    low = (count - inside + 1) // 2 - 1
    if interval == "shortest":
        low = int((ordered[inside:] - ordered[: count - inside]).argmin())
    return float(middle + span * total / count), float(u), float(ordered[low]), float(ordered[low + inside])


@dataclass
class Summary:
    """One output's simulation at one point. `y` is the mean, or the median if the mean is not stable."""

    settings: dict[str, Any]
    trials: int
    undefined: int
    mean: float
    y: float
    u: float
    low: float
    high: float
    histogram: dict[str, Any]
    shape: Sampled
    has_no_variance: bool
    is_unsettled: bool = False

    @classmethod
    def from_trials(cls, trials: Array, name: str, settings: dict[str, Any], *, has_no_variance: bool) -> "Summary":
        ordered = sort_finite_trials(trials)
        if len(ordered) < 2:
            raise InputError(f"{name} is undefined in nearly every Monte Carlo trial. Check the inputs' uncertainties.")
        mean, u, low, high = statistics(ordered, settings["probability"], settings["interval"])
        if not math.isfinite(mean + 4 * u + 4 * (high - low)):
            raise InputError(f"The Monte Carlo trials of {name} are too large to calculate with.")
        ranks = np.unique((_KEPT_SHARES * len(ordered)).astype(int))
        # With no variance the mean can wander, even out of the interval. The median does not.
        wanders = has_no_variance and u / math.sqrt(len(ordered)) > _STEADY_MEAN * (high - low) / 2
        y = float(ordered[len(ordered) // 2]) if wanders else mean
        shape = Sampled((ordered[ranks] - y) / (u or 1.0), (ranks + 0.5) / len(ordered))
        undefined, histogram = len(trials) - len(ordered), _histogram(ordered, low, high)
        return cls(settings, len(trials), undefined, mean, y, u, low, high, histogram, shape, has_no_variance)

    @property
    def is_asymmetric(self) -> bool:
        return abs((self.high - self.y) - (self.y - self.low)) > ASYMMETRY * (self.high - self.low)

    def entry(self, y: float, u: float | None, dof: float) -> dict[str, Any]:
        """Return the result's `monte_carlo`. If the law of propagation gave a u, it is compared as in section 8."""
        validation = None
        if u is not None:
            expanded = float(two_sided_quantile(self.settings["probability"], dof)) * u
            validation = {"low": y - expanded, "high": y + expanded, "tolerance": numerical_tolerance(u)}
        return {
            "trials": self.trials,
            "undefined": self.undefined,
            **self.settings,
            "mean": self.mean,
            "u": self.u,
            "low": self.low,
            "high": self.high,
            "validated": validation is not None and self._agrees_with(validation),
            "validation": validation,
            "histogram": self.histogram,
        }

    def _agrees_with(self, linear: dict[str, float]) -> bool:
        if not linear["tolerance"]:
            return self.u == 0
        return max(abs(linear["low"] - self.low), abs(linear["high"] - self.high)) <= linear["tolerance"]

    def warnings(self, name: str) -> Iterator[Message]:
        """Yield the warnings about the simulation of the output `name`."""
        if self.undefined:
            yield warning(
                "undefined-trials",
                "{name} is undefined in {undefined:,} of {trials:,} trials. The simulation describes the others only.",
                name=name,
                undefined=self.undefined,
                trials=self.trials,
            )
        if self.has_no_variance:
            yield warning(
                "unstable-simulation",
                "A t distribution with 2 degrees of freedom or fewer has no variance, so the simulated u changes with "
                "the seed. The interval holds.",
                reason="no-variance",
            )
        if self.is_unsettled:
            yield warning(
                "unstable-simulation",
                "The simulation of {name} had not settled after {trials:,} trials.",
                reason="not-settled",
                name=name,
                trials=self.trials,
            )
        if self.trials * (1 - self.settings["probability"]) < 99.9:
            yield warning(
                "few-trials",
                "{trials:,} trials leave too few outside the interval to place its ends. Use more.",
                trials=self.trials,
            )


def _histogram(ordered: Array, low: float, high: float) -> dict[str, Any]:
    """Return the histogram. Long tails are cut off and counted, so that they do not squeeze it into one bar."""
    reach = 1.5 * (high - low)
    start, end = max(ordered[0], low - reach), min(ordered[-1], high + reach)
    edges = np.linspace(start, end, BINS + 1 if end > start else 2)
    before = np.searchsorted(ordered, edges)
    before[-1] = np.searchsorted(ordered, end, "right")
    return {
        "edges": edges.tolist(),
        "counts": np.diff(before).tolist(),
        "below": int(before[0]),
        "above": int(len(ordered) - before[-1]),
    }
