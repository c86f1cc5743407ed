"""Decision rules (EA-4/02 annex F; ILAC-G8), taken in decimal arithmetic on the reported y and U."""

import math
import sys
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import Any

from labcal.gum import risk
from labcal.gum.shapes import Shape
from labcal.quantities.decimals import exact_decimal

Limits = tuple[Decimal, Decimal]

_INFINITY = Decimal("Infinity")
_NOTHING: Limits = _INFINITY, -_INFINITY
_FOR_ROOTS = Context(prec=60)
_ACCEPTED = ("pass", "conditional-pass")
DEFAULT_MINIMUM = 0.95


@dataclass(slots=True)
class Decision:
    """One reported result, held against its tolerance. `rule` is the document's conformity, with numbers for limits."""

    rule: dict[str, Any]
    y: Decimal
    expanded: Decimal
    k: float
    shape: Shape

    @property
    def tolerance(self) -> Limits:
        lower, upper = self.rule.get("lower"), self.rule.get("upper")
        return -_INFINITY if lower is None else exact_decimal(lower), _INFINITY if upper is None else exact_decimal(
            upper
        )

    @property
    def u(self) -> float:
        return min(float(self.expanded) / self.k, sys.float_info.max)

    def result(self) -> dict[str, Any]:
        tolerance = lower, upper = self.tolerance
        half_width = (upper - lower) / 2
        acceptance = self._acceptance(lower, upper)
        probability, outside = self._probabilities(lower, upper)
        verdict = self._verdict(tolerance, acceptance, probability)
        too_coarse = half_width < exact_decimal(self.rule.get("minimum_tur", 0.0)) * self.expanded
        if too_coarse:
            verdict = "undetermined"
        pfa, pfr = self._global_risks(tolerance, acceptance)
        return {
            "rule": self.rule["rule"],
            "verdict": verdict,
            "tolerance": {"lower": _number(lower), "upper": _number(upper)},
            "acceptance": {
                "lower": _number(acceptance[0]),
                "upper": _number(acceptance[1]),
                "empty": acceptance[0] > acceptance[1],
            },
            "probability": probability,
            "risk": outside if verdict in _ACCEPTED else probability,
            "tur": _number(_FOR_ROOTS.divide(half_width, self.expanded)) if self.expanded else None,
            "below_minimum_tur": too_coarse,
            "pfa": pfa,
            "pfr": pfr,
        }

    def _holds(self, limits: Limits) -> bool:
        return limits[0] <= self.y <= limits[1]

    def _probabilities(self, lower: Decimal, upper: Decimal) -> tuple[float, float]:
        """That the true value is inside the tolerance, and that it is outside."""
        if not self.u:
            return (1.0, 0.0) if self._holds((lower, upper)) else (0.0, 1.0)
        return risk.inside_and_outside(self.shape, float(lower - self.y) / self.u, float(upper - self.y) / self.u)

    def _guard_band(self, half_width: Decimal) -> Decimal:
        guard = self.rule.get("guard", 1.0)
        if guard == "rss":
            room = half_width**2 - self.expanded**2
            return half_width - room.sqrt(_FOR_ROOTS) if room >= 0 else self.expanded
        if guard == "dobbert":
            tur = float(half_width) / float(self.expanded)
            guard = max(0.0, 1.04 - math.exp(-0.54) * tur**0.38)
        return exact_decimal(guard) * self.expanded

    def _acceptance(self, lower: Decimal, upper: Decimal) -> Limits:
        if self.rule["rule"] == "simple" or not self.u:
            return lower, upper
        if self.rule["rule"] != "probability":
            band = self._guard_band((upper - lower) / 2)
            return lower + band, upper - band
        bands = risk.guard_bands(self.shape, float(upper - lower) / self.u, self.rule.get("minimum", DEFAULT_MINIMUM))
        return (
            (lower + exact_decimal(bands[0] * self.u), upper - exact_decimal(bands[1] * self.u)) if bands else _NOTHING
        )

    def _verdict(self, tolerance: Limits, acceptance: Limits, probability: float) -> str:
        rule = self.rule["rule"]
        if rule == "probability":
            return "pass" if probability >= self.rule.get("minimum", DEFAULT_MINIMUM) - 1e-12 else "fail"
        if self._holds(acceptance):
            return "pass"
        if rule in ("simple", "guarded") or not self.u:
            return "fail"
        lower, upper = tolerance
        band = self._guard_band((upper - lower) / 2)
        if not self._holds((lower - band, upper + band)):
            return "fail"
        if rule == "three-state":
            return "undetermined"
        return "conditional-pass" if self._holds(tolerance) else "conditional-fail"

    def _global_risks(self, tolerance: Limits, acceptance: Limits) -> tuple[float | None, float | None]:
        in_tolerance, (lower, upper) = self.rule.get("in_tolerance"), tolerance
        if in_tolerance is None or not (upper - lower).is_finite() or lower == upper:
            return None, None
        if acceptance[0] > acceptance[1]:
            return 0.0, in_tolerance
        if float(upper - lower) > 1e100 * self.u:
            return 0.0, 0.0
        half_width, low, high = (float(limit - (lower + upper) / 2) / self.u for limit in (upper, *acceptance))
        return risk.global_risks(self.shape, half_width, low, high, in_tolerance)


def _number(value: Decimal) -> float | None:
    found = float(value)
    return found + 0.0 if math.isfinite(found) else None
