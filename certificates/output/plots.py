"""The picture under a table of results: the results against their tolerance, or a flow meter's curve."""

from typing import get_args

from certificates.output.wording import PARAMETERS, NumberedSection
from certificates.snapshot import Limits, ReportedPoint, Snapshot, Verdict
from labcal.languages.language import Language, strip_markup
from labcal.pdf.budget import bracket_unit
from labcal.plots import Axis, Chart, ErrorPoint, error_plot
from labcal.quantities.numbers import is_plain_number
from labcal.quantities.printing import print_unit

_HEIGHT = 190
_MAX_POINTS = 60  # in one picture; more would run together


def figures(snapshot: Snapshot, numbered: NumberedSection, language: Language) -> list[dict[str, str]]:
    """Return the section's pictures, each as its `svg` and its `caption`."""
    section, caption = numbered.section, strip_markup(language.translate("plot_caption"))
    y_title = _axis_title(section.quantity or strip_markup(language.translate(section.kind)), section.unit)
    if section.kind == "k-factor" and _has_curve(section.points):
        caption = f"{strip_markup(language.translate('curve'))} {caption}"
        return [{"svg": _curve(section.points, y_title, caption, language), "caption": caption}]
    if not snapshot.options.plot:
        return []
    x_title, labelled = _x_axis(numbered, language)
    points = [_error_point(label, point, snapshot) for label, point in labelled]
    names = {key: strip_markup(language.translate(key)) for key in ("tolerance", *get_args(Verdict))}
    pictures = (
        error_plot(
            points[first : first + _MAX_POINTS],
            label=caption,
            x_title=x_title,
            y_title=y_title,
            names=names,
            height=_HEIGHT,
            decimal_mark=language.decimal_mark,
        )
        for first in range(0, len(points), _MAX_POINTS)
    )
    return [
        {"svg": picture, "caption": f"{numbered.title}. {caption}" if numbered.title else caption}
        for picture in pictures
    ]


def _axis_title(name: str, unit: str) -> str:
    printed = print_unit(unit)
    return f"{name} / {bracket_unit(printed)}" if printed else name


def _x_axis(numbered: NumberedSection, language: Language) -> tuple[str, list[tuple[str, ReportedPoint]]]:
    """Return the axis title, and the points with their labels.

    The labels are the nominal or reference values, in rising order, if those tell the points apart. Otherwise they are
    the points' numbers.
    """
    section = numbered.section
    for name in ("nominal", "reference"):
        values = [getattr(point, name) for point in section.points]
        if all(values) and len(set(values)) == len(values):
            rising = sorted(zip(values, section.points, strict=True), key=lambda pair: float(pair[0]))
            labelled = [(language.number(value), point) for value, point in rising]
            return _axis_title(strip_markup(language.translate(name)), section.given_unit), labelled
    return strip_markup(language.translate("point_number")), [
        (str(number), point) for number, point in numbered.points.items()
    ]


def _error_point(label: str, point: ReportedPoint, snapshot: Snapshot) -> ErrorPoint:
    tolerance, interval = point.tolerance or Limits(), point.interval
    bar = (interval.lower, interval.upper) if interval and interval.lower and interval.upper else point.U
    verdict = point.verdict if snapshot.decision_rule else None
    return ErrorPoint(label, point.y, bar, tolerance.lower, tolerance.upper, verdict)


def _has_curve(points: list[ReportedPoint]) -> bool:
    """Return whether there are several points, and each has a flow rate in the same unit as its first parameter."""
    rates = [point.parameters[0] for point in points if point.parameters and is_plain_number(point.parameters[0].value)]
    return len(rates) == len(points) > 1 and len({rate.unit for rate in rates}) == 1


def _curve(points: list[ReportedPoint], y_title: str, label: str, language: Language) -> str:
    ordered = sorted(points, key=lambda point: float(point.parameters[0].value))
    rates, factors = [point.parameters[0].value for point in ordered], [point.y for point in ordered]
    first = points[0].parameters[0]
    x_axis = Axis(_axis_title(language.term(first.name, PARAMETERS), first.unit))
    chart = Chart(label, x=x_axis, y=Axis(y_title), height=_HEIGHT + 30, decimal_mark=language.decimal_mark)
    return chart.line(rates, factors).points(rates, factors, errors=[point.U for point in ordered]).svg()
