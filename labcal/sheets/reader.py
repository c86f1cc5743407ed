"""Reads a file's bytes as a table: chooses the sheet, finds its header, and splits it into columns and rows."""

from collections.abc import Iterable

from labcal.errors import quoted
from labcal.quantities.numbers import MARK_NAMES, DecimalMark
from labcal.sheets.dates import ORDERS, DateOrder
from labcal.sheets.errors import CellError, Question, SheetError
from labcal.sheets.formats import read_book
from labcal.sheets.grid import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MEGABYTE, Book, Grid, check_limit
from labcal.sheets.header_row import find_header, is_drawn_line, units_in
from labcal.sheets.headings import Column, column_letter, heading_key, split_heading
from labcal.sheets.table import SheetRow, Table

# Empty cells cost nothing to hold, but whoever reads the table visits them.
MAX_CELLS_WITH_EMPTY = 3 * MAX_CELLS


def read_table(
    data: bytes | str,
    filename: str = "",
    *,
    decimal_mark: DecimalMark | None = None,
    date_order: DateOrder | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    expected_headers: Iterable[str] = (),
) -> Table:
    """Read a CSV, TSV, xlsx, xls or ods file, or pasted text. The content shows the format, whatever the name says.

    `expected_headers` help to find the header row and the sheet. `header_row=0` says that there is no header.
    """
    if decimal_mark and decimal_mark not in MARK_NAMES:
        raise SheetError("The decimal mark must be a point or a comma.")
    if date_order and date_order not in ORDERS:
        raise SheetError(f"The date order must be one of {', '.join(ORDERS)}.")
    if len(data) > MAX_BYTES:
        raise SheetError(
            f"The file is too large: the limit is {MAX_BYTES // MEGABYTE} MB. Split it into smaller files."
        )
    expected = frozenset(filter(None, map(heading_key, expected_headers)))
    book = read_book(data, filename, encoding=encoding, expected=expected, has_header=header_row != 0)
    grid = _choose_sheet(book, sheet, expected)
    if header_row is None:
        header_row = find_header(grid, expected)[0]
    elif header_row and header_row not in grid.rows:
        raise SheetError(f"Row {header_row} is empty, so it cannot be the header.")
    columns, rows = _columns_and_rows(grid, header_row)
    if book.delimiter and header_row:
        _check_row_widths(rows, max(grid.rows[header_row]), book.delimiter)
    above = (cells for number, cells in sorted(grid.rows.items()) if number < header_row)
    return Table(
        columns=columns,
        rows=rows,
        header_row=header_row,
        format=book.format,
        sheet=grid.name or None,
        sheets=[other.name for other in book.grids if other.name and other.rows],
        encoding=book.encoding,
        delimiter=book.delimiter,
        titles=[" ".join(cell.text for cell in cells.values()) for cells in above],
        assumptions=book.assumptions,
        decimal_mark=decimal_mark or None,
        date_order=date_order or None,
    )


def _choose_sheet(book: Book, name: str | None, expected: frozenset[str]) -> Grid:
    """Return the named sheet, or else the one that best fits the expected headings."""
    filled = [grid for grid in book.grids if grid.rows]
    if not filled:
        raise SheetError("The file is empty.")
    if name and filled[0].name:
        named = [grid for grid in filled if grid.name == name]
        named = named or [grid for grid in filled if grid.name.casefold().strip() == name.casefold().strip()]
        if not named:
            raise _sheet_choice_error(f"There is no sheet {quoted(name)} with anything in it. There is", filled)
        return named[0]
    visible = [grid for grid in filled if not grid.hidden] or filled
    if len(visible) == 1:
        return visible[0]
    headers = [find_header(grid, expected) for grid in visible]
    most_matches = max(matches for _, matches in headers)
    if most_matches:
        fitting = [grid for grid, (_, matches) in zip(visible, headers, strict=True) if matches == most_matches]
        if len(fitting) > 1:
            raise _sheet_choice_error("More than one sheet has the columns needed. Choose between", fitting)
        chosen = fitting[0]
    else:
        # A cover sheet of notes has one column, or nothing under its heading.
        tables = (
            grid
            for grid, (row, _) in zip(visible, headers, strict=True)
            if len(grid.rows[row]) > 1 and max(grid.rows) > row
        )
        chosen = next(tables, visible[0])
    others = [grid for grid in visible if grid is not chosen]
    book.assumptions.append(_sheet_question(f"Only the sheet {quoted(chosen.name)} is read.", [chosen, *others]))
    return chosen


def _sheet_question(prompt: str, grids: list[Grid]) -> Question:
    return Question("sheet", prompt, tuple((grid.name, grid.name) for grid in grids))


def _sheet_choice_error(message: str, grids: list[Grid]) -> SheetError:
    error = CellError(path="", message=f"{message} {', '.join(quoted(grid.name) for grid in grids)}.")
    return SheetError([error], [_sheet_question("Which sheet is to be read?", grids)])


def _columns_and_rows(grid: Grid, header_row: int) -> tuple[list[Column], list[SheetRow]]:
    header = grid.rows.get(header_row, {})
    rows = [
        SheetRow(number, cells)
        for number, cells in sorted(grid.rows.items())
        # A long printout repeats its header on every page.
        if number > header_row and cells != header and not is_drawn_line(cells, under_header=number == header_row + 1)
    ]
    headings = {position: cell.text for position, cell in header.items()}
    if len(rows) > 1 and (units := units_in(rows[0].cells, header, rows[1].cells)):
        del rows[0]
        headings |= {position: f"{split_heading(headings[position])[0]} [{unit}]" for position, unit in units.items()}
    positions = sorted(set(headings).union(*(row.cells for row in rows)))
    check_limit(MAX_COLUMNS, len(positions), "columns")
    check_limit(MAX_CELLS_WITH_EMPTY, len(positions) * len(rows), "cells, empty ones included")
    return [Column.from_heading(position, headings.get(position, "")) for position in positions], rows


def _check_row_widths(rows: list[SheetRow], width: int, delimiter: str) -> None:
    """Raise SheetError for rows with a cell past the last heading.

    Such a cell means that a delimiter inside a value has shifted the cells after it.
    """
    if delimiter == "\t":
        return
    cause = "a decimal comma, or a comma in a text" if delimiter == "," else f"a “{delimiter}” in a text"
    errors = [
        CellError(
            path=f"{column_letter(last)}{row.number}",
            message=f"Row {row.number} has {last} cells and the header has {width}. If the cause is {cause}, put that "
            f"cell in double quotes; otherwise give column {column_letter(last)} a heading.",
        )
        for row in rows
        if (last := max(row.cells)) > width
    ]
    if errors:
        raise SheetError(errors)
