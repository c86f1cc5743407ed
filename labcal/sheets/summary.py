"""Turns a table into plain data for `labcal read`, guessing what each column holds."""

import re
from dataclasses import asdict
from typing import Any, Literal

from labcal.quantities import numbers
from labcal.sheets import dates
from labcal.sheets.errors import SheetError
from labcal.sheets.grid import Cell
from labcal.sheets.headings import Column
from labcal.sheets.table import SheetRow, Table

Kind = Literal["text", "number", "date"]

_IDENTIFIER = re.compile(
    r"seri[ae]|série|cert|zertifikat|phone|telefon|nummer|post ?code|(?<![a-z])"
    r"(?:s/?n|id|no|nr|number|code|zip|plz|tel|fax|model|type|asset|tag|version|firmware|order|part|name)(?![a-z])",
    re.IGNORECASE,
)


def summarise(table: Table) -> dict[str, Any]:
    """Return the table as data for JSON, with numbers in one spelling with all their digits, and dates in ISO form.

    A cell that is not of its column's type stays as written, and is listed under `problems`. Raises SheetError if a
    cell is ambiguous or holds a spreadsheet error.
    """
    kinds = [_column_kind(table, column) for column in table.columns]
    rows, errors, unread_cells = [], [], []
    for row in table.rows:
        cells = []
        for column, kind in zip(table.columns, kinds, strict=True):
            try:
                cells.append(_cell_text(table, row, column, kind))
            except SheetError as error:
                cells.append(row[column].text)
                unread_cells += error.errors
                if error.questions or row[column].error:
                    errors.append(error)
        rows.append(cells)
    if errors:
        raise SheetError.combine(errors)
    return {
        "kind": "sheet",
        "headers": table.headers,
        "columns": [
            {"name": column.name, "unit": column.unit, "type": kind}
            for column, kind in zip(table.columns, kinds, strict=True)
        ],
        "rows": rows,
        "problems": unread_cells,
        "source": {
            "format": table.format,
            "encoding": table.encoding,
            "delimiter": table.delimiter,
            "sheet": table.sheet,
            "sheets": table.sheets,
            "titles": table.titles,
            "header_row": table.header_row,
            "row_numbers": [row.number for row in table.rows],
            "assumptions": [asdict(assumption) for assumption in table.assumptions],
        },
    }


def _column_kind(table: Table, column: Column) -> Kind:
    """Return the type of at least half of the column's cells. Serial numbers and the like are always text."""
    cells = {cell for row in table.rows if (cell := row[column]).text}
    days = [cell for cell in cells if _is_date(cell, column)]
    if days and 2 * len(days) >= len(cells) and not (_is_identifier(column) and not _names_date(column)):
        return "date"
    if not column.unit and (_is_identifier(column) or any(re.fullmatch("0[0-9]+", cell.text) for cell in cells)):
        return "text"
    numeric = [cell for cell in cells if _is_number(cell)]
    return "number" if numeric and 2 * len(numeric) >= len(cells) else "text"


def _is_identifier(column: Column) -> bool:
    return bool(_IDENTIFIER.search(column.name)) and not re.search("value|wert|uncert", column.name, re.IGNORECASE)


def _names_date(column: Column) -> bool:
    return bool(re.search(r"dat[eu]|due|until|issued|expir|calibrated|fecha|(?<![a-z])on$", column.name, re.IGNORECASE))


def _is_date(cell: Cell, column: Column) -> bool:
    if cell.day or (_names_date(column) and not column.unit and dates.DAY_COUNT.fullmatch(cell.text)):
        return True
    return (not cell.text.isdigit() or _names_date(column)) and bool(dates.possible_dates(cell.text))


def _is_number(cell: Cell) -> bool:
    return cell.number is not None or bool(numbers.possible_readings(cell.text))


def _cell_text(table: Table, row: SheetRow, column: Column, kind: Kind) -> str:
    cell = row[column]
    if kind == "date" and cell.text and not cell.day:
        return f"{table.day(row, column)}{dates.time_of_day(cell.text)}"
    if kind == "number" and not cell.text.endswith("%"):
        return table.number(row, column) or ""
    return table.text(row, column)
