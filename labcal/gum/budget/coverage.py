"""The coverage factor and the reason for it (EA-4/02 section 5, annex E, S9.14, S10.13)."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from labcal.gum.budget.propagation import Propagation
from labcal.gum.formula.program import Array
from labcal.gum.shapes import NORMAL, Shape, Student, Trapezoid
from labcal.gum.statistics import two_sided_quantile, whole_dof

TWO_SIGMA_PROBABILITY = 0.9545
DEFAULT_PROBABILITY = 0.95
MAX_REST_RATIO = 0.3
ENOUGH_DOF_EACH = 9
ENOUGH_DOF_IN_ALL = 50
MIN_DIFFERENCE_SHOWN = 0.001
# A factor that keeps float noise from deciding a comparison at its limit.
_FLOAT_MARGIN = 1 + 1e-9
_AUTOMATIC_METHODS = ("rectangular", "trapezoidal", "normal", "student")
_RECTANGULAR, _TRAPEZOIDAL, _NORMAL, _STUDENT = range(len(_AUTOMATIC_METHODS))


class Coverage:
    """The method and k at each point. `requested` is the document's `coverage`: "auto", a method or a fixed k."""

    dominant: Any
    """The rows of the largest contribution, in `[0]`, and of the second largest, in `[1]`."""
    largest_u: Array
    """The magnitudes of those two contributions, in units of the propagation's `scale`."""
    all_rectangular: Any
    """Whether the largest, in `[0]`, or both, in `[1]`, come from independent rectangular inputs."""
    rest_ratio: Array
    """The u of all the other contributions over that of the largest, in `[0]`, or of both together, in `[1]`."""
    dominates: Any
    """Whether one rectangular contribution dominates, in `[0]`, or two together do, in `[1]`."""
    beta: Array
    """The width of the top over that of the base, for the trapezoid that the two make if both are rectangular."""
    each_has_enough: Any
    """Whether every contribution has at least ENOUGH_DOF_EACH degrees of freedom. It is set only for "auto"."""

    def __init__(self, propagation: Propagation, requested: str | float, probability: float | None) -> None:
        self.propagation, self.requested, self.stated_probability = propagation, requested, probability
        self.dof = whole_dof(propagation.dof)
        self._find_dominant()
        count = len(self.dof)
        if requested == "auto":
            self.methods = self._automatic()
        else:
            self.methods = [requested if isinstance(requested, str) else "fixed"] * count
        self.k = np.empty(count)
        for method in set(self.methods):
            self.k = np.where([point_method == method for point_method in self.methods], self._factor(method), self.k)

    def probability(self, method: str) -> float | None:
        """Return the stated coverage probability, or else the method's usual one. A fixed k has none."""
        if self.stated_probability:
            return self.stated_probability
        if method == "fixed":
            return None
        return TWO_SIGMA_PROBABILITY if method in ("normal", "student") else DEFAULT_PROBABILITY

    def _find_dominant(self) -> None:
        """Find the two largest contributions, and the ratio of the rest to the first and to both."""
        propagation = self.propagation
        count = propagation.table.count
        # The two rows of zeros make sure that there are two contributions to find.
        squares = np.concatenate([propagation.squares, abs(propagation.terms), np.zeros((2, count))])
        is_rectangular = np.zeros(squares.shape, dtype=bool)
        is_rectangular[: len(propagation.squares)] = (
            (propagation.table.beta == 1) & propagation.contributes & ~propagation.correlated
        )
        # Of two equal contributions the rectangular one is taken, so that the inputs' order decides nothing.
        ranked, points = np.where(is_rectangular, squares * _FLOAT_MARGIN, squares), np.arange(count)
        largest = ranked.argmax(axis=0)
        ranked[largest, points] = -1
        self.dominant = np.stack([largest, ranked.argmax(axis=0)])
        top = squares[self.dominant, points]
        together = top.cumsum(axis=0)
        self.largest_u = np.sqrt(top)
        self.all_rectangular = np.logical_and.accumulate(is_rectangular[self.dominant, points])
        self.rest_ratio = np.sqrt(np.maximum(propagation.variance - together, 0.0) / together)
        self.dominates = self.all_rectangular & (self.rest_ratio <= MAX_REST_RATIO * _FLOAT_MARGIN)
        self.beta = np.where(top[0] > 0, abs(self.largest_u[0] - self.largest_u[1]) / self.largest_u.sum(axis=0), 1.0)

    def _automatic(self) -> list[str]:
        """Return the method that EA-4/02 leads to at each point."""
        propagation = self.propagation
        smallest_dof = np.minimum(
            np.where(propagation.contributes, propagation.table.dof, np.inf).min(axis=0, initial=np.inf),
            np.where(propagation.terms != 0, propagation.pair_dof, np.inf).min(axis=0, initial=np.inf),
        )
        self.each_has_enough = smallest_dof * _FLOAT_MARGIN >= ENOUGH_DOF_EACH
        has_enough_dof = self.each_has_enough | (propagation.dof > ENOUGH_DOF_IN_ALL * _FLOAT_MARGIN)
        is_normal = has_enough_dof & (self.stated_probability is None)
        one_dominates, two_dominate = self.dominates
        otherwise = np.where(is_normal, _NORMAL, _STUDENT)
        choices = np.where(one_dominates, _RECTANGULAR, np.where(two_dominate, _TRAPEZOIDAL, otherwise))
        return [_AUTOMATIC_METHODS[choice] for choice in choices.tolist()]

    def _factor(self, method: str) -> Any:
        """Return the k that the method gives: one number for all points, or an array."""
        p = self.probability(method)
        if p is None or method == "fixed":
            return self.requested
        if method == "rectangular":
            return p * math.sqrt(3)
        if method == "trapezoidal":
            beta = self.beta
            half_width = np.where(beta > p / (2 - p), p * (1 + beta) / 2, 1 - np.sqrt((1 - p) * (1 - beta**2)))
            return half_width / np.sqrt((1 + beta**2) / 6)
        if self.stated_probability is None and method == "normal":
            return 2.0
        k = two_sided_quantile(p, math.inf if method == "normal" else self.dof)
        # Table E.1 ends in exactly 2, and 2.000002 would tip a U that is rounded up.
        return np.where(np.isinf(self.dof), 2.0, k) if self.stated_probability is None and method == "student" else k

    def achieved_probability(self) -> Array:
        """Return the probability that ±U really holds, with dominant rectangular terms and a normal or t rest."""
        probabilities = 2 * special.stdtr(np.minimum(self.dof, 1e12), self.k) - 1
        method_is_bounded = np.array([method in ("rectangular", "trapezoidal") for method in self.methods])
        uses_two = self.all_rectangular[1] & (self.dominates.any(axis=0) | method_is_bounded)
        uses_one = self.all_rectangular[0] & (self.dominates[0] | method_is_bounded)
        if (uses_one | uses_two).any():
            total = np.sqrt(self.propagation.variance)
            first, second = self.largest_u[0] / total, np.where(uses_two, self.largest_u[1] / total, 0.0)
            probabilities = np.where(uses_one | uses_two, _share_within(self.k, first, second), probabilities)
        return probabilities

    def entries(self) -> list[dict[str, Any]]:
        """Return the result's `coverage` at each point."""
        entries = []
        columns = self.methods, self._reasons(), self.achieved_probability().tolist(), self.beta.tolist()
        probabilities = {method: self.probability(method) for method in set(self.methods)}
        for method, reason, achieved, beta in zip(*columns, strict=True):
            probability = probabilities[method]
            entries.append(
                {
                    "method": method,
                    "probability": probability,
                    "reason": reason,
                    "achieved": achieved_if_different(achieved, probability),
                    "beta": beta if method == "trapezoidal" else None,
                }
            )
        return entries

    def shape(self, point: int) -> Shape:
        """Return the output's distribution at one point, for the probability of conformity."""
        match self.methods[point]:
            case "student":
                return Student(float(self.dof[point]))
            case "rectangular":
                return Trapezoid(1.0)
            case "trapezoidal":
                return Trapezoid(float(self.beta[point]))
        return NORMAL

    def _reasons(self) -> list[str]:
        if self.requested != "auto":
            return [f"The budget asks for {self._requested_in_words()}."] * len(self.methods)
        return [
            self._dominance_reason(point, method)
            if method in ("rectangular", "trapezoidal")
            else _dof_reason(method, dof, has_enough, self.stated_probability is not None)
            for point, (method, dof, has_enough) in enumerate(
                zip(self.methods, self.dof.tolist(), self.each_has_enough.tolist(), strict=True)
            )
        ]

    def _requested_in_words(self) -> str:
        if not isinstance(self.requested, str):
            return f"k = {self.requested:g}"
        names = {"student": "Student's t", "monte-carlo": "Monte Carlo"}
        return names.get(self.requested, f"a {self.requested} distribution")

    def _dominance_reason(self, point: int, method: str) -> str:
        first, second = self.dominant[:, point].tolist()
        names = self.propagation.table.names
        if method == "rectangular":
            lead = f"The rectangular term {names[first]} dominates"
            return f"{lead}: the rest is {self.rest_ratio[0, point]:.2f} of it (at most {MAX_REST_RATIO})."
        lead = f"The rectangular terms {names[first]} and {names[second]} dominate"
        return f"{lead}: the rest is {self.rest_ratio[1, point]:.2f} of them (at most {MAX_REST_RATIO})."


@lru_cache(maxsize=1024)
def _dof_reason(method: str, effective_dof: float, each_has_enough: bool, has_probability: bool) -> str:
    """Return why the normal or the t distribution was chosen. Many points share their whole degrees of freedom."""
    if method == "normal" and each_has_enough:
        return f"No rectangular term dominates, and every term has at least {ENOUGH_DOF_EACH} degrees of freedom."
    dof = "infinite" if math.isinf(effective_dof) else f"{effective_dof:.6g}"
    if method == "normal":
        enough = f"the effective degrees of freedom ({dof}) are above {ENOUGH_DOF_IN_ALL}"
        return f"No rectangular term dominates, and {enough}."
    if has_probability:
        return f"A probability is stated, so k is the t quantile at the effective degrees of freedom ({dof})."
    return (
        f"A term has fewer than {ENOUGH_DOF_EACH} degrees of freedom, and the effective degrees of freedom ({dof}) "
        f"are not above {ENOUGH_DOF_IN_ALL}."
    )


@lru_cache(maxsize=1024)
def achieved_if_different(achieved: float, probability: float | None) -> float | None:
    """Return the achieved probability, or None if it is too near the stated one to be worth showing.

    A tenth of a percentage point is worth showing. At 99.9 %, so is a tenth of what is left outside.
    """
    if probability is None or abs(achieved - probability) >= min(MIN_DIFFERENCE_SHOWN, (1 - probability) / 10):
        return round(achieved, 6)
    return None


def _share_within(k: Array, first: Array, second: Array) -> Array:
    """Return P(|Y| ≤ k) for Y of unit variance: two rectangular terms with these deviations, and a normal rest."""
    a, b = math.sqrt(3) * first, math.sqrt(3) * np.maximum(second, 1e-4)
    rest = np.sqrt(np.maximum(1 - first**2 - second**2, 1e-18))

    def twice_integrated(x: Array) -> Array:
        z = x / rest
        return ((x * x + rest**2) * special.ndtr(z) + x * rest * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)) / 2

    tail = sum(i * j * twice_integrated(i * a + j * b - k) for i in (1, -1) for j in (1, -1)) / (4 * a * b)
    return np.clip(1 - 2 * tail, 0.0, 1.0)
