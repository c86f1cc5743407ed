"""Reads CSV, TSV and pasted text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from labcal.sheets.errors import SheetError
from labcal.sheets.grid import MAX_CELLS, MAX_ROWS, Book, Cell, check_limit, text_cell
from labcal.sheets.header_row import MAX_ROWS_SEARCHED, is_value
from labcal.sheets.headings import is_expected

# In order of preference: a comma also stands inside numbers and names, a tab hardly ever.
DELIMITERS = "\t;,|"
SAMPLE_CHARACTERS = 100_000
# Lone surrogates, which no decoded text holds.
_ONE_COLUMN = "\ud800"
_END = "\ud801"
_DECLARATION = re.compile(r'"?sep=([^"\r\n])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def read_delimited(book: Book, text: str, *, expected: frozenset[str], has_header: bool) -> None:
    """Find the text's delimiter, and add its cells to the book as one sheet."""
    if not text.strip(DELIMITERS + " \r\n"):
        return
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    elif has_header:
        delimiter = _find_delimiter(text[:SAMPLE_CHARACTERS], expected)
    else:
        delimiter = next((candidate for candidate in "\t;" if candidate in text), _ONE_COLUMN)
    book.delimiter = None if delimiter == _ONE_COLUMN else delimiter
    book.format = "tsv" if delimiter == "\t" else "csv"
    book.add_sheet()
    check_limit(10 * MAX_ROWS, max(text.count("\n"), text.count("\r")), "lines")
    check_limit(3 * MAX_CELLS, text.count(delimiter), "cells, empty ones included")
    number, fields = 0, [_END]
    try:
        for number, fields in enumerate(_records(text, delimiter), start=1):
            for position, field in enumerate(fields, start=1):
                if field and field != _END:
                    book.put(number, position, _cell(field))
    except csv.Error as error:
        raise SheetError(f"Row {number + 1} cannot be read: {error}. Look for a quotation mark left open.") from None
    if fields != [_END]:
        raise SheetError(f"Row {number} opens a quotation mark that is never closed.")


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    """Yield the records, and then `[_END]`, unless an open quotation mark has swallowed it."""
    # CR CR LF is what a program writes that adds CR LF to a file opened as text on Windows.
    lines = io.StringIO(
        text.replace("\r\r\n", "\r\n") if text.count("\r\r\n") == text.count("\n") else text, newline=""
    )
    return csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)


def _cell(field: str) -> Cell:
    # ="00123" is how many programs keep Excel from dropping the zeros.
    match = _TEXT_FORMULA.fullmatch(field)
    return Cell(match[1], marked_as_text=True) if match else text_cell(field)


def _find_delimiter(sample: str, expected: frozenset[str]) -> str:
    scores = {
        candidate: _score(sample, candidate, expected)
        for candidate in (*DELIMITERS, _ONE_COLUMN)
        if candidate in sample + _ONE_COLUMN
    }
    return max(scores, key=lambda candidate: scores[candidate])


def _score(sample: str, delimiter: str, expected: frozenset[str]) -> tuple[int, float]:
    """Return how many expected headings the delimiter gives, and how well the rows then fit under a header."""
    records = (fields for fields in _records(sample, delimiter) if fields != [_END] and any(map(str.strip, fields)))
    rows = list(islice(records, 2 * MAX_ROWS_SEARCHED))
    matches = max((sum(is_expected(field, expected) for field in row) for row in rows[:MAX_ROWS_SEARCHED]), default=0)
    best = 0.0 if delimiter == _ONE_COLUMN else -1.0
    for index, header in enumerate(rows[:MAX_ROWS_SEARCHED]):
        headings = [field.strip() for field in header if field.strip()]
        below = rows[index + 1 :]
        if len(header) < 2 or (below and len(below[0]) < 2) or (index and not below):
            continue
        # The first row is the header even where its headings are numbers, as in `Point;1;2;3`.
        if all(map(is_value, headings)) or (index and any(map(is_value, headings))):
            continue
        fitting = sum(len(row) > 1 and not any(map(str.strip, row[len(header) :])) for row in below)
        best = max(best, 1 + fitting - 2 * (len(below) - fitting), 0.5)
    return matches, best
