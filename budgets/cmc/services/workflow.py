"""A CMC's workflow: draft, in review, approved from a date, then superseded or withdrawn from a date."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone

from budgets.cmc.claims.cells import Cell
from budgets.cmc.lookup import qualifiers
from budgets.cmc.models import Cmc, IssuedValue
from budgets.cmc.models.cmc import not_ended
from budgets.cmc.services.drafts import add_author, add_comment, require_stage
from labcal.equipment.parameters import name_key
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict
from labcal.lab.core.transactions import service
from labcal.lab.models import Lab, User
from labcal.lab.services.records import require_second_person
from labcal.messages import Level, Message, blocker, warning

REVIEW_INTERVAL = timedelta(days=365)


def _record_step(cmc: Cmc, event: str, note: str, by: User) -> Cmc:
    """Save the CMC, log the event, and keep any note as a comment."""
    cmc.save()
    cmc.log(event, note)
    if note.strip():
        add_comment(cmc=cmc, text=note, event=event, by=by)
    return cmc


def _require_reason(reason: str) -> None:
    if not reason.strip():
        raise ValidationError({"reason": "Give the reason."})


def _require_future(next_review_on: date, after: date) -> None:
    if next_review_on <= after:
        raise ValidationError({"next_review_on": f"The next review must come after {after}."})


def _overlaps(cmc: Cmc, since: date) -> Iterator[tuple[Cmc, Cell]]:
    """Yield each other CMC, in force on or after that date, that could apply at the same point, with the overlap."""
    ours, cells = dict(qualifiers(cmc)), cmc.cells
    for other in Cmc.objects.filter(not_ended(since), stage=Cmc.Stage.APPROVED).exclude(code=cmc.code):
        if name_key(other.measurand) != name_key(cmc.measurand) or other.ends_on == other.effective_from:
            continue
        if all(ours.get(name, value) == value for name, value in qualifiers(other)):
            shared = (cell.intersection(theirs) for theirs in other.cells for cell in cells)
            if overlap := next(filter(None, shared), None):
                yield other, overlap


def overlap_messages(cmc: Cmc, since: date) -> list[Message]:
    """Return a message for each CMC that overlaps this one. It is a blocker where the look-up could not choose."""
    return [_overlap_message(cmc, other, shared) for other, shared in _overlaps(cmc, since)]


def _overlap_message(cmc: Cmc, other: Cmc, shared: Cell) -> Message:
    # The look-up tells overlapping CMCs apart by method and instrument type, and by nothing else.
    ours, theirs = qualifiers(cmc), qualifiers(other)
    if ours == theirs:
        message = blocker("cmc-overlap", "Narrow one of them, leave a shared end to one, or withdraw the other first.")
    elif ours < theirs:
        message = warning("cmc-overlaps-narrower", "That one is narrower, and decides where both hold.")
    elif ours > theirs:
        message = warning(
            "cmc-overlaps-wider", "This one is narrower, and decides where both hold, even with a smaller U."
        )
    else:
        message = warning("cmc-overlaps-in-part", "Where both hold, the larger U decides.")
    return message.prefixed(
        "It overlaps {cmc} (in force {period}) at {range}. ", cmc=other, period=other.in_force_text, range=shared
    )


@service(Right.ENTER)
def submit_cmc(*, cmc: Cmc, comment: str = "", by: User) -> Cmc:
    """Put a draft in review."""
    cmc.refresh_from_db()
    require_stage(cmc, Cmc.Stage.DRAFT, "Only a draft can be submitted.")
    cmc.stage = Cmc.Stage.IN_REVIEW
    add_author(cmc, by)
    return _record_step(cmc, "submitted", comment, by)


@service(Right.ENTER)
def send_back_cmc(*, cmc: Cmc, reason: str, by: User) -> Cmc:
    """Make a CMC in review a draft again. The reviewer does this, or an author who has more to change."""
    cmc.refresh_from_db()
    require_stage(cmc, Cmc.Stage.IN_REVIEW, "Only a CMC in review can be sent back.")
    _require_reason(reason)
    cmc.stage = Cmc.Stage.DRAFT
    return _record_step(cmc, "sent back", reason, by)


def _check_start_date(cmc: Cmc, start: date, today: date) -> None:
    """Raise ValidationError if another revision, a certificate or an overlapping CMC forbids that start date."""
    for earlier in cmc.revisions().filter(effective_from__gt=start):
        if earlier.ends_on != earlier.effective_from:
            message = f"{earlier.label} starts on {earlier.effective_from}. A later revision cannot start before it."
            raise ValidationError({"effective_from": message})
    issued = IssuedValue.objects.filter(cmc__in=cmc.revisions(), status=IssuedValue.Status.VALID)
    if start < today and (used := issued.filter(calibrated_on__gte=start).order_by("-calibrated_on").first()):
        message = (
            f"Certificate {used.certificate_number} was issued under {used.cmc.label} for work on "
            f"{used.calibrated_on}. Choose a later date, so that the scope still agrees with it."
        )
        raise ValidationError({"effective_from": message})
    if blockers := [overlap for overlap in overlap_messages(cmc, start) if overlap.level == Level.BLOCKER]:
        raise ValidationError(blockers)


def _end_revisions(cmc: Cmc, on: date, ending: str, note: str) -> list[Cmc]:
    """End the CMC's approved revisions on that date, and return those that had not ended by then."""
    ended = list(cmc.revisions().filter(not_ended(on), stage=Cmc.Stage.APPROVED))
    ended = [revision for revision in ended if revision.ends_on != revision.effective_from]
    for revision in ended:
        revision.ending, revision.ends_on = ending, max(on, revision.effective_from or on)
        if revision.ends_on <= max(revision.next_review_on or date.min, Lab.today()):
            revision.next_review_on = None
        revision.save()
        revision.log(ending, f"From {revision.ends_on}. {note}")
    return ended


@service(Right.APPROVE)
def approve_cmc(
    *, cmc: Cmc, effective_from: date | None = None, next_review_on: date | None = None, comment: str = "", by: User
) -> Cmc:
    """Put it in force from a date, today by default. The revision before it ends on that date."""
    cmc.refresh_from_db()
    require_stage(cmc, Cmc.Stage.IN_REVIEW, "Only a CMC in review can be approved.")
    require_second_person(record=cmc, author_ids=cmc.authors, by=by)
    today = Lab.today()
    start = effective_from or today
    if start > today + 10 * REVIEW_INTERVAL:
        raise ValidationError({"effective_from": "That is more than ten years ahead."})
    cmc.next_review_on = next_review_on or max(start, today) + REVIEW_INTERVAL
    _require_future(cmc.next_review_on, start)
    _check_start_date(cmc, start, today)
    _end_revisions(cmc, start, Cmc.Ending.SUPERSEDED, f"By {cmc.label}.")
    cmc.stage, cmc.effective_from = Cmc.Stage.APPROVED, start
    cmc.approved_by, cmc.approved_at = by, timezone.now()
    return _record_step(cmc, "approved", comment, by)


@service(Right.APPROVE)
def withdraw_cmc(*, cmc: Cmc, reason: str, ends_on: date | None = None, by: User) -> Cmc:
    """Take the capability out of the scope from a date, today by default, in all its revisions."""
    cmc.refresh_from_db()
    require_stage(cmc, Cmc.Stage.APPROVED, "Only an approved CMC can be withdrawn.")
    _require_reason(reason)
    ends_on = ends_on or Lab.today()
    if cmc.effective_from and ends_on < cmc.effective_from <= Lab.today():
        raise ValidationError({"ends_on": f"{cmc.label} came into force only on {cmc.effective_from}."})
    if cmc not in _end_revisions(cmc, ends_on, Cmc.Ending.WITHDRAWN, reason):
        raise Conflict(f"{cmc.label} is already {cmc.status} from {cmc.ends_on}.")
    cmc.refresh_from_db()
    add_comment(cmc=cmc, text=reason, event="withdrawn", by=by)
    return cmc


@service(Right.APPROVE)
def confirm_review(*, cmc: Cmc, comment: str, next_review_on: date | None = None, by: User) -> Cmc:
    """Record the periodic review of a claim that stays as it is."""
    cmc.refresh_from_db()
    require_stage(cmc, Cmc.Stage.APPROVED, "Only an approved CMC has a periodic review.")
    today = Lab.today()
    if cmc.has_ended(today):
        raise Conflict(f"{cmc.label} is no longer in force.")
    if not comment.strip():
        raise ValidationError({"comment": "Say what the review found."})
    cmc.next_review_on = next_review_on or today + REVIEW_INTERVAL
    _require_future(cmc.next_review_on, today)
    return _record_step(cmc, "reviewed", comment, by)
