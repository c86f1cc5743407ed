"""The frame around a chart's data: grid, tick labels, axis titles and legend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from labcal.plots import svg
from labcal.plots.axes import Axis, Scale, Value, as_float, scale_for

_LEGEND_ROW = 18
_SWATCH = 24


@dataclass(frozen=True)
class Frame:
    """The area in which the data is drawn. `x` and `y` turn a value into a coordinate of the picture."""

    x_scale: Scale
    y_scale: Scale
    left: float
    right: float
    top: float
    bottom: float

    def x(self, value: Value) -> float:
        return self.left + self.x_scale.share(as_float(value)) * (self.right - self.left)

    def y(self, value: Value) -> float:
        return self.bottom - self.y_scale.share(as_float(value)) * (self.bottom - self.top)

    def draw(self, x_title: str, y_title: str) -> list[str]:
        """Return the SVG elements of the grid, the ticks and the titles."""
        parts = []
        for position, label in self.y_scale.ticks:
            parts.append(
                svg.stroke(svg.path([(self.left, self.y(position)), (self.right, self.y(position))]), svg.GRID)
            )
            parts.append(svg.text(label, self.left - 7, self.y(position) + 4, "end"))
        label_width = (self.right - self.left) / max(len(self.x_scale.ticks), 1)
        for position, label in self.x_scale.ticks:
            parts.append(
                svg.stroke(svg.path([(self.x(position), self.bottom), (self.x(position), self.bottom + 4)]), svg.MUTED)
            )
            # A shortened number would be a wrong number, so only names are cut.
            short_text = svg.shorten(label, label_width) if any(map(str.isalpha, label)) else label
            parts.append(svg.text(short_text, self.x(position), self.bottom + 17, "middle"))
        parts.append(svg.stroke(svg.path([(self.left, self.bottom), (self.right, self.bottom)]), svg.MUTED))
        if x_title:
            title = svg.shorten(x_title, self.right - self.left)
            parts.append(svg.text(title, (self.left + self.right) / 2, self.bottom + 35, "middle", svg.INK))
        if y_title:
            parts.append(svg.text(svg.shorten(y_title, self.right), 0, 12, fill=svg.INK))
        return parts


def frame_for(
    x: Axis,
    xs: Sequence[Value | None],
    y: Axis,
    ys: Sequence[Value | None],
    width: float,
    height: float,
    decimal_mark: str,
) -> Frame:
    """Return a frame that holds the values, and leaves room for the labels of its ticks."""
    top = 24 if y.title else 8
    bottom = height - (42 if x.title else 24)
    y_scale = scale_for(y, ys, max_ticks=max(5, int((bottom - top) / 28)), decimal_mark=decimal_mark)
    left = _widest_label(y_scale) + 10
    x_scale = scale_for(x, xs, max_ticks=max(5, int((width - left) / 60)), decimal_mark=decimal_mark)
    fitting = max(3, int((width - left) / (min(_widest_label(x_scale), 130) + 10)))
    if x.categories or fitting < len(x_scale.ticks):
        x_scale = scale_for(x, xs, max_ticks=fitting, decimal_mark=decimal_mark)
    overhang = 4 if x.categories else math.ceil(_widest_label(x_scale) / 2)
    return Frame(x_scale, y_scale, max(left, overhang), width - max(overhang, 4), top, bottom)


def _widest_label(scale: Scale) -> float:
    return max((len(label) for _, label in scale.ticks), default=0) * svg.CHARACTER_WIDTH


def legend(swatches: dict[str, str], *, left: float, right: float, top: float) -> tuple[list[str], float]:
    """Return the SVG elements of the legend, and its height. Each swatch is drawn around (0, 0)."""
    parts = []
    x, row = left, 0
    for name, swatch in swatches.items():
        short_text = svg.shorten(name, right - left - _SWATCH)
        needed = _SWATCH + len(short_text) * svg.CHARACTER_WIDTH
        if x + needed > right and x > left:
            x, row = left, row + 1
        y = top + row * _LEGEND_ROW + 9
        parts.append(svg.element("g", swatch, transform=f"translate({x + 9:.1f} {y:.1f})"))
        parts.append(svg.text(short_text, x + _SWATCH, y + 4, fill=svg.INK))
        x += needed + 14
    return parts, (row + 1) * _LEGEND_ROW if swatches else 0
