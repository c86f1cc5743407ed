"""Tables that always fit the page's width.

WeasyPrint's automatic layout is slow on long tables and lets a wide one run off the page. So the columns are measured
here, with the font's own widths, and the table gets a fixed layout and, if need be, smaller type.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from django.conf import settings
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString, mark_safe
from fontTools.ttLib import TTFont

from labcal.languages.language import strip_markup

# These four agree with static/pdf/report.css.
_TYPE_SIZE = 9.0  # points
_PAGE_WIDTH = 170 / 25.4 * 72 / _TYPE_SIZE  # em
_PADDING = 0.9  # em, both sides together, and a little to spare
_HEADING_SIZE = 0.92
_MIN_PREFERRED_SCALE = 0.85  # type shrinks this far to keep rows on one line, and further only to stay on the page
_MAX_WORD_WIDTH = 9.0  # em; a longer word is broken


@dataclass(frozen=True)
class Column:
    """A column of a printed table. Its text is escaped unless it is marked safe."""

    heading: str
    cells: Sequence[str]
    unit: str = ""  # a second heading row, for the symbol and the unit
    text: bool = False  # set left; otherwise centred on one line
    wraps: bool = True  # for text only


def fitted_table(columns: Sequence[Column], *, row_classes: Sequence[str] = (), caption: str = "") -> SafeString:
    """Return the table as HTML. The caption is part of the heading, which repeats on every page."""
    widths, scale = _fit(columns)
    openings = ['<td class="text">' if column.text else "<td>" for column in columns]
    rows = zip(*(column.cells for column in columns), strict=True)
    body = "".join(
        (f'<tr class="{conditional_escape(name)}">' if name else "<tr>")
        + "".join(f"{opening}{conditional_escape(cell)}</td>" for opening, cell in zip(openings, row, strict=True))
        + "</tr>"
        for row, name in zip(rows, row_classes or [""] * len(columns[0].cells), strict=True)
    )
    head = _heading_row(columns, [column.heading for column in columns], "names")
    if caption:
        head = f'<tr class="caption"><th colspan="{len(columns)}">{conditional_escape(caption)}</th></tr>{head}'
    if any(column.unit for column in columns):
        head += _heading_row(columns, [column.unit for column in columns], "units")
    group = "".join(f'<col style="width:{width / sum(widths):.3%}">' for width in widths)
    return mark_safe(
        f'<table class="fitted" style="font-size:{_TYPE_SIZE * scale:.2f}pt">'
        f"<colgroup>{group}</colgroup><thead>{head}</thead><tbody>{body}</tbody></table>"
    )


def is_legible(columns: Sequence[Column]) -> bool:
    """Return whether these columns fit one table in type of 6.5 pt or more."""
    return _fit(columns)[1] * _TYPE_SIZE >= 6.5


def _heading_row(columns: Sequence[Column], cells: Sequence[str], name: str) -> str:
    markup = "".join(
        ('<th class="text">' if column.text else "<th>") + f"{conditional_escape(cell)}</th>"
        for column, cell in zip(columns, cells, strict=True)
    )
    return f'<tr class="{name}">{markup}</tr>'


def _fit(columns: Sequence[Column]) -> tuple[list[float], float]:
    """Return each column's width in em, and the factor on the type size."""
    minimum, preferred = zip(*map(_column_widths, columns), strict=True)
    unwrapped = sum(preferred) * _MIN_PREFERRED_SCALE <= _PAGE_WIDTH
    room = max(_PAGE_WIDTH, sum(preferred if unwrapped else minimum))
    spare = room - sum(minimum)
    extras = [
        preferred_width - minimum_width for minimum_width, preferred_width in zip(minimum, preferred, strict=True)
    ]
    share_of_extra = min(1, spare / sum(extras)) if any(extras) else 0
    rest = (spare - share_of_extra * sum(extras)) / len(columns)
    return [
        minimum_width + extra * share_of_extra + rest for minimum_width, extra in zip(minimum, extras, strict=True)
    ], _PAGE_WIDTH / room


def _column_widths(column: Column) -> tuple[float, float]:
    """Return a column's minimum width, and the width at which no cell wraps."""
    cells = {strip_markup(cell) for cell in column.cells}
    # A heading may break at a soft hyphen.
    heading = max(map(_width, strip_markup(column.heading).replace("\u00ad", "- ").split(" "))) * _HEADING_SIZE
    minimum = min(max(heading, _width(strip_markup(column.unit))), _MAX_WORD_WIDTH)
    widest = max(map(_width, cells), default=0)
    if column.text and column.wraps:
        words = (word for cell in cells for word in cell.split(" "))
        minimum = max(
            minimum, min(max(map(_width, words), default=0), _MAX_WORD_WIDTH), min(widest / 2.5, _MAX_WORD_WIDTH)
        )
    else:
        minimum = max(minimum, widest)
    two_lines = _width(strip_markup(column.heading)) * _HEADING_SIZE * 0.6
    return minimum + _PADDING, max(minimum, min(max(widest, two_lines), _PAGE_WIDTH / 2)) + _PADDING


def _width(text: str) -> float:
    advances = _advances()
    return sum(advances.get(character, 1) for character in text)


@cache
def _advances() -> dict[str, float]:
    """Return each character's width in em, in the semibold face: the widest that a cell is set in."""
    with TTFont(Path(settings.STATIC_SOURCE) / "fonts" / "labcal-sans-semibold.ttf") as font:
        em = font["head"].unitsPerEm
        return {chr(code): font["hmtx"][glyph][0] / em for code, glyph in font.getBestCmap().items()}
