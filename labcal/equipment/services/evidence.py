"""What a standard's certificates and ranges, up to some day, say that its value is."""

import math
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from labcal.equipment import parameters
from labcal.equipment.models import Standard, StandardCertificate, StandardRange
from labcal.equipment.parameters import Parameters
from labcal.equipment.quantities import words
from labcal.equipment.services import drift
from labcal.equipment.services.curves import Certified, Curves, NotCovered
from labcal.equipment.services.points import Point, place_in_words
from labcal.equipment.services.rows import Row
from labcal.equipment.services.specifications import lowest_parameters, specification_row
from labcal.messages import Message, warning


@dataclass(frozen=True)
class Estimate:
    point: Point
    rows: tuple[Row, ...]
    warnings: tuple[Message, ...]

    @property
    def predicted(self) -> Decimal:
        return self.point.value + sum(row.correction for row in self.rows)

    @property
    def expanded(self) -> float:
        """Of the prediction, for comparing it with a later measurement. A budget combines the rows itself."""
        return math.hypot(self.point.expanded or 0, *(row.reach for row in self.rows))


@dataclass(frozen=True)
class Evidence:
    standard: Standard
    certificates: list[Curves]
    """The valid ones, oldest first."""
    ranges: list[StandardRange]
    revoked: StandardCertificate | None = None
    """A revoked certificate that would be the latest. Falling back on an older one is for a person to decide."""

    @classmethod
    def read(cls, standard: Standard, until: date = date.max) -> "Evidence":
        states = StandardCertificate.Status.VALID, StandardCertificate.Status.REVOKED
        found = StandardCertificate.objects.filter(standard=standard, status__in=states, calibrated_on__lte=until)
        entries = list(found.prefetch_related("points"))
        valid = [Curves(standard, entry) for entry in entries if entry.status == StandardCertificate.Status.VALID]
        after = valid[-1].certificate.calibrated_on if valid else date.min
        revoked = entries[-1] if entries and entries[-1].calibrated_on > after else None
        return cls(standard, valid, list(StandardRange.objects.filter(standard=standard)), revoked)

    @property
    def latest(self) -> Curves:
        return self.certificates[-1]

    def before(self, position: int) -> "Evidence":
        return Evidence(self.standard, self.certificates[:position], self.ranges)

    def history(self, point: Point) -> drift.History:
        """The point on each certificate that covers it, back to the last adjustment."""
        found = [(self.latest.certificate.calibrated_on, point)]
        for later, curves in zip(self.certificates[::-1], self.certificates[-2::-1], strict=False):
            if later.certificate.restarts_drift:
                break
            if then := self.counterpart(point, curves):
                found.append((curves.certificate.calibrated_on, then))
        return found[::-1]

    def counterpart(self, point: Point, curves: Curves) -> Point | None:
        """What another certificate says at a point of the latest one."""
        try:
            then = curves.at(point.nominal, point.parameters).point
        except NotCovered:
            return None
        # A value with no nominal cannot be matched to one of several.
        return None if then.nominal is None and self.latest.has_several_nominals else then

    @cached_property
    def doubts(self) -> list[Message]:
        """What the latest certificate itself says against using the standard as it is set up."""
        standard, found = self.standard, []
        points: list[Any] = [it for it in self.latest.points if it.nominal is not None and not standard.nominal_unit]
        scale = max((abs(point.nominal) for point in points), default=0)
        if far := next((it for it in points if scale and abs(it.value - it.nominal) > scale / 2), None):
            found.append(
                warning(
                    "standard-value-far-from-nominal",
                    "Its value at {point} is {value}. "
                    "Check the certificate's units, and whether it gives values or corrections.",
                    point=far.label(standard),
                    value=words(far.value, standard.unit),
                )
            )
        for point in points:
            row = self._specification(point.nominal, point.value, point.parameters)
            if row and abs(point.value - point.nominal) > row.size:
                found.append(
                    warning(
                        "standard-outside-specification",
                        "Its certificate shows it outside its specification at {point}.",
                        point=point.label(standard),
                    )
                )
                break
        return found

    def estimate(self, nominal: Decimal | None, asked: Parameters, on: date) -> Estimate:
        known = [series[0].parameters for series in self.latest.series]
        asked = parameters.relevant(asked, [*known, *map(lowest_parameters, self.ranges)])
        warnings = list(self.doubts)
        if len(known) == 1 and not self.ranges and (unstated := known[0].keys() - asked.keys()):
            assumed = {name: known[0][name] for name in unstated}
            warnings.append(
                warning(
                    "standard-parameters-assumed",
                    "Its certificate holds at {parameters}, which is assumed here.",
                    parameters=parameters.in_words(assumed),
                )
            )
            asked = {**asked, **assumed}
        certified = self._certified(nominal, asked)
        point = certified.point
        if row := self._specification(point.nominal, point.value, asked):
            # EA-4/02 S9: a specification holds over the calibration interval, so drift is part of it.
            rows = [row]
        else:
            history = self.history(point)
            rows = drift.drift_rows(self.standard, history, on)
            warnings += drift.shortfall(self.standard, len(history))
        return Estimate(point, (*certified.rows, *rows), (*certified.warnings, *warnings))

    def _certified(self, nominal: Decimal | None, asked: Parameters) -> Certified:
        try:
            certified = self.latest.at(nominal, asked)
        except NotCovered:
            if not self.ranges:
                raise
        else:
            if not self.ranges or None not in (nominal, certified.point.nominal):
                return certified
        if nominal is None:
            raise NotCovered("It has ranges, so it needs a nominal.")
        if self.standard.nominal_unit or not self._specification(nominal, nominal, asked):
            spans = "; ".join(
                ", ".join(filter(None, [f"{span.low} to {span.high}", span.parameter_text])) for span in self.ranges
            )
            raise NotCovered(
                f"No point or range covers {place_in_words(self.standard, nominal, asked)}. It has {spans}."
            )
        return Certified(Point(nominal, asked, nominal))

    def _specification(self, nominal: Decimal | None, value: Decimal, asked: Parameters) -> Row | None:
        return None if nominal is None else specification_row(self.standard, self.ranges, nominal, value, asked)
