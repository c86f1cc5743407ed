"""OpenDocument spreadsheets."""

import re
from datetime import datetime
from zipfile import ZipFile

from lxml import etree

from labcal.quantities.numbers import possible_readings
from labcal.sheets.errors import SheetError
from labcal.sheets.formats import typed
from labcal.sheets.formats.package import PROTECTED, elements
from labcal.sheets.grid import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Book, Cell, refuse_above, text_cell
from labcal.sheets.guarding import trimmed

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
MOST_SPACES = 100
_WITH_UNIT = re.compile(r"(.{0,60}[0-9])\s*((?![Ee][-+]?[0-9])(?:[^\W\d]|[%°]).{0,20})")
_WHITE_SPACE = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}


def read_ods(package: ZipFile) -> Book:
    manifest = "META-INF/manifest.xml"
    if manifest in package.namelist() and any(True for _ in elements(package, manifest, "encryption-data")):
        raise SheetError(PROTECTED)
    book, number = Book("ods"), 0
    hidden_styles: set[str] = set()
    for element in elements(package, "content.xml", "table-properties", "table-row", "table"):
        if element.get(f"{TABLE}display") == "false" and element.tag.endswith("properties"):
            hidden_styles.update(value for name, value in element.getparent().items() if name.endswith("}name"))
        elif element.tag == f"{TABLE}table":
            number = 0
        elif element.tag == f"{TABLE}table-row":
            if not number:
                for table in element.iterancestors(f"{TABLE}table"):
                    hidden = table.get(f"{TABLE}style-name") in hidden_styles
                    book.add_sheet(table.get(f"{TABLE}name", ""), hidden=hidden)
            number = _read_row(element, number, book)
    return book


def _read_row(row: etree._Element, before: int, book: Book) -> int:
    """Add the row as often as it repeats, and give the number of its last repeat."""
    repeats, position = max(int(row.get(f"{TABLE}number-rows-repeated", 1)), 1), 0
    cells: dict[int, Cell] = {}
    for element in row.iterchildren(f"{TABLE}table-cell", f"{TABLE}covered-table-cell"):
        across = max(int(element.get(f"{TABLE}number-columns-repeated", 1)), 1)
        if (cell := _cell(element)).text:
            refuse_above(MOST_COLUMNS, len(cells) + across, "columns")
            cells.update(dict.fromkeys(range(position + 1, position + across + 1), cell))
        position += across
    if cells:
        refuse_above(MOST_ROWS, repeats, "rows")
        refuse_above(MOST_CELLS, repeats * len(cells), "cells")
        for number in range(before + 1, before + repeats + 1):
            for position, cell in cells.items():
                book.put(number, position, cell)
    return before + repeats


def _cell(element: etree._Element) -> Cell:
    kind = element.get(f"{OFFICE}value-type")
    shown = trimmed("\n".join(map(_text, element.iterchildren(f"{TEXT}p"))))
    if element.get(f"{CALC}value-type") == "error":
        return typed.error_cell(shown or "#N/A")
    if kind in ("float", "currency", "percentage"):
        value = float(element.attrib[f"{OFFICE}value"])
        if kind == "percentage":
            return typed.number_cell(value, _format_showing(shown.rstrip("%").strip(), 100 * value) + "%")
        if with_unit := _WITH_UNIT.fullmatch(shown):
            return typed.number_cell(value, _format_showing(with_unit[1], value))._replace(shown_unit=with_unit[2])
        return typed.number_cell(value, _format_showing(shown, value))
    if kind == "date":
        return typed.moment_cell(datetime.fromisoformat(element.attrib[f"{OFFICE}date-value"]).replace(tzinfo=None))
    if kind == "boolean":
        return typed.flag_cell(element.get(f"{OFFICE}boolean-value") == "true")
    if kind is None and not len(element) and element.get(f"{TABLE}formula"):
        return typed.uncalculated_cell()
    return text_cell(shown or element.get(f"{OFFICE}string-value", ""))


def _format_showing(shown: str, value: float) -> str:
    """The number format that would show the value as the file's own text for the cell does."""
    if re.fullmatch("0[0-9 /-]*[0-9]", shown) and value.is_integer():
        return re.sub("[0-9]", "0", shown)
    for number in possible_readings(shown).values():
        if abs(float(number) - value) <= 1e-14 * abs(value):
            mantissa, _, exponent = number.lower().partition("e")
            return "0." + "0" * len(mantissa.partition(".")[2]) + ("E+00" if exponent else "")
    return "General"


def _text(element: etree._Element) -> str:
    if element.tag in _WHITE_SPACE:
        return _WHITE_SPACE[element.tag] * min(int(element.get(f"{TEXT}c", 1)), MOST_SPACES)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
