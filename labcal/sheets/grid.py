"""The cells, sheets and workbook that every file format is read into, and the limits on their size."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from labcal.sheets.errors import Question, SheetError
from labcal.sheets.escaping import is_escaped, strip_invisible

MEGABYTE = 1024 * 1024
MAX_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ROWS = 200_000
MAX_COLUMNS = 2_000
MAX_CELLS = 2_000_000


class Cell(NamedTuple):
    """One cell. `number` or `day` is set if the file stores it with that type, so that it is not ambiguous."""

    text: str = ""
    number: str | None = None
    day: date | None = None
    error: str | None = None
    """Why the cell cannot be read, as for a cell that holds #DIV/0!."""
    marked_as_text: bool = False
    format_unit: str = ""
    """The unit that a number format such as `0.0 "mg"` puts after the number."""


def text_cell(text: str) -> Cell:
    """Return a cell of text, without the apostrophe that an export put before it.

    Workbooks need this too: an exported CSV that is opened and saved as a workbook still has its apostrophes.
    """
    return Cell(text[1:], marked_as_text=True) if is_escaped(text) else Cell(strip_invisible(text))


@dataclass
class Grid:
    """The filled cells of one sheet, by row and column from 1. A cell far from the rest costs no more than another."""

    name: str = ""
    hidden: bool = False
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)


@dataclass
class Book:
    """The sheets of one file. `cells` and `characters` count what has been added, to enforce the limits."""

    format: str
    grids: list[Grid] = field(default_factory=list)
    encoding: str | None = None
    delimiter: str | None = None
    assumptions: list[Question] = field(default_factory=list)
    cells: int = 0
    characters: int = 0

    def add_sheet(self, name: str = "", *, hidden: bool = False) -> None:
        self.grids.append(Grid(name, hidden))

    def put(self, row: int, column: int, cell: Cell) -> None:
        """Add a cell to the newest sheet."""
        if not cell.text:
            return
        rows = self.grids[-1].rows
        cells = rows.setdefault(row, {})
        cells[column] = cell
        self.cells += 1
        # Shared and repeated strings let a small file stand for any amount of text.
        self.characters += len(cell.text)
        check_limit(MAX_ROWS, len(rows), "rows")
        check_limit(MAX_COLUMNS, len(cells), "columns")
        check_limit(MAX_CELLS, self.cells, "cells")
        check_limit(MAX_UNPACKED_BYTES, self.characters, "characters")


def check_limit(limit: int, count: int, things: str) -> None:
    """Raise SheetError if the file has more than `limit` of these things."""
    if count > limit:
        raise SheetError(f"The file is too large: it has more than {limit} {things}. Split it into smaller files.")
