"""An input's distribution, as a source of random values (JCGM 101, 6.4)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from labcal.gum.formula.program import Array


@dataclass(frozen=True)
class Marginal:
    """One input's distribution.

    `beta` is that of a trapezoid: 1 for a rectangle and 0 for a triangle. `dof` counts for a normal input only.
    """

    distribution: str
    dof: float
    beta: float

    @property
    def is_student(self) -> bool:
        return self.distribution == "normal" and self.dof < 1e9

    def draw(self, generator: np.random.Generator, count: int, estimate: float, u: float) -> Array:
        """Return `count` random values. It works in place, since each pass over them costs as much as drawing them."""
        if self.distribution == "normal":
            values = generator.standard_t(self.dof, count) if self.is_student else generator.standard_normal(count)
            values *= u
        elif self.distribution == "u-shaped":
            # NumPy's single-precision cosine is several times as fast, and 24 bits are plenty for a deviation.
            angles = generator.random(count, dtype=np.float32)
            values = np.cos(angles * np.float32(math.pi)).astype(float)
            values *= u * math.sqrt(2)
        else:
            # A trapezoid is the sum of two rectangles.
            half_width = u * math.sqrt(6 / (1 + self.beta**2))
            values = generator.random(count)
            if self.beta < 1:
                narrower = generator.random(count)
                if self.beta:
                    narrower *= (1 - self.beta) / (1 + self.beta)
                values += narrower
            values *= half_width * (1 + self.beta)
            estimate -= half_width
        if estimate:
            values += estimate
        return values

    def from_normal(self, z: Array) -> Array:
        """Return the value, in units of u, at the same quantile as the standard normal z."""
        if self.distribution == "normal" and not self.is_student:
            return z
        tail = special.ndtr(-abs(z))
        if self.is_student:
            magnitude = -special.stdtrit(self.dof, tail)
        elif self.distribution == "u-shaped":
            magnitude = math.sqrt(2) * np.cos(math.pi * tail)
        else:
            beta = self.beta
            on_slope = tail < (1 - beta) / (2 * (1 + beta))
            magnitude = np.where(on_slope, 1 - np.sqrt(2 * tail * (1 - beta**2)), (0.5 - tail) * (1 + beta))
            magnitude *= math.sqrt(6 / (1 + beta**2))
        return np.copysign(magnitude, z)
