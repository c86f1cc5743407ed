"""How a standard behaves over the years: each certificate compared with its prediction, and the forecast of drift."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import ValidationError

from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.valuation import drift
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.points import StandardPoint
from labcal.equipment.valuation.rows import ExtraRow
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import format_number

HORIZON_YEARS = 20
"""How far ahead a forecast looks."""
DAYS_IN_FOUR_YEARS = 1461


@dataclass(frozen=True)
class Agreement:
    """A point of a certificate, compared with what the earlier certificates predicted for that day."""

    point: StandardPoint
    predicted: Decimal | None = None
    en: float | None = None
    """The normalised error. None if there was no prediction."""

    @property
    def en_text(self) -> str:
        return "" if self.en is None else format_number(f"{self.en:z.2f}")

    @property
    def disagrees(self) -> bool:
        return self.en is not None and round(abs(self.en), 9) > 1


@dataclass(frozen=True)
class HistoryEntry:
    """One certificate in the history of a point."""

    certificate: StandardCertificate
    agreement: Agreement


def agreements(evidence: Evidence, position: int) -> list[Agreement]:
    """Return the agreement of each point of the certificate at this position in the evidence."""
    return [_agreement(evidence, position, point) for point in evidence.certificates[position].points]


def all_agreements(evidence: Evidence) -> dict[StandardCertificate, list[Agreement]]:
    return {curves.certificate: agreements(evidence, position) for position, curves in enumerate(evidence.certificates)}


def certificate_agreements(certificate: StandardCertificate) -> list[Agreement]:
    """Return the agreement of each of a certificate's points, or an empty list if the certificate is not valid."""
    evidence = Evidence.read(certificate.standard, certificate.calibrated_on)
    ids = [curves.certificate.pk for curves in evidence.certificates]
    return agreements(evidence, ids.index(certificate.pk)) if certificate.pk in ids else []


def worst_agreement(candidates: list[Agreement]) -> Agreement | None:
    """Return the agreement with the largest |En|, or None if none has an En."""
    compared = [agreement for agreement in candidates if agreement.en is not None]
    return max(compared, key=lambda agreement: abs(agreement.en or 0), default=None)


def point_history(evidence: Evidence, point: StandardPoint) -> list[HistoryEntry]:
    """Return a point of the latest certificate on every certificate that covers it, also before an adjustment."""
    history = []
    for position, curves in enumerate(evidence.certificates):
        match = point if curves is evidence.latest else evidence.matching_point(point, curves)
        if match:
            history.append(HistoryEntry(curves.certificate, _agreement(evidence, position, match)))
    return history


def _agreement(evidence: Evidence, position: int, point: StandardPoint) -> Agreement:
    certificate = evidence.certificates[position].certificate
    if position == 0 or certificate.restarts_drift:
        return Agreement(point)
    try:
        estimate = evidence.before(position).estimate(point.nominal, point.parameters, certificate.calibrated_on)
    except ValidationError:
        return Agreement(point)
    if estimate.point.nominal is None and evidence.certificates[position].has_several_nominals:
        return Agreement(point)
    expanded = math.hypot(point.expanded or 0, estimate.expanded)
    en = float(point.value - estimate.predicted) / expanded if expanded else None
    return Agreement(point, estimate.predicted, en)


class Forecast:
    """The predicted drift of one point of the latest certificate, from the day of that calibration."""

    def __init__(self, evidence: Evidence, point: StandardPoint) -> None:
        self.standard, self.point, self.label = evidence.standard, point, point.label(evidence.standard)
        self.since, self.due_on = evidence.latest.certificate.calibrated_on, evidence.latest.certificate.due_on
        self.history = evidence.history(point)
        self.method = drift.usable_method(self.standard, len(self.history))

    def drift_row(self, on: date) -> ExtraRow | None:
        rows = drift.drift_rows(self.standard, self.history, on)
        return rows[0] if rows else None

    @cached_property
    def rate(self) -> Decimal | None:
        """Return the drift in one year, or None if the method gives it no direction."""
        if self.method not in (Standard.Drift.LINE, Standard.Drift.STATED):
            return None
        row = self.drift_row(self.since + timedelta(DAYS_IN_FOUR_YEARS))
        return row.correction / 4 if row else None

    @cached_property
    def limits(self) -> tuple[Decimal, Decimal] | None:
        """Return the lowest and the highest value that the allowed drift permits, or None if none is set."""
        standard, point = self.standard, self.point
        if not standard.drift_limit:
            return None
        half_width = standard.half_width(standard.drift_limit, point.nominal, point.value)
        from_nominal = standard.limit_from == Standard.LimitFrom.NOMINAL and not standard.nominal_unit
        centre = point.nominal if from_nominal and point.nominal is not None else point.value
        return centre - half_width, centre + half_width

    def is_outside(self, on: date, *, with_band: bool) -> bool:
        """Return whether the predicted value, or the edge of its band, is outside the limits on that day."""
        # Calculated even with no limits, so that a stated formula that fails at this point is refused when it is saved.
        row = self.drift_row(on)
        if not self.limits:
            return False
        low, high = self.limits
        value = self.point.value + (row.correction if row else 0)
        band = exact_decimal(row.coverage_half_width) if row and with_band else 0
        return value - band < low or value + band > high

    def passes_on(self, *, with_band: bool) -> date | None:
        """Return the first day on which `is_outside` is true, or None if that is beyond the horizon."""

        def is_outside_after(days: int) -> bool:
            return self.is_outside(self.since + timedelta(days), with_band=with_band)

        horizon = HORIZON_YEARS * DAYS_IN_FOUR_YEARS // 4
        if is_outside_after(0):
            return self.since
        if not is_outside_after(horizon):
            return None
        return self.since + timedelta(bisect_left(range(horizon), True, key=is_outside_after))


def forecasts(evidence: Evidence) -> list[Forecast]:
    """Return a forecast for each point of the latest certificate."""
    return [Forecast(evidence, point) for point in evidence.latest.points] if evidence.certificates else []
