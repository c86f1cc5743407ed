"""The drift row: which certificates and which method go to the calculation service, and what comes back."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from labcal.equipment.models import Standard
from labcal.equipment.quantities import decimal
from labcal.equipment.services.points import Point
from labcal.equipment.services.rows import Row
from labcal.gum import calculate
from labcal.messages import Message, warning

History = Sequence[tuple[date, Point]]
"""One point on each certificate since the last adjustment, oldest first."""

Drift = Standard.Drift
CERTIFICATES_NEEDED = {Drift.LINE: 3, Drift.LARGEST_CHANGE: 2, Drift.STATED: 1, Drift.NONE: 0}
DESCRIPTIONS = {
    Drift.LINE: "from a line through {count} certificates",
    Drift.LARGEST_CHANGE: "from the largest change in {count} certificates",
    Drift.STATED: "as stated",
}


def usable_method(standard: Standard, count: int) -> Drift:
    """The standard's method or, while its history is too short, the next best."""
    if count >= CERTIFICATES_NEEDED[Drift(standard.drift_method)]:
        return Drift(standard.drift_method)
    if standard.drift_half_width:
        return Drift.STATED
    return Drift.LARGEST_CHANGE if count >= CERTIFICATES_NEEDED[Drift.LARGEST_CHANGE] else Drift.NONE


def shortfall(standard: Standard, count: int) -> list[Message]:
    chosen, method = Drift(standard.drift_method), usable_method(standard, count)
    if method == chosen:
        return []
    counts = {"needed": CERTIFICATES_NEEDED[chosen], "count": count}
    if method == Drift.STATED:
        message = warning(
            "standard-drift-as-stated",
            "Its drift method needs {needed} certificates, and this point has {count}. "
            "Drift is taken as stated instead.",
            **counts,
        )
    elif method == Drift.LARGEST_CHANGE:
        message = warning(
            "standard-drift-from-largest-change",
            "Its drift method needs {needed} certificates, and this point has {count}. "
            "Drift is taken from the largest change in {count} certificates instead.",
            **counts,
        )
    else:
        message = warning(
            "standard-drift-missing",
            "Its drift method needs {needed} certificates, and this point has {count}. "
            "No drift is included. State its limits of drift, or say that the budgets cover it.",
            **counts,
        )
    return [message]


def drift_rows(standard: Standard, history: History, on: date) -> list[Row]:
    method, (since, latest) = usable_method(standard, len(history)), history[-1]
    if method == Drift.NONE:
        return []
    # Changes, taken in decimal: as floats, 10 000.005 − 9 999.990 would not be 0.015.
    changes = [{"date": day.isoformat(), "value": float(point.value - latest.value)} for day, point in history]
    document: dict[str, Any] = {"history": changes, "at": on.isoformat(), "method": method.value}
    if method == Drift.STATED:
        document["rate"] = float(standard.size(standard.drift_rate or "0", latest.nominal, latest.value))
        document["half_width"] = float(standard.half_width(standard.drift_half_width, latest.nominal, latest.value))
    drift = calculate("drift", document)
    if drift["distribution"] == "rectangular":
        size = {"distribution": "rectangular", "half_width": decimal(drift["u"] * math.sqrt(3))}
    else:
        size = {"standard": decimal(drift["u"]), "dof": drift["dof"]}
    description = f"drift since {since}, {DESCRIPTIONS[method].format(count=len(history))}"
    return [Row.of("drift", description, standard.unit, value=decimal(drift["correction"]), **size)]
