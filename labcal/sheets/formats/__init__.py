"""One reader for each file format, chosen by the file's content."""

from labcal.sheets.errors import SheetError
from labcal.sheets.formats.delimited import read_delimited
from labcal.sheets.formats.encodings import decode
from labcal.sheets.formats.ods import read_ods
from labcal.sheets.formats.package import open_package
from labcal.sheets.formats.xls import read_xls
from labcal.sheets.formats.xlsx import read_xlsx
from labcal.sheets.grid import Book

SAVE_AS = "Save it as xlsx, ods or CSV."
_OTHER_FORMATS = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"\x1f\x8b": "an archive"}
_MARKUP = ("<?xml", "<html", "<!doctype", "<table", "<meta")


def read_book(
    data: bytes | str, filename: str, *, encoding: str | None, expected: frozenset[str], has_header: bool
) -> Book:
    """Return the sheets of a file or of pasted text. `expected` holds the keys of the expected headings."""
    book = Book("csv")
    if isinstance(data, bytes):
        if data.startswith(b"PK\x03\x04"):
            return _read_package(data)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            return read_xls(data)
        for signature, kind in _OTHER_FORMATS.items():
            if data.startswith(signature):
                raise SheetError(f"The file is {kind}, not a spreadsheet.")
        data, book.encoding, book.assumptions = decode(data, encoding)
    text = data.lstrip("\ufeff")
    if text[:200].lstrip().lower().startswith(_MARKUP):
        raise SheetError(f"{filename or 'The file'} is a web page or XML, not a spreadsheet. {SAVE_AS}")
    read_delimited(book, text, expected=expected, has_header=has_header)
    return book


def _read_package(data: bytes) -> Book:
    with open_package(data) as package:
        names = package.namelist()
        if "xl/workbook.xml" in names:
            return read_xlsx(package)
        if "content.xml" in names:
            return read_ods(package)
    raise SheetError(f"The file is an archive or a document of another kind, not a spreadsheet. {SAVE_AS}")
