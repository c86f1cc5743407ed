"""Decision rules (EA-4/02 annex F; ILAC-G8), applied in decimal arithmetic to the reported y and U."""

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
_EMPTY_LIMITS: Limits = _INFINITY, -_INFINITY
_FOR_ROOTS = Context(prec=60)
_ACCEPTED = ("pass", "conditional-pass")
DEFAULT_MINIMUM = 0.95


@dataclass(slots=True)
class Decision:
    """One reported result, compared with its tolerance. `rule` is the document's conformity, with numeric limits."""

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
        """Return the standard uncertainty that the reported U implies."""
        return min(float(self.expanded) / self.k, sys.float_info.max)

    def result(self) -> dict[str, Any]:
        """Return the result's `conformity`: the verdict, the limits and the risks."""
        tolerance = lower, upper = self.tolerance
        half_width = (upper - lower) / 2
        acceptance = self._acceptance(lower, upper)
        probability, outside = self._probabilities(lower, upper)
        verdict = self._verdict(tolerance, acceptance, probability)
        is_below_minimum_tur = half_width < exact_decimal(self.rule.get("minimum_tur", 0.0)) * self.expanded
        if is_below_minimum_tur:
            verdict = "undetermined"
        pfa, pfr = self._global_risks(tolerance, acceptance)
        return {
            "rule": self.rule["rule"],
            "verdict": verdict,
            "tolerance": {"lower": _finite_float(lower), "upper": _finite_float(upper)},
            "acceptance": {
                "lower": _finite_float(acceptance[0]),
                "upper": _finite_float(acceptance[1]),
                "empty": acceptance[0] > acceptance[1],
            },
            "probability": probability,
            "risk": outside if verdict in _ACCEPTED else probability,
            "tur": _finite_float(_FOR_ROOTS.divide(half_width, self.expanded)) if self.expanded else None,
            "below_minimum_tur": is_below_minimum_tur,
            "pfa": pfa,
            "pfr": pfr,
        }

    def _is_within(self, limits: Limits) -> bool:
        return limits[0] <= self.y <= limits[1]

    def _probabilities(self, lower: Decimal, upper: Decimal) -> tuple[float, float]:
        """Return the probabilities that the true value is inside the tolerance, and that it is outside."""
        if not self.u:
            return (1.0, 0.0) if self._is_within((lower, upper)) else (0.0, 1.0)
        return risk.inside_and_outside(self.shape, float(lower - self.y) / self.u, float(upper - self.y) / self.u)

    def _guard_band(self, half_width: Decimal) -> Decimal:
        guard = self.rule.get("guard", 1.0)
        if guard == "rss":
            difference = half_width**2 - self.expanded**2
            return half_width - difference.sqrt(_FOR_ROOTS) if difference >= 0 else self.expanded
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
            (lower + exact_decimal(bands[0] * self.u), upper - exact_decimal(bands[1] * self.u))
            if bands
            else _EMPTY_LIMITS
        )

    def _verdict(self, tolerance: Limits, acceptance: Limits, probability: float) -> str:
        rule = self.rule["rule"]
        if rule == "probability":
            return "pass" if probability >= self.rule.get("minimum", DEFAULT_MINIMUM) - 1e-12 else "fail"
        if self._is_within(acceptance):
            return "pass"
        if rule in ("simple", "guarded") or not self.u:
            return "fail"
        lower, upper = tolerance
        band = self._guard_band((upper - lower) / 2)
        if not self._is_within((lower - band, upper + band)):
            return "fail"
        if rule == "three-state":
            return "undetermined"
        return "conditional-pass" if self._is_within(tolerance) else "conditional-fail"

    def _global_risks(self, tolerance: Limits, acceptance: Limits) -> tuple[float | None, float | None]:
        """Return the probabilities of false acceptance and false rejection, or None where they do not apply."""
        in_tolerance, (lower, upper) = self.rule.get("in_tolerance"), tolerance
        if in_tolerance is None or not (upper - lower).is_finite() or lower == upper:
            return None, None
        if acceptance[0] > acceptance[1]:
            return 0.0, in_tolerance
        if float(upper - lower) > 1e100 * self.u:
            return 0.0, 0.0
        half_width, low, high = (float(limit - (lower + upper) / 2) / self.u for limit in (upper, *acceptance))
        return risk.global_risks(self.shape, half_width, low, high, in_tolerance)


def _finite_float(value: Decimal) -> float | None:
    number = float(value)
    return number + 0.0 if math.isfinite(number) else None
