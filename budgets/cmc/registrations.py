"""Adds the CMCs' links, dashboard cards, first steps and panel to the lab's pages."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlencode

from budgets.cmc import signals, tasks  # noqa: F401  Importing connects the receivers and declares the job.
from budgets.cmc.filters import due_for_review, in_doubt
from budgets.cmc.models import Cmc
from budgets.cmc.models.cmc import not_ended
from budgets.models import Budget, Revision
from labcal.lab.core import registry
from labcal.lab.core.access import Right, Role
from labcal.lab.core.registry import Action, DashboardCard, FirstStep, NavigationLink, Notice
from labcal.lab.models import Lab


def awaiting_approval(user: Any, limit: int) -> Iterator[Notice]:
    """Yield a notice for each CMC in review, the oldest first."""
    for cmc in Cmc.objects.filter(stage=Cmc.Stage.IN_REVIEW).order_by("updated_at")[:limit]:
        yield Notice(str(cmc), cmc.get_absolute_url(), str(cmc.range), Cmc.Stage.IN_REVIEW)


def unsupported_cmcs(user: Any, limit: int) -> Iterator[Notice]:
    """Yield a notice for each approved CMC that its budget does not support, or cannot check."""
    for cmc in Cmc.objects.filter(in_doubt(Lab.today())).select_related("support").order_by("support__verdict")[:limit]:
        yield Notice(str(cmc), cmc.get_absolute_url(), cmc.support.summary, cmc.support.verdict)


def reviews_due(user: Any, limit: int) -> Iterator[Notice]:
    """Yield a notice for each CMC whose periodic review is overdue or due soon."""
    today = Lab.today()
    for cmc in Cmc.objects.filter(due_for_review(today)).order_by("next_review_on")[:limit]:
        status = "overdue" if cmc.next_review_on and cmc.next_review_on < today else "due soon"
        yield Notice(str(cmc), cmc.get_absolute_url(), f"Review by {cmc.next_review_on}", status)


def supported_claims_panel(request: HttpRequest, budget: Budget) -> str:
    """Return the panel on a budget's page that lists the CMCs which it supports."""
    cmcs = Cmc.objects.filter(not_ended(Lab.today()), budget=budget).select_related("support")
    return render_to_string("cmc/parts/of_budget.html", {"cmcs": cmcs})


def claim_url(budget: Budget | None) -> str:
    """Return the URL of a new CMC with the budget's measurand and method, by which a calibration finds its CMC."""
    initial = {"budget": str(budget.pk), "measurand": budget.measurand, "method": budget.method} if budget else {}
    return f"{reverse('cmc:cmc-new')}?{urlencode(initial)}"


def claim_actions(request: HttpRequest, budget: Budget) -> list[Action]:
    """Return the "Claim a CMC" action for the page of an approved budget."""
    return [Action("Claim a CMC", claim_url(budget), "rare")] if budget.approved else []


def first_claim_url(stage: str) -> str:
    """Return the URL of the first CMC at that stage, or that of a new CMC if there is none."""
    if cmc := Cmc.objects.filter(stage=stage).first():
        return cmc.get_absolute_url()
    return claim_url(Budget.objects.filter(revisions__status=Revision.Status.APPROVED).first())


def is_accredited() -> bool:
    return bool(Lab.get().accreditation_number)


registry.NAVIGATION += [
    NavigationLink("Quality", "CMCs", "cmc:cmc-list", 10),
    NavigationLink("Quality", "Scope", "cmc:scope", 20),
]
registry.SEARCHABLE_MODELS += [Cmc]
registry.ACTIONS[Budget].append(claim_actions)
registry.PANELS[Budget].append(supported_claims_panel)
registry.DASHBOARD_CARDS += [
    DashboardCard("CMCs awaiting approval", (Role.MANAGER,), awaiting_approval, "cmc:cmc-list?status=in-review", 30),
    DashboardCard("CMCs no longer supported", (Role.MANAGER,), unsupported_cmcs, "cmc:cmc-list?in_doubt=true", 32),
    DashboardCard("CMCs due for review", (Role.MANAGER,), reviews_due, "cmc:cmc-list?review_due=true", 34),
]
registry.FIRST_STEPS += [
    FirstStep(
        "Claim a CMC and submit it",
        "A line of your accredited scope. A result that no CMC covers is marked as not accredited.",
        lambda: first_claim_url(Cmc.Stage.DRAFT),
        lambda: Cmc.objects.exclude(stage=Cmc.Stage.DRAFT).exists(),
        50,
        applies=is_accredited,
    ),
    FirstStep(
        "Approve the CMC",
        "Its page shows whether the budget supports the claim.",
        lambda: first_claim_url(Cmc.Stage.IN_REVIEW),
        lambda: Cmc.objects.filter(stage=Cmc.Stage.APPROVED).exists(),
        55,
        Right.APPROVE,
        applies=is_accredited,
    ),
]
