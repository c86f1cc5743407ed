"""Names a CMC's supporting budget, stores the latest verdict on it, and makes drafts from its proposals."""

from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.models import Cmc, SupportCheck
from budgets.cmc.review.computation import Computation
from budgets.cmc.review.proposals import Proposal, proposals_for
from budgets.cmc.review.verdict import Review, review_of
from budgets.cmc.services.drafts import add_author, clean_best_device, revise_cmc, save_cmc
from budgets.models import Budget
from labcal.lab.core.access import Right, require_right
from labcal.lab.core.actor import acting_as
from labcal.lab.core.errors import errors_at
from labcal.lab.core.transactions import service, write_transaction
from labcal.lab.jobs import enqueue
from labcal.lab.models import Job, Lab, User

CHECK_JOB = "cmc.check"


def check_support(cmc: Cmc) -> Review:
    """Return today's review, and store its verdict for the lists and the home page."""
    review = review_of(cmc, Lab.today())
    values = {"verdict": review.verdict, "summary": str(review.summary), "checked_on": review.on}
    stored = SupportCheck.objects.filter(cmc=cmc)
    if cmc.has_ended(review.on) or stored.filter(**values).exists():
        return review
    with write_transaction():
        # A change in the meantime has its own check coming.
        if Cmc.objects.filter(pk=cmc.pk, version=cmc.version).exists():
            before = stored.values_list("verdict", flat=True).first()
            SupportCheck.objects.update_or_create(cmc=cmc, defaults=values)
            if cmc.stage == Cmc.Stage.APPROVED and before and before != review.verdict:
                # The verdict is the software's, not that of whoever opened the page.
                with acting_as(None, "job"):
                    cmc.log(f"budget check: {review.verdict.replace('-', ' ')}", str(review.summary))
    return review


def queue_check(cmc: Cmc | None = None) -> None:
    """Queue a check of one CMC, or of all, unless the same check is already waiting."""
    arguments: dict[str, Any] = {"pk": cmc.pk} if cmc else {}
    if cmc or Cmc.objects.filter(budget__isnull=False).exists():
        waiting = Job.objects.filter(kind=CHECK_JOB, status=Job.Status.QUEUED).values_list("arguments", flat=True)
        if not any(queued in ({}, arguments) for queued in waiting):
            enqueue(CHECK_JOB, title=f"Check {cmc.label if cmc else 'the CMCs'} against the budget", **arguments)


@service(Right.ENTER)
def set_support(*, cmc: Cmc, budget: Budget | None, budget_output: str = "", best_device: Any = None, by: User) -> Cmc:
    """Set the supporting budget and the best existing device.

    They are evidence and not part of the claim, so they may change after approval, as budgets do. Then only a quality
    manager may change them.
    """
    cmc.refresh_from_db()
    if cmc.stage == Cmc.Stage.APPROVED:
        require_right(by, Right.APPROVE)
    else:
        add_author(cmc, by)
    cmc.budget, cmc.budget_output, cmc.best_device = budget, budget_output, best_device or []
    clean_best_device(cmc)
    if budget is None and cmc.best_device:
        raise ValidationError({"budget": "Name the budget whose inputs the best existing device changes."})
    if budget and (revision := budget.approved):
        # The constructor checks the output and the device against the budget.
        with errors_at():
            Computation(cmc, revision, Lab.today())
    cmc.save()
    return cmc


def proposals_today(cmc: Cmc) -> dict[str, Proposal]:
    """Return the claims that the budget supports today, by kind."""
    return {proposal.kind: proposal for proposal in proposals_for(review_of(cmc, Lab.today()))}


@service(Right.ENTER)
def adopt_proposal(*, cmc: Cmc, proposal: Proposal, by: User) -> Cmc:
    """Put the proposal into this draft, or start the next revision with it."""
    cmc.refresh_from_db()
    if cmc.stage == Cmc.Stage.APPROVED:
        return revise_cmc(cmc=cmc, changes=proposal.changes, by=by)
    vars(cmc).update(proposal.changes)
    return save_cmc(record=cmc, by=by)
