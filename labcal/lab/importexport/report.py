"""Turns a plan into the report that is stored with an import, and that the page and the API show.

Reports are stored, so their keys never change. One that the first release stored has no `messages`.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator
from typing import Any

from labcal.lab.importexport.plan import Plan
from labcal.lab.importexport.sheet import Sheet, SheetEntry
from labcal.messages import Message, texts, warning
from labcal.sheets import Column, Question, SheetError

MAX_LISTED = 200
MAX_NAMES = 20
MAX_EXAMPLES = 3


def empty_report() -> dict[str, Any]:
    lists = ("errors", "questions", "assumptions", "notes", "messages", "columns", "records", "sheets")
    counts = ("error_count", "created", "changed", "unchanged")
    return {**{name: [] for name in lists}, **dict.fromkeys(counts, 0), "source": "", "fingerprint": ""}


def unreadable_report(error: SheetError) -> dict[str, Any]:
    """Return the report of a file that could not be read as a table."""
    errors = {"errors": error.errors[:MAX_LISTED], "error_count": len(error.errors)}
    return empty_report() | errors | {"questions": question_list(error.questions)}


def plan_report(plan: Plan) -> dict[str, Any]:
    """Return the report of a plan. Its `fingerprint` changes whenever what would be written does."""
    sheet, written = plan.sheet, plan.to_write
    records = [_record(plan, entry) for entry in written]
    warnings = [*_addition_warnings(plan), *sheet.warnings][:MAX_LISTED]
    return {
        "errors": [error for _, error in sorted(sheet.errors, key=lambda pair: pair[0])[:MAX_LISTED]],
        "error_count": len(sheet.errors),
        "questions": question_list(sheet.questions.values()),
        "assumptions": question_list(sheet.table.assumptions),
        "notes": texts(warnings),
        "messages": [message.as_dict() for message in warnings],
        "columns": [_column(sheet, column) for column in sheet.all_columns],
        # Changes come first: they are what can do harm.
        "records": sorted(records, key=lambda record: record["action"] != "change")[:MAX_LISTED],
        "sheets": sheet.table.sheets,
        "created": sum(not entry.stored for entry in written),
        "changed": sum(bool(entry.stored) for entry in written),
        "unchanged": sum(bool(entry.stored and not entry.changes) for entry in plan.entries),
        "source": _source(sheet),
        "fingerprint": hashlib.sha256(json.dumps([records, len(plan.added)]).encode()).hexdigest(),
    }


def with_warning(report: dict[str, Any], message: Message) -> dict[str, Any]:
    """Return the report with this warning before its others."""
    return report | {"notes": [message.text, *report["notes"]], "messages": [message.as_dict(), *report["messages"]]}


def question_list(questions: Iterable[Question]) -> list[dict[str, Any]]:
    """Return the questions as reports and the API hold them."""
    return [
        {
            "option": question.option,
            "prompt": question.prompt,
            "choices": [{"value": value, "label": label} for value, label in question.choices],
        }
        for question in questions
    ]


def _record(plan: Plan, entry: SheetEntry) -> dict[str, Any]:
    return {
        "row": entry.row.number,
        "action": "change" if entry.stored else "create",
        "label": str(entry.stored or plan.layout.label(entry)),
        "changes": [change._asdict() for change in entry.changes],
    }


def _column(sheet: Sheet, column: Column) -> dict[str, Any]:
    cells = dict.fromkeys(row[column].text[:60].replace("\0", "") for row in sheet.table.rows[:50])
    return {
        "letter": column.letter,
        "heading": column.heading.replace("\0", ""),
        "field": next((name for name, matched in sheet.columns.items() if matched == column), ""),
        "examples": [text for text in cells if text][:MAX_EXAMPLES],
    }


def _addition_warnings(plan: Plan) -> Iterator[Message]:
    for model, index in plan.sheet.name_indexes.items():
        if not index.added:
            continue
        count, meta = len(index.added), model._meta
        names = [record.name for record in index.added[:MAX_NAMES]]
        if count > MAX_NAMES:
            names.append("…")
        yield warning(
            "import-creates-related",
            "The import also creates {count} {kind}: {names}",
            count=count,
            model=meta.label_lower,
            kind=meta.verbose_name if count == 1 else meta.verbose_name_plural,
            names="; ".join(names),
        )


def _source(sheet: Sheet) -> str:
    """Return a description of the file, such as "CSV, utf-8, headings in row 1, 20 rows"."""
    table = sheet.table
    parts = [
        table.format.upper() if table.delimiter else table.format,
        table.encoding,
        f"sheet “{table.sheet}”" if table.sheet else "",
        f"headings in row {table.header_row}" if table.header_row else "no headings",
        "1 row" if len(table.rows) == 1 else f"{len(table.rows)} rows",
    ]
    return ", ".join(filter(None, parts))
