"""Adds the budgets' links, dashboard card, first steps and panel to the lab's pages."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from budgets import tasks  # noqa: F401  Importing declares the job.
from budgets.filters import awaiting_approval
from budgets.models import Budget, Revision
from labcal.equipment.models import Standard
from labcal.lab.core import registry
from labcal.lab.core.access import Right, Role
from labcal.lab.core.registry import DashboardCard, FirstStep, NavigationLink, Notice
from labcal.lab.ui import display

MAX_LISTED = 50


def budgets_to_approve(user: Any, limit: int) -> Iterator[Notice]:
    """Yield a notice for each submitted draft, the oldest first."""
    for draft in awaiting_approval().select_related("budget").defer("document").order_by("submitted_at")[:limit]:
        yield Notice(
            str(draft), draft.get_absolute_url(), f"since {display.format_value(draft.submitted_at)}", "submitted"
        )


def standard_budgets_panel(request: HttpRequest, standard: Standard) -> str:
    """Return the panel on a standard's page that lists the budgets which use it."""
    current = Revision.objects.filter(links__standard=standard).exclude(status=Revision.Status.RETIRED)
    revisions = list(current.select_related("budget").defer("document")[:MAX_LISTED])
    return render_to_string("budgets/parts/using.html", {"revisions": revisions}) if revisions else ""


def has_approved_budget() -> bool:
    return Revision.objects.filter(status=Revision.Status.APPROVED).exists()


def draft_or_list_url(revisions: QuerySet[Revision]) -> str:
    """Return the URL of the newest draft among the revisions, or that of the list of budgets if there is none."""
    draft = revisions.filter(status=Revision.Status.DRAFT).defer("document").order_by("pk").last()
    return draft.get_absolute_url() if draft else reverse("budgets:budget-list")


registry.NAVIGATION += [
    NavigationLink("Metrology", "Budgets", "budgets:budget-list", 20),
    NavigationLink("Metrology", "Examples", "budgets:example-list", 40),
]
registry.SEARCHABLE_MODELS += [Budget]
registry.DASHBOARD_CARDS += [
    DashboardCard(
        "Budgets awaiting approval", (Role.MANAGER,), budgets_to_approve, "budgets:budget-list?status=submitted", 25
    ),
]
registry.FIRST_STEPS += [
    FirstStep(
        "Write a budget and submit it",
        "Type its model, or copy a published example, and take its reference from your standard. "
        "Whoever writes it cannot approve it, unless the lab is a one-person lab.",
        lambda: draft_or_list_url(Revision.objects.all()),
        lambda: has_approved_budget() or awaiting_approval().exists(),
        40,
    ),
    FirstStep(
        "Approve the budget",
        "Calibrations use approved budgets only.",
        lambda: draft_or_list_url(awaiting_approval()),
        has_approved_budget,
        45,
        Right.APPROVE,
    ),
]
registry.PANELS[Standard].append(standard_budgets_panel)
