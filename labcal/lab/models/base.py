"""The base models of all lab data. Auditing is in `save` and `delete`, so no page, job or command can miss it."""

import json
from collections.abc import Iterator
from typing import Any, ClassVar, NoReturn

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models.signals import class_prepared, pre_delete
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone

from labcal.lab.core.search import normalise_search_text
from labcal.lab.core.transactions import write_transaction
from labcal.lab.models.audit import AuditEntry

BOOKKEEPING_FIELDS = ("id", "created_at", "updated_at", "version", "search_text")


def _differences(old: Any, new: Any, path: str) -> Iterator[tuple[str, Any, Any]]:
    """Yield (dotted path, old, new) for each difference between two JSON values."""
    if isinstance(old, list) and isinstance(new, list) and any(isinstance(item, dict | list) for item in old + new):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from _differences(old.get(key), new.get(key), f"{path}.{key}")
    elif old != new:
        yield path, old, new


def _hidden(value: Any) -> Any:
    return "(hidden)" if value else value


class AuditedQuerySet(models.QuerySet):
    """A queryset that refuses bulk writes, since they would leave no audit entry."""

    def update(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("A bulk write would pass the audit trail by: save each record.")

    bulk_create = bulk_update = update

    def delete(self) -> tuple[int, dict[str, int]]:
        with write_transaction():
            return super().delete()


class Audited(models.Model):
    """A row whose every change enters the audit trail. The parts of a record subclass it directly."""

    owner_field: ClassVar[str | None] = None
    """The foreign key to the record that this row is part of. A change to the row is a change to that record."""
    secret_fields: ClassVar[tuple[str, ...]] = ()
    """The trail says that these fields changed, but not their values."""
    unaudited_fields: ClassVar[tuple[str, ...]] = ()

    objects: ClassVar[models.Manager] = AuditedQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with write_transaction():
            before = self._stored_values()
            super().save(*args, **kwargs)
            changes = self._changes(before, self._stored_values())
            if changes or not before:
                AuditEntry.append(self, "changed" if before else "created", changes)
            self._after_write(before, changed=bool(changes) or not before)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with write_transaction():
            return super().delete(*args, **kwargs)

    def log(self, action: str, note: str = "") -> None:
        """Add an event to the audit trail that is more than a change of fields, such as "approved" or "sent back"."""
        AuditEntry.append(self, action, note=note)

    def audit_root(self) -> "Audited":
        """Return the record on whose page this row's history shows: its outermost owner, or else itself."""
        return getattr(self, self.owner_field).audit_root() if self.owner_field else self

    def _own_row(self) -> models.QuerySet:
        return type(self)._base_manager.filter(pk=self.pk)

    def _stored_values(self) -> dict[str, Any]:
        return (self._own_row().values().first() or {}) if self.pk else {}

    def _changes(self, before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
        """Return the `old` and `new` value of everything that differs, by its dotted path."""
        changes = {}
        for field in self._meta.concrete_fields:
            if field.name in BOOKKEEPING_FIELDS or field.name in self.unaudited_fields:
                continue
            values = [before.get(field.attname), after.get(field.attname)]
            old_value, new_value = json.loads(json.dumps(values, cls=DjangoJSONEncoder))
            for path, old, new in _differences(old_value, new_value, field.name):
                if field.name in self.secret_fields:
                    changes[field.name] = {"old": _hidden(old), "new": _hidden(new)}
                elif old not in (None, "") or new not in (None, ""):
                    changes[path] = {"old": old, "new": new}
        return changes

    def _after_write(self, before: dict[str, Any], *, changed: bool) -> None:
        if changed and self.owner_field:
            getattr(self, self.owner_field).mark_changed()

    def mark_changed(self) -> None:
        """Note that a part of this row has changed, and pass that on to its owner."""
        Audited._after_write(self, {}, changed=True)


class Record(Audited):
    """An audited row that has a page and an API route of its own, a version number and a search text."""

    external_id = models.CharField(
        "external ID", max_length=200, null=True, blank=True, unique=True, help_text="Its key in your LIMS or ERP."
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    updated_at = models.DateTimeField(default=timezone.now, editable=False, db_index=True)
    version = models.PositiveIntegerField(default=1, editable=False)
    search_text = models.TextField(default="", editable=False)

    search_fields: ClassVar[tuple[str, ...]] = ()
    """The attributes whose text a search finds."""
    search_related: ClassVar[tuple[str, ...]] = ()
    """The foreign keys to records whose text also finds this one."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.external_id = self.external_id or None
        words = [getattr(self, name) for name in (*self.search_fields, "external_id")]
        self.search_text = normalise_search_text(" ".join(str(word) for word in words if word))
        if kwargs.get("update_fields"):
            kwargs["update_fields"] = {*kwargs["update_fields"], "search_text"}
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse(f"{self._meta.app_label}:{self._meta.model_name}", args=[self.pk])

    def _after_write(self, before: dict[str, Any], *, changed: bool) -> None:
        if before:
            # Count from the stored row, since this object's own version may be behind.
            if changed:
                self._set_version(before["version"] + 1, timezone.now())
            else:
                self._set_version(before["version"], before["updated_at"])
        else:
            self._set_version(self.version, timezone.now())
        super()._after_write(before, changed=changed)

    def mark_changed(self) -> None:
        if before := self._own_row().values("version", "updated_at").first():
            self._after_write(before, changed=True)

    def _set_version(self, version: int, moment: Any) -> None:
        self.version, self.updated_at = version, moment
        self._own_row().update(version=version, updated_at=moment)


def _audit_deletion(instance: Audited, **_: Any) -> None:
    AuditEntry.append(instance, "deleted", instance._changes(instance._stored_values(), {}))
    Audited._after_write(instance, {}, changed=True)


@receiver(class_prepared)
def _connect_deletion_audit(sender: type, **_: Any) -> None:
    # A signal, because rows deleted by cascade or by a query never reach `delete`.
    if issubclass(sender, Audited):
        pre_delete.connect(_audit_deletion, sender=sender)
