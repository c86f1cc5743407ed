"""Importing and exporting as the pages and the API do it."""

from io import BytesIO

from labcal.lab.core.registry import IMPORT_LAYOUTS
from labcal.lab.importexport.services import confirm_import, start_import
from labcal.lab.jobs import run_pending
from labcal.sheets.writing import csv_chunks, write_xlsx


def settled(record):
    run_pending()
    record.refresh_from_db()
    return record


def previewed(kind, content, by, **options):
    content = content.encode() if isinstance(content, str) else content
    return settled(start_import(kind=kind, name="test.csv", content=content, options=options, by=by))


def imported(kind, content, by, **options):
    """The counts of what was created, changed and left."""
    record = previewed(kind, content, by, **options)
    assert record.report["errors"] == []
    record = settled(confirm_import(record=record, by=by))
    assert (record.status, record.report["errors"]) == ("imported", [])
    return record.report["created"], record.report["changed"], record.report["unchanged"]


def errors(kind, content, by, **options):
    record = previewed(kind, content, by, **options)
    assert record.status == "refused"
    return {error["path"]: error["message"] for error in record.report["errors"]}


def exported(kind, file_format="csv"):
    layout = IMPORT_LAYOUTS[kind]
    rows = layout.rows(layout.model.objects.order_by("pk"))
    if file_format == "csv":
        return b"".join(csv_chunks(layout.header, rows))
    write_xlsx(layout.header, rows, file := BytesIO(), title=kind)
    return file.getvalue()
