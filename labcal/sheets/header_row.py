"""Finds a sheet's header row among the titles above it, and the drawn lines and the row of units under it."""

import re
from itertools import islice

from labcal.quantities import numbers
from labcal.sheets import dates
from labcal.sheets.grid import Cell, Grid
from labcal.sheets.headings import is_expected, split_heading

MAX_ROWS_SEARCHED = 100

_SYMBOL = (
    "(?:[pnµμumcdhkMG]?(?:m|g|s|A|K|V|W|N|J|F|H|Hz|Pa|bar|Ω|Ω|Ohm|ohm|L|l|Nm|mol)"
    r"|°[CF]?|%(?:RH)?|ppm|dBm?|min|h|psi|in|lb)(?:\^?-?[1-4]|[²³])?"
)
_UNIT = re.compile(f"{_SYMBOL}(?:[/·*]{_SYMBOL})*")
_RULE = re.compile("```[a-z]*|:?[-=_–—]{3,}:?")


def is_value(text: str) -> bool:
    """Return whether the text could be a number or a date."""
    return bool(numbers.possible_readings(text) or dates.possible_dates(text))


def is_drawn_line(cells: dict[int, Cell], *, under_header: bool) -> bool:
    """Return whether the row is only a drawn line, or the Markdown fence around pasted text."""
    if any(cell.marked_as_text for cell in cells.values()):
        return False
    return all(_RULE.fullmatch(cell.text) or (under_header and cell.text == "-") for cell in cells.values())


def units_in(cells: dict[int, Cell], header: dict[int, Cell], below: dict[int, Cell]) -> dict[int, str]:
    """Return each column's unit, if the row holds only units for headings that lack them. Otherwise return {}."""
    units = {}
    for position, cell in cells.items():
        if cell.text in ("-", "[-]"):
            continue
        bracketed = re.fullmatch(r"\[([^\]]{1,20})\]", cell.text)
        unit = bracketed[1] if bracketed else cell.text.strip("()")
        over_number = position in below and numbers.possible_readings(below[position].text)
        heading_allows_unit = position in header and split_heading(header[position].text)[1] in (None, unit)
        if not heading_allows_unit or not (bracketed or (over_number and _UNIT.fullmatch(unit))):
            return {}
        units[position] = unit
    return units


def find_header(grid: Grid, expected: frozenset[str]) -> tuple[int, int]:
    """Return the header's row number, and how many of its headings are expected ones."""
    top = dict(islice(sorted(grid.rows.items()), MAX_ROWS_SEARCHED))
    matches = {number: sum(is_expected(cell.text, expected) for cell in top[number].values()) for number in top}
    if most_matches := max(matches.values()):
        best = [number for number in top if matches[number] == most_matches]
        # `Temperature | 23.1` above the table may match as many headings as the header does.
        return next((number for number in best if _is_all_text(top[number])), best[0]), most_matches
    return _find_header_by_shape(top), 0


def _find_header_by_shape(top: dict[int, dict[int, Cell]]) -> int:
    """Return the number of the row that looks most like a header: a wide row of text, above the values."""
    widest = max(map(len, top.values()))
    wide = [number for number, cells in top.items() if 2 * len(cells) > widest] or list(top)
    header = None
    for number in wide:
        cells = top[number]
        if _is_label_and_value(cells) or (header is None and len(cells) < widest and not _is_all_text(cells)):
            continue
        if not _is_all_text(cells):
            if widest == 1:
                # In a single column, the last text before the values is the heading.
                header = max((above for above in top if above < number), default=None)
            return header or number
        set_apart = header is not None and number - 1 not in top and number == min(n for n in wide if n > header)
        if header is None or (set_apart and (len(cells) > len(top[header]) or (widest == 1 and number + 1 in top))):
            header = number
    return header or wide[0]


def _is_all_text(cells: dict[int, Cell]) -> bool:
    return not any(cell.number or cell.day or is_value(cell.text) for cell in cells.values())


def _is_label_and_value(cells: dict[int, Cell]) -> bool:
    """Return whether the row is a comment, or a line such as `Operator: | Smith`."""
    texts = [cell.text for cell in cells.values()]
    is_comment = texts[0].startswith("# ")
    return is_comment or (texts[0].endswith(":") and not all(text.endswith(":") for text in texts))
