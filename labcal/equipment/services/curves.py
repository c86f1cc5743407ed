"""What one certificate says at a nominal: at its points, or between them by the standard's rule."""

from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.parameters import Parameters
from labcal.equipment.quantities import decimal, same, within, words
from labcal.equipment.services.points import Point, in_series, place_in_words, read_point
from labcal.equipment.services.rows import Row
from labcal.gum import InputError, calculate
from labcal.lab.errors import error_text
from labcal.messages import Message, warning

MOST_NAMED = 8


class NotCovered(ValidationError):
    """The certificate says nothing at that place."""


@dataclass(frozen=True)
class Certified:
    point: Point
    rows: tuple[Row, ...] = ()
    warnings: tuple[Message, ...] = ()


class Curves:
    def __init__(self, standard: Standard, certificate: StandardCertificate) -> None:
        self.standard, self.certificate = standard, certificate

    @cached_property
    def points(self) -> list[Point]:
        return [read_point(self.standard, self.certificate, point) for point in self.certificate.points.all()]

    @cached_property
    def series(self) -> list[list[Point]]:
        return in_series(self.points)

    @property
    def has_several_nominals(self) -> bool:
        return any(len(series) > 1 for series in self.series)

    def at(self, nominal: Decimal | None, asked: Parameters) -> Certified:
        """`asked` must be exactly the parameters of a series: there is no interpolation in a parameter."""
        series: Any = next((series for series in self.series if parameters.equal(series[0].parameters, asked)), [])
        if len(series) == 1 and None in (nominal, series[0].nominal):
            return Certified(series[0])
        if not series or nominal is None:
            raise self._not_covered(nominal, asked, series)
        rule = self.standard.interpolation
        index = _segment(series, nominal)
        exact = next((point for point in series[index : index + 2] if same(point.nominal, nominal)), None)
        if exact and rule != Standard.Interpolation.FIT:
            return Certified(exact)
        if rule == Standard.Interpolation.NONE or not within(nominal, series[0].nominal, series[-1].nominal):
            raise self._not_covered(nominal, asked, series)
        if rule == Standard.Interpolation.FIT:
            return self._fitted(series, exact.nominal if exact else nominal)
        return self._linear(series, nominal)

    def _not_covered(self, nominal: Decimal | None, asked: Parameters, series: list[Any]) -> NotCovered:
        standard, name = self.standard, f"Its certificate {self.certificate.number}"
        place = place_in_words(standard, nominal, asked)
        if series and standard.interpolation != Standard.Interpolation.NONE:
            low, high = (words(point.nominal, standard.axis_unit) for point in (series[0], series[-1]))
            known = f"It covers {low} to {high}, and is never extrapolated."
        else:
            points = sorted(series or self.points, key=lambda point: abs((point.nominal or 0) - (nominal or 0)))
            labels = "; ".join(point.label(standard) or "one point" for point in points[:MOST_NAMED])
            known = f"It has {labels}{' and more' if len(points) > MOST_NAMED else ''}." if points else ""
        fault = (
            "needs a nominal to choose a point" if nominal is None and series else f"has no point at {place or 'all'}"
        )
        return NotCovered(f"{name} {fault}. {known}".strip())

    def _deviation(self, point: Any) -> Decimal:
        return point.value if self.standard.nominal_unit else point.value - point.nominal

    def _stated_row(self, point: Point) -> Row:
        half_width = self.standard.half_width(self.standard.interpolation_half_width, point.nominal, point.value)
        return self._limits_row("interpolation, stated limits", half_width)

    def _limits_row(self, description: str, half_width: Decimal) -> Row:
        return Row.of("interp", description, self.standard.unit, distribution="rectangular", half_width=half_width)

    def _point(self, series: list[Any], nominal: Decimal, deviation: Decimal) -> Point:
        """A certificate's points share most of their uncertainty, so u is interpolated and never averaged down."""
        left, right = series[(index := _segment(series, nominal)) : index + 2]
        share = (nominal - left.nominal) / (right.nominal - left.nominal)
        u = (1 - share) * left.expanded / left.k + share * right.expanded / right.k
        k, dof = max(left.k, right.k), min(filter(None, (left.dof, right.dof)), default=None)
        value = decimal(deviation, 15) + (0 if self.standard.nominal_unit else nominal)
        return Point(nominal, left.parameters, value, decimal(k * u), k, dof)

    def _linear(self, series: list[Any], nominal: Decimal) -> Certified:
        left, right = series[(index := _segment(series, nominal)) : index + 2]
        point = self._point(
            series, nominal, self._deviation(left) + self._slope(left, right) * (nominal - left.nominal)
        )
        if self.standard.interpolation_half_width:
            return Certified(point, (self._stated_row(point),))
        if len(series) == 2:
            half_width = abs(self._deviation(right) - self._deviation(left)) / 2
            message = warning(
                "standard-interpolated-from-two-points",
                "Two points cannot show how it bends between them, so half of their difference is taken as the limits "
                "of interpolation. State the limits on the standard.",
            )
            return Certified(point, (self._limits_row("interpolation, from two points", half_width),), (message,))
        # The gap between the straight line and a parabola through the next point on either side.
        near = series[max(index - 1, 0) : index + 3]
        bend = max(
            abs(self._slope(middle, last) - self._slope(first, middle)) / (last.nominal - first.nominal)
            for first, middle, last in zip(near, near[1:], near[2:], strict=False)
        )
        half_width = decimal(bend * (nominal - left.nominal) * (right.nominal - nominal))
        return Certified(point, (self._limits_row("interpolation, from the bend of the points", half_width),))

    def _slope(self, left: Any, right: Any) -> Decimal:
        return (self._deviation(right) - self._deviation(left)) / (right.nominal - left.nominal)

    def _fitted(self, series: list[Any], nominal: Decimal) -> Certified:
        standard, xs = self.standard, [float(point.nominal) for point in series]
        ys = [float(self._deviation(point)) for point in series]
        try:
            fit = calculate("fit", {"x": xs, "y": ys, "degree": standard.fit_degree, "predict": [float(nominal)]})
        except InputError as error:
            raise NotCovered(f"No curve fits its certificate {self.certificate.number}. {error_text(error)}") from None
        (found,) = fit["predictions"]
        point = self._point(series, nominal, decimal(found["y"]))
        description = f"curve of degree {standard.fit_degree} fitted to {len(series)} points"
        rows = [Row.of("fit", description, standard.unit, standard=decimal(found["u"]), dof=fit["dof"])]
        if standard.interpolation_half_width:
            rows.append(self._stated_row(point))
        missed = [
            it.label(standard) for it, gap in zip(series, fit["residuals"], strict=True) if abs(gap) > it.expanded
        ]
        if not missed:
            return Certified(point, tuple(rows))
        message = warning(
            "standard-curve-misses-points",
            "Its curve misses the certificate by more than U at {points}.",
            points="; ".join(missed[:MOST_NAMED]),
        )
        return Certified(point, tuple(rows), (message,))


def _segment(series: list[Any], nominal: Decimal) -> int:
    """The position of the left one of the two points that the nominal lies between, or lies nearest to."""
    return max(0, min(bisect_left(series, nominal, key=lambda point: point.nominal) - 1, len(series) - 2))
