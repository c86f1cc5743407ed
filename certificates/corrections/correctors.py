"""What becomes of a standard's value at the place where a certificate used it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Protocol

from django.core.exceptions import ValidationError

from budgets.services.resolving import Use
from certificates.corrections.values import Findings
from certificates.models.recalls import Outcome
from labcal.equipment import parameters
from labcal.equipment.models import StandardCertificate
from labcal.equipment.services.curves import Curves
from labcal.equipment.services.evidence import Evidence
from labcal.equipment.services.points import Point, in_series
from labcal.equipment.services.specifications import covering_range
from labcal.equipment.services.values import on_axis
from labcal.quantities.decimals import is_close
from labcal.quantities.formatting import decimal_text

Place = Mapping[str, Any]
"""One of `StandardUse.points`."""


def place_of(use: Use) -> dict[str, Any]:
    """Without the point's position."""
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
    """In the standard's unit. With neither a value nor a shift, the standard stays as it was used."""

    value: Decimal | None = None
    shift: Decimal = Decimal(0)
    drift_kept: Decimal = Decimal(1)
    """The share of the predicted drift that still applies. A value that was found has the drift in it."""
    uncertainty: Point | None = None
    doubt: Outcome | None = None


class Corrector(Protocol):
    def at(self, place: Place) -> Correction | None:
        """None where the value owes nothing to the recalled standard."""


class Rule:
    """Reads any table of points as the standard's certificate was read."""

    def __init__(self, entry: StandardCertificate) -> None:
        self.entry, self.standard, self.ranges = entry, entry.standard, list(entry.standard.ranges.all())
        self.points = Curves(self.standard, entry).points

    def read(self, points: Sequence[Point], place: Place) -> Point:
        curves = Curves(self.standard, self.entry)
        curves.points = list(points)
        evidence = Evidence(self.standard, [curves], self.ranges)
        asked = {
            parameters.name_key(it["name"]): (Decimal(it["value"]), it["unit"] or "") for it in place["parameters"]
        }
        nominal = None if place["nominal"] is None else on_axis(evidence, Decimal(place["nominal"]), place["unit"])
        return evidence.estimate(nominal, asked, self.entry.calibrated_on).point

    def share(self, points: Sequence[Point], marked: Sequence[bool], place: Place) -> Decimal:
        """The weight of the marked points in the value at a place. Every rule is linear in the values."""
        raised = [replace(point, value=point.value + mark) for point, mark in zip(points, marked, strict=True)]
        return round(self.read(raised, place).value - self.read(points, place).value, 6)


def is_same_place(first: Point, second: Point) -> bool:
    if not parameters.equal(first.parameters, second.parameters):
        return False
    return first.nominal is None or second.nominal is None or is_close(first.nominal, second.nominal)


class Found:
    """The recalled standard: the points that were found take the place of the certificate's, as far as they reach."""

    def __init__(self, entry: StandardCertificate, findings: Findings, *, was_corrected: bool = False) -> None:
        """`was_corrected` says that the value which was used came from an earlier recall, not from `entry`."""
        self.rule, self.findings, self.was_corrected = Rule(entry), findings, was_corrected
        self.has_expanded = any(point.expanded for point in findings.points)
        kept, found = list(self.rule.points), []
        for series in in_series(findings.points):
            old = [point for point in kept if parameters.equal(point.parameters, series[0].parameters)]
            if series[0].nominal is None and len(old) != 1:
                continue
            if len(series) == len(old) == 1 and None in (series[0].nominal, old[0].nominal):
                series = [replace(series[0], nominal=old[0].nominal)]
            kept = [point for point in kept if point not in old or not _lies_among(point, series)]
            found += [point if point.expanded else replace(point, expanded=Decimal(0)) for point in series]
        self.points, self.marked = [*found, *kept], [True] * len(found) + [False] * len(kept)

    def at(self, place: Place) -> Correction:
        point = self.rule.read(self.points, place)
        is_measured = any(is_same_place(point, found) for found in self.findings.points)
        if not is_measured and (ranged := self._in_range(point)):
            return Correction(ranged.value, drift_kept=Decimal(0), uncertainty=ranged if ranged.expanded else None)
        if not (share := self.rule.share(self.points, self.marked, place)):
            return Correction(doubt=Outcome.NOT_COVERED)
        if self.was_corrected and share != 1:
            raise ValidationError(
                "It has an earlier recall's value, and this recall corrects only some of the points behind that."
            )
        return Correction(point.value, drift_kept=1 - share, uncertainty=point if self.has_expanded else None)

    def _in_range(self, point: Point) -> Point | None:
        if point.nominal is None:
            return None
        span = covering_range(self.rule.standard, self.rule.ranges, point.nominal, point.value, point.parameters)
        return next((each.at(point.nominal) for each in self.findings.ranges if span and each.covers(span)), None)


def _lies_among(point: Point, series: list[Any]) -> bool:
    return point.nominal is None or series[0].nominal <= point.nominal <= series[-1].nominal
