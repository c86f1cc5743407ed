"""How a standard behaves over the years: each certificate against its prediction, and the forecast of its drift."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import ValidationError

from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.services import drift
from labcal.equipment.services.evidence import Evidence
from labcal.equipment.services.points import Point
from labcal.equipment.services.rows import Row
from labcal.equipment.services.values import failed_checks
from labcal.lab import display
from labcal.messages import texts

HORIZON_YEARS = 20
DAYS_IN_FOUR_YEARS = 1461


@dataclass(frozen=True)
class Agreement:
    """A point of a certificate, against what the certificates before it predicted for that day."""

    point: Point
    predicted: Decimal | None = None
    en: float | None = None

    @property
    def en_text(self) -> str:
        return "" if self.en is None else display.number(f"{round(self.en, 2) + 0:.2f}")

    @property
    def disagrees(self) -> bool:
        return self.en is not None and round(abs(self.en), 9) > 1


def agreements(evidence: Evidence, position: int) -> list[Agreement]:
    return [_agreement(evidence, position, point) for point in evidence.certificates[position].points]


def _agreement(evidence: Evidence, position: int, point: Point) -> Agreement:
    certificate = evidence.certificates[position].certificate
    if position == 0 or certificate.restarts_drift:
        return Agreement(point)
    try:
        estimate = evidence.before(position).estimate(point.nominal, point.parameters, certificate.calibrated_on)
    except ValidationError:
        return Agreement(point)
    if estimate.point.nominal is None and evidence.certificates[position].has_several_nominals:
        return Agreement(point)
    spread = math.hypot(point.expanded or 0, estimate.expanded)
    return Agreement(point, estimate.predicted, float(point.value - estimate.predicted) / spread if spread else None)


def agreements_of(certificate: StandardCertificate) -> list[Agreement]:
    """Empty for a certificate that is replaced or withdrawn."""
    evidence = Evidence.read(certificate.standard, certificate.calibrated_on)
    ids = [curves.certificate.pk for curves in evidence.certificates]
    return agreements(evidence, ids.index(certificate.pk)) if certificate.pk in ids else []


class Forecast:
    """One point of the latest certificate, from that day on."""

    def __init__(self, evidence: Evidence, point: Point) -> None:
        self.standard, self.point, self.label = evidence.standard, point, point.label(evidence.standard)
        self.since, self.due_on = evidence.latest.certificate.calibrated_on, evidence.latest.certificate.due_on
        self.history = evidence.history(point)
        self.method = drift.usable_method(self.standard, len(self.history))

    def drift(self, on: date) -> Row | None:
        return next(iter(drift.drift_rows(self.standard, self.history, on)), None)

    @cached_property
    def rate(self) -> Decimal | None:
        """A year's drift, where the method gives it a direction."""
        if self.method not in (Standard.Drift.LINE, Standard.Drift.STATED):
            return None
        row = self.drift(self.since + timedelta(DAYS_IN_FOUR_YEARS))
        return row.correction / 4 if row else None

    @cached_property
    def limits(self) -> tuple[Decimal, Decimal] | None:
        standard, point = self.standard, self.point
        if not standard.drift_limit:
            return None
        size = standard.half_width(standard.drift_limit, point.nominal, point.value)
        from_nominal = standard.limit_from == Standard.LimitFrom.NOMINAL and not standard.nominal_unit
        centre = point.nominal if from_nominal and point.nominal is not None else point.value
        return centre - size, centre + size

    def is_outside(self, on: date, *, with_band: bool) -> bool:
        # Worked out even with no limits, so that a stated formula that fails at this point is refused when it is saved.
        row = self.drift(on)
        if not self.limits:
            return False
        value = self.point.value + (row.correction if row else 0)
        reach = Decimal(repr(row.reach)) if row and with_band else 0
        return value - reach < self.limits[0] or value + reach > self.limits[1]

    def passes_on(self, *, with_band: bool) -> date | None:
        """The first day on which the predicted value, or the edge of its band, is outside the limits."""

        def outside(days: int) -> bool:
            return self.is_outside(self.since + timedelta(days), with_band=with_band)

        horizon = HORIZON_YEARS * DAYS_IN_FOUR_YEARS // 4
        if outside(0):
            return self.since
        return self.since + timedelta(bisect_left(range(horizon), True, key=outside)) if outside(horizon) else None


def all_agreements(evidence: Evidence) -> dict[StandardCertificate, list[Agreement]]:
    return {curves.certificate: agreements(evidence, place) for place, curves in enumerate(evidence.certificates)}


@dataclass(frozen=True)
class Past:
    certificate: StandardCertificate
    agreement: Agreement


def past_of(evidence: Evidence, point: Point) -> list[Past]:
    """The point on every certificate that covers it, those before an adjustment included."""
    found = []
    for position, curves in enumerate(evidence.certificates):
        if then := point if curves is evidence.latest else evidence.counterpart(point, curves):
            found.append(Past(curves.certificate, _agreement(evidence, position, then)))
    return found


def worst(found: list[Agreement]) -> Agreement | None:
    return max((it for it in found if it.en is not None), key=lambda it: abs(it.en or 0), default=None)


def forecasts(evidence: Evidence) -> list[Forecast]:
    return [Forecast(evidence, point) for point in evidence.latest.points] if evidence.certificates else []


def _concerns(evidence: Evidence) -> Iterator[str]:
    def at(label: str) -> str:
        return f" at {label}" if label and len(evidence.latest.points) > 1 else ""

    yield from texts(evidence.doubts)
    furthest = worst(agreements(evidence, len(evidence.certificates) - 1))
    if furthest and furthest.disagrees:
        place = at(furthest.point.label(evidence.standard))
        yield f"Its latest certificate disagrees with the prediction{place} (En = {furthest.en_text})."
    early = [
        (forecast.passes_on(with_band=True), forecast.label)
        for forecast in forecasts(evidence)
        if forecast.is_outside(forecast.since, with_band=True) or forecast.is_outside(forecast.due_on, with_band=True)
    ]
    if early:
        day, label = min(early)
        yield f"It may pass its allowed drift{at(label)} from {day}, before it is due."
    for check in failed_checks(evidence):
        yield f"It failed its intermediate check of {check.checked_on}{at(check.point)}."


def review(standard: Standard) -> None:
    """Note the due date and the concerns on the standard itself, so that lists need no arithmetic."""
    standard.refresh_from_db()
    evidence = Evidence.read(standard)
    standard.due_on = evidence.latest.certificate.due_on if evidence.certificates and not evidence.revoked else None
    standard.concern = " ".join(_concerns(evidence)) if evidence.certificates else ""
    standard.save(update_fields=["due_on", "concern"])
