"""Creates, changes, approves and retires budgets and their revisions."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from budgets.models import Budget, Link, Revision
from budgets.resolver.evaluation import check_document
from budgets.resolver.links import linked_document, links_of
from labcal.lab.core.access import Right, has_right
from labcal.lab.core.errors import Conflict
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.lab.services.records import delete_record, require_second_person

Status = Revision.Status


@service(Right.ENTER)
def create_budget(*, budget: Budget, document: Any, by: User) -> Revision:
    """Save a new budget and return its first revision: a draft, which may be unfinished."""
    save_budget(budget=budget, by=by)
    return _save_revision(Revision(budget=budget, number=1), document, by)


@service(Right.ENTER)
def save_budget(*, budget: Budget, by: User) -> Budget:
    """Save the budget's title, measurand, method and description."""
    stored = Budget.objects.filter(pk=budget.pk, revisions__approved_at__isnull=False).first() if budget.pk else None
    # These two choose the CMC that each calibration is compared with.
    if (
        stored
        and (stored.measurand, stored.method) != (budget.measurand, budget.method)
        and not has_right(by, Right.APPROVE)
    ):
        raise PermissionDenied("Only a quality manager changes the measurand or method of a budget once approved.")
    if not budget.title.strip():
        raise ValidationError({"title": "Give the budget a title."})
    budget.full_clean()
    budget.save()
    return budget


@service(Right.ENTER)
def save_draft(*, revision: Revision, document: Any, note: str | None = None, by: User) -> Revision:
    """Put a new document in a draft. The note stays as it is if none is given."""
    _require_status(revision, Status.DRAFT, "changed. Start a new revision")
    revision.note = revision.note if note is None else note
    return _save_revision(revision, document, by)


@service(Right.ENTER)
def start_revision(*, revision: Revision, by: User) -> Revision:
    """Return a new draft of the same budget, starting from this revision's document."""
    revisions = list(Revision.objects.filter(budget=revision.budget))
    if draft := next((other for other in revisions if other.is_draft), None):
        raise Conflict(f"Revision {draft.number} is still a draft. Edit that one, or delete it first.")
    return _save_revision(Revision(budget=revision.budget, number=revisions[0].number + 1), revision.document, by)


@service(Right.ENTER)
def copy_budget(*, revision: Revision, title: str = "", by: User) -> Revision:
    """Create a new budget from this revision, and return its first draft."""
    original = revision.budget
    title = title or f"Copy of {original.title}"[:200]
    budget = Budget(title=title, measurand=original.measurand, method=original.method, description=original.description)
    return create_budget(budget=budget, document=revision.document, by=by)


@service(Right.ENTER)
def submit_revision(*, revision: Revision, by: User) -> Revision:
    """Ask the quality managers to approve a finished draft. A later change to its document undoes this."""
    _require_status(revision, Status.DRAFT, "submitted")
    check_document(revision.document)
    revision.submitted_at = timezone.now()
    revision.save()
    revision.log("submitted")
    return revision


@service(Right.APPROVE)
def approve_revision(*, revision: Revision, by: User) -> Revision:
    """Put a finished draft in force, and retire the revision that was in force."""
    _require_status(revision, Status.DRAFT, "approved again")
    check_document(revision.document)
    require_second_person(record=revision, author_ids=revision.author_ids, by=by)
    for earlier in Revision.objects.filter(budget=revision.budget, status=Status.APPROVED):
        retire_revision(revision=earlier, reason=f"Replaced by revision {revision.number}.", by=by)
    revision.status, revision.approved_at, revision.approved_by = Status.APPROVED, timezone.now(), by
    revision.save()
    revision.log("approved")
    return revision


@service(Right.APPROVE)
def retire_revision(*, revision: Revision, reason: str, by: User) -> Revision:
    _require_status(revision, Status.APPROVED, "retired")
    if not reason.strip():
        raise ValidationError({"reason": "Say why it is retired."})
    revision.status, revision.retired_at = Status.RETIRED, timezone.now()
    revision.save()
    revision.log("retired", reason)
    return revision


@service(Right.ENTER)
def delete_draft(*, revision: Revision, by: User) -> None:
    """Delete a draft, and its budget too if that has no other revision."""
    _require_status(revision, Status.DRAFT, "deleted")
    is_alone = Revision.objects.filter(budget=revision.budget).count() == 1
    delete_record(record=revision.budget if is_alone else revision, by=by)


def _require_status(revision: Revision, status: str, done: str) -> None:
    """Reload the revision, and raise Conflict unless it has that status. `done` ends the error's sentence."""
    revision.refresh_from_db()
    if revision.status != status:
        state = "a draft" if revision.is_draft else revision.status
        raise Conflict(f"Revision {revision.number} is {state}, so it cannot be {done}.")


def _save_revision(revision: Revision, document: Any, by: User) -> Revision:
    """Save the revision with that document, and bring its links up to date."""
    stored = linked_document(document)
    if stored != revision.document:
        revision.document, revision.submitted_at = stored, None
        revision.author_ids = sorted({*revision.author_ids, by.pk})
    revision.full_clean()
    revision.save()
    wanted, existing = links_of(stored), {(link.standard_id, link.source_id): link for link in revision.links.all()}
    for key in existing.keys() - wanted:
        existing[key].delete()
    for standard_id, source_id in wanted - existing.keys():
        Link(revision=revision, standard_id=standard_id, source_id=source_id).save()
    revision.refresh_from_db()
    return revision
