"""Each input's share of the variance, as bars."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from labcal.gum import typeset
from labcal.plots import svg

_PIECES = re.compile(r"(?:<(\w+)>)?([^<]+)(?:</\w+>)?")
_ROW_HEIGHT = 22
_MAX_NAME_LENGTH = 24  # characters
_SHARE_WIDTH = 56


def contribution_bars(
    contributions: Sequence[Mapping[str, Any]], *, max_rows: int = 12, width: float = 640, decimal_mark: str = "."
) -> svg.Svg:
    """Return bars for an output's `contributions`, largest first. Beyond `max_rows`, the smallest share one bar."""
    rows = sorted(((row["name"], row["share"]) for row in contributions if row["share"]), key=lambda row: -abs(row[1]))
    if len(rows) > max_rows:
        rows[max_rows - 1 :] = [(f"+ {len(rows) - max_rows + 1}", sum(share for _, share in rows[max_rows - 1 :]))]
    left = min(max((len(name) for name, _ in rows), default=0), _MAX_NAME_LENGTH) * 7.5 + 12
    largest = max((abs(share) for _, share in rows), default=1)
    parts, descriptions = [], []
    for index, (name, share) in enumerate(rows):
        top, length = index * _ROW_HEIGHT, max(abs(share) / largest * (width - left - _SHARE_WIDTH), 1)
        percent = (
            ("< 0.1 %" if abs(share) < 0.0005 else f"{share * 100:.1f} %").replace(".", decimal_mark).replace("-", "−")
        )
        parts += [
            _symbol(svg.shorten(name, _MAX_NAME_LENGTH * svg.CHARACTER_WIDTH), top + 15),
            svg.element(
                "rect", x=left, y=top + 4, width=length, height=14, rx=2, fill=svg.ACCENT if share > 0 else svg.MUTED
            ),
            svg.text(percent, left + length + 6, top + 15, fill=svg.INK),
        ]
        descriptions.append(f"{name} {percent}")
    label = "Shares of the variance: " + (", ".join(descriptions) or "none")
    return svg.root_element(parts, label=label, width=width, height=max(len(rows), 1) * _ROW_HEIGHT)


def _symbol(name: str, baseline: float) -> str:
    """Return the symbol as the budget table sets it. SVG has no subscript, so such pieces move down and up again."""
    spans, lowered = [], False
    for tag, piece in _PIECES.findall(typeset.symbol(name)):
        was_lowered, lowered = lowered, tag == "sub"
        drop = 0
        if lowered != was_lowered:
            drop = 3 if lowered else -3
        slant = "italic" if tag == "i" else None
        size = 10.5 if lowered else None
        spans.append(
            svg.element(
                "tspan",
                svg.replace_control_characters(piece.replace(" ", "\u00a0")),
                font_style=slant,
                font_size=size,
                dy=drop,
            )
        )
    return svg.element(
        "text", "".join(spans), x=2, y=baseline, fill=svg.INK, font_family="Labcal Symbols, serif", font_size=14
    )
