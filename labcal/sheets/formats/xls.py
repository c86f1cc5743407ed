"""Reads Excel 97–2003 workbooks."""

import io

import xlrd

from labcal.sheets.errors import SheetError
from labcal.sheets.formats import typed_cells
from labcal.sheets.formats.package import DAMAGED, PROTECTED
from labcal.sheets.formats.xlsx import BUILT_IN_FORMATS
from labcal.sheets.grid import Book, Cell, text_cell


def read_xls(data: bytes) -> Book:
    # An xlsx file with a password is wrapped in the container that xls uses.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise SheetError(PROTECTED)
    book = Book("xls")
    try:
        with xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        ) as workbook:
            for index in range(workbook.nsheets):
                _read_sheet(workbook, workbook.sheet_by_index(index), book)
                workbook.unload_sheet(index)
    except SheetError:
        raise
    # For a damaged file, xlrd raises whatever error the damage happens to cause.
    except Exception as error:
        raise SheetError(PROTECTED if "encrypted" in str(error) else DAMAGED) from error
    return book


def _read_sheet(workbook: xlrd.Book, sheet: xlrd.sheet.Sheet, book: Book) -> None:
    book.add_sheet(sheet.name, hidden=bool(sheet.visibility))
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                book.put(row + 1, column + 1, _cell(workbook, sheet.cell(row, column)))


def _cell(workbook: xlrd.Book, cell: xlrd.sheet.Cell) -> Cell:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return text_cell(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return typed_cells.boolean_cell(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return typed_cells.error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    key = workbook.xf_list[cell.xf_index].format_key
    number_format = workbook.format_map[key].format_str or BUILT_IN_FORMATS.get(key, "General")
    return typed_cells.number_cell(
        cell.value, number_format, typed_cells.EPOCH_1904 if workbook.datemode else typed_cells.EPOCH_1900
    )
