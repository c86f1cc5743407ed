"""The supporting budget: naming it, keeping the latest verdict, and drafting from what it gives."""

from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.models import Cmc, SupportCheck
from budgets.cmc.models.cmc import not_ended
from budgets.cmc.review.computing import Computation
from budgets.cmc.review.proposals import Proposal, proposals_for
from budgets.cmc.review.verdict import Review, review_of
from budgets.cmc.services.drafts import add_author, clean_best_device, revise_cmc, save_cmc
from budgets.models import Budget
from labcal.lab.access import Right, require
from labcal.lab.actor import acting_as
from labcal.lab.errors import errors_at
from labcal.lab.jobs import daily, enqueue, job
from labcal.lab.models import Job, Lab, User
from labcal.lab.writing import service, writing

CHECK = "cmc.check"


def check_support(cmc: Cmc) -> Review:
    """Today's review. Its verdict is kept for the lists and the home page."""
    review = review_of(cmc, Lab.today())
    found = {"verdict": review.verdict, "summary": str(review.summary), "checked_on": review.on}
    stored = SupportCheck.objects.filter(cmc=cmc)
    if cmc.has_ended(review.on) or stored.filter(**found).exists():
        return review
    with writing():
        # A change in the meantime has its own check coming.
        if Cmc.objects.filter(pk=cmc.pk, version=cmc.version).exists():
            before = stored.values_list("verdict", flat=True).first()
            SupportCheck.objects.update_or_create(cmc=cmc, defaults=found)
            if cmc.stage == Cmc.Stage.APPROVED and before and before != review.verdict:
                # The finding is the software's, not that of whoever opened the page.
                with acting_as(None, "job"):
                    cmc.log(f"budget check: {review.verdict.replace('-', ' ')}", str(review.summary))
    return review


@job(CHECK)
@daily("cmc.daily", "Check the CMCs against their budgets")
def check_cmcs(job: Job) -> dict[str, str]:
    # A write that saw this job still waiting queued no other, so it must have ended before anything is read.
    with writing():
        cmcs = Cmc.objects.filter(not_ended(Lab.today()), **job.arguments).select_related("budget")
    return {cmc.label: str(check_support(cmc).verdict) for cmc in cmcs}


def check_soon(cmc: Cmc | None = None) -> None:
    """Queue a check of one CMC, or of all, unless the same check is already waiting."""
    arguments: dict[str, Any] = {"pk": cmc.pk} if cmc else {}
    if cmc or Cmc.objects.filter(budget__isnull=False).exists():
        waiting = Job.objects.filter(kind=CHECK, status=Job.Status.QUEUED).values_list("arguments", flat=True)
        if not any(each in ({}, arguments) for each in waiting):
            enqueue(CHECK, title=f"Check {cmc.label if cmc else 'the CMCs'} against the budget", **arguments)


@service(Right.ENTER)
def set_support(*, cmc: Cmc, budget: Budget | None, budget_output: str = "", best_device: Any = None, by: User) -> Cmc:
    """Evidence, not content: it may change after approval, as budgets do, but then only by a quality manager."""
    cmc.refresh_from_db()
    if cmc.stage == Cmc.Stage.APPROVED:
        require(by, Right.APPROVE)
    else:
        add_author(cmc, by)
    cmc.budget, cmc.budget_output, cmc.best_device = budget, budget_output, best_device or []
    clean_best_device(cmc)
    if budget is None and cmc.best_device:
        raise ValidationError({"budget": "Name the budget whose inputs the best existing device changes."})
    if revision := budget and budget.approved:
        with errors_at():
            Computation(cmc, revision, Lab.today())
    cmc.save()
    return cmc


def proposals_today(cmc: Cmc) -> dict[str, Proposal]:
    return {proposal.kind: proposal for proposal in proposals_for(review_of(cmc, Lab.today()))}


@service(Right.ENTER)
def adopt_proposal(*, cmc: Cmc, proposal: Proposal, by: User) -> Cmc:
    """Put the proposal into this draft, or start the next revision with it."""
    cmc.refresh_from_db()
    if cmc.stage == Cmc.Stage.APPROVED:
        return revise_cmc(cmc=cmc, changes=proposal.changes, by=by)
    vars(cmc).update(proposal.changes)
    return save_cmc(record=cmc, by=by)
