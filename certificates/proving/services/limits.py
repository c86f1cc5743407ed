"""The limits that a lab sets for its runs."""

from django.core.exceptions import ValidationError

from certificates.proving.models import RunLimit
from labcal.lab.core.access import Right
from labcal.lab.core.transactions import service
from labcal.lab.models import User


def usual_limit() -> RunLimit | None:
    """Return the run limit that new provings start with, or None if the lab has set none."""
    return RunLimit.objects.filter(is_default=True, is_active=True).first()


@service(Right.APPROVE)
def save_limit(*, record: RunLimit, by: User) -> RunLimit:
    """Save a run limit. Its figures cannot change once a proving has used it."""
    record.full_clean()
    if stored := RunLimit.objects.filter(pk=record.pk, provings__isnull=False).first():
        changed = [name for name in RunLimit.FIGURES if getattr(stored, name) != getattr(record, name)]
        if changed:
            raise ValidationError(dict.fromkeys(changed, "Provings have been held against this. Add a new limit."))
    record.save()
    if record.is_default:
        for other in RunLimit.objects.filter(is_default=True).exclude(pk=record.pk):
            other.is_default = False
            other.save()
    return record
