"""The palette and the SVG elements that every chart is made of."""

import re
from collections.abc import Iterable
from html import escape
from typing import Literal

INK = "#16222e"
MUTED = "#55626f"
ACCENT = "#0b5c8a"
GOOD = "#1b6e45"
WARN = "#8a5a00"
BAD = "#b3261e"
GRID = "#dde3e9"

FONT_SIZE = 12
CHARACTER_WIDTH = 6.1  # a little over the text face's mean, for laying text out without measuring it

Marker = Literal["circle", "ring", "square", "diamond", "triangle", "cross"]

_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_OUTLINES = {
    "square": [(-3.2, -3.2), (3.2, -3.2), (3.2, 3.2), (-3.2, 3.2)],
    "diamond": [(0, -4.8), (4.8, 0), (0, 4.8), (-4.8, 0)],
    "triangle": [(0, -4.8), (4.6, 3.4), (-4.6, 3.4)],
}


class Svg(str):
    """Finished markup, which a template prints without escaping it again."""

    def __html__(self) -> str:
        return self


def replace_control_characters(content: str) -> str:
    """Return the text with a space for each control character, which XML forbids and no font draws."""
    return _CONTROLS.sub(" ", content)


def escape_text(content: str) -> str:
    return escape(replace_control_characters(content))


def element(tag: str, content: str = "", **attributes: str | float | None) -> str:
    """Return an element around the markup `content`.

    An underscore in an attribute's name becomes a hyphen, and an attribute that is None is left out.
    """
    attribute_text = "".join(
        f' {name.replace("_", "-")}="{escape_text(value) if isinstance(value, str) else format(round(value, 2), "g")}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{attribute_text}>{content}</{tag}>"


def text(content: str, x: float, y: float, anchor: str = "start", fill: str = MUTED, **attributes: str | float) -> str:
    return element("text", escape_text(content), x=x, y=y, text_anchor=anchor, fill=fill, **attributes)


def shorten(content: str, width: float) -> str:
    """Return the text, cut short with … if it would be wider than `width`."""
    max_length = max(2, int(width / CHARACTER_WIDTH))
    return content if len(content) <= max_length else content[: max_length - 1] + "…"


def path(points: Iterable[tuple[float, float]]) -> str:
    """Return the `d` attribute of straight lines through the points."""
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in points)


def stroke(outline: str, colour: str, width: float = 1, dashed: bool = False) -> str:
    """Return an unfilled path, whose `outline` comes from `path`."""
    return element(
        "path", d=outline, fill="none", stroke=colour, stroke_width=width, stroke_dasharray="5 3" if dashed else None
    )


def marker(shape: Marker, x: float, y: float, colour: str) -> str:
    if shape == "circle":
        return element("circle", cx=x, cy=y, r=3.3, fill=colour)
    if shape == "ring":
        return element("circle", cx=x, cy=y, r=3.2, fill="#ffffff", stroke=colour, stroke_width=1.5)
    if shape == "cross":
        return stroke(path([(x - 4, y - 4), (x + 4, y + 4)]) + path([(x - 4, y + 4), (x + 4, y - 4)]), colour, 2)
    return element("path", d=path((x + dx, y + dy) for dx, dy in _OUTLINES[shape]) + "Z", fill=colour)


def root_element(parts: Iterable[str], *, label: str, width: float, height: float) -> Svg:
    """Return the finished SVG. `label` describes it to a screen reader."""
    root = element(
        "svg",
        "".join(parts),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:g} {height:g}",
        width=width,
        height=height,
        role="img",
        aria_label=label,
        font_family="Labcal Sans, sans-serif",
        font_size=FONT_SIZE,
        **{"class": "chart"},
    )
    return Svg(root)
