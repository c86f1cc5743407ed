"""`labcal read`: what the importer sees in a spreadsheet or a Digital Calibration Certificate."""

import argparse
import json
import shlex
from collections.abc import Iterable
from pathlib import Path

from labcal.cli import CommandError
from labcal.cli.read_report import certificate_report, sheet_report
from labcal.dcc import DccError, certificate_xml, read_dcc
from labcal.dcc import summary as dcc_summary
from labcal.dcc.pdf_attachment import is_pdf
from labcal.dcc.tree import is_xml
from labcal.quantities.numbers import MARK_NAMES, DecimalMark
from labcal.sheets import SheetError, Table, read_table
from labcal.sheets import summary as sheet_summary
from labcal.sheets.dates import ORDERS
from labcal.sheets.grid import MAX_BYTES

SHEET_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".ods")
DECIMAL_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ",", ".": ".", ",": ","}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a DCC (XML, or attached to a PDF), or a CSV, TSV, xlsx, xls or ods file"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_sheet_options(parser)


def run(arguments: argparse.Namespace) -> int:
    data = _read_file(arguments.file)
    suffix = Path(arguments.file).suffix.lower()
    try:
        if suffix == ".xml" or ((is_xml(data) or is_pdf(data)) and suffix not in SHEET_SUFFIXES):
            summary, report = dcc_summary.summarise(read_dcc(certificate_xml(data))), certificate_report
        else:
            summary, report = sheet_summary.summarise(_read_table(data, arguments.file, arguments)), sheet_report
    except SheetError as error:
        raise CommandError(f"{arguments.file}: {explain(error)}") from None
    except DccError as error:
        raise CommandError(f"{arguments.file}: {error}") from None
    print(json.dumps(summary, ensure_ascii=False, indent=2) if arguments.json else "\n".join(report(summary)))
    return 0


def add_sheet_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how to read an ambiguous sheet."""
    options = parser.add_argument_group("for a sheet that is ambiguous")
    options.add_argument("--decimal-mark", choices=DECIMAL_MARKS, metavar="{point,comma}", help="how to read 1,500")
    options.add_argument("--date-order", choices=ORDERS, help="how to read 03/04/2026")
    options.add_argument("--encoding", metavar="NAME", help="the code page of a text file, such as cp1250")
    options.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    options.add_argument("--header-row", type=int, metavar="N", help="the row that holds the headings")


def open_sheet(path: str | Path, arguments: argparse.Namespace, expected_headers: Iterable[str] = ()) -> Table:
    """Return the file as a table, read with the options of `add_sheet_options`."""
    return _read_table(_read_file(path), path, arguments, expected_headers)


def explain(error: SheetError) -> str:
    """Return the error's text, followed by the options that would answer its questions."""
    lines = [str(error)]
    for question in error.questions:
        lines.append(question.prompt)
        for value, label in question.choices:
            answer = MARK_NAMES[value] if question.option == "decimal_mark" else shlex.quote(value)
            flag = f"  --{question.option.replace('_', '-')} {answer}"
            lines.append(flag if label == value else f"{flag}   {label}")
    return "\n".join(lines)


def _read_file(path: str | Path) -> bytes:
    try:
        # One byte more than the limit is enough for the readers to refuse the file.
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from None


def _read_table(data: bytes, path: str | Path, arguments: argparse.Namespace, expected: Iterable[str] = ()) -> Table:
    return read_table(
        data,
        Path(path).name,
        decimal_mark=DECIMAL_MARKS.get(arguments.decimal_mark),
        date_order=arguments.date_order,
        encoding=arguments.encoding,
        sheet=arguments.sheet,
        header_row=arguments.header_row,
        expected_headers=expected,
    )
