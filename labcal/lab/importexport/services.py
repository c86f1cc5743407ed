"""The steps of an import: a file is uploaded, previewed as often as the user wants, and confirmed."""

from collections.abc import Callable, Mapping
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError

from labcal.errors import quoted
from labcal.lab.core.access import Right, require_right
from labcal.lab.core.actor import acting_as
from labcal.lab.core.errors import Conflict
from labcal.lab.core.registry import IMPORT_LAYOUTS
from labcal.lab.core.transactions import write_transaction
from labcal.lab.importexport.plan import Plan, make_plan, open_table
from labcal.lab.importexport.report import empty_report, plan_report, unreadable_report, with_warning
from labcal.lab.jobs import enqueue
from labcal.lab.models import Import, User
from labcal.lab.services.files import store_file
from labcal.messages import warning
from labcal.sheets import SheetError, Table
from labcal.sheets.grid import MAX_BYTES, MEGABYTE

# A file within both limits is processed in the request, and any other by a background job.
QUICK_BYTES = 100_000
QUICK_ROWS = 200
OUT_OF_DATE = warning(
    "import-preview-out-of-date",
    "Records have changed since the preview, so nothing was imported. This is what the import would do now.",
)

Status = Import.Status


def start_import(
    *, kind: str, name: str, content: bytes, options: Mapping[str, Any] = {}, dry_run: bool = True, by: User
) -> Import:
    """Preview a file or, if `dry_run` is false, import it with no preview.

    Errors in the file are listed in the import's report, and then nothing is written.
    """
    require_right(by, Right.ENTER)
    if len(content) > MAX_BYTES:
        raise ValidationError({"file": f"{name} is larger than {MAX_BYTES // MEGABYTE} MB. Split it."})
    _check_columns(kind, options)
    status = Status.CHECKING if dry_run else Status.IMPORTING
    record = Import.objects.create(
        kind=kind, name=name[-200:], content=content, options=dict(options), report=empty_report(), status=status, by=by
    )
    return _process_or_enqueue(record)


def preview_again(*, record: Import, options: Mapping[str, Any], by: User) -> Import:
    """Make a new preview of the same file with other options."""
    _check_columns(record.kind, options)
    with write_transaction():
        _require_open(record, by, (Status.READY, Status.REFUSED))
        record.options, record.status = dict(options), Status.CHECKING
        record.save(update_fields=["options", "status"])
    return _process_or_enqueue(record)


def confirm_import(*, record: Import, fingerprint: str | None = None, by: User) -> Import:
    """Import what the preview showed. If the import would now do something else, make a new preview instead."""
    with write_transaction():
        _require_open(record, by, (Status.READY,))
        if fingerprint not in (None, record.report["fingerprint"]):
            raise Conflict("The preview has changed since you opened it. Check it again.")
        record.status = Status.IMPORTING
        record.save(update_fields=["status"])
    return _process_or_enqueue(record)


def _check_columns(kind: str, options: Mapping[str, Any]) -> None:
    known = IMPORT_LAYOUTS[kind].by_name
    for name in options.get("columns", {}).values():
        if name and name not in known:
            raise ValidationError({"columns": f"There is no field {quoted(name)}. There are: {', '.join(known)}."})


def _require_open(record: Import, by: User, statuses: tuple[str, ...]) -> None:
    require_right(by, Right.ENTER)
    record.refresh_from_db()
    if record.by != by:
        raise PermissionDenied(f"{record.by} uploaded this file. Upload it yourself to import it.")
    if record.status not in statuses:
        raise Conflict(f"This import's status is “{record.get_status_display()}”, so that cannot be done now.")


def _process_or_enqueue(record: Import) -> Import:
    table = _open_table(record) if len(record.content) <= QUICK_BYTES else None
    if table and len(table.rows) <= QUICK_ROWS:
        _process_table(record, table, lambda fraction: None)
    elif record.is_busy:
        verb = "Import" if record.status == Status.IMPORTING else "Check"
        with write_transaction():
            record.job = enqueue("lab.import", title=f"{verb} {record}", link=record.get_absolute_url(), id=record.pk)
            record.save(update_fields=["job"])
    return record


def process_import(record: Import, progress: Callable[[float], None]) -> None:
    """Check or import the file, as the import's status asks. `progress` is called with the fraction checked."""
    if table := _open_table(record):
        _process_table(record, table, progress)


def _open_table(record: Import) -> Table | None:
    """Return the import's table. If the file cannot be read, store the errors in its report and return None."""
    try:
        return open_table(IMPORT_LAYOUTS[record.kind], bytes(record.content), record.name, record.options)
    except SheetError as error:
        _finish(record, Status.REFUSED, unreadable_report(error))
        return None


def _make_plan(record: Import, table: Table) -> Plan:
    plan = make_plan(IMPORT_LAYOUTS[record.kind], table, record.name, record.options.get("columns", {}))
    if record.status == Status.IMPORTING and not record.report["fingerprint"]:
        # With no preview, nobody would see that a misspelt heading drops its column.
        for column in plan.sheet.unmatched_columns:
            with plan.sheet.collect_errors(None):
                raise table.error(None, column, "It matches no field. Give it one in `columns`, or an empty name.")
    return plan


def _process_table(record: Import, table: Table, progress: Callable[[float], None]) -> None:
    require_right(record.by, Right.ENTER)
    plan = _make_plan(record, table)
    plan.check(record.by, progress)
    if record.status == Status.CHECKING or plan.sheet.errors:
        _finish(record, Status.REFUSED if plan.sheet.errors else Status.READY, plan_report(plan))
        return
    with write_transaction():
        # A job that outlives its lease is started again, and must not import the file twice.
        if not Import.objects.filter(pk=record.pk, status=Status.IMPORTING).exists():
            return
        plan = _make_plan(record, table) if plan.is_stale() else plan
        report = plan_report(plan)
        if not plan.sheet.errors and record.report["fingerprint"] not in ("", report["fingerprint"]):
            _finish(record, Status.READY, with_warning(report, OUT_OF_DATE))
            return
        plan.write(record.by)
        if plan.sheet.errors:
            _finish(record, Status.REFUSED, plan_report(plan))
            return
        if plan.to_write:
            _keep_file(record, report)
        record.content = b""
        _finish(record, Status.IMPORTED, report, "content", "file")


def _keep_file(record: Import, report: Mapping[str, Any]) -> None:
    with acting_as(record.by):
        record.file = store_file(name=record.name, content=bytes(record.content))
        counts = ", ".join(f"{report[name]} {name}" for name in ("created", "changed", "unchanged"))
        record.file.log("imported", f"{IMPORT_LAYOUTS[record.kind].title}: {counts}.")


def _finish(record: Import, status: str, report: dict[str, Any], *other_fields: str) -> None:
    """Store the new status and report, unless somebody else has changed the status in the meantime."""
    with write_transaction():
        if Import.objects.filter(pk=record.pk, status=record.status).exists():
            record.status, record.report, record.job = status, report, None
            record.save(update_fields=["status", "report", "job", *other_fields])
