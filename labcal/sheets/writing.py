"""Writes CSV and xlsx files, one row at a time."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from labcal.sheets.errors import SheetError
from labcal.sheets.escaping import escape, strip_invisible

Value = str | Decimal | int | bool | date | datetime | None

CHUNK_CHARACTERS = 64 * 1024
# Excel's own limits.
XLSX_ROWS = 1_048_576
XLSX_CELL_CHARACTERS = 32_767
XLSX_DIGITS = 15
XLSX_DECIMALS = 30
XLSX_FIRST_DAY = date(1900, 3, 1)

# ECMA-376 part 1, 22.9.2.19: what XML cannot hold is written _xHHHH_, and so is an underscore that looks like that.
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[Value]]) -> Iterator[bytes]:
    """Yield a CSV file in pieces. It starts with a byte-order mark, without which Excel misreads UTF-8."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    for row in chain([header], rows):
        cells = [escape(value) if isinstance(value, str) else _cell_text(value) for value in row]
        # Where the list separator is a semicolon, an unquoted `a;=1+1` would open as two cells, one a formula.
        quote_all = any(";" in cell or "\t" in cell for cell in cells)
        csv.writer(buffer, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL).writerow(cells)
        if buffer.tell() >= CHUNK_CHARACTERS:
            yield buffer.getvalue().encode(errors="replace")
            buffer = io.StringIO()
    yield buffer.getvalue().encode(errors="replace")


def write_xlsx(header: Sequence[str], rows: Iterable[Sequence[Value]], file: IO[bytes], *, title: str) -> None:
    """Write a workbook of one sheet. Raises `SheetError` where Excel could not hold the rows whole."""
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet(re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", title)[:31].strip(" '") or "Sheet")
    sheet.freeze_panes = "A2"
    for position, heading in enumerate(header, start=1):
        sheet.column_dimensions[get_column_letter(position)].width = min(max(len(heading) + 4, 18), 50)
    headings = [_xlsx_cell(sheet, heading) for heading in header]
    for cell in filter(None, headings):
        cell.font = Font(name="Calibri", size=11, bold=True)
    sheet.append(headings)
    try:
        for number, row in enumerate(rows, start=2):
            if number > XLSX_ROWS:
                raise SheetError(f"An xlsx sheet holds at most {XLSX_ROWS} rows. Export as CSV.")
            sheet.append([_xlsx_cell(sheet, value) for value in row])
    finally:
        # Saving is also what removes openpyxl's temporary file.
        workbook.save(file)


def _cell_text(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat(sep=" ", timespec="seconds")
    if isinstance(value, Decimal) and value.is_finite() and -XLSX_DECIMALS <= int(value.as_tuple().exponent) <= 0:
        return format(value, "f")
    return str(value)


def _xlsx_cell(sheet: Any, value: Value) -> Any:
    if value is None or value == "":
        return None
    if isinstance(value, bool):
        return WriteOnlyCell(sheet, value)
    number_format = None if isinstance(value, str) else _number_format(value)
    if number_format is None:
        return _text_cell(sheet, _cell_text(value))
    cell = WriteOnlyCell(sheet, value.replace(tzinfo=None, microsecond=0) if isinstance(value, datetime) else value)
    cell.number_format = number_format
    return cell


def _number_format(value: Decimal | int | date) -> str | None:
    """Return the number format that shows the value unchanged, or None if it must be written as text."""
    if isinstance(value, datetime):
        return "yyyy-mm-dd hh:mm:ss" if value.date() >= XLSX_FIRST_DAY else None
    if isinstance(value, date):
        return "yyyy-mm-dd" if value >= XLSX_FIRST_DAY else None
    number = Decimal(value)
    _, digits, exponent = number.as_tuple()
    if not isinstance(exponent, int) or len(digits) > XLSX_DIGITS or abs(number.adjusted()) > 300:
        return None
    if -XLSX_DECIMALS <= exponent <= 0:
        return ("0." + "0" * -exponent).rstrip(".")
    return ("0." + "0" * (len(digits) - 1)).rstrip(".") + "E+00"


def _text_cell(sheet: Any, text: str) -> Any:
    escaped = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(escaped) > XLSX_CELL_CHARACTERS:
        raise SheetError(f"An xlsx cell holds at most {XLSX_CELL_CHARACTERS} characters. Export as CSV.")
    cell = WriteOnlyCell(sheet, escaped)
    cell.data_type = "s"
    cell.number_format = "@"
    if escape(text) != text or strip_invisible(text) != text:
        cell.quotePrefix = True
    return cell
