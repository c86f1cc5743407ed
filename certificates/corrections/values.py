"""Reads and validates the corrected values that are entered for a recall."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.models import CertificatePoint, Standard, StandardCertificate, StandardRange
from labcal.equipment.models.certificates import STATED_AS
from labcal.equipment.services.certificates import MAX_POINTS, POINT_FIELDS, clean_point, require_distinct
from labcal.equipment.services.validation import require_coverage_factor
from labcal.equipment.valuation.curves import CertificateCurves
from labcal.equipment.valuation.points import StandardPoint, read_point
from labcal.equipment.valuation.specifications import range_ends
from labcal.gum import formula
from labcal.lab.core.errors import ErrorCollector, errors_at
from labcal.lab.fields import preferred_mark
from labcal.quantities.conversion import convert_relative
from labcal.quantities.decimals import clean_decimal, is_close
from labcal.quantities.quantity import join_unit, normalise_quantity, read_magnitude, split_quantity

Line = Mapping[str, Any]


@dataclass(frozen=True)
class RangeCorrection:
    """How far the standard was from its setting over one of its ranges."""

    standard: Standard
    line: Line

    def covers(self, span: StandardRange) -> bool:
        """Return whether this correction is for that range of the standard."""
        return str(span) == self.line["range"] and self.line["parameters"] in ({}, span.parameters)

    def at(self, nominal: Decimal) -> StandardPoint:
        """Return the standard's corrected value at the nominal value."""
        standard, line = self.standard, self.line
        with errors_at("correction" if line.get("correction") else "error"):
            deviation = self._deviation_at(line.get("correction") or line["error"], nominal)
        value = nominal + deviation if line.get("correction") else nominal - deviation
        if not line.get("expanded"):
            return StandardPoint(nominal, {}, value)
        with errors_at("expanded"):
            expanded = standard.half_width(line["expanded"], nominal, value)
        return StandardPoint(
            nominal, {}, value, expanded, Decimal(line["k"]), Decimal(line["dof"]) if line["dof"] else None
        )

    def _deviation_at(self, text: str, nominal: Decimal) -> Decimal:
        """Return the deviation that the text gives at the nominal value.

        Unlike in a specification, x keeps its sign, so that a gain error changes sign with the polarity.
        """
        unit = self.standard.unit
        if not re.search(r"\bx\b", text):
            deviation = split_quantity(normalise_quantity(text, if_ambiguous=preferred_mark()), unit)
            return convert_relative(*deviation, unit, of=nominal)
        return clean_decimal(formula.evaluate(text, {"x": (float(nominal), unit)}, unit))


@dataclass
class CorrectedValues:
    """A recall's corrected values. Making one validates them, and raises errors at paths such as `points.2.value`."""

    standard: Standard
    given: Sequence[Line]
    lines: list[Line] = field(default_factory=list)
    """The lines as they are stored: normalised, and with a unit on each number."""
    points: list[StandardPoint] = field(default_factory=list)
    ranges: list[RangeCorrection] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not 0 < len(self.given) <= MAX_POINTS:
            raise ValidationError({"points": f"Give the corrected value at one point or more, up to {MAX_POINTS}."})
        standard, errors, positions = self.standard, ErrorCollector(), []
        self.spans = list(standard.ranges.all())
        self.certificate_curves = [
            CertificateCurves(standard, certificate) for certificate in standard.certificates.prefetch_related("points")
        ]
        for position, line in enumerate(self.given):
            with errors.at(f"points.{position}"):
                if line.get("range"):
                    self._add_range(line)
                else:
                    self._add_point(line)
                    positions.append(position)
        errors.raise_any()
        try:
            require_distinct(self.points)
        except ValidationError as error:
            ((path, messages),) = error.message_dict.items()
            raise ValidationError({f"points.{positions[int(path.split('.')[1])]}.nominal": messages}) from None
        if len({point.expanded is None for point in self.points}) > 1:
            raise ValidationError({"points": "Give U at every point, or at none to keep the U that was used."})

    def _add_point(self, line: Line) -> None:
        standard, has_expanded = self.standard, bool(line.get("expanded"))
        certificate = StandardCertificate(standard=standard, unit=standard.unit, nominal_unit=standard.nominal_unit)
        # A certificate's point must have a U, and a corrected value need not.
        fields = {name: line.get(name) for name in POINT_FIELDS} | ({} if has_expanded else {"expanded": "1"})
        row = clean_point(certificate, fields)
        point = read_point(standard, certificate, row)
        self._require_known(point)
        self.points.append(point if has_expanded else replace(point, expanded=None))
        self.lines.append(line_of(certificate, row) | ({} if has_expanded else {"expanded": "", "k": "", "dof": ""}))

    def _require_known(self, point: StandardPoint) -> None:
        """Raise ValidationError if the standard has no such point.

        A mistyped point would correct nothing, and every certificate would seem to be unaffected.
        """
        if point.nominal is None and (
            self.spans or all(curves.has_several_nominals for curves in self.certificate_curves)
        ):
            raise ValidationError({"nominal": "The standard has several points. Say which this is."})
        if self.spans:
            return
        series = [
            certified
            for curves in self.certificate_curves
            for certified in curves.points
            if parameters.are_equal(certified.parameters, point.parameters)
        ]
        if not series:
            raise ValidationError({"parameters": "No certificate of the standard has a point with these parameters."})
        if self.standard.interpolation == Standard.Interpolation.NONE and not any(
            certified.nominal is None or point.nominal is None or is_close(certified.nominal, point.nominal)
            for certified in series
        ):
            raise ValidationError({"nominal": "No certificate of the standard has this point."})

    def _add_range(self, given: Line) -> None:
        line: dict[str, Any] = {name: str(given.get(name) or "").strip() for name in ("range", *POINT_FIELDS)}
        with errors_at("parameters"):
            line["parameters"] = parameters.normalise_parameters(
                given.get("parameters") or {}, parameters.normalise_span
            )
        if line["nominal"] or line["value"] or bool(line["correction"]) == bool(line["error"]):
            raise ValidationError({"correction": "Give a range its correction or its error, and no nominal or value."})
        if self.standard.nominal_unit:
            raise ValidationError({"range": "This standard's nominals are another quantity. Give its values by point."})
        if line["expanded"]:
            self._clean_coverage(line)
        correction = RangeCorrection(self.standard, line)
        spans = list(filter(correction.covers, self.spans))
        if not spans:
            known = "; ".join(f"{span} {span.parameter_text}".strip() for span in self.spans) or "none"
            raise ValidationError({"range": f"The standard has no such range. It has {known}."})
        if any(earlier.covers(span) for earlier in self.ranges for span in spans):
            raise ValidationError({"range": "This range is given twice."})
        # Evaluate it at the ends of each range, which raises an error if it cannot be used there.
        for span in spans:
            for end in range_ends(self.standard, span):
                correction.at(end)
        self.ranges.append(correction)
        self.lines.append(line)

    def _clean_coverage(self, line: dict[str, Any]) -> None:
        with errors_at("k"):
            line["k"] = read_magnitude(line["k"] or "2", if_ambiguous=preferred_mark())
        require_coverage_factor(line["k"])
        with errors_at("dof"):
            if line["dof"]:
                line["dof"] = read_magnitude(line["dof"], if_ambiguous=preferred_mark())
            if line["dof"] and Decimal(line["dof"]) < 1:
                raise ValidationError("Degrees of freedom are 1 or more.")


def line_of(certificate: StandardCertificate, point: CertificatePoint) -> dict[str, Any]:
    """Return a certificate's point as a line of corrected values, with a unit on each number."""
    units = {"nominal": certificate.nominal_unit, "expanded": certificate.uncertainty_unit}
    line = {"range": "", **{name: getattr(point, name) for name in POINT_FIELDS}}
    for name in ("nominal", *STATED_AS, "expanded"):
        if line[name] and " " not in line[name]:
            line[name] = join_unit(line[name], units.get(name) or certificate.unit)
    return line
