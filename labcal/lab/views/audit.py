"""The audit trail's page."""

from collections.abc import Iterable, Sequence
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet

from labcal.lab.filtersets import AuditFilter
from labcal.lab.models import AuditEntry
from labcal.lab.services.audit import readable_entries
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.tables import RecordTable

EXPORTED_COLUMNS = (
    "id",
    "at",
    "username",
    "via",
    "action",
    "record_type",
    "record_id",
    "record_label",
    "changes_json",
    "note",
)


class AuditTable(RecordTable):
    record_label = tables.TemplateColumn(
        '{{ value }} <span class="muted">{{ record.record_kind }}</span>', verbose_name="Record"
    )
    changes = tables.TemplateColumn('{% include "lab/parts/changes.html" with entry=record %}', empty_values=())

    class Meta:
        model = AuditEntry
        fields = ("at", "username", "via", "record_label", "action", "changes")
        orderable = False


class AuditList(RecordList):
    title = "Audit trail"
    introduction = "Every change, with who made it and the old and new values. Entries cannot be edited or removed."
    table_class = AuditTable
    filterset_class = AuditFilter

    def get_queryset(self) -> QuerySet:
        return readable_entries(self.request.user)

    def export(self, records: QuerySet) -> tuple[Sequence[str], Iterable[Sequence[Any]]]:
        columns = (*EXPORTED_COLUMNS, "previous_hash", "hash")
        rows = records.values_list(*columns).iterator(chunk_size=1000)
        return columns, ((number, at.isoformat(), *rest) for number, at, *rest in rows)
