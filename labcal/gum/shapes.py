"""The distribution of an output, centred on zero and in units of U/k."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import special

from labcal.gum.formula.program import Array


class Shape(Hashable, Protocol):
    """A distribution that can say what share of it lies on either side of a value."""

    @property
    def corners(self) -> tuple[float, ...]:
        """Return the places where the density jumps or bends, which an integration must not step over."""

    def below(self, z: Any) -> Any:
        """Return the share of the distribution below z."""

    def above(self, z: Any) -> Any:
        """Return the share above z, which 1 - below(z) would lose far out in the tail."""


@dataclass(frozen=True, slots=True)
class Student:
    """A t distribution, or the normal one if `dof` is infinite."""

    dof: float = math.inf
    corners: tuple[float, ...] = ()

    def below(self, z: Any) -> Any:
        return special.ndtr(z) if self.dof == math.inf else special.stdtr(self.dof, z)

    def above(self, z: Any) -> Any:
        return self.below(-z)


@dataclass(frozen=True, slots=True)
class Trapezoid:
    """A trapezoid of unit variance, with a top `beta` times as wide as its base. A rectangle has `beta` 1."""

    beta: float

    @property
    def corners(self) -> tuple[float, ...]:
        base = math.sqrt(6 / (1 + self.beta**2))
        return -base, -self.beta * base, self.beta * base, base

    def below(self, z: Any) -> Any:
        beta = self.beta
        x = np.minimum(abs(z) / self.corners[-1], 1.0)
        tail = 0.5 - x / (1 + beta)
        if beta < 1:
            tail = np.where(x > beta, (1 - x) ** 2 / (2 * (1 - beta**2)), tail)
        return np.where(z < 0, tail, 1 - tail)

    def above(self, z: Any) -> Any:
        return self.below(-z)


@dataclass(frozen=True, eq=False)
class Sampled:
    """A distribution that is interpolated between the quantiles of a simulation."""

    quantiles: Array
    shares: Array
    corners: tuple[float, ...] = ()

    def below(self, z: Any) -> Any:
        return np.interp(z, self.quantiles, self.shares, left=0.0, right=1.0)

    def above(self, z: Any) -> Any:
        return 1 - self.below(z)


NORMAL = Student()
