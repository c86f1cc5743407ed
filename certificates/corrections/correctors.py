"""Works out a standard's corrected value at the nominal value and parameters where it was used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Protocol

from django.core.exceptions import ValidationError

from budgets.resolver.standards import ResolvedStandard
from certificates.corrections.values import CorrectedValues
from certificates.models.recalls import RecallOutcome
from labcal.equipment import parameters
from labcal.equipment.models import StandardCertificate
from labcal.equipment.valuation.curves import CertificateCurves
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.points import StandardPoint, group_into_series
from labcal.equipment.valuation.specifications import covering_range
from labcal.equipment.valuation.values import convert_nominal
from labcal.quantities.decimals import is_close
from labcal.quantities.formatting import decimal_text

Place = Mapping[str, Any]
"""Where a standard was used: an input's name, a nominal value and parameters. One item of `StandardUse.points`."""


def place_of(use: ResolvedStandard) -> dict[str, Any]:
    """Return the use as an item of `StandardUse.points`, without the positions of its section and point."""
    return {
        "input": use.name,
        "nominal": None if use.nominal is None else decimal_text(use.nominal),
        "unit": use.unit,
        "parameters": [
            {"name": name, "value": decimal_text(value), "unit": unit} for name, (value, unit) in use.parameters.items()
        ],
    }


@dataclass(frozen=True)
class Correction:
    """A change to a standard's value, in its unit. With neither a value nor a shift, the value stays as it was."""

    value: Decimal | None = None
    shift: Decimal = Decimal(0)
    drift_kept: Decimal = Decimal(1)
    """The share of the predicted drift that still applies. A value that was found has the drift in it."""
    uncertainty: StandardPoint | None = None
    """The point whose U, k and degrees of freedom replace those that were used."""
    fallback_outcome: RecallOutcome | None = None
    """The outcome to report if the value could not be fully corrected."""


class Corrector(Protocol):
    def at(self, place: Place) -> Correction | None:
        """Return the correction at the place, or None if the value there does not depend on the recalled standard."""


class CertificateReader:
    """Reads a value from any table of points, by the same rules as from the standard's certificate."""

    def __init__(self, entry: StandardCertificate) -> None:
        self.entry, self.standard, self.ranges = entry, entry.standard, list(entry.standard.ranges.all())
        self.points = CertificateCurves(self.standard, entry).points

    def read(self, points: Sequence[StandardPoint], place: Place) -> StandardPoint:
        """Return the standard's value at the place, as if its certificate had these points."""
        curves = CertificateCurves(self.standard, self.entry)
        curves.points = list(points)
        evidence = Evidence(self.standard, [curves], self.ranges)
        settings = {
            parameters.normalise_name(parameter["name"]): (Decimal(parameter["value"]), parameter["unit"] or "")
            for parameter in place["parameters"]
        }
        nominal = (
            None if place["nominal"] is None else convert_nominal(evidence, Decimal(place["nominal"]), place["unit"])
        )
        return evidence.estimate(nominal, settings, self.entry.calibrated_on).point

    def share(self, points: Sequence[StandardPoint], marked: Sequence[bool], place: Place) -> Decimal:
        """Return the weight of the marked points in the value at a place. Interpolation is linear in the values."""
        raised = [replace(point, value=point.value + mark) for point, mark in zip(points, marked, strict=True)]
        return round(self.read(raised, place).value - self.read(points, place).value, 6)


def is_same_place(first: StandardPoint, second: StandardPoint) -> bool:
    """Return whether two points have the same parameters and nominal value. A missing nominal value matches any."""
    if not parameters.are_equal(first.parameters, second.parameters):
        return False
    return first.nominal is None or second.nominal is None or is_close(first.nominal, second.nominal)


class RecallCorrector:
    """Corrects the recalled standard itself. The recall's points replace the certificate's within their span."""

    def __init__(
        self, entry: StandardCertificate, corrected_values: CorrectedValues, *, was_corrected: bool = False
    ) -> None:
        """`was_corrected` says that the value which was used came from an earlier recall, not from `entry`."""
        self.rule, self.corrected_values, self.was_corrected = CertificateReader(entry), corrected_values, was_corrected
        self.has_expanded = any(point.expanded for point in corrected_values.points)
        kept, corrected = list(self.rule.points), []
        for series in group_into_series(corrected_values.points):
            old = [point for point in kept if parameters.are_equal(point.parameters, series[0].parameters)]
            if series[0].nominal is None and len(old) != 1:
                continue
            if len(series) == len(old) == 1 and None in (series[0].nominal, old[0].nominal):
                series = [replace(series[0], nominal=old[0].nominal)]
            kept = [point for point in kept if point not in old or not _lies_among(point, series)]
            corrected += [point if point.expanded else replace(point, expanded=Decimal(0)) for point in series]
        self.points, self.marked = [*corrected, *kept], [True] * len(corrected) + [False] * len(kept)

    def at(self, place: Place) -> Correction:
        point = self.rule.read(self.points, place)
        is_measured = any(is_same_place(point, corrected) for corrected in self.corrected_values.points)
        if not is_measured and (from_range := self._in_range(point)):
            return Correction(
                from_range.value, drift_kept=Decimal(0), uncertainty=from_range if from_range.expanded else None
            )
        if not (share := self.rule.share(self.points, self.marked, place)):
            return Correction(fallback_outcome=RecallOutcome.NOT_COVERED)
        if self.was_corrected and share != 1:
            raise ValidationError(
                "It has an earlier recall's value, and this recall corrects only some of the points behind that."
            )
        return Correction(point.value, drift_kept=1 - share, uncertainty=point if self.has_expanded else None)

    def _in_range(self, point: StandardPoint) -> StandardPoint | None:
        if point.nominal is None:
            return None
        span = covering_range(self.rule.standard, self.rule.ranges, point.nominal, point.value, point.parameters)
        return next(
            (
                correction.at(point.nominal)
                for correction in self.corrected_values.ranges
                if span and correction.covers(span)
            ),
            None,
        )


def _lies_among(point: StandardPoint, series: list[Any]) -> bool:
    return point.nominal is None or series[0].nominal <= point.nominal <= series[-1].nominal
