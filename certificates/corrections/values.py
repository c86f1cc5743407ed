"""The corrected values that a recall is given, read and checked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.models import CertificatePoint, Standard, StandardCertificate, StandardRange
from labcal.equipment.models.certificates import STATED_AS
from labcal.equipment.services.certificates import MOST_POINTS, POINT_FIELDS, checked_point, require_distinct
from labcal.equipment.services.curves import Curves
from labcal.equipment.services.points import Point, read_point
from labcal.equipment.services.specifications import ends
from labcal.equipment.services.validation import require_coverage_factor
from labcal.gum import formula
from labcal.lab.errors import ErrorCollector, errors_at
from labcal.lab.fields import preferred_mark
from labcal.quantities.conversion import convert_relative
from labcal.quantities.decimals import clean_decimal, is_close
from labcal.quantities.quantity import join_unit, normalise_quantity, read_magnitude, split_quantity

Line = Mapping[str, Any]


@dataclass(frozen=True)
class RangeFinding:
    """How far the standard was from its setting over one of its ranges."""

    standard: Standard
    line: Line

    def covers(self, span: StandardRange) -> bool:
        return str(span) == self.line["range"] and self.line["parameters"] in ({}, span.parameters)

    def at(self, nominal: Decimal) -> Point:
        standard, line = self.standard, self.line
        with errors_at("correction" if line.get("correction") else "error"):
            deviation = self._signed(line.get("correction") or line["error"], nominal)
        value = nominal + deviation if line.get("correction") else nominal - deviation
        if not line.get("expanded"):
            return Point(nominal, {}, value)
        with errors_at("expanded"):
            expanded = standard.half_width(line["expanded"], nominal, value)
        return Point(nominal, {}, value, expanded, Decimal(line["k"]), Decimal(line["dof"]) if line["dof"] else None)

    def _signed(self, text: str, nominal: Decimal) -> Decimal:
        """Unlike in a specification x has its sign, so that an error of gain turns with the polarity."""
        unit = self.standard.unit
        if not re.search(r"\bx\b", text):
            deviation = split_quantity(normalise_quantity(text, if_ambiguous=preferred_mark()), unit)
            return convert_relative(*deviation, unit, of=nominal)
        return clean_decimal(formula.evaluate(text, {"x": (float(nominal), unit)}, unit))


@dataclass
class Findings:
    """Raises ValidationError, with a line's faults as `points.2.value`."""

    standard: Standard
    given: Sequence[Line]
    lines: list[Line] = field(default_factory=list)
    """As they are stored: tidied, and with the units spelt out."""
    points: list[Point] = field(default_factory=list)
    ranges: list[RangeFinding] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not 0 < len(self.given) <= MOST_POINTS:
            raise ValidationError({"points": f"Give the corrected value at one point or more, up to {MOST_POINTS}."})
        standard, faults, positions = self.standard, ErrorCollector(), []
        self.spans = list(standard.ranges.all())
        self.known = [Curves(standard, each) for each in standard.certificates.prefetch_related("points")]
        for position, line in enumerate(self.given):
            with faults.at(f"points.{position}"):
                if line.get("range"):
                    self._add_range(line)
                else:
                    self._add_point(line)
                    positions.append(position)
        faults.raise_any()
        try:
            require_distinct(self.points)
        except ValidationError as error:
            ((path, messages),) = error.message_dict.items()
            raise ValidationError({f"points.{positions[int(path.split('.')[1])]}.nominal": messages}) from None
        if len({point.expanded is None for point in self.points}) > 1:
            raise ValidationError({"points": "Give U at every point, or at none to keep the U that was used."})

    def _add_point(self, line: Line) -> None:
        standard, has_expanded = self.standard, bool(line.get("expanded"))
        sheet = StandardCertificate(standard=standard, unit=standard.unit, nominal_unit=standard.nominal_unit)
        # A certificate's point must have a U, and a corrected value need not.
        fields = {name: line.get(name) for name in POINT_FIELDS} | ({} if has_expanded else {"expanded": "1"})
        row = checked_point(sheet, fields)
        point = read_point(standard, sheet, row)
        self._require_known(point)
        self.points.append(point if has_expanded else replace(point, expanded=None))
        self.lines.append(line_of(sheet, row) | ({} if has_expanded else {"expanded": "", "k": "", "dof": ""}))

    def _require_known(self, point: Point) -> None:
        """A mistyped place would correct nothing, and every certificate would seem to stand."""
        if point.nominal is None and (self.spans or all(curves.has_several_nominals for curves in self.known)):
            raise ValidationError({"nominal": "The standard has several points. Say which this is."})
        if self.spans:
            return
        series = [
            each
            for curves in self.known
            for each in curves.points
            if parameters.equal(each.parameters, point.parameters)
        ]
        if not series:
            raise ValidationError({"parameters": "No certificate of the standard has a point with these parameters."})
        if self.standard.interpolation == Standard.Interpolation.NONE and not any(
            each.nominal is None or point.nominal is None or is_close(each.nominal, point.nominal) for each in series
        ):
            raise ValidationError({"nominal": "No certificate of the standard has this point."})

    def _add_range(self, given: Line) -> None:
        line: dict[str, Any] = {name: str(given.get(name) or "").strip() for name in ("range", *POINT_FIELDS)}
        with errors_at("parameters"):
            line["parameters"] = parameters.tidy(given.get("parameters") or {}, parameters.tidy_span)
        if line["nominal"] or line["value"] or bool(line["correction"]) == bool(line["error"]):
            raise ValidationError({"correction": "Give a range its correction or its error, and no nominal or value."})
        if self.standard.nominal_unit:
            raise ValidationError({"range": "This standard's nominals are another quantity. Give its values by point."})
        if line["expanded"]:
            self._tidy_coverage(line)
        finding = RangeFinding(self.standard, line)
        spans = list(filter(finding.covers, self.spans))
        if not spans:
            known = "; ".join(f"{span} {span.parameter_text}".strip() for span in self.spans) or "none"
            raise ValidationError({"range": f"The standard has no such range. It has {known}."})
        if any(earlier.covers(span) for earlier in self.ranges for span in spans):
            raise ValidationError({"range": "This range is given twice."})
        for end in (end for span in spans for end in ends(self.standard, span)):
            finding.at(end)
        self.ranges.append(finding)
        self.lines.append(line)

    def _tidy_coverage(self, line: dict[str, Any]) -> None:
        with errors_at("k"):
            line["k"] = read_magnitude(line["k"] or "2", if_ambiguous=preferred_mark())
        require_coverage_factor(line["k"])
        with errors_at("dof"):
            line["dof"] = line["dof"] and read_magnitude(line["dof"], if_ambiguous=preferred_mark())
            if line["dof"] and Decimal(line["dof"]) < 1:
                raise ValidationError("Degrees of freedom are 1 or more.")


def line_of(certificate: StandardCertificate, point: CertificatePoint) -> dict[str, Any]:
    """A certificate's point with each number's unit beside it."""
    own = {"nominal": certificate.nominal_unit, "expanded": certificate.uncertainty_unit}
    line = {"range": "", **{name: getattr(point, name) for name in POINT_FIELDS}}
    for name in ("nominal", *STATED_AS, "expanded"):
        if line[name] and " " not in line[name]:
            line[name] = join_unit(line[name], own.get(name) or certificate.unit)
    return line
