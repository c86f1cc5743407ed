"""`labcal calc`: evaluate a budget, fit, drift or proving document."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from labcal.cli import CommandError
from labcal.cli.read import DECIMAL_MARKS, add_sheet_options, explain, open_sheet
from labcal.gum import InputError, calculate, documents, limits
from labcal.gum.service import KINDS
from labcal.sheets import SheetError
from labcal.sheets.readings import read_points


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", choices=KINDS, help=", ".join(KINDS))
    parser.add_argument("file", metavar="FILE", help="the document, as YAML or JSON; - is standard input")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    parser.add_argument("--readings", metavar="SHEET", help="a CSV or Excel sheet whose rows are the budget's points")
    add_sheet_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Calculate the document and print its result."""
    from labcal.gum.text import result_as_text

    if arguments.readings and arguments.kind != "budget":
        raise CommandError("--readings goes with a budget only.")
    try:
        document = documents.load(_read_file(arguments.file))
        if arguments.readings:
            document["points"] = _points(document, arguments)
        elif arguments.decimal_mark:
            document.setdefault("decimal_mark", DECIMAL_MARKS[arguments.decimal_mark])
        result = calculate(arguments.kind, document)
    except InputError as error:
        raise CommandError(str(error)) from None
    # Indenting takes longer than the calculation where there are many points, and nobody reads those by eye.
    indent = 2 if len(result.get("points", ())) <= 100 else None
    print(
        json.dumps(result, ensure_ascii=False, indent=indent)
        if arguments.json
        else result_as_text(arguments.kind, result)
    )
    return 0


def _read_file(path: str) -> bytes:
    # One byte more than the limit is enough for the document to be refused.
    if path == "-":
        return sys.stdin.buffer.read(limits.DOCUMENT_BYTES + 1)
    try:
        with Path(path).open("rb") as file:
            return file.read(limits.DOCUMENT_BYTES + 1)
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from None


def _points(document: dict[str, Any], arguments: argparse.Namespace) -> list[dict[str, Any]]:
    """Return the budget's points from the sheet that `--readings` names."""
    from labcal.gum import points

    inputs = points.inputs_of(document)
    units = {fields["name"]: fields.get("unit") for fields in inputs}
    try:
        rows = read_points(open_sheet(arguments.readings, arguments, units), units)
    except SheetError as error:
        raise CommandError(f"{arguments.readings}: {explain(error)}") from None
    return points.from_rows(inputs, [row.inputs for row in rows])
