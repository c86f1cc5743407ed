"""Finds the stored record that each entry is about: by its external ID, or else by its natural key."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

from django.core.exceptions import ValidationError

from labcal.lab.importexport.layout import CHUNK_SIZE, Layout
from labcal.lab.importexport.sheet import Sheet, SheetEntry

KeyParts = dict[str, str]
"""The values that identify a record, by field, each as `Field.to_key` gives it."""


class KeyIndex:
    """Stored records, or the entries of a sheet, by external ID and by natural key."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.distinguishing_fields = layout, (*layout.distinguishing_fields, "external_id")
        self.names = tuple(dict.fromkeys((*layout.key_fields, *self.distinguishing_fields)))
        self._by_id: dict[str, Any] = {}
        self._by_key: defaultdict[Hashable, list[tuple[KeyParts, Any]]] = defaultdict(list)

    def key_parts(self, values: Mapping[str, Any]) -> KeyParts:
        fields = self.layout.by_name
        return {name: fields[name].to_key(values[name]) if values.get(name) else "" for name in self.names}

    def add(self, parts: KeyParts, item: Any) -> None:
        if parts["external_id"]:
            self._by_id[parts["external_id"]] = item
        for key in self.layout.natural_keys(parts):
            self._by_key[key].append((parts, item))

    def find(self, parts: KeyParts) -> list[Any]:
        """Return the item with this external ID, or else all the items that share a natural key."""
        if parts["external_id"] in self._by_id:
            return [self._by_id[parts["external_id"]]]
        sharing = (pair for key in self.layout.natural_keys(parts) for pair in self._by_key.get(key, ()))
        return list(dict.fromkeys(item for other, item in sharing if not self._differ(parts, other)))

    def _differ(self, one: KeyParts, other: KeyParts) -> bool:
        return any(one[name] and other[name] and one[name] != other[name] for name in self.distinguishing_fields)


def _stored_index(layout: Layout) -> KeyIndex:
    index = KeyIndex(layout)
    paths = [f"{name}__name" if name in layout.related else name for name in index.names]
    for pk, *values in layout.model.objects.order_by("pk").values_list("pk", *paths).iterator(chunk_size=2000):
        index.add(index.key_parts(dict(zip(index.names, values, strict=True))), pk)
    return index


def match_entries(layout: Layout, entries: list[SheetEntry], sheet: Sheet) -> None:
    """Give each entry its `stored` record, if it has one, and its `changes`."""
    stored_index, sheet_index = _stored_index(layout), KeyIndex(layout)
    claimed: dict[int, SheetEntry] = {}
    # An external ID is the stronger claim, so those rows go first.
    ordered = sorted(entries, key=lambda entry: not entry.values.get("external_id"))
    for start in range(0, len(ordered), CHUNK_SIZE):
        chunk = [(entry, stored_index.key_parts(entry.values)) for entry in ordered[start : start + CHUNK_SIZE]]
        matching_pks = [stored_index.find(parts) for _, parts in chunk]
        records = layout.with_related(layout.model.objects.all()).in_bulk({pk for pks in matching_pks for pk in pks})
        for (entry, parts), pks in zip(chunk, matching_pks, strict=True):
            with sheet.collect_errors(entry):
                candidates = [records[pk] for pk in pks if pk in records]
                _match_entry(layout, entry, candidates, claimed, sheet_index.find(parts), sheet)
                sheet_index.add(parts, entry)


def _match_entry(
    layout: Layout,
    entry: SheetEntry,
    candidates: list[Any],
    claimed: dict[int, SheetEntry],
    earlier: list[SheetEntry],
    sheet: Sheet,
) -> None:
    """Choose the entry's record among the candidates.

    `claimed` has the entry that each record already belongs to, and `earlier` the entries that have the same key.
    """
    # Duplicates among the stored records are no error, so long as each row is the same as one of them.
    unclaimed = (record for record in candidates if record.pk not in claimed)
    entry.stored = next((record for record in unclaimed if not layout.compare(entry, record, sheet)), None)
    if entry.stored is None:
        if earlier:
            raise _duplicate_error(layout, earlier[0])
        record = layout.choose(entry, candidates, sheet) if candidates else None
        if record and record.pk in claimed:
            raise _duplicate_error(layout, claimed[record.pk])
        if record is None and (missing := [name for name in layout.required_fields if not entry.values.get(name)]):
            raise ValidationError(dict.fromkeys(missing, f"A new {layout.model._meta.verbose_name} needs this."))
        entry.stored, entry.changes = record, layout.compare(entry, record, sheet)
    if entry.stored:
        claimed[entry.stored.pk] = entry


def _duplicate_error(layout: Layout, other: SheetEntry) -> ValidationError:
    return ValidationError(
        f"It is the same {layout.model._meta.verbose_name} as in row {other.row.number}. Remove one of the rows "
        "or, if they are two, give each its own external ID."
    )
