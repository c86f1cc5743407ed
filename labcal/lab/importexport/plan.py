"""Works out what importing a file would do, without holding the write lock, and then does it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction

from labcal.lab.core.transactions import write_transaction
from labcal.lab.importexport.layout import Layout
from labcal.lab.importexport.matching import match_entries
from labcal.lab.importexport.sheet import Sheet, SheetEntry
from labcal.lab.models import AuditEntry, User
from labcal.lab.services.records import save_record
from labcal.sheets import Table, read_table

# Everybody else's saving waits while an import writes, and on SQLite gives up after a minute.
MAX_WRITTEN = 5000
READING_OPTIONS = ("decimal_mark", "date_order", "encoding", "sheet", "header_row")


def open_table(layout: Layout, content: bytes, name: str, options: Mapping[str, Any]) -> Table:
    """Return the file as a table, read with the user's options. Raises SheetError."""
    headings = [heading for column in layout.fields for heading in (*column.headings, column.name)]
    return read_table(content, name, expected_headers=headings, **{key: options.get(key) for key in READING_OPTIONS})


@dataclass
class Plan:
    """The records that an import would create or change."""

    layout: Layout
    sheet: Sheet
    latest_change: int
    """The newest audit entry when the stored records were read."""
    entries: list[SheetEntry] = field(default_factory=list)

    @property
    def to_write(self) -> list[SheetEntry]:
        """The entries that create or change a record."""
        return [entry for entry in self.entries if entry.changes]

    @property
    def added(self) -> list[Any]:
        """The records that rows name and that do not exist yet."""
        return [record for index in self.sheet.name_indexes.values() for record in index.added]

    def is_stale(self) -> bool:
        """Return whether records of a kind that the plan read have changed since."""
        models_read = [model._meta.label_lower for model in (self.layout.model, *self.sheet.name_indexes)]
        return any(label in models_read for label in _changes_since(self.latest_change))

    def check(self, by: User, progress: Callable[[float], None]) -> None:
        """Add to the sheet the errors that writing would give. `progress` is called with the fraction that is done."""
        entries = self.to_write
        if (count := sum(entry.record_count for entry in entries) + len(self.added)) > MAX_WRITTEN:
            message = (
                f"One import writes at most {MAX_WRITTEN} records, and this one has {count} that are new or changed."
            )
            self.sheet.add_error(None, "", f"{message} Split the file.")
            return
        for done, entry in enumerate(entries):
            with self.sheet.collect_errors(entry):
                self.layout.check(entry, self.sheet, by)
            progress(done / len(entries))

    def write(self, by: User) -> None:
        """Write all the records, or none of them if any gives an error."""
        with write_transaction():
            for record in self.added:
                with self.sheet.collect_errors(None):
                    save_record(record=record, by=by)
            if not self.sheet.errors:
                for entry in self.to_write:
                    with self.sheet.collect_errors(entry):
                        self.layout.save(entry, self.sheet, by)
            transaction.set_rollback(bool(self.sheet.errors))


def _changes_since(entry_id: int) -> Any:
    return AuditEntry.objects.filter(pk__gt=entry_id).values_list("owner_type", flat=True)


def make_plan(layout: Layout, table: Table, name: str, columns: Mapping[str, str]) -> Plan:
    """Return the plan for a table. `columns` is the user's own matching of columns to fields."""
    sheet = Sheet(table, layout.fields, columns, name)
    plan = Plan(layout, sheet, AuditEntry.objects.values_list("pk", flat=True).first() or 0)
    if not sheet.columns and not sheet.errors:
        sheet.add_error(
            None, "", f"No heading is one of those for {layout.title}. Match the columns, or use the template."
        )
    if not sheet.errors:
        entries = layout.entries(sheet)
        # A row with a cell that cannot be read would only be refused again for lacking it.
        rows_with_errors = {number for number, _ in sheet.errors}
        plan.entries = [entry for entry in entries if rows_with_errors.isdisjoint(entry.row_numbers())]
        match_entries(layout, plan.entries, sheet)
        if not entries and not sheet.errors and not sheet.warnings:
            sheet.add_error(None, "", "The sheet has no rows under its headings.")
    return plan
