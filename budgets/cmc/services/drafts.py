"""Saves and deletes a CMC's drafts, starts new revisions, and adds comments."""

from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.models import Cmc, Comment
from budgets.cmc.models.cmc import CONTENT_FIELDS, SUPPORT_FIELDS
from budgets.cmc.review.device import clean_device_changes
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict, errors_at
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.lab.services.records import delete_record


def require_stage(cmc: Cmc, stage: str, explanation: str) -> None:
    """Raise Conflict, with the explanation at its end, unless the CMC is at that stage."""
    if cmc.stage != stage:
        status = "a draft" if cmc.stage == Cmc.Stage.DRAFT else cmc.status.replace("-", " ")
        raise Conflict(f"{cmc.label} is {status}. {explanation}")


def add_author(cmc: Cmc, user: User) -> None:
    cmc.authors = sorted({*cmc.authors, user.pk})


def _free_code() -> str:
    """Return the first of CMC-1, CMC-2 and so on that is not in use."""
    taken = set(Cmc.objects.values_list("code", flat=True))
    return next(code for number in range(1, len(taken) + 2) if (code := f"CMC-{number}") not in taken)


def _clean_code(record: Cmc, stored: Cmc | None) -> None:
    record.code = record.code.strip() or (stored.code if stored else _free_code())
    if stored and stored.code == record.code:
        return
    if stored and stored.revision > 1:
        raise ValidationError({"code": "A CMC keeps its code through all its revisions."})
    if other := Cmc.objects.filter(code__iexact=record.code).first():
        raise ValidationError({"code": f"{other} has this code. Revise that CMC, or choose another code."})


def clean_best_device(cmc: Cmc) -> None:
    """Check the CMC's best existing device, and put it in its stored form."""
    with errors_at("best_device"):
        cmc.best_device = clean_device_changes(cmc.best_device)


def _save_draft(record: Cmc, by: User) -> Cmc:
    record.full_clean(exclude=[field.name for field in record._meta.fields if not field.editable])
    record.clean_claim()
    clean_best_device(record)
    add_author(record, by)
    record.save()
    return record


@service(Right.ENTER)
def save_cmc(*, record: Cmc, by: User) -> Cmc:
    """Make a new CMC as a draft, or change a draft."""
    stored = Cmc.objects.get(pk=record.pk) if record.pk else None
    if stored:
        require_stage(stored, Cmc.Stage.DRAFT, "Only a draft can be changed: send it back, or start a new revision.")
        record.authors, record.stage = stored.authors, stored.stage
    _clean_code(record, stored)
    return _save_draft(record, by)


@service(Right.ENTER)
def revise_cmc(*, cmc: Cmc, changes: dict[str, Any] | None = None, by: User) -> Cmc:
    """Start the next revision as a copy of this one, with `changes` to its content."""
    cmc.refresh_from_db()
    latest = cmc.revisions()[0]
    if latest.stage != Cmc.Stage.APPROVED:
        raise Conflict(f"{latest.label} is not approved yet. Go on with that revision, or delete it first.")
    copied = {name: getattr(cmc, name) for name in (*CONTENT_FIELDS, *SUPPORT_FIELDS)}
    return _save_draft(Cmc(code=cmc.code, revision=latest.revision + 1, **copied | (changes or {})), by)


@service(Right.ENTER)
def delete_cmc(*, cmc: Cmc, by: User) -> None:
    cmc.refresh_from_db()
    require_stage(cmc, Cmc.Stage.DRAFT, "Only a draft can be deleted; an approved CMC is withdrawn.")
    delete_record(record=cmc, by=by)


@service(Right.ENTER)
def add_comment(*, cmc: Cmc, text: str, event: str = "", by: User) -> Comment:
    """Add a comment. `event` is the step of the workflow that it comes with, if any."""
    comment = Comment(cmc=cmc, author=by, event=event, text=text.strip())
    comment.full_clean()
    comment.save()
    return comment
