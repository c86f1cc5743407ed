"""Ready-made pictures of results: errors against their tolerance, and the Monte Carlo histogram."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from labcal.plots import svg
from labcal.plots.axes import Axis, Value
from labcal.plots.chart import Chart

_VERDICT_STYLES: dict[str | None, tuple[str, svg.Marker]] = {
    None: (svg.ACCENT, "circle"),
    "pass": (svg.GOOD, "circle"),
    "conditional-pass": (svg.WARN, "ring"),
    "undetermined": (svg.WARN, "diamond"),
    "conditional-fail": (svg.BAD, "triangle"),
    "fail": (svg.BAD, "cross"),
}


@dataclass(frozen=True)
class ErrorPoint:
    """One result in an error plot. `lower` and `upper` are its tolerance."""

    label: str
    y: Value
    U: Value | tuple[Value, Value]  # or the two ends of an asymmetric interval
    lower: Value | None = None
    upper: Value | None = None
    verdict: str | None = None


def error_plot(
    points: Sequence[ErrorPoint],
    *,
    label: str = "Error against tolerance, with the expanded uncertainty as bars",
    x_title: str = "",
    y_title: str = "",
    names: Mapping[str, str] | None = None,
    width: float = 640,
    height: float = 240,
    decimal_mark: str = ".",
) -> svg.Svg:
    """Return the points side by side, in their order. `names` translates the legend: "tolerance" and the verdicts."""

    def legend_name(key: str) -> str:
        return (names or {}).get(key, key.replace("-", " ").capitalize())

    x_axis = Axis(x_title, categories=[point.label for point in points])
    chart = Chart(label, x=x_axis, y=Axis(y_title), width=width, height=height, decimal_mark=decimal_mark)
    # A limit holds at its own point only, so it is drawn as steps and not as a slope between points.
    edges = [index + side for index in range(len(points)) for side in (-0.5, 0.5)]
    lowers = [point.lower for point in points for _ in range(2)]
    uppers = [point.upper for point in points for _ in range(2)]
    for limits in (lowers, uppers):
        if any(limit is not None for limit in limits):
            chart.line(edges, limits, name=legend_name("tolerance"), colour=svg.MUTED, dashed=True)
    for verdict, (colour, marker) in _VERDICT_STYLES.items():
        if with_verdict := {index: point for index, point in enumerate(points) if point.verdict == verdict}:
            chart.points(
                list(with_verdict),
                [point.y for point in with_verdict.values()],
                errors=[point.U for point in with_verdict.values()],
                titles=[f"{point.label}: {point.y}" for point in with_verdict.values()],
                name=legend_name(verdict) if verdict else "",
                colour=colour,
                marker=marker,
            )
    return chart.svg()


def histogram(
    monte_carlo: Mapping[str, Any],
    *,
    x_title: str = "",
    gum_interval: tuple[float, float] | None = None,
    width: float = 640,
    height: float = 240,
) -> svg.Svg:
    """Return the histogram of an output's `monte_carlo`, with its coverage interval and the GUM's y ± U."""
    edges, counts = monte_carlo["histogram"]["edges"], monte_carlo["histogram"]["counts"]
    label = f"Histogram of {monte_carlo['trials']} Monte Carlo trials, with the coverage interval"
    chart = Chart(label, x=Axis(x_title), y=Axis(zero=True, ticks=False), width=width, height=height)
    chart.bars([(left + right) / 2 for left, right in pairwise(edges)], counts, width=(edges[1] - edges[0]) * 0.9)
    for end in (monte_carlo["low"], monte_carlo["high"]):
        chart.vertical(end, name="Monte Carlo interval", dashed=False)
    for end in gum_interval or ():
        chart.vertical(end, name="GUM interval", colour=svg.WARN)
    return chart.svg()
