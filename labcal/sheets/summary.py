"""A table as plain data, for a reader who has not said what each column holds."""

import re
from dataclasses import asdict
from typing import Any, Literal

from labcal.quantities import numbers
from labcal.sheets import dates
from labcal.sheets.errors import SheetError
from labcal.sheets.grid import Cell
from labcal.sheets.headings import Column
from labcal.sheets.table import Row, Table

Kind = Literal["text", "number", "date"]

_IDENTIFIER = re.compile(
    r"seri[ae]|série|cert|zertifikat|phone|telefon|nummer|post ?code|(?<![a-z])"
    r"(?:s/?n|id|no|nr|number|code|zip|plz|tel|fax|model|type|asset|tag|version|firmware|order|part|name)(?![a-z])",
    re.IGNORECASE,
)


def summarise(table: Table) -> dict[str, Any]:
    """Numbers are in one spelling with all their digits, and dates in ISO form. Raises `SheetError` where in doubt.

    A cell that is not what the rest of its column is stays as written, and is listed under `problems`.
    """
    kinds = [kind_of(table, column) for column in table.columns]
    rows, errors, problems = [], [], []
    for row in table.rows:
        cells = []
        for column, kind in zip(table.columns, kinds, strict=True):
            try:
                cells.append(_shown(table, row, column, kind))
            except SheetError as error:
                cells.append(row[column].text)
                problems += error.errors
                if error.questions or row[column].fault:
                    errors.append(error)
        rows.append(cells)
    if errors:
        raise SheetError.joining(errors)
    return {
        "kind": "sheet",
        "headers": table.headers,
        "columns": [
            {"name": column.name, "unit": column.unit, "type": kind}
            for column, kind in zip(table.columns, kinds, strict=True)
        ],
        "rows": rows,
        "problems": problems,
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


def kind_of(table: Table, column: Column) -> Kind:
    """What at least half of the column's cells are. Serial numbers and the like are text, however they look."""
    cells = {cell for row in table.rows if (cell := row[column]).text}
    days = [cell for cell in cells if _is_date(cell, column)]
    if days and 2 * len(days) >= len(cells) and not (_is_identifier(column) and not _names_date(column)):
        return "date"
    if not column.unit and (_is_identifier(column) or any(re.fullmatch("0[0-9]+", cell.text) for cell in cells)):
        return "text"
    found = [cell for cell in cells if _is_number(cell)]
    return "number" if found and 2 * len(found) >= len(cells) else "text"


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


def _shown(table: Table, row: Row, column: Column, kind: Kind) -> str:
    cell = row[column]
    if kind == "date" and cell.text and not cell.day:
        return f"{table.day(row, column)}{dates.time_of_day(cell.text)}"
    if kind == "number" and not cell.text.endswith("%"):
        return table.number(row, column) or ""
    return table.text(row, column)
