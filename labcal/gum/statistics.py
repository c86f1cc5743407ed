"""Statistics of readings, and the quantiles that turn u into U."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from labcal.gum.formula.program import Array

# Past this the t and normal quantiles agree to more digits than a float has.
_AS_GOOD_AS_INFINITE = 1e15


def two_sided_quantile(probability: Any, dof: Any) -> Any:
    """Return the k for which ±k holds `probability` of a t distribution, or of a normal one at infinite `dof`."""
    tail = (1 - probability) / 2
    finite = dof < _AS_GOOD_AS_INFINITE
    return -np.where(finite, special.stdtrit(np.where(finite, dof, 1.0), tail), special.ndtri(tail))


def whole_dof(dof: Any) -> Any:
    """Return the degrees of freedom truncated, never rounded (EA-4/02 E2(c)).

    Float noise is ignored, so 8.999999999 counts as 9.
    """
    return np.maximum(np.floor(dof * (1 + 1e-9)), 1.0)


def mean_and_deviations(rows: Array) -> tuple[Array, Array]:
    """Return the mean of each row, and each value's deviation from it.

    Values typed with up to 15 digits are subtracted as whole numbers, so that 1000.003 - 1000.001 is 0.002 to the last
    bit and float noise cannot tip the rounding of U.
    """
    with np.errstate(all="ignore"):
        largest = abs(rows).max(axis=1, keepdims=True)
        power = 10.0 ** np.clip(14 - np.floor(np.log10(largest)), 0, 22)
        scaled_integers = np.rint(rows * power)
        is_decimal = (scaled_integers / power == rows).all(axis=1, keepdims=True)
        values, power = np.where(is_decimal, scaled_integers, rows), np.where(is_decimal, power, 1.0)
        steps = values - values[:, :1]
        mean_step = steps.mean(axis=1, keepdims=True)
        return ((values[:, :1] + mean_step) / power)[:, 0], (steps - mean_step) / power


def root_sum_square(rows: Array) -> Array:
    """Return the root of the sum of squares along the last axis, with no overflow or underflow in the squares."""
    with np.errstate(all="ignore"):
        largest = abs(rows).max(axis=-1, keepdims=True)
        scaled = rows / np.where(largest > 0, largest, 1.0)
        return largest[..., 0] * np.sqrt((scaled * scaled).sum(axis=-1))


@lru_cache(maxsize=1024)
def d2(count: int) -> float:
    """Return the mean range of `count` standard normal values.

    The integrand is smooth and dies away at both ends, where the trapezoidal rule converges to the last digit.
    """
    x, step = np.linspace(-12, 12, 2401, retstep=True)
    return float(step * np.sum(-np.expm1(count * special.log_ndtr(x)) - np.exp(count * special.log_ndtr(-x))))
