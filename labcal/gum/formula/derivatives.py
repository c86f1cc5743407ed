"""Exact derivatives, carried forward through a formula's steps for all points at once.

The second-order terms of GUM 5.1.2 need f_i, f_ik and f_ikk, and no other third derivative. That set is closed under
sums, products and functions, so nothing more is carried.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from labcal.gum.formula.program import DERIVATIVES, Array, Step, Steps, last_uses, zero_if_noise


class Jet(NamedTuple):
    """Derivatives with respect to the inputs that a value depends on. The last axis of each array is the point.

    `first[i]` is f_i for the input `inputs[i]`. `second[i, k]` is f_ik and `third[i, k]` is f_ikk, for the inputs in
    `nonlinear_inputs`; a value that is linear in its inputs has none.
    """

    inputs: tuple[int, ...]
    first: Array
    nonlinear_inputs: tuple[int, ...] = ()
    second: Any = None
    third: Any = None


def magnitude(value: Any) -> Any:
    """Return 1 for an everyday value, and else a power of two within 10¹⁹ of it. Dividing by that changes no digit."""
    exponent = np.frexp(value)[1]
    return np.ldexp(1.0, exponent - np.fmod(exponent - 1, 64) - 1)


def differentiate(
    steps: Steps, values: Mapping[int, Any], positions: Mapping[str, int], results: list[int], input_scales: Array
) -> list[Jet]:
    """Return the jet of each step in `results`.

    The derivatives are exact: they come from the chain rule, not from finite differences. Each is taken with respect to
    x / s, where x is the input and s is `input_scales[input, point]`, so `first` holds s·∂f/∂x. Without that scaling,
    the higher derivatives for a very large or very small input would overflow or vanish as floats.
    """
    with np.errstate(all="ignore"):
        jets = _Chain(np.multiply, input_scales).run(steps, values, positions, results)
        if all(
            np.isfinite(part).all() for jet in jets for part in (jet.first, jet.second, jet.third) if part is not None
        ):
            return jets
        return _Chain(_times_or_zero, input_scales).run(steps, values, positions, results)


def count_second_derivatives(steps: Steps) -> tuple[int, int]:
    """Return how many second derivatives one point needs in all, and the most that one step has."""
    inputs: dict[int, set[int]] = {}
    nonlinear_inputs: dict[int, set[int]] = {}
    for index, step in steps.items():
        parts = [inputs[argument] for argument in step.arguments]
        inputs[index] = {index} if step.operation == "input" else set().union(*parts)
        is_linear = step.operation == "sum" or (step.operation == "*" and not all(parts))
        nonlinear_inputs[index] = (
            set().union(*(nonlinear_inputs[i] for i in step.arguments)) if is_linear else set().union(*parts)
        )
    counts = [len(members) ** 2 for members in nonlinear_inputs.values()]
    return sum(counts), max(counts)


def _times_or_zero(first: Any, second: Any) -> Any:
    """Return the product with 0 × ∞ as 0, so that the root of an exact zero does not spoil other inputs' slopes."""
    return np.where((first == 0) | (second == 0), 0.0, first * second)


def _union(groups: Iterable[tuple[int, ...]]) -> tuple[int, ...]:
    return tuple(sorted(set().union(*groups)))


def _places(members: tuple[int, ...], among: tuple[int, ...]) -> Any:
    """Return the positions of `members` in `among`, as a slice if they are consecutive."""
    start = among.index(members[0])
    if among[start : start + len(members)] == members:
        return slice(start, start + len(members))
    return np.searchsorted(among, members)


def _block(rows: Any, columns: Any) -> tuple[Any, Any]:
    return (rows, columns) if isinstance(rows, slice) or isinstance(columns, slice) else (rows[:, None], columns)


def _diagonal(second: Array) -> Array:
    return second.diagonal().T


class _Chain:
    """Applies the chain rule. Each method returns the jet of one operation from the jets of its arguments."""

    def __init__(self, times: Callable[[Any, Any], Any], input_scales: Array) -> None:
        self.times, self.input_scales = times, input_scales
        self.points = input_scales.shape[1]
        self.constant = Jet((), np.empty((0, self.points)))

    def run(
        self, steps: Steps, values: Mapping[int, Any], positions: Mapping[str, int], results: list[int]
    ) -> list[Jet]:
        jets: dict[int, Jet] = {}
        finished = last_uses(steps, results)
        for index, step in steps.items():
            parts = [jets[argument] for argument in step.arguments]
            if step.operation == "input":
                jets[index] = Jet((positions[step.detail],), self.input_scales[positions[step.detail], None])
            elif any(part.inputs for part in parts):
                jets[index] = self.step(step, parts, [values[argument] for argument in step.arguments], values[index])
            else:
                jets[index] = self.constant
            for argument in finished[index]:
                del jets[argument]
        return [jets[result] for result in results]

    def step(self, step: Step, jets: list[Jet], arguments: list[Any], value: Any) -> Jet:
        a, b = arguments[0], arguments[-1]
        match step.operation:
            case "sum":
                return self.sum(step.detail, jets)
            case "*":
                return self.product(a, jets[0], b, jets[1])
            case "/":
                return self.quotient(a, jets[0], b, jets[1])
            case "^":
                return self.power(a, jets[0], b, jets[1], value)
            case "sqrt":
                scale, jet = self.rescale(a, jets[0])
                root = np.sqrt(scale)
                return self.function(jet, *(root * slope for slope in DERIVATIVES["sqrt"](a / scale, value / root)))
            case "ln" | "log10":
                return self.logarithm(step.operation, a, jets[0])
            case "abs":
                # At the corner either slope gives the same u, and a slope of 0 would lose it.
                return self.sum([np.where(a < 0, -1.0, 1.0)], jets)
            case "min" | "max":
                first = np.where(value == a, 1.0, 0.0)
                return self.sum([first, 1 - first], jets)
            case "atan2":
                # Turned so that the estimate lies on the x axis, where atan2 is atan of a quotient in any quadrant.
                radius = np.hypot(a, b)
                across, along = self.sum([b / radius, -a / radius], jets), self.sum([a / radius, b / radius], jets)
                return self.function(self.quotient(0.0, across, radius, along), 1.0, 0.0, -2.0)
        return self.function(jets[0], *DERIVATIVES[step.operation](a, value))

    def sum(self, weights: Iterable[Any], jets: list[Jet], nonlinear_inputs: tuple[int, ...] | None = None) -> Jet:
        inputs = _union(jet.inputs for jet in jets)
        nonlinear_inputs = nonlinear_inputs or _union(jet.nonlinear_inputs for jet in jets)
        first = np.zeros((len(inputs), self.points))
        count = len(nonlinear_inputs)
        second, third = np.zeros((2, count, count, self.points)) if count else (None, None)
        can_cancel = len(inputs) < sum(len(jet.inputs) for jet in jets)
        for weight, jet in zip(weights, jets, strict=True):
            if jet.inputs:
                rows, slopes = _places(jet.inputs, inputs), self.times(weight, jet.first)
                first[rows] = zero_if_noise(first[rows] + slopes, slopes) if can_cancel else slopes
            if jet.nonlinear_inputs:
                places = _places(jet.nonlinear_inputs, nonlinear_inputs)
                second[_block(places, places)] += self.times(weight, jet.second)  # type: ignore[index]
                third[_block(places, places)] += self.times(weight, jet.third)  # type: ignore[index]
        return Jet(inputs, first, nonlinear_inputs, second, third)

    def product(self, a: Any, jet_a: Jet, b: Any, jet_b: Jet) -> Jet:
        if not jet_a.inputs or not jet_b.inputs:
            return self.sum([b, a], [jet_a, jet_b])
        inputs = _union([jet_a.inputs, jet_b.inputs])
        result = self.sum([b, a], [jet_a, jet_b], inputs)
        for one, other in ((jet_a, jet_b), (jet_b, jet_a)):
            block = _block(_places(one.inputs, inputs), _places(other.inputs, inputs))
            result.second[block] += self.times(one.first[:, None], other.first)
            if other.nonlinear_inputs:
                self.add_cross_terms(result, one, other, 1.0)
        return result

    def add_cross_terms(self, result: Jet, first_factor: Jet, second_factor: Jet, weight: Any) -> None:
        """Add weight·(a_i·b_kk + 2·a_k·b_ik) to f_ikk, where a is the first factor and b the second."""
        rows = _places(first_factor.inputs, result.nonlinear_inputs)
        columns = _places(second_factor.nonlinear_inputs, result.nonlinear_inputs)
        slopes = self.times(weight, first_factor.first)
        result.third[_block(rows, columns)] += self.times(slopes[:, None], _diagonal(second_factor.second))
        if not set(first_factor.inputs).isdisjoint(second_factor.nonlinear_inputs):
            spread = np.zeros((len(result.nonlinear_inputs), self.points))
            spread[rows] = 2 * slopes
            result.third[_block(columns, columns)] += self.times(spread[columns], second_factor.second)

    def function(self, jet: Jet, slope: Any, second_derivative: Any, third_derivative: Any) -> Jet:
        if not jet.inputs:
            return jet
        result = self.sum([slope], [jet], jet.inputs)
        outer = self.times(jet.first[:, None], jet.first)
        result.second[...] += self.times(second_derivative, outer)
        result.third[...] += self.times(outer, self.times(third_derivative, jet.first))
        if jet.nonlinear_inputs:
            self.add_cross_terms(result, jet, jet, second_derivative)
        return result

    def quotient(self, a: Any, jet_a: Jet, b: Any, jet_b: Jet) -> Jet:
        # As (a/b₀)·1/(b/b₀), so that no high power of a very small or very large b is formed.
        reciprocal = self.function(self.sum([1 / b], [jet_b]), -1.0, 2.0, -6.0)
        return self.product(a / b, self.sum([1 / b], [jet_a]), 1.0, reciprocal)

    def rescale(self, x: Any, jet: Jet) -> tuple[Any, Jet]:
        """Return the magnitude of x, and the jet of x over it.

        The derivatives of powers and logarithms hold high powers of x, which could overflow.
        """
        scale = magnitude(np.maximum(abs(x), abs(jet.first).max(axis=0, initial=0.0)))
        return scale, jet if (scale == 1).all() else self.sum([1 / scale], [jet])

    def logarithm(self, function: str, x: Any, jet: Jet) -> Jet:
        scale, jet = self.rescale(x, jet)
        return self.function(jet, *DERIVATIVES[function](x / scale, None))

    def power(self, base: Any, jet_base: Jet, exponent: Any, jet_exponent: Jet, value: Any) -> Jet:
        falling = (exponent, exponent * (exponent - 1), exponent * (exponent - 1) * (exponent - 2))
        scale, jet = self.rescale(base, jet_base)
        scaled, scale_power = base / scale, scale**exponent
        slopes = (_times_or_zero(factor, scale_power * scaled ** (exponent - n)) for n, factor in enumerate(falling, 1))
        fixed = self.function(jet, *slopes)
        if not jet_exponent.inputs:
            return fixed
        # x^n = x^n₀ · exp((n - n₀)·ln x), which leaves the slopes in x defined at x ≤ 0 when n is exact.
        logarithm = self.logarithm("ln", base, jet_base)
        growth = self.function(self.product(0.0, jet_exponent, np.log(base), logarithm), 1.0, 1.0, 1.0)
        return self.product(value, fixed, 1.0, growth)
