"""The budget row for a standard's drift. This module chooses the method, and `labcal.gum` does the calculation."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from labcal.equipment.models import Standard
from labcal.equipment.valuation.points import StandardPoint
from labcal.equipment.valuation.rows import ExtraRow
from labcal.gum import calculate
from labcal.messages import Message, warning
from labcal.quantities.decimals import clean_decimal

History = Sequence[tuple[date, StandardPoint]]
"""One point on each certificate since the last adjustment, oldest first."""

Drift = Standard.Drift
CERTIFICATES_NEEDED = {Drift.LINE: 3, Drift.LARGEST_CHANGE: 2, Drift.STATED: 1, Drift.NONE: 0}
DESCRIPTIONS = {
    Drift.LINE: "from a line through {count} certificates",
    Drift.LARGEST_CHANGE: "from the largest change in {count} certificates",
    Drift.STATED: "as stated",
}


def usable_method(standard: Standard, count: int) -> Drift:
    """Return the standard's drift method or, if `count` certificates are too few for it, the next best."""
    if count >= CERTIFICATES_NEEDED[Drift(standard.drift_method)]:
        return Drift(standard.drift_method)
    if standard.drift_half_width:
        return Drift.STATED
    return Drift.LARGEST_CHANGE if count >= CERTIFICATES_NEEDED[Drift.LARGEST_CHANGE] else Drift.NONE


def short_history_warnings(standard: Standard, count: int) -> list[Message]:
    """Return a warning if `count` certificates are too few for the standard's drift method."""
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


def drift_rows(standard: Standard, history: History, on: date) -> list[ExtraRow]:
    """Return the row for the drift from the latest certificate to that day, or no row if the method is none."""
    method = usable_method(standard, len(history))
    since, latest = history[-1]
    if method == Drift.NONE:
        return []
    # The changes are subtracted as Decimals: as floats, 10 000.005 − 9 999.990 would not be 0.015.
    changes = [{"date": day.isoformat(), "value": float(point.value - latest.value)} for day, point in history]
    document: dict[str, Any] = {"history": changes, "at": on.isoformat(), "method": method.value}
    if method == Drift.STATED:
        document["rate"] = float(standard.evaluate_formula(standard.drift_rate or "0", latest.nominal, latest.value))
        document["half_width"] = float(standard.half_width(standard.drift_half_width, latest.nominal, latest.value))
    drift = calculate("drift", document)
    if drift["distribution"] == "rectangular":
        uncertainty = {"distribution": "rectangular", "half_width": clean_decimal(drift["u"] * math.sqrt(3))}
    else:
        uncertainty = {"standard": clean_decimal(drift["u"]), "dof": drift["dof"]}
    description = f"drift since {since}, {DESCRIPTIONS[method].format(count=len(history))}"
    correction = clean_decimal(drift["correction"])
    return [ExtraRow.create("drift", description, standard.unit, value=correction, **uncertainty)]
