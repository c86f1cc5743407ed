"""`Layout`, which an app subclasses to make a kind of record importable and exportable."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from labcal.lab.core.registry import IMPORT_LAYOUTS
from labcal.lab.core.transactions import write_transaction
from labcal.lab.importexport.fields import Field, ReadOnlyField
from labcal.lab.importexport.related import AmbiguousName, RelatedField
from labcal.lab.importexport.sheet import Change, Sheet, SheetEntry
from labcal.lab.models import Record, User
from labcal.lab.services.records import save_record
from labcal.sheets.writing import Value

CHUNK_SIZE = 500


def differences(fields: Mapping[str, Field], stored: Any, values: Mapping[str, Any]) -> list[Change]:
    """Return a Change for each value that differs from the stored record. With no record, for each value given."""
    changes = []
    for name, given in values.items():
        field = fields[name]
        if stored is None and field.to_text(given):
            changes.append(Change(field.heading, "", field.to_text(given)))
        elif stored is not None and not field.is_unchanged(field.value_of(stored), given):
            changes.append(Change(field.heading, field.to_text(field.value_of(stored)), field.to_text(given)))
    return changes


class Layout:
    """The columns of one kind of record, and how its rows are matched, checked and saved.

    Each row is one record, unless a subclass overrides `entries` and `rows`. Declaring a subclass registers it.
    """

    kind: str
    model: Any
    description: str
    matched_by: str
    """The natural key, as it is described to the user."""
    fields: Sequence[Field]
    key_fields: tuple[str, ...] = ("name",)
    """The fields from which `natural_keys` makes a record's keys."""
    distinguishing_fields: tuple[str, ...] = ()
    """Fields in which two different values, neither empty, mean two different records."""
    required_fields: tuple[str, ...] = ()
    """The fields that a new record must have."""

    def __init_subclass__(cls) -> None:
        IMPORT_LAYOUTS[cls.kind] = cls()

    def __init__(self) -> None:
        self.by_name = {field.name: field for field in self.fields}
        self.related = [field.name for field in self.fields if isinstance(field, RelatedField)]

    @property
    def title(self) -> str:
        name = str(self.model._meta.verbose_name_plural)
        return name[0].upper() + name[1:]

    @property
    def header(self) -> list[str]:
        return [field.heading for field in self.fields]

    def with_related(self, records: QuerySet) -> QuerySet:
        """Return the records with all that a row needs, in a number of queries that does not grow with the rows."""
        return records.defer(None).select_related(*self.related) if self.related else records.defer(None)

    def rows(self, records: QuerySet) -> Iterator[list[Value]]:
        """Yield the rows of an export."""
        for record in self.with_related(records).iterator(chunk_size=CHUNK_SIZE):
            yield [field.to_cell(field.value_of(record)) for field in self.fields]

    def entries(self, sheet: Sheet) -> list[SheetEntry]:
        """Return what the sheet says about each record. Errors in its cells are added to the sheet."""
        writable = [field for field in self.fields if not isinstance(field, ReadOnlyField)]
        return [
            SheetEntry(row, sheet.values(row, writable))
            for row in sheet.table.rows
            if not sheet.is_blank(row, writable)
        ]

    def label(self, entry: SheetEntry) -> str:
        """Return a name for a record that is not stored yet."""
        names = (name for name in self.required_fields if name not in self.related)
        return " ".join(self.by_name[name].to_text(entry.values.get(name)) for name in names)

    def natural_keys(self, parts: Mapping[str, str]) -> Iterable[Hashable]:
        """Return a record's keys. Records that share one are the same, unless a distinguishing field differs."""
        key = tuple(parts[name] for name in self.key_fields)
        return [key] if any(key) else []

    def choose(self, entry: SheetEntry, candidates: list[Any], sheet: Sheet) -> Any:
        """Return the stored record to change, when the row matches these but is the same as none of them."""
        if len(candidates) > 1:
            raise ValidationError(
                f"It matches {len(candidates)} stored {self.model._meta.verbose_name_plural} by {self.matched_by}. "
                "Give each an external ID, on its page and in the sheet."
            )
        return candidates[0]

    def compare(self, entry: SheetEntry, stored: Any, sheet: Sheet) -> list[Change]:
        """Return the changes that the entry would make to a stored record, which is None for a new one."""
        return differences(self.by_name, stored, self.values_to_write(entry, stored))

    def values_to_write(self, entry: SheetEntry, stored: Any) -> dict[str, Any]:
        """Return the values to write. A record that was found by its natural key keeps its own spelling of it."""
        if stored is None or (stored.external_id and stored.external_id == entry.values.get("external_id")):
            return dict(entry.values)
        values = dict(entry.values)
        for name in self.key_fields:
            if name in values and name not in self.related:
                field = self.by_name[name]
                key = field.to_key(values[name])
                if key and key == field.to_key(field.value_of(stored)):
                    del values[name]
        return values

    def changed_values(self, entry: SheetEntry) -> dict[str, Any]:
        """Return the values to write that differ from the stored ones."""
        values = self.values_to_write(entry, entry.stored)
        values = {
            name: value for name, value in values.items() if differences(self.by_name, entry.stored, {name: value})
        }
        for name, value in values.items():
            if isinstance(value, AmbiguousName):
                raise ValidationError({name: "Several have this name. Rename one, or give its external ID."})
        return values

    def build_record(self, entry: SheetEntry) -> Any:
        """Return the record as the sheet would leave it, not yet saved."""
        record = copy(entry.stored) if entry.stored else self.model()
        for name, value in self.changed_values(entry).items():
            setattr(record, name, value)
        return record

    def check(self, entry: SheetEntry, sheet: Sheet, by: User) -> None:
        """Raise the errors that `save` would, and write nothing.

        Where a service has rules of its own, override this to call `save_and_roll_back`.
        """
        record = self.build_record(entry)
        record.full_clean(exclude=self.related, validate_constraints=False)

    def save_and_roll_back(self, entry: SheetEntry, sheet: Sheet, by: User) -> None:
        """Save the record and roll that back. The write lock is held for this one record only."""
        with write_transaction():
            unsaved = {
                name: value for name, value in entry.values.items() if isinstance(value, Record) and not value.pk
            }
            saved = {name: save_record(record=copy(record), by=by) for name, record in unsaved.items()}
            self.save(SheetEntry(entry.row, entry.values | saved, entry.parts, entry.stored), sheet, by)
            transaction.set_rollback(True)

    def save(self, entry: SheetEntry, sheet: Sheet, by: User) -> None:
        save_record(record=self.build_record(entry), by=by)
