"""A standard's certificates and ranges up to some day, and the estimate of its value that follows from them."""

import math
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any

from labcal.equipment import parameters
from labcal.equipment.models import Standard, StandardCertificate, StandardRange
from labcal.equipment.parameters import Parameters
from labcal.equipment.valuation import drift
from labcal.equipment.valuation.curves import CertificateCurves, CertifiedValue, NotCoveredError
from labcal.equipment.valuation.points import StandardPoint, point_label
from labcal.equipment.valuation.rows import ExtraRow
from labcal.equipment.valuation.specifications import lowest_parameters, specification_row
from labcal.messages import Message, warning
from labcal.quantities.formatting import format_quantity

Status = StandardCertificate.Status


@dataclass(frozen=True)
class Estimate:
    """A standard at one point on one day: its certified value, and the rows that are added to it."""

    point: StandardPoint
    rows: tuple[ExtraRow, ...]
    warnings: tuple[Message, ...]

    @property
    def predicted(self) -> Decimal:
        """Return the certified value plus the corrections of the rows."""
        return self.point.value + sum(row.correction for row in self.rows)

    @property
    def expanded(self) -> float:
        """Return the U of `predicted`, to compare it with a later measurement. A budget combines the rows itself."""
        return math.hypot(self.point.expanded or 0, *(row.coverage_half_width for row in self.rows))


@dataclass(frozen=True)
class Evidence:
    """Everything on record that a standard's value is worked out from."""

    standard: Standard
    certificates: list[CertificateCurves]
    """The valid certificates, oldest first."""
    ranges: list[StandardRange]
    revoked: StandardCertificate | None = None
    """A revoked certificate that would be the latest. A person must decide whether an older one may be used."""

    @classmethod
    def read(cls, standard: Standard, until: date = date.max) -> "Evidence":
        """Load the standard's ranges, and its certificates up to and including that day."""
        stored = list(
            StandardCertificate.objects.filter(
                standard=standard, status__in=(Status.VALID, Status.REVOKED), calibrated_on__lte=until
            ).prefetch_related("points")
        )
        valid = [
            CertificateCurves(standard, certificate) for certificate in stored if certificate.status == Status.VALID
        ]
        last_valid_on = valid[-1].certificate.calibrated_on if valid else date.min
        revoked = stored[-1] if stored and stored[-1].calibrated_on > last_valid_on else None
        return cls(standard, valid, list(StandardRange.objects.filter(standard=standard)), revoked)

    @property
    def latest(self) -> CertificateCurves:
        return self.certificates[-1]

    def before(self, position: int) -> "Evidence":
        """Return the evidence as it was before the certificate at this position in `certificates`."""
        return Evidence(self.standard, self.certificates[:position], self.ranges)

    def history(self, point: StandardPoint) -> drift.History:
        """Return a point of the latest certificate on each certificate that covers it, back to the last adjustment."""
        newest_first = [(self.latest.certificate.calibrated_on, point)]
        for later, earlier in pairwise(reversed(self.certificates)):
            if later.certificate.restarts_drift:
                break
            if earlier_point := self.matching_point(point, earlier):
                newest_first.append((earlier.certificate.calibrated_on, earlier_point))
        return newest_first[::-1]

    def matching_point(self, point: StandardPoint, curves: CertificateCurves) -> StandardPoint | None:
        """Return what another certificate gives at a point of the latest one, or None if it does not cover it."""
        try:
            match = curves.value_at(point.nominal, point.parameters).point
        except NotCoveredError:
            return None
        # A value with no nominal cannot be matched to one of several.
        return None if match.nominal is None and self.latest.has_several_nominals else match

    @cached_property
    def certificate_warnings(self) -> list[Message]:
        """Return a warning if a value on the latest certificate is far from its nominal or out of specification."""
        standard = self.standard
        if standard.nominal_unit:
            return []
        points: list[Any] = [point for point in self.latest.points if point.nominal is not None]
        scale = max((abs(point.nominal) for point in points), default=0)
        warnings = []
        if far := next((point for point in points if scale and abs(point.value - point.nominal) > scale / 2), None):
            warnings.append(
                warning(
                    "standard-value-far-from-nominal",
                    "Its value at {point} is {value}. "
                    "Check the certificate's units, and whether it gives values or corrections.",
                    point=far.label(standard),
                    value=format_quantity(far.value, standard.unit),
                )
            )
        if outside := next(filter(self._is_outside_specification, points), None):
            warnings.append(
                warning(
                    "standard-outside-specification",
                    "Its certificate shows it outside its specification at {point}.",
                    point=outside.label(standard),
                )
            )
        return warnings

    def estimate(self, nominal: Decimal | None, at: Parameters, on: date) -> Estimate:
        """Return the standard's value at a nominal and parameters on a day. Raises ValidationError if it has none."""
        known = [series[0].parameters for series in self.latest.series]
        at = parameters.select_relevant(at, [*known, *map(lowest_parameters, self.ranges)])
        warnings = list(self.certificate_warnings)
        if len(known) == 1 and not self.ranges and (unstated := known[0].keys() - at.keys()):
            assumed = {name: known[0][name] for name in unstated}
            warnings.append(
                warning(
                    "standard-parameters-assumed",
                    "Its certificate holds at {parameters}, which is assumed here.",
                    parameters=parameters.describe(assumed),
                )
            )
            at = {**at, **assumed}
        certified = self._certified_value(nominal, at)
        point = certified.point
        if row := self._specification_row(point.nominal, point.value, at):
            # EA-4/02 S9: a specification holds over the calibration interval, so drift is part of it.
            rows = [row]
        else:
            history = self.history(point)
            rows = drift.drift_rows(self.standard, history, on)
            warnings += drift.short_history_warnings(self.standard, len(history))
        return Estimate(point, (*certified.rows, *rows), (*certified.warnings, *warnings))

    def _certified_value(self, nominal: Decimal | None, at: Parameters) -> CertifiedValue:
        """Return the latest certificate's value or, where only a range covers the nominal, the nominal itself."""
        if not self.ranges:
            return self.latest.value_at(nominal, at)
        if nominal is None:
            raise NotCoveredError("It has ranges, so it needs a nominal.")
        with suppress(NotCoveredError):
            certified = self.latest.value_at(nominal, at)
            # A value with no nominal cannot stand for every setting of a range.
            if certified.point.nominal is not None:
                return certified
        if self.standard.nominal_unit or not self._specification_row(nominal, nominal, at):
            spans = "; ".join(
                ", ".join(filter(None, [f"{span.low} to {span.high}", span.parameter_text])) for span in self.ranges
            )
            label = point_label(self.standard, nominal, at)
            raise NotCoveredError(f"No point or range covers {label}. It has {spans}.")
        return CertifiedValue(StandardPoint(nominal, at, nominal))

    def _specification_row(self, nominal: Decimal | None, value: Decimal, at: Parameters) -> ExtraRow | None:
        return None if nominal is None else specification_row(self.standard, self.ranges, nominal, value, at)

    def _is_outside_specification(self, point: Any) -> bool:
        row = self._specification_row(point.nominal, point.value, point.parameters)
        return row is not None and abs(point.value - point.nominal) > row.magnitude
