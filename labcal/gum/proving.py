"""The repeatability of a flow meter's proving runs, from their range."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, Required

from pydantic import with_config

from labcal.errors import InputError
from labcal.gum.schema import STRICT_FIELDS, Document, Numbers, Positive, validate, without_nulls
from labcal.gum.statistics import d2, two_sided_quantile
from labcal.quantities.decimals import exact_decimal

DEFAULT_TARGET = 0.03
# The widest range, in per cent, that keeps U under the default target, by the number of runs.
DEFAULT_LIMITS = {2: 0.003, 3: 0.02, 4: 0.03, 5: 0.05, 6: 0.06, 7: 0.08, 8: 0.09, 9: 0.10, 10: 0.12} | {
    runs: (runs + 2) / 100 for runs in range(11, 21)
}


@with_config(STRICT_FIELDS)
class ProvingDocument(Document, total=False):
    runs: Required[Numbers]
    limit: Positive | None
    target: Positive | None
    history: Numbers | None


def calculate(document: dict[str, Any]) -> dict[str, Any]:
    """Return the mean K-factor of the runs, their range and its limit, and a comparison with earlier provings."""
    fields = without_nulls(validate(ProvingDocument, document))
    runs, count = _read_k_factors(fields, "runs"), len(fields["runs"])
    if count < 2:
        raise InputError(f"A proving needs at least two runs; runs has {count}.", "runs")
    # In exact arithmetic, so that runs on the limit are inside it.
    total = sum(runs, Decimal(0))
    mean = Fraction(total) / count
    range_percent = 100 * Fraction(max(runs) - min(runs)) / mean
    t = float(two_sided_quantile(0.95, count - 1))
    u_per_range = t / (d2(count) * math.sqrt(count))
    target = fields.get("target", DEFAULT_TARGET)
    if "limit" in fields:
        limit = fields["limit"]
    elif target == DEFAULT_TARGET and count in DEFAULT_LIMITS:
        limit = DEFAULT_LIMITS[count]
    else:
        limit = target / u_per_range
    if math.isinf(limit):
        raise InputError("The target is too large. Give it in per cent, such as 0.03.", "target")
    return {
        "n": count,
        "mean": float(mean),
        "range_percent": float(range_percent),
        "d2": d2(count),
        "t": t,
        "U_percent": float(range_percent) * u_per_range,
        "limit_percent": limit,
        "repeatable": range_percent <= Fraction(exact_decimal(limit)),
        "history": _compare_with_history(mean, _read_k_factors(fields, "history")),
    }


def _read_k_factors(fields: dict[str, Any], field: str) -> list[Decimal]:
    for position, value in enumerate(fields.get(field, [])):
        if value <= 0:
            raise InputError(
                f"{field}, number {position + 1}: A K-factor is above 0, not {value:g}.", f"{field}.{position}"
            )
    return [exact_decimal(value) for value in fields.get(field, [])]


def _compare_with_history(mean: Fraction, history: list[Decimal]) -> dict[str, Any]:
    """Return the mean and deviation of earlier K-factors, and whether `mean` is within two deviations."""
    count = len(history)
    if count < 2:
        return {"mean": float(history[0]) if history else None, "sd": None, "within": None}
    total = Fraction(sum(history))
    variance = (Fraction(sum(value * value for value in history)) - total**2 / count) / (count - 1)
    return {
        "mean": float(total / count),
        "sd": float((Decimal(variance.numerator) / variance.denominator).sqrt()),
        "within": (mean - total / count) ** 2 <= 4 * variance,
    }
