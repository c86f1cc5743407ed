"""Reads Office Open XML workbooks.

The XML is read directly. The libraries either keep every empty cell, so that one distant cell exhausts the memory, or
cannot tell a formula that was never calculated from an empty cell.
"""

import posixpath
import re
from dataclasses import dataclass, field
from datetime import datetime
from zipfile import ZipFile

from lxml import etree

from labcal.sheets.formats import typed_cells
from labcal.sheets.formats.package import iter_elements
from labcal.sheets.grid import MAX_CELLS, Book, Cell, check_limit, text_cell

# ECMA-376 part 1, 18.8.30, reduced to what matters here. The dates from 27 on are East Asian.
BUILT_IN_FORMATS = (
    {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 39: "0.00", 40: "0.00", 48: "0.0E+0"}
    | dict.fromkeys((14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
    | dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47), "hh:mm:ss")
)
_ESCAPE = re.compile("_x((?![dD][89a-fA-F])[0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


@dataclass
class _Workbook:
    epoch: datetime = typed_cells.EPOCH_1900
    strings: list[str] = field(default_factory=list)
    styles: list[tuple[str, bool]] = field(default_factory=list)
    """The number format of each style, and whether it marks its cell as text."""


def read_xlsx(package: ZipFile) -> Book:
    parts, workbook, book = {}, _Workbook(), Book("xlsx")
    for relation in iter_elements(package, "xl/_rels/workbook.xml.rels", "Relationship"):
        part = posixpath.normpath(posixpath.join("/xl", relation.attrib["Target"])).lstrip("/")
        kind = relation.attrib["Type"].rpartition("/")[2]
        if kind == "worksheet":
            parts[relation.attrib["Id"]] = part
        elif kind == "styles" and not workbook.styles:
            workbook.styles = _styles(package, part)
        elif kind == "sharedStrings" and not workbook.strings and part in package.namelist():
            for item in iter_elements(package, part, "si"):
                workbook.strings.append(_string(item))
                check_limit(MAX_CELLS, len(workbook.strings), "cells")
    unread = set(parts.values())
    for element in iter_elements(package, "xl/workbook.xml", "workbookPr", "sheet"):
        if element.get("date1904") in _TRUE:
            workbook.epoch = typed_cells.EPOCH_1904
        sheet_part = next((parts.get(value) for name, value in element.items() if name.endswith("}id")), None)
        if sheet_part in unread:
            unread.remove(sheet_part)
            book.add_sheet(element.attrib["name"], hidden=element.get("state", "visible") != "visible")
            _read_sheet(package, sheet_part, workbook, book)
    return book


def _styles(package: ZipFile, part: str) -> list[tuple[str, bool]]:
    formats, styles = dict(BUILT_IN_FORMATS), []
    for group in iter_elements(package, part, "numFmts", "cellXfs"):
        for style in group.iterchildren("{*}numFmt"):
            formats[int(style.attrib["numFmtId"])] = style.get("formatCode", "")[:255]
        for style in group.iterchildren("{*}xf"):
            styles.append((formats.get(int(style.get("numFmtId", 0)), "General"), style.get("quotePrefix") in _TRUE))
    return styles


def _read_sheet(package: ZipFile, part: str, workbook: _Workbook, book: Book) -> None:
    number = 0
    for row in iter_elements(package, part, "row"):
        number, position = int(row.get("r", number + 1)), 0
        for element in row.iterchildren("{*}c"):
            position = _position(element.get("r", "")) or position + 1
            if len(element):
                book.put(number, position, _cell(element, workbook))


def _position(address: str) -> int:
    """Return the column's position for an address such as C7, or 0 if there is no address."""
    position = 0
    for letter in address.rstrip("0123456789")[:3].upper():
        position = 26 * position + ord(letter) - ord("A") + 1
    return max(position, 0)


def _string(item: etree._Element) -> str:
    # rPh holds the pronunciation of Japanese text, which is not part of it.
    text = "".join(run.text or "" for run in item.iter("{*}t") if not run.getparent().tag.endswith("rPh"))
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)


def _cell(element: etree._Element, workbook: _Workbook) -> Cell:
    kind, style = element.get("t", "n"), int(element.get("s", 0))
    number_format, marked = workbook.styles[style] if style < len(workbook.styles) else ("General", False)
    value = _string(element) if kind == "inlineStr" else next((v.text for v in element.iterchildren("{*}v")), None)
    if not value:
        is_formula = element.find("{*}f") is not None
        return typed_cells.uncalculated_cell() if is_formula and kind != "str" else Cell()
    if kind == "n":
        return typed_cells.number_cell(float(value), number_format, workbook.epoch)
    if kind == "b":
        return typed_cells.boolean_cell(value in _TRUE)
    if kind == "e":
        return typed_cells.error_cell(value)
    if kind == "d" and "-" in value[:5]:
        return typed_cells.datetime_cell(datetime.fromisoformat(value).replace(tzinfo=None))
    text = workbook.strings[int(value)] if kind == "s" else value
    return Cell(text, marked_as_text=True) if marked else text_cell(text)
