"""The rules that hold for every kind of record."""

from collections.abc import Collection
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import ProtectedError

from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict
from labcal.lab.core.transactions import service
from labcal.lab.models import Audited, AuditEntry, Lab, Record, User

Saved = TypeVar("Saved", bound=Audited)


@service(Right.ENTER)
def save_record(*, record: Saved, by: User) -> Saved:
    """Validate, save and return a record that has no rules beyond those in its model's `clean`."""
    record.full_clean()
    record.save()
    return record


@service(Right.ENTER)
def delete_record(*, record: Audited, by: User) -> None:
    """Delete the record. Raise Conflict if another record depends on it."""
    try:
        record.delete()
    except ProtectedError as error:
        dependant = next(iter(error.protected_objects))
        kind = dependant._meta.verbose_name
        raise Conflict(f"{record} cannot be deleted: the {kind} {dependant} depends on it.") from None


def history(record: Audited) -> Any:
    """Return the audit entries of the record and all its parts, latest first."""
    root = record.audit_root()
    return AuditEntry.objects.filter(owner_type=root._meta.label_lower, owner_id=root.pk)


def require_version(record: Record, version: int | None) -> None:
    """Raise Conflict if the record has changed since that version. `record` must be fresh from the database."""
    if version is not None and version != record.version:
        latest = history(record).first()
        who = latest.username if latest and latest.username else "Somebody"
        raise Conflict(f"{who} changed this {record._meta.verbose_name} after you opened it.")


def require_second_person(*, record: Audited, author_ids: Collection[int], by: User) -> bool:
    """Raise PermissionDenied if the approver is one of the authors, except in a one-person lab.

    Return whether that exception was used. The audit trail then says so.
    """
    if by.pk not in author_ids:
        return False
    if not Lab.get().one_person:
        raise PermissionDenied(
            f"You worked on this {record._meta.verbose_name}, so another quality manager must approve it. "
            "If you work alone, an administrator can say so in the lab profile."
        )
    record.log("approved own work", "Allowed because the lab profile says that this is a one-person lab.")
    return True
