"""Starting and closing a recall."""

from collections.abc import Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Count, Q, QuerySet

from certificates.corrections.values import CorrectedValues, Line
from certificates.models.recalls import OUTCOMES_TO_NOTIFY, RECALL_JOB, Recall, RecallOutcome
from certificates.traceability.recall.proposals import proposal_for
from labcal.equipment.models import Standard
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict, ErrorCollector
from labcal.lab.core.transactions import service
from labcal.lab.jobs import enqueue
from labcal.lab.models import User


@service(Right.ENTER)
def start_recall(
    *,
    standard: Standard,
    reason: str,
    since: date | None = None,
    until: date | None = None,
    points: Sequence[Line] | None = None,
    external_id: str | None = None,
    by: User,
) -> Recall:
    """Create a recall and queue its job.

    Dates and points that are not given are taken from the standard's latest certificate and the interval before it.
    """
    standard.refresh_from_db()
    if not standard.certificates.exists():
        raise ValidationError({"standard": f"{standard} has no certificate, so no calibration can have used it."})
    proposal, errors = proposal_for(standard), ErrorCollector()
    span = {"since": since or proposal.since, "until": until or proposal.until}
    recall = Recall(standard=standard, reason=reason.strip(), external_id=external_id, started_by=by, **span)
    with errors.at():
        recall.full_clean(exclude=["points"])
        if recall.until < recall.since:
            raise ValidationError({"until": f"The span cannot end before it starts, on {recall.since}."})
    with errors.at():
        recall.points = CorrectedValues(standard, proposal.lines if points is None else points).lines
    errors.raise_any()
    recall.save()
    link = recall.get_absolute_url()
    enqueue(RECALL_JOB, title=f"Recomputing for recall {recall.pk}", key=str(recall.pk), link=link, recall=recall.pk)
    return recall


@service(Right.APPROVE)
def close_recall(*, recall: Recall, conclusion: str, by: User) -> Recall:
    recall.refresh_from_db()
    if recall.status == Recall.Status.CLOSED or ((job := recall.job) and job.is_open):
        raise Conflict(f"The recall is {recall.status}, so it cannot be closed.")
    if not conclusion.strip():
        raise ValidationError({"conclusion": "Say what was done about it, or why nothing had to be."})
    if recall.status == Recall.Status.RUNNING:
        conclusion = f"{conclusion.strip()}\nThe recomputation did not finish, so its list is incomplete."
    recall.status, recall.conclusion = Recall.Status.CLOSED, conclusion.strip()
    recall.save(update_fields=["status", "conclusion"])
    recall.log("closed", recall.conclusion)
    return recall


def customers_to_tell(recall: Recall) -> QuerySet:
    """Return a dict for each customer who must be told.

    It has `customer` (the id), `customer__name` and other details, and the counts `certificates` and `verdict_changes`.
    """
    details = (f"customer__{name}" for name in ("name", "contact", "email", "phone"))
    return (
        recall.items.filter(outcome__in=OUTCOMES_TO_NOTIFY)
        .values("customer", *details)
        .annotate(
            certificates=Count("id"), verdict_changes=Count("id", filter=Q(outcome=RecallOutcome.VERDICT_CHANGES))
        )
        .order_by("-verdict_changes", "customer__name", "customer")
    )
