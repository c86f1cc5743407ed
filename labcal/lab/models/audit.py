"""The audit trail. Entries are only ever added, and each holds the hash of the one before."""

import hashlib
import json
from datetime import UTC
from typing import Any

from django.apps import apps
from django.db import models
from django.urls import reverse
from django.utils import timezone

from labcal.lab.core.actor import current_actor
from labcal.lab.core.guards import Guard
from labcal.lab.core.transactions import write_transaction


def _display_text(value: Any) -> str | None:
    if value is None or value == "":
        return None
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


class AuditEntry(models.Model):
    class Via(models.TextChoices):
        PAGE = "page", "Browser"
        API = "api", "API"
        JOB = "job", "Job"
        COMMAND = "command", "Command line"

    at = models.DateTimeField("when", db_index=True)
    username = models.CharField("who", max_length=150, blank=True, db_index=True)
    via = models.CharField(max_length=10, choices=Via)
    action = models.CharField(max_length=60)
    record_type = models.CharField(max_length=100)
    record_id = models.BigIntegerField()
    record_label = models.TextField("record")
    owner_type = models.CharField(max_length=100, help_text="The record on whose page the entry shows.")
    owner_id = models.BigIntegerField()
    # Text, not JSONField: PostgreSQL rewrites numbers and reorders keys, which would break the hash.
    changes_json = models.TextField()
    note = models.TextField(blank=True)
    previous_hash = models.CharField(max_length=64, unique=True)
    hash = models.CharField(max_length=64)

    guard = Guard()

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["owner_type", "owner_id"])]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return f"{self.record_label}: {self.action}"

    @classmethod
    def append(cls, record: Any, action: str, changes: dict[str, Any] | None = None, note: str = "") -> "AuditEntry":
        """Add an entry about the record to the end of the trail, in the name of the acting user, and return it."""
        actor, owner = current_actor(), record.audit_root()
        with write_transaction():
            entry = cls(
                at=timezone.now(),
                username=getattr(actor.user, "username", ""),
                via=actor.via,
                action=action,
                record_type=record._meta.label_lower,
                record_id=record.pk,
                record_label=str(record),
                owner_type=owner._meta.label_lower,
                owner_id=owner.pk,
                changes_json=json.dumps(changes or {}, ensure_ascii=False),
                note=str(note),
                previous_hash=cls.objects.values_list("hash", flat=True).first() or "",
            )
            entry.hash = entry.computed_hash()
            entry.save()
        return entry

    def computed_hash(self) -> str:
        """Return the hash of the entry. Stored trails are checked with this, so its input can never change."""
        moment = self.at.astimezone(UTC).isoformat(timespec="microseconds")
        subject = [self.record_type, self.record_id, self.record_label, self.owner_type, self.owner_id]
        content = [
            self.previous_hash,
            moment,
            self.username,
            self.via,
            self.action,
            *subject,
            self.changes_json,
            self.note,
        ]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()

    @property
    def changes(self) -> dict[str, dict[str, Any]]:
        """Return the `old` and `new` value of each field that changed, by its dotted path."""
        return json.loads(self.changes_json)

    @property
    def change_list(self) -> list[tuple[str, str | None, str | None]]:
        """Return (path, old, new) for each change as a page shows it, with None for an absent value."""
        return [
            (path, _display_text(change["old"]), _display_text(change["new"])) for path, change in self.changes.items()
        ]

    @property
    def trail_url(self) -> str:
        """Return the address of the audit trail, filtered to the record that owns this entry."""
        return f"{reverse('lab:audit')}?owner_type={self.owner_type}&owner_id={self.owner_id}"

    @property
    def record_kind(self) -> str:
        """Return the name of the record's model, or its label if this version has no such model."""
        try:
            return str(apps.get_model(self.record_type)._meta.verbose_name)
        except LookupError:
            return self.record_type
