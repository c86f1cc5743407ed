"""The list of budgets, the form of a budget's details, and the import from a file."""

from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html_join

from budgets.filters import BudgetFilter
from budgets.forms import BudgetForm, ImportForm
from budgets.models import Budget, Revision
from budgets.services.importexport import import_budget
from budgets.services.revisions import save_budget
from labcal.lab.core.access import Right, allow
from labcal.lab.core.errors import error_list
from labcal.lab.core.registry import Action
from labcal.lab.services.files import read_upload
from labcal.lab.ui import display
from labcal.lab.ui.forms import PAGE_ERRORS
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordEdit
from labcal.lab.ui.tables import RecordTable


def budgets_with_revisions() -> QuerySet[Budget]:
    """Return the budgets with their revisions prefetched, without the documents."""
    return Budget.objects.prefetch_related(Prefetch("revisions", Revision.objects.defer("document")))


def _status_badges(budget: Budget) -> list[tuple[str, str]]:
    """Return the label and the tone of each badge in the budget's "Status" column."""
    states = [(f"Revision {budget.approved.number} approved", "good")] if budget.approved else []
    if draft := budget.draft:
        state, tone = ("submitted", "busy") if draft.submitted_at else ("draft", "neutral")
        states.append((f"Revision {draft.number} {state}", tone))
    return states or [("Retired", "neutral")]


class BudgetTable(RecordTable):
    title = tables.Column(linkify=True)
    state = tables.Column("Status", accessor="pk", orderable=False)

    class Meta:
        model = Budget
        fields = ("title", "measurand", "method", "state", "updated_at")

    def render_state(self, record: Budget) -> str:
        return format_html_join(" ", "{}", ([display.badge(*state)] for state in _status_badges(record)))

    def value_state(self, record: Budget) -> str:
        return ", ".join(label for label, _ in _status_badges(record))


class BudgetList(RecordList):
    queryset = budgets_with_revisions()
    table_class = BudgetTable
    filterset_class = BudgetFilter
    empty = "A budget is a model and what is known of its inputs. Type a new one, or copy a published example."

    def actions(self) -> list[Action]:
        return [
            Action("Import", reverse("budgets:budget-import")),
            Action("Start from an example", reverse("budgets:example-list")),
            Action("New budget", reverse("budgets:budget-new"), "primary"),
        ]


class BudgetEdit(RecordEdit):
    queryset = Budget.objects.all()
    form_class = BudgetForm

    def save(self, form: Any) -> Budget:
        return save_budget(budget=form.instance, by=self.user)


@allow(read=Right.ENTER, write=Right.ENTER)
def upload(request: Any) -> HttpResponse:
    """Show the import form, and create a draft from the uploaded file."""
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            revision = import_budget(content=read_upload(file), name=file.name, by=request.user)
        except PAGE_ERRORS as error:
            for entry in error_list(error):
                form.add_error("file", entry["message"] + (f" (At {entry['path']}.)" if "." in entry["path"] else ""))
        else:
            return open_in_editor(request, revision, f"Imported {file.name} as a draft.")
    up = Action("Budgets", reverse("budgets:budget-list"))
    context = {"form": form, "title": "Import a budget", "up": up, "cancel_url": up.url, "view": {"button": "Import"}}
    return render(request, "lab/edit.html", context)


def open_in_editor(request: HttpRequest, revision: Revision, message: str) -> HttpResponse:
    """Show a success message and redirect to the revision's editor."""
    messages.success(request, message)
    return redirect("budgets:revision-edit", revision.pk)
