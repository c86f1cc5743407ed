"""Reading and checking the audit trail."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from labcal.lab.core.access import Right, has_right
from labcal.lab.models import AuditEntry


def readable_entries(user: Any) -> QuerySet[AuditEntry]:
    """Return the entries that the user may read.

    A user who cannot open other users or the webhooks cannot read their history either.
    """
    entries = AuditEntry.objects.all()
    if has_right(user, Right.INSPECT):
        return entries
    others = entries.exclude(owner_type__in=["lab.user", "lab.webhook"])
    return others | entries.filter(owner_type="lab.user", owner_id=user.pk or 0)


def chain_errors() -> Iterator[str]:
    """Yield a sentence for each audit entry that was altered, and for each gap in the chain of hashes."""
    previous = ""
    for entry in AuditEntry.objects.order_by("id").iterator(chunk_size=2000):
        if entry.previous_hash != previous:
            yield f"An audit entry before number {entry.pk} is missing or was replaced."
        if entry.hash != entry.computed_hash():
            yield f"Audit entry {entry.pk} ({entry}) was altered."
        previous = entry.hash
