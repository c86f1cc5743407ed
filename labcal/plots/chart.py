"""A chart that callers compose from lines, bands, points, limits and bars."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any, Self

from labcal.plots import svg
from labcal.plots.axes import Axis, Value, as_float
from labcal.plots.frame import Frame, frame_for, legend

Values = Sequence[Value | None]

_BAND_OPACITY = 0.13
_BAR_OPACITY = 0.75


class Chart:
    """A chart with two axes. Layers are drawn in the order added, and those with a `name` enter the legend.

        Chart("Drift of R1", y=Axis("Value / Ω")).band(days, lows, highs).points(dates, values, errors=Us).svg()

    Values are numbers, decimal strings or dates. None, NaN and infinity leave a gap.
    """

    def __init__(
        self,
        label: str,
        *,
        x: Axis | None = None,
        y: Axis | None = None,
        width: float = 640,
        height: float = 280,
        decimal_mark: str = ".",
    ) -> None:
        self._label, self._x, self._y = label, x or Axis(), y or Axis()
        self._width, self._height, self._decimal = width, height, decimal_mark
        self._xs: list[Value | None] = []
        self._ys: list[Value | None] = []
        self._layers: list[Callable[[Frame], Iterable[str]]] = []
        self._swatches: dict[str, str] = {}

    def line(self, xs: Values, ys: Values, *, name: str = "", colour: str = svg.ACCENT, dashed: bool = False) -> Self:
        """Add a line through the points."""

        def draw(frame: Frame) -> Iterable[str]:
            for run in _finite_runs(xs, ys):
                yield svg.stroke(svg.path((frame.x(x), frame.y(y)) for x, y in run), colour, 1.5, dashed)

        return self._add(draw, xs, ys, name, _line_swatch(colour, dashed))

    def band(self, xs: Values, lows: Values, highs: Values, *, name: str = "", colour: str = svg.ACCENT) -> Self:
        """Add a shaded band between two lines."""

        def draw(frame: Frame) -> Iterable[str]:
            for run in _finite_runs(xs, lows, highs):
                outline = [(x, low) for x, low, _ in run] + [(x, high) for x, _, high in reversed(run)]
                closed = svg.path((frame.x(x), frame.y(y)) for x, y in outline) + "Z"
                yield svg.element("path", d=closed, fill=colour, fill_opacity=_BAND_OPACITY)

        return self._add(draw, xs, [*lows, *highs], name, _area_swatch(colour, _BAND_OPACITY))

    def points(
        self,
        xs: Values,
        ys: Values,
        *,
        errors: Sequence[Value | tuple[Value, Value] | None] | None = None,
        titles: Sequence[str] | None = None,
        name: str = "",
        colour: str = svg.ACCENT,
        marker: svg.Marker = "circle",
    ) -> Self:
        """Add markers. An error is a half-width or a bar's two ends. A title shows when the pointer rests on it."""
        ends = [
            _error_bar_ends(y, error)
            for y, error in zip(ys, [None] * len(ys) if errors is None else errors, strict=True)
        ]

        def draw(frame: Frame) -> Iterable[str]:
            for x, y, (low, high), title in zip(xs, ys, ends, titles or [""] * len(xs), strict=True):
                if not _all_finite((x, y)):
                    continue
                across = frame.x(as_float(x))
                drawn = svg.marker(marker, across, frame.y(as_float(y)), colour)
                if _all_finite((low, high)):
                    caps = "".join(
                        svg.path([(across - 3, frame.y(end)), (across + 3, frame.y(end))]) for end in (low, high)
                    )
                    drawn = (
                        svg.stroke(svg.path([(across, frame.y(low)), (across, frame.y(high))]) + caps, colour) + drawn
                    )
                yield svg.element("g", svg.element("title", svg.escape_text(title)) + drawn) if title else drawn

        return self._add(
            draw, xs, [*ys, *(end for pair in ends for end in pair)], name, svg.marker(marker, 0, 0, colour)
        )

    def limit(self, y: Value | None, *, name: str = "", colour: str = svg.BAD, dashed: bool = True) -> Self:
        """Add a horizontal line across the chart."""

        def draw(frame: Frame) -> Iterable[str]:
            if _all_finite([y]):
                level = frame.y(as_float(y))
                yield svg.stroke(svg.path([(frame.left, level), (frame.right, level)]), colour, 1.2, dashed)

        return self._add(draw, [], [y], name, _line_swatch(colour, dashed))

    def vertical(self, x: Value | None, *, name: str = "", colour: str = svg.INK, dashed: bool = True) -> Self:
        """Add a vertical line through the chart."""

        def draw(frame: Frame) -> Iterable[str]:
            if _all_finite([x]):
                across = frame.x(as_float(x))
                yield svg.stroke(svg.path([(across, frame.top), (across, frame.bottom)]), colour, 1.2, dashed)

        return self._add(draw, [x], [], name, _line_swatch(colour, dashed))

    def bars(self, xs: Values, ys: Values, *, width: float = 0.7, name: str = "", colour: str = svg.ACCENT) -> Self:
        """Add upright bars from zero, centred on `xs`. `width` is in the unit of the x axis."""
        spans = [(as_float(x) - width / 2, as_float(x) + width / 2) for x in xs]

        def draw(frame: Frame) -> Iterable[str]:
            outlines = (
                svg.path((frame.x(x), frame.y(y)) for x, y in [(left, 0), (left, top), (right, top), (right, 0)]) + "Z"
                for (left, right), top in zip(spans, map(as_float, ys), strict=True)
                if _all_finite((left, top))
            )
            yield svg.element("path", d="".join(outlines), fill=colour, fill_opacity=_BAR_OPACITY)

        edges = [edge for span in spans for edge in span]
        return self._add(draw, [*xs, *edges], [0, *ys], name, _area_swatch(colour, _BAR_OPACITY))

    def svg(self) -> svg.Svg:
        """Return the finished chart."""
        frame = frame_for(self._x, self._xs, self._y, self._ys, self._width, self._height, self._decimal)
        legend_parts, legend_height = legend(self._swatches, left=frame.left, right=self._width, top=self._height)
        layers = [part for draw in self._layers for part in draw(frame)]
        parts = [*frame.draw(self._x.title, self._y.title), *layers, *legend_parts]
        return svg.root_element(parts, label=self._label, width=self._width, height=self._height + legend_height)

    def _add(self, draw: Callable[[Frame], Iterable[str]], xs: Values, ys: Values, name: str, swatch: str) -> Self:
        self._layers.append(draw)
        self._xs.extend(xs)
        self._ys.extend(ys)
        if name:
            self._swatches.setdefault(name, swatch)
        return self


def _all_finite(values: Iterable[Value | None]) -> bool:
    return all(math.isfinite(as_float(value)) for value in values)


def _finite_runs(*columns: Values) -> list[list[tuple[Any, ...]]]:
    """Return the rows in runs, split wherever a value is missing or not finite."""
    return [list(rows) for finite, rows in groupby(zip(*columns, strict=True), _all_finite) if finite]


def _error_bar_ends(y: Value | None, error: Value | tuple[Value, Value] | None) -> tuple[float, float]:
    if isinstance(error, tuple):
        return as_float(error[0]), as_float(error[1])
    return as_float(y) - as_float(error), as_float(y) + as_float(error)


def _line_swatch(colour: str, dashed: bool) -> str:
    return svg.stroke("M-9 0L9 0", colour, 1.5, dashed)


def _area_swatch(colour: str, opacity: float) -> str:
    return svg.element("rect", x=-9, y=-5, width=18, height=10, fill=colour, fill_opacity=opacity)
