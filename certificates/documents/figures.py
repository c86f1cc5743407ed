"""The picture under a table of results: the results against their tolerance, or a flow meter's curve."""

from typing import get_args

from certificates.documents.wording import PARAMETERS, Part
from certificates.snapshot import Limits, Point, Snapshot, Verdict
from labcal.pdf.budget import bracketed, printed_unit
from labcal.pdf.language import Language, plain
from labcal.plots import Axis, Chart, ErrorPoint, error_plot
from labcal.quantities.numbers import is_plain_number as is_number

_HEIGHT = 190
_MOST_POINTS = 60  # in one picture; more would run together


def figures(snapshot: Snapshot, part: Part, words: Language) -> list[dict[str, str]]:
    section, caption = part.section, plain(words.say("plot_caption"))
    y_title = _titled(section.quantity or plain(words.say(section.kind)), section.unit)
    if section.kind == "k-factor" and _has_curve(section.points):
        caption = f"{plain(words.say('curve'))} {caption}"
        return [{"svg": _curve(section.points, y_title, caption, words), "caption": caption}]
    if not snapshot.options.plot:
        return []
    x_title, labelled = _x_axis(part, words)
    points = [_error_point(label, point, snapshot) for label, point in labelled]
    names = {key: plain(words.say(key)) for key in ("tolerance", *get_args(Verdict))}
    pictures = (
        error_plot(
            points[first : first + _MOST_POINTS],
            label=caption,
            x_title=x_title,
            y_title=y_title,
            names=names,
            height=_HEIGHT,
            decimal=words.decimal,
        )
        for first in range(0, len(points), _MOST_POINTS)
    )
    return [{"svg": picture, "caption": f"{part.title}. {caption}" if part.title else caption} for picture in pictures]


def _titled(name: str, unit: str) -> str:
    shown = printed_unit(unit)
    return f"{name} / {bracketed(shown)}" if shown else name


def _x_axis(part: Part, words: Language) -> tuple[str, list[tuple[str, Point]]]:
    """The nominal or reference values, rising, where they tell the points apart, else the points' numbers."""
    section = part.section
    for name in ("nominal", "reference"):
        values = [getattr(point, name) for point in section.points]
        if all(values) and len(set(values)) == len(values):
            rising = sorted(zip(values, section.points, strict=True), key=lambda pair: float(pair[0]))
            labelled = [(words.number(value), point) for value, point in rising]
            return _titled(plain(words.say(name)), section.given_unit), labelled
    return plain(words.say("point_number")), [(str(number), point) for number, point in part.points.items()]


def _error_point(label: str, point: Point, snapshot: Snapshot) -> ErrorPoint:
    tolerance, interval = point.tolerance or Limits(), point.interval
    bar = (interval.lower, interval.upper) if interval and interval.lower and interval.upper else point.U
    verdict = point.verdict if snapshot.decision_rule else None
    return ErrorPoint(label, point.y, bar, tolerance.lower, tolerance.upper, verdict)


def _has_curve(points: list[Point]) -> bool:
    rates = [point.parameters[0] for point in points if point.parameters and is_number(point.parameters[0].value)]
    return len(rates) == len(points) > 1 and len({rate.unit for rate in rates}) == 1


def _curve(points: list[Point], y_title: str, label: str, words: Language) -> str:
    ordered = sorted(points, key=lambda point: float(point.parameters[0].value))
    rates, factors = [point.parameters[0].value for point in ordered], [point.y for point in ordered]
    first = points[0].parameters[0]
    x_axis = Axis(_titled(words.term(first.name, PARAMETERS), first.unit))
    chart = Chart(label, x=x_axis, y=Axis(y_title), height=_HEIGHT + 30, decimal=words.decimal)
    return chart.line(rates, factors).points(rates, factors, errors=[point.U for point in ordered]).svg()
