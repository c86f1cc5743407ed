"""Reads OpenDocument spreadsheets."""

import re
from datetime import datetime
from zipfile import ZipFile

from lxml import etree

from labcal.quantities.numbers import possible_readings
from labcal.sheets.errors import SheetError
from labcal.sheets.escaping import strip_invisible
from labcal.sheets.formats import typed_cells
from labcal.sheets.formats.package import PROTECTED, iter_elements
from labcal.sheets.grid import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Book, Cell, check_limit, text_cell

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
MAX_SPACES = 100
_WITH_UNIT = re.compile(r"(.{0,60}[0-9])\s*((?![Ee][-+]?[0-9])(?:[^\W\d]|[%°]).{0,20})")
_WHITE_SPACE = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}


def read_ods(package: ZipFile) -> Book:
    manifest = "META-INF/manifest.xml"
    if manifest in package.namelist() and any(True for _ in iter_elements(package, manifest, "encryption-data")):
        raise SheetError(PROTECTED)
    book, number = Book("ods"), 0
    hidden_styles: set[str] = set()
    for element in iter_elements(package, "content.xml", "table-properties", "table-row", "table"):
        if element.get(f"{TABLE}display") == "false" and element.tag.endswith("properties"):
            hidden_styles.update(value for name, value in element.getparent().items() if name.endswith("}name"))
        elif element.tag == f"{TABLE}table":
            number = 0
        elif element.tag == f"{TABLE}table-row":
            if not number:
                # A sheet starts with its first row.
                for table in element.iterancestors(f"{TABLE}table"):
                    hidden = table.get(f"{TABLE}style-name") in hidden_styles
                    book.add_sheet(table.get(f"{TABLE}name", ""), hidden=hidden)
            number = _read_row(element, number, book)
    return book


def _read_row(row: etree._Element, previous_number: int, book: Book) -> int:
    """Add the row as often as it repeats, and return the row number of its last repeat."""
    repeats, position = max(int(row.get(f"{TABLE}number-rows-repeated", 1)), 1), 0
    cells: dict[int, Cell] = {}
    for element in row.iterchildren(f"{TABLE}table-cell", f"{TABLE}covered-table-cell"):
        column_repeats = max(int(element.get(f"{TABLE}number-columns-repeated", 1)), 1)
        if (cell := _cell(element)).text:
            check_limit(MAX_COLUMNS, len(cells) + column_repeats, "columns")
            cells.update(dict.fromkeys(range(position + 1, position + column_repeats + 1), cell))
        position += column_repeats
    if cells:
        check_limit(MAX_ROWS, repeats, "rows")
        check_limit(MAX_CELLS, repeats * len(cells), "cells")
        for number in range(previous_number + 1, previous_number + repeats + 1):
            for position, cell in cells.items():
                book.put(number, position, cell)
    return previous_number + repeats


def _cell(element: etree._Element) -> Cell:
    kind = element.get(f"{OFFICE}value-type")
    displayed = strip_invisible("\n".join(map(_text, element.iterchildren(f"{TEXT}p"))))
    if element.get(f"{CALC}value-type") == "error":
        return typed_cells.error_cell(displayed or "#N/A")
    if kind in ("float", "currency", "percentage"):
        value = float(element.attrib[f"{OFFICE}value"])
        if kind == "percentage":
            return typed_cells.number_cell(value, _format_showing(displayed.rstrip("%").strip(), 100 * value) + "%")
        if with_unit := _WITH_UNIT.fullmatch(displayed):
            return typed_cells.number_cell(value, _format_showing(with_unit[1], value))._replace(
                format_unit=with_unit[2]
            )
        return typed_cells.number_cell(value, _format_showing(displayed, value))
    if kind == "date":
        return typed_cells.datetime_cell(
            datetime.fromisoformat(element.attrib[f"{OFFICE}date-value"]).replace(tzinfo=None)
        )
    if kind == "boolean":
        return typed_cells.boolean_cell(element.get(f"{OFFICE}boolean-value") == "true")
    if kind is None and not len(element) and element.get(f"{TABLE}formula"):
        return typed_cells.uncalculated_cell()
    return text_cell(displayed or element.get(f"{OFFICE}string-value", ""))


def _format_showing(displayed: str, value: float) -> str:
    """Return the number format that would display the value as the file's own text for the cell does."""
    if re.fullmatch("0[0-9 /-]*[0-9]", displayed) and value.is_integer():
        return re.sub("[0-9]", "0", displayed)
    for number in possible_readings(displayed).values():
        if abs(float(number) - value) <= 1e-14 * abs(value):
            mantissa, _, exponent = number.lower().partition("e")
            return "0." + "0" * len(mantissa.partition(".")[2]) + ("E+00" if exponent else "")
    return "General"


def _text(element: etree._Element) -> str:
    if element.tag in _WHITE_SPACE:
        return _WHITE_SPACE[element.tag] * min(int(element.get(f"{TEXT}c", 1)), MAX_SPACES)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
