"""A compiled formula: a list of steps on plain arrays, with every unit already turned into a factor."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Steps = Mapping[int, "Step"]

_EPSILON = 2.0**-52
# Relative noise below this does not reach the 12 digits from which U is rounded.
_HARMLESS_NOISE = 2e-13
_LN10 = float(np.log(10))


class Step(NamedTuple):
    """One operation on the results of earlier steps.

    `detail` is an input's key, a constant's value, or a sum's coefficients.
    """

    operation: str
    arguments: tuple[int, ...] = ()
    detail: Any = None


OPERATIONS: dict[str, Callable[..., Any]] = {
    "*": np.multiply, "/": np.divide, "^": np.power, "min": np.minimum, "max": np.maximum, "atan2": np.arctan2,
    "sqrt": np.sqrt, "exp": np.exp, "ln": np.log, "log10": np.log10, "sin": np.sin, "cos": np.cos, "tan": np.tan,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "abs": np.abs,
}  # fmt: skip


def zero_if_noise(value: Any, beside: Any) -> Any:
    """Return zero where the value is only float noise beside another number: sin 180° is 0, not 1e-16."""
    return np.where(abs(value) < 4 * _EPSILON * abs(beside), 0.0, value)


# The first three derivatives at x, where the function's value is f.
DERIVATIVES: dict[str, Callable[[Any, Any], tuple[Any, Any, Any]]] = {
    "sqrt": lambda x, f: (0.5 / f, -0.25 / (f * x), 0.375 / (f * x * x)),
    "exp": lambda x, f: (f, f, f),
    "ln": lambda x, f: (1 / x, -1 / x**2, 2 / x**3),
    "log10": lambda x, f: (1 / (_LN10 * x), -1 / (_LN10 * x**2), 2 / (_LN10 * x**3)),
    "sin": lambda x, f: (zero_if_noise(np.cos(x), x), -zero_if_noise(f, x), -zero_if_noise(np.cos(x), x)),
    "cos": lambda x, f: (-zero_if_noise(np.sin(x), x), -zero_if_noise(f, x), zero_if_noise(np.sin(x), x)),
    "tan": lambda x, f: (1 + f**2, 2 * f * (1 + f**2), (2 + 6 * f**2) * (1 + f**2)),
    "asin": lambda x, f: ((1 - x**2) ** -0.5, x * (1 - x**2) ** -1.5, (1 + 2 * x**2) * (1 - x**2) ** -2.5),
    "acos": lambda x, f: tuple(-slope for slope in DERIVATIVES["asin"](x, f)),
    "atan": lambda x, f: (1 / (1 + x**2), -2 * x / (1 + x**2) ** 2, (6 * x**2 - 2) / (1 + x**2) ** 3),
    "sinh": lambda x, f: (np.cosh(x), f, np.cosh(x)),
    "cosh": lambda x, f: (np.sinh(x), f, np.sinh(x)),
    "tanh": lambda x, f: (np.cosh(x) ** -2, -2 * f * np.cosh(x) ** -2, (6 * f**2 - 2) * np.cosh(x) ** -2),
}


def needed_steps(steps: Steps, results: Iterable[int]) -> dict[int, Step]:
    """Return the steps that these results depend on, in order."""
    wanted = set(results)
    for index in reversed(list(steps)):
        if index in wanted:
            wanted.update(steps[index].arguments)
    return {index: step for index, step in steps.items() if index in wanted}


def last_uses(steps: Steps, keep: Iterable[int]) -> dict[int, list[int]]:
    """Return, for each step, the earlier results that nothing needs after it."""
    last = {argument: index for index, step in steps.items() for argument in step.arguments}
    kept = set(keep)
    finished: dict[int, list[int]] = {index: [] for index in steps}
    for argument, index in last.items():
        if argument not in kept:
            finished[index].append(argument)
    return finished


def apply(step: Step, arguments: list[Any]) -> Any:
    """Return the value of one step from the values of its arguments."""
    if step.operation == "constant":
        return step.detail
    if step.operation != "sum":
        return OPERATIONS[step.operation](*arguments)
    total = arguments[0] if step.detail[0] == 1 else step.detail[0] * arguments[0]
    for coefficient, term in zip(step.detail[1:], arguments[1:], strict=True):
        total = total + term if coefficient == 1 else total - term if coefficient == -1 else total + coefficient * term
    return total


def run(steps: Steps, inputs: Mapping[str, Any], known: Mapping[int, Any] | None = None) -> dict[int, Any]:
    """Return every step's value, reusing those that are `known`. An undefined value is NaN or infinite."""
    values: dict[int, Any] = dict(known or {})
    with np.errstate(all="ignore"):
        for index, step in steps.items():
            if index in values:
                continue
            is_input = step.operation == "input"
            values[index] = inputs[step.detail] if is_input else apply(step, [values[i] for i in step.arguments])
    return values


def float_noise(steps: Steps, values: Mapping[int, Any]) -> dict[int, Any]:
    """Return, for each step, a bound on how far binary arithmetic has taken it from the decimal answer."""
    return propagate_errors(steps, values, {index: _EPSILON * abs(values[index]) for index in steps})


def propagate_errors(steps: Steps, values: Mapping[int, Any], errors: Mapping[int, Any]) -> dict[int, Any]:
    """Return a first-order bound on how far the `errors`, which arise in steps, move each step that they reach."""
    bound = dict(errors)
    with np.errstate(all="ignore"):
        for index, step in steps.items():
            slopes = _slopes(step, [values[i] for i in step.arguments], values[index])
            for slope, argument in zip(slopes, step.arguments, strict=True):
                if argument in bound:
                    bound[index] = bound.get(index, 0.0) + abs(slope) * bound[argument]
    return bound


def exact_differences(steps: Steps, values: Mapping[int, Any], noise: Mapping[int, Any]) -> dict[int, Any]:
    """Return the decimal value of each sum that goes into a sensitivity and has lost digits by cancelling."""
    differences = {}
    for index in {argument for step in steps.values() if step.operation != "sum" for argument in step.arguments}:
        if steps[index].operation == "sum":
            value, bound = np.atleast_1d(values[index], noise[index])
            if (noisy := (bound > _HARMLESS_NOISE * abs(value)) & (value != 0)).any():
                exact = value.copy()
                exact[noisy] = without_noise(value[noisy], bound[noisy])
                differences[index] = exact if np.ndim(values[index]) else exact[0]
    return differences


def _slopes(step: Step, arguments: list[Any], value: Any) -> Iterable[Any]:
    match step.operation, arguments:
        case "sum", _:
            return step.detail
        case "*", [first, second]:
            return second, first
        case "/", [_, divisor]:
            return 1 / divisor, value / divisor
        case "^", [base, exponent]:
            return exponent * base ** (exponent - 1), 0
        case "atan2", [first, second]:
            return [1 / np.hypot(first, second)] * 2
        case function, [argument] if function in DERIVATIVES:
            return DERIVATIVES[function](argument, value)[:1]
    return [1] * len(arguments)


def without_noise(value: Array, noise: Array) -> Array:
    """Return the short decimal that lies within `noise` of each value, if there is one: 10.3 - 10.2 is 0.1."""
    usable = np.isfinite(value) & (noise > 1e-290) & (noise < 1e290)
    places = -1 - np.ceil(np.log10(np.where(usable, noise, 1.0))).astype(int)
    short = np.array([round(x, place) for x, place in zip(value.tolist(), places.tolist(), strict=True)])
    with np.errstate(invalid="ignore"):
        return np.where(usable & (abs(short - value) <= noise), short, value) + 0.0
