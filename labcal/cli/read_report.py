"""What `labcal read` prints without `--json`."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

_CERTIFICATE_LABELS = {
    "certificate_number": "Certificate",
    "schema_version": "DCC version",
    "lab_name": "Laboratory",
    "customer_name": "Customer",
    "begin_date": "Begun",
    "calibration_date": "Calibrated",
    "issue_date": "Issued",
    "recalibration_date": "Recalibration",
}
_PER_POINT_LABELS = {
    "units": "unit",
    "expanded_uncertainties": "U",
    "standard_uncertainties": "u",
    "k": "k",
    "coverage_probability": "p",
    "conformity_as_written": "conformity",
}


def sheet_report(summary: dict[str, Any]) -> Iterator[str]:
    """Yield the lines that describe a sheet's summary."""
    source = summary["source"]
    described = ", ".join(filter(None, (source["format"], source["encoding"], source["sheet"])))
    yield f"{described}; rows: {len(summary['rows'])}"
    for assumption in source["assumptions"]:
        yield f"{assumption['prompt']} To change that, give --{assumption['option']}."
    for title in source["titles"]:
        yield _printable(f"Above the header: {title}")
    yield ""
    heading = [["Row", *summary["headers"]], ["", *(f"({column['type']})" for column in summary["columns"])]]
    rows = [[str(number), *row] for number, row in zip(source["row_numbers"], summary["rows"], strict=True)]
    yield from _align(heading + rows)
    if summary["problems"]:
        yield "\nNot read:"
        yield from (f"  {error['message']}" for error in summary["problems"])


def certificate_report(summary: dict[str, Any]) -> Iterator[str]:
    """Yield the lines that describe a certificate's summary."""
    facts = [[label, summary[key]] for key, label in _CERTIFICATE_LABELS.items() if summary[key]]
    for item in summary["items"]:
        described = (item[key] for key in ("name", "manufacturer", "model", "serial_number"))
        facts.append(["Item", ", ".join(filter(None, described))])
    yield from _align(facts)
    for result in summary["results"] + summary["as_found_results"]:
        yield ""
        yield _printable(f"{'As found' if result['as_found'] else 'Result'}: {result['name']}")
        yield from _align([["", *line] for quantity in result["quantities"] for line in _quantity_rows(quantity)])
    if summary["problems"]:
        yield "\nNot read:"
        yield from (_printable(f"  Line {warning['line']}: {warning['message']}") for warning in summary["problems"])


def _quantity_rows(quantity: dict[str, Any], indent: str = "") -> Iterator[list[str]]:
    """Yield the table rows of a quantity: its values, their uncertainties, its other units and its limits."""
    unit = quantity["unit_symbol"] or quantity["unit"]
    # The same values in another unit have no "name" key.
    default_name = "value" if "name" in quantity else "or"
    name = quantity.get("name") or quantity.get("refType") or default_name
    yield [f"{indent}{name} [{unit}]" if unit else indent + name, *(quantity["values"] or quantity.get("texts", []))]
    for key, label in _PER_POINT_LABELS.items():
        if quantity.get(key):
            yield [f"{indent}  {label}", *(entry or "" for entry in quantity[key])]
    for other in (*quantity.get("hybrid_alternatives", ()), *quantity.get("limits", {}).values()):
        yield from _quantity_rows(other, indent + "  ")


def _printable(text: str) -> str:
    """Return the text without control characters, so that a file cannot send commands to the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _align(rows: list[list[str]]) -> Iterator[str]:
    widths = [min(max(map(len, column)), 60) for column in zip_longest(*rows, fillvalue="")]
    for row in rows:
        yield _printable("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=False)).rstrip())
