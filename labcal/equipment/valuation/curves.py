"""The value that one certificate gives at a nominal: at its points, or between them by the standard's rule.

Points are typed `Any` where the code has already made sure that their nominal, U and k are not None.
"""

from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.parameters import Parameters
from labcal.equipment.valuation.points import StandardPoint, group_into_series, point_label, read_point
from labcal.equipment.valuation.rows import ExtraRow
from labcal.gum import InputError, calculate
from labcal.lab.core.errors import error_text
from labcal.messages import Message, warning
from labcal.quantities.decimals import clean_decimal, is_close, is_within
from labcal.quantities.formatting import format_quantity

MAX_POINTS_IN_MESSAGE = 8


class NotCoveredError(ValidationError):
    """The standard has no value at that nominal and those parameters."""


@dataclass(frozen=True)
class CertifiedValue:
    """What one certificate gives at a nominal, with the rows and warnings of any interpolation."""

    point: StandardPoint
    rows: tuple[ExtraRow, ...] = ()
    warnings: tuple[Message, ...] = ()


class CertificateCurves:
    """One certificate as a function of the nominal. It has one curve for each set of parameters."""

    def __init__(self, standard: Standard, certificate: StandardCertificate) -> None:
        self.standard, self.certificate = standard, certificate

    @cached_property
    def points(self) -> list[StandardPoint]:
        return [read_point(self.standard, self.certificate, point) for point in self.certificate.points.all()]

    @cached_property
    def series(self) -> list[list[StandardPoint]]:
        return group_into_series(self.points)

    @property
    def has_several_nominals(self) -> bool:
        return any(len(series) > 1 for series in self.series)

    def value_at(self, nominal: Decimal | None, at: Parameters) -> CertifiedValue:
        """Return the certificate's value at a nominal, or raise NotCoveredError.

        `at` must be exactly the parameters of a series: there is no interpolation in a parameter.
        """
        series: Any = next((series for series in self.series if parameters.are_equal(series[0].parameters, at)), [])
        if len(series) == 1 and (nominal is None or series[0].nominal is None):
            return CertifiedValue(series[0])
        if not series or nominal is None:
            raise self._not_covered_error(nominal, at, series)
        rule = self.standard.interpolation
        index = _segment_index(series, nominal)
        exact = next((point for point in series[index : index + 2] if is_close(point.nominal, nominal)), None)
        if exact and rule != Standard.Interpolation.FIT:
            return CertifiedValue(exact)
        if rule == Standard.Interpolation.NONE or not is_within(nominal, series[0].nominal, series[-1].nominal):
            raise self._not_covered_error(nominal, at, series)
        if rule == Standard.Interpolation.FIT:
            return self._value_from_fit(series, exact.nominal if exact else nominal)
        return self._value_from_line(series, nominal)

    def _not_covered_error(self, nominal: Decimal | None, at: Parameters, series: list[Any]) -> NotCoveredError:
        if nominal is None and series:
            error = "needs a nominal to choose a point"
        else:
            error = f"has no point at {point_label(self.standard, nominal, at) or 'all'}"
        coverage = self._describe_coverage(nominal, series)
        return NotCoveredError(f"Its certificate {self.certificate.number} {error}. {coverage}".strip())

    def _describe_coverage(self, nominal: Decimal | None, series: list[Any]) -> str:
        """Return a sentence that gives the span of the series, or else the points nearest to the nominal."""
        standard = self.standard
        if series and standard.interpolation != Standard.Interpolation.NONE:
            low, high = (format_quantity(point.nominal, standard.axis_unit) for point in (series[0], series[-1]))
            return f"It covers {low} to {high}, and is never extrapolated."
        points = sorted(series or self.points, key=lambda point: abs((point.nominal or 0) - (nominal or 0)))
        if not points:
            return ""
        labels = "; ".join(point.label(standard) or "one point" for point in points[:MAX_POINTS_IN_MESSAGE])
        return f"It has {labels}{' and more' if len(points) > MAX_POINTS_IN_MESSAGE else ''}."

    def _deviation(self, point: Any) -> Decimal:
        """Return what is interpolated: value minus nominal, or the value itself if the two are different quantities."""
        return point.value if self.standard.nominal_unit else point.value - point.nominal

    def _slope(self, left: Any, right: Any) -> Decimal:
        return (self._deviation(right) - self._deviation(left)) / (right.nominal - left.nominal)

    def _stated_limits_row(self, point: StandardPoint) -> ExtraRow:
        half_width = self.standard.half_width(self.standard.interpolation_half_width, point.nominal, point.value)
        return self._limits_row("interpolation, stated limits", half_width)

    def _limits_row(self, description: str, half_width: Decimal) -> ExtraRow:
        unit = self.standard.unit
        return ExtraRow.create("interp", description, unit, distribution="rectangular", half_width=half_width)

    def _point_between(self, series: list[Any], nominal: Decimal, deviation: Decimal) -> StandardPoint:
        """Return the point that has this deviation, with an uncertainty between those of its two neighbours.

        A certificate's points share most of their uncertainty, so u is interpolated and never averaged down.
        """
        index = _segment_index(series, nominal)
        left, right = series[index : index + 2]
        share = (nominal - left.nominal) / (right.nominal - left.nominal)
        u = (1 - share) * left.expanded / left.k + share * right.expanded / right.k
        k, dof = max(left.k, right.k), min(filter(None, (left.dof, right.dof)), default=None)
        value = clean_decimal(deviation, 15) + (0 if self.standard.nominal_unit else nominal)
        return StandardPoint(nominal, left.parameters, value, clean_decimal(k * u), k, dof)

    def _value_from_line(self, series: list[Any], nominal: Decimal) -> CertifiedValue:
        """Return the value on the straight line between the two neighbouring points."""
        index = _segment_index(series, nominal)
        left, right = series[index : index + 2]
        deviation = self._deviation(left) + self._slope(left, right) * (nominal - left.nominal)
        point = self._point_between(series, nominal, deviation)
        if self.standard.interpolation_half_width:
            return CertifiedValue(point, (self._stated_limits_row(point),))
        if len(series) == 2:
            half_width = abs(self._deviation(right) - self._deviation(left)) / 2
            message = warning(
                "standard-interpolated-from-two-points",
                "Two points cannot show how it bends between them, so half of their difference is taken as the limits "
                "of interpolation. State the limits on the standard.",
            )
            return CertifiedValue(point, (self._limits_row("interpolation, from two points", half_width),), (message,))
        # The limits are the gap between the straight line and a parabola through the next point on either side.
        nearby = series[max(index - 1, 0) : index + 3]
        bend = max(
            abs(self._slope(middle, last) - self._slope(first, middle)) / (last.nominal - first.nominal)
            for first, middle, last in zip(nearby, nearby[1:], nearby[2:], strict=False)
        )
        half_width = clean_decimal(bend * (nominal - left.nominal) * (right.nominal - nominal))
        return CertifiedValue(point, (self._limits_row("interpolation, from the bend of the points", half_width),))

    def _value_from_fit(self, series: list[Any], nominal: Decimal) -> CertifiedValue:
        """Return the value on a polynomial that is fitted to the whole series."""
        standard = self.standard
        xs = [float(point.nominal) for point in series]
        ys = [float(self._deviation(point)) for point in series]
        try:
            fit = calculate("fit", {"x": xs, "y": ys, "degree": standard.fit_degree, "predict": [float(nominal)]})
        except InputError as error:
            number = self.certificate.number
            raise NotCoveredError(f"No curve fits its certificate {number}. {error_text(error)}") from None
        (prediction,) = fit["predictions"]
        point = self._point_between(series, nominal, clean_decimal(prediction["y"]))
        description = f"curve of degree {standard.fit_degree} fitted to {len(series)} points"
        u = clean_decimal(prediction["u"])
        rows = [ExtraRow.create("fit", description, standard.unit, standard=u, dof=fit["dof"])]
        if standard.interpolation_half_width:
            rows.append(self._stated_limits_row(point))
        missed = [
            certified.label(standard)
            for certified, residual in zip(series, fit["residuals"], strict=True)
            if abs(residual) > certified.expanded
        ]
        if not missed:
            return CertifiedValue(point, tuple(rows))
        message = warning(
            "standard-curve-misses-points",
            "Its curve misses the certificate by more than U at {missed}.",
            missed="; ".join(missed[:MAX_POINTS_IN_MESSAGE]),
        )
        return CertifiedValue(point, tuple(rows), (message,))


def _segment_index(series: list[Any], nominal: Decimal) -> int:
    """Return the index of the left one of the two points that the nominal lies between, or is nearest to."""
    return max(0, min(bisect_left(series, nominal, key=lambda point: point.nominal) - 1, len(series) - 2))
