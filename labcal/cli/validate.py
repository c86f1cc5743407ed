"""`labcal validate`: run the published examples and print the report. The exit status is 1 if any value differs."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from labcal.cli import CommandError
from labcal.validation import validate

HEADINGS = {"quantity": "", "expected": "Expected", "tolerance": "Tolerance", "found": "Found", "verdict": "Verdict"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="also write the report as a PDF")


def _print(report: dict[str, Any]) -> None:
    print(f"Validation of labcal's calculations, {report['at']}\n")
    for name, version in report["versions"]:
        print(f"  {name:<21}{version}")
    rows = [HEADINGS, *(row for example in report["examples"] for row in example["rows"])]
    widths = {key: max(len(row[key]) for row in rows) for key in HEADINGS}
    for example in report["examples"]:
        print(f"\n{example['title']} ({example['source']})")
        for row in (HEADINGS, *example["rows"]):
            print("  " + "  ".join(row[key].ljust(width) for key, width in widths.items()).rstrip())
    verdict = "PASSED" if report["passed"] else "FAILED"
    print(
        f"\n{verdict}: {len(report['examples'])} examples, {report['checks']} values, {report['differences']} differ."
    )


def _write_pdf(report: dict[str, Any], file: Path) -> None:
    from labcal.cli.startup import has_tables, start_django

    start_django()
    from labcal.lab.models import Lab
    from labcal.lab.services.validation import report_pdf

    try:
        file.write_bytes(report_pdf(report, Lab.get() if has_tables() else Lab(name="labcal")))
    except OSError as error:
        raise CommandError(f"Cannot write {file}: {error}") from None


def run(arguments: Namespace) -> int:
    report = validate()
    _print(report)
    if arguments.pdf:
        _write_pdf(report, arguments.pdf)
    return 0 if report["passed"] else 1
