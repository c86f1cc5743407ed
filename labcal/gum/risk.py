"""Probabilities behind a verdict (JCGM 106). Distances are in units of the reported U/k."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from labcal.gum.shapes import Shape

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_LADDER = np.concatenate([-(2.0 ** np.arange(-1, 12)), [0], 2.0 ** np.arange(-1, 12)])
_FAR = 1e15


def share_between(shape: Shape, low: Any, high: Any) -> Any:
    return np.maximum(shape.below(high) - shape.below(low), 0.0)


def inside_and_outside(shape: Shape, low: float, high: float) -> tuple[float, float]:
    """Return the shares of the distribution inside and outside the limits.

    The smaller one is found from the tails, so that it keeps its digits however small it is.
    """
    if low > 0 or high < 0:
        between = shape.above(low) - shape.above(high) if low > 0 else shape.below(high) - shape.below(low)
        inside = max(float(between), 0.0)
        return inside, 1 - inside
    outside = min(float(shape.below(low) + shape.above(high)), 1.0)
    return 1 - outside, outside


@lru_cache(maxsize=1024)
def guard_bands(shape: Shape, width: float, minimum: float) -> tuple[float, float] | None:
    """Return how far inside each limit a value must lie to conform with probability `minimum`, or None if none can."""
    from scipy.optimize import brentq

    def root(margin: Any, inside: float, outside: float) -> float:
        return float(brentq(lambda z: margin(z) - minimum, inside, outside, xtol=1e-13, maxiter=500))

    if width > _FAR:
        return root(lambda z: 1 - shape.below(-z), _FAR, -_FAR), root(shape.below, _FAR, -_FAR)
    candidates = width * np.linspace(0, 1, 101)
    shares = share_between(shape, -candidates, width - candidates)
    if shares.max() < minimum:
        return None
    best = float(candidates[shares.argmax()])
    return (
        root(lambda z: share_between(shape, -z, width - z), best, -_FAR),
        root(lambda z: share_between(shape, z - width, z), width - best, -_FAR),
    )


@lru_cache(maxsize=1024)
def global_risks(shape: Shape, tolerance: float, low: float, high: float, in_tolerance: float) -> tuple[float, float]:
    """Return the shares of all instruments that are falsely accepted and falsely rejected (JCGM 106, 9.5).

    The tolerance is ±`tolerance`, and a measured value from `low` to `high` is accepted.
    """
    spread = tolerance / -special.ndtri((1 - in_tolerance) / 2)
    steps = np.concatenate([_LADDER, shape.corners])
    cuts = np.concatenate([spread * np.arange(-9, 10), [-tolerance, tolerance], low + steps, high + steps])
    cuts = np.unique(np.clip(cuts, -9 * spread, 9 * spread))
    half = np.diff(cuts)[:, None] / 2
    true = cuts[:-1, None] + half * (1 + _NODES)
    weight = half * _WEIGHTS * np.exp(-0.5 * (true / spread) ** 2) / (spread * math.sqrt(2 * math.pi))
    accepted = share_between(shape, true - high, true - low)
    conforms = abs(true) <= tolerance
    return float((weight * accepted)[~conforms].sum()), float((weight * (1 - accepted))[conforms].sum())
