"""A standard's drift since its last certificate (EA-4/02 A8, C3, S3.4, S6.6)."""

import math
from datetime import date, datetime
from itertools import pairwise
from typing import Annotated, Any, Literal, Required

import numpy as np
from pydantic import PlainValidator, with_config
from typing_extensions import TypedDict

from labcal.errors import InputError, quoted
from labcal.gum import limits
from labcal.gum.fit import least_squares
from labcal.gum.schema import (
    STRICT_FIELDS,
    Document,
    NotNegative,
    Number,
    max_length_validator,
    validate,
    without_nulls,
)
from labcal.quantities.decimals import exact_decimal

DAYS_A_YEAR = 365.25
_MIN_CERTIFICATES = {"stated": 1, "largest-change": 2, "line": 3}
History = list[tuple[date, float]]


def _read_date(value: object) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return datetime.fromisoformat(value.strip() if isinstance(value, str) else "").date()
    except ValueError:
        raise InputError(f"Give a date as year-month-day, such as 2026-03-01, not {quoted(value)}.") from None


Date = Annotated[date, PlainValidator(_read_date)]


@with_config(STRICT_FIELDS)
class Certificate(TypedDict):
    date: Date
    value: Number


@with_config(STRICT_FIELDS)
class DriftDocument(Document, total=False):
    history: Required[Annotated[list[Certificate], max_length_validator(limits.POINTS, "certificates")]]
    at: Required[Date]
    method: Required[Literal["stated", "largest-change", "line"]]
    rate: Number | None
    half_width: NotNegative | None


def calculate(document: dict[str, Any]) -> dict[str, Any]:
    """Return the latest certified value, and the correction and uncertainty for its drift up to the date `at`."""
    fields = without_nulls(validate(DriftDocument, document))
    history, method = _read_history(fields), fields["method"]
    latest, value = history[-1]
    years = _years(latest, fields["at"])
    if method == "stated":
        drift = _stated_drift(fields, years)
    elif method == "line":
        drift = _line_drift(history, years)
    else:
        drift = _largest_change_drift(history, years)
    result = {
        "value": value,
        "correction": drift["rate"] * years + 0.0,
        **drift,
        "date": latest.isoformat(),
        "years": years,
    }
    if not math.isfinite(result["correction"] + result["u"]):
        raise InputError("The drift is too large to calculate. Check the values and their unit.", "history")
    return result


def _read_history(fields: dict[str, Any]) -> History:
    """Return the certificates up to the date `at`, oldest first. Raise InputError if the method needs more."""
    at, method = fields["at"], fields["method"]
    values: dict[date, float] = {}
    for position, certificate in enumerate(fields["history"]):
        day = certificate["date"]
        if day <= at and values.setdefault(day, certificate["value"]) != certificate["value"]:
            raise InputError(
                f"The history has two certificates dated {day} with different values. Keep the one that holds.",
                f"history.{position}.date",
            )
    if not values:
        raise InputError(f"The history has no certificate on or before {at}. Add one, or choose a later date.", "at")
    if len(values) < _MIN_CERTIFICATES[method]:
        raise InputError(
            f"The method {method} needs at least {_MIN_CERTIFICATES[method]} certificates on or before {at}, and "
            f"the history has {len(values)}. Add certificates, or state the drift with the method stated.",
            "history",
        )
    return sorted(values.items())


def _years(start: date, end: date) -> float:
    return (end - start).days / DAYS_A_YEAR


def _rectangular_drift(rate: float, half_width: float) -> dict[str, Any]:
    return {"u": half_width / math.sqrt(3), "dof": None, "distribution": "rectangular", "rate": rate}


def _stated_drift(fields: dict[str, Any], years: float) -> dict[str, Any]:
    missing = [
        {"path": field, "message": f"The method stated needs {field}, per year. Give 0 if there is none."}
        for field in ("rate", "half_width")
        if field not in fields
    ]
    if missing:
        raise InputError(missing)
    return _rectangular_drift(fields["rate"], fields["half_width"] * years)


def _largest_change_drift(history: History, years: float) -> dict[str, Any]:
    # Of equal changes, the quickest is the safe one to scale up.
    change, scale = max(
        (abs(exact_decimal(after) - exact_decimal(before)), max(1.0, years / _years(start, end)))
        for (start, before), (end, after) in pairwise(history)
    )
    return _rectangular_drift(0.0, float(change) * scale)


def _line_drift(history: History, years: float) -> dict[str, Any]:
    times = np.array([_years(history[0][0], day) for day, _ in history])
    try:
        line = least_squares(times, np.array([value for _, value in history]), 1, np.empty(0))
    except InputError as error:
        raise InputError(error.errors[0]["message"], "history") from None
    slope = line["coefficients"][1]
    u = math.hypot(slope["u"] * years, line["residual_sd"])
    return {"u": u, "dof": line["dof"], "distribution": "normal", "rate": slope["value"]}
