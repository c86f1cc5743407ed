"""A revision's page, its comparison with another, and the actions on it."""

from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from budgets.documents.inputs import is_linked
from budgets.forms import DateAndPointForm
from budgets.models import Budget, Revision
from budgets.resolver.evaluation import BudgetEvaluation
from budgets.services import descriptions, revisions
from budgets.services.outcome import BudgetOutcome
from budgets.services.simulations import start_simulation
from budgets.views.budgets import open_in_editor
from labcal.gum import InputError
from labcal.lab.core.access import Right
from labcal.lab.core.registry import ACTIONS, PANELS, Action
from labcal.lab.models import Lab
from labcal.lab.ui.approval import awaiting_approval_text, may_approve
from labcal.lab.ui.forms import ReasonForm, SignatureForm
from labcal.lab.ui.records import RecordAction, RecordDelete, RecordDetail, RecordPage

REVISIONS = Revision.objects.select_related("budget", "approved_by")


def outcome_context(revision: Revision, on: date, point: int = 0) -> dict[str, Any]:
    """Return template context with the revision's `outcome`, or with the errors that prevent one."""
    try:
        return {"outcome": BudgetOutcome(BudgetEvaluation(revision.document, on), point)}
    except InputError as error:
        return {"errors": [entry["message"] for entry in error.errors]}


def comparison_context(other: Revision, revision: Revision) -> dict[str, Any]:
    """Return the template context of the changes from `other` to `revision`, with today's result of each."""
    outcomes = (outcome_context(side, Lab.today()).get("outcome") for side in (other, revision))
    return {
        "other": other,
        "changes": descriptions.document_changes(other.document, revision.document),
        "results": [outcome.point_result["outputs"] if outcome else [] for outcome in outcomes],
    }


class RevisionDetail(RecordDetail):
    queryset = REVISIONS
    template_name = "budgets/revision.html"

    def actions(self) -> list[Action]:
        record, budget = self.record, self.record.budget

        def action(label: str, name: str, style: str = "", post: bool = False) -> Action:
            return Action(label, reverse(f"budgets:revision-{name}", args=[record.pk]), style, post)

        actions = [action("Copy", "copy", "rare", post=True)]
        if not record.is_draft:
            actions.append(Action("Edit details", reverse("budgets:budget-edit", args=[budget.pk]), "rare"))
            if record.status == Revision.Status.APPROVED:
                actions.append(action("Retire", "retire", "danger"))
            if not budget.draft:
                actions.append(action("New revision", "revise", post=True))
            for registered in ACTIONS[Budget]:
                actions += registered(self.request, budget)
            return actions
        actions += [action("Delete", "delete", "danger"), action("Edit", "edit", "" if self.is_finished else "primary")]
        if self.is_finished and may_approve(self.user, record.author_ids):
            actions.append(action("Approve", "approve", "primary"))
        elif self.is_finished and not record.submitted_at:
            actions.append(action("Submit for approval", "submit", "primary", post=True))
        return actions

    def get_record(self) -> Revision:
        revision = self.find_revision()
        self.on, point = DateAndPointForm(self.request.GET).date_and_point()
        self.result = outcome_context(revision, self.on, point)
        self.is_finished = "outcome" in self.result
        return revision

    def find_revision(self) -> Revision:
        return super().get_record()

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        record, budget = self.record, self.record.budget
        facts = [
            ("Revision", record.number),
            ("Measurand", budget.measurand),
            ("Method", budget.method),
            ("Approved by", record.approved_by),
            ("External ID", budget.external_id),
        ]
        inputs, others = record.document["inputs"], REVISIONS.defer("document")
        context |= {
            **self.result,
            "on": self.on,
            "awaited": awaiting_approval_text(self.user, record.author_ids)
            if record.is_draft and record.submitted_at
            else "",
            "facts": [(label, value) for label, value in facts if value],
            "panels": [*context["panels"], *(panel(self.request, budget) for panel in PANELS[Budget])],
            **descriptions.inputs_context(record.document),
            "is_linked": any(map(is_linked, inputs)),
            "needs_resolving": "test_point" in record.document
            or any(is_linked(fields) or "entered" in fields for fields in inputs),
            "in_force": budget.approved,
            "draft": budget.draft,
            "revisions": others.filter(budget=budget),
            "sources": others.filter(dependent_links__revision=record),
            "dependents": others.filter(links__source=record),
        }
        return super().get_context_data(**context)


class BudgetDetail(RevisionDetail):
    """A budget's page is that of its current revision."""

    def find_revision(self) -> Revision:
        return get_object_or_404(Budget, pk=self.kwargs["pk"]).current


class RevisionPage(RecordPage):
    """The base of the pages that belong to one revision."""

    queryset = REVISIONS

    def list_link(self) -> Action:
        return Action(str(self.record), self.record.get_absolute_url())


class Compare(RevisionPage):
    template_name = "budgets/compare.html"

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        self.record = record = self.get_record()
        others = list(Revision.objects.filter(budget=record.budget).exclude(pk=record.pk))
        requested = [other for other in others if str(other.number) == request.GET.get("with")]
        earlier = [other for other in others if other.number < record.number]
        candidates = [*requested, *earlier, *others]
        context = comparison_context(candidates[0], record) if candidates else {}
        return self.render_to_response(self.get_context_data(title="What changed", others=others, **context))


class RevisionAction(RevisionPage, RecordAction):
    def cancel_url(self) -> str:
        return self.record.get_absolute_url()


class Submit(RevisionAction):
    title = button = "Submit for approval"
    success = "Submitted."

    def perform(self, form: Any) -> Revision:
        return revisions.submit_revision(revision=self.record, by=self.user)


class Approve(RevisionAction):
    title = button = "Approve"
    introduction = "An approved revision never changes. The one that is in force now, if any, is retired."
    success = "Approved."
    form_class = SignatureForm
    template_name = "budgets/approve.html"
    read_right = write_right = Right.APPROVE
    unchanged_only = True

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        in_force = self.record.budget.approved
        context |= comparison_context(in_force, self.record) if in_force and in_force != self.record else {}
        # The page shows the revision as it is now, so that is the version which the next attempt signs.
        context |= {"version": self.record.version, **descriptions.inputs_context(self.record.document)}
        return super().get_context_data(**context, **outcome_context(self.record, Lab.today()))

    def perform(self, form: Any) -> Revision:
        return revisions.approve_revision(revision=self.record, by=self.user)


class Retire(RevisionAction):
    title = button = "Retire"
    introduction = "It stays readable, and the certificates that rest on it stay as they are."
    success = "Retired."
    form_class = ReasonForm
    read_right = write_right = Right.APPROVE
    dangerous = True

    def perform(self, form: Any) -> Revision:
        return revisions.retire_revision(revision=self.record, reason=form.cleaned_data["reason"], by=self.user)


class Revise(RevisionAction):
    title = button = "New revision"

    def perform(self, form: Any) -> HttpResponse:
        draft = revisions.start_revision(revision=self.record, by=self.user)
        return open_in_editor(
            self.request, draft, f"Revision {draft.number} starts from revision {self.record.number}."
        )


class Copy(RevisionAction):
    title = button = "Copy"

    def perform(self, form: Any) -> HttpResponse:
        return open_in_editor(self.request, revisions.copy_budget(revision=self.record, by=self.user), "Copied.")


class Simulate(RevisionAction):
    title = button = "Run the simulation"

    def perform(self, form: Any) -> str:
        on, point = DateAndPointForm(self.request.GET).date_and_point()
        link = f"{self.record.get_absolute_url()}?on={on}&point={point + 1}"
        start_simulation(
            evaluation=BudgetEvaluation(self.record.document, on), title=str(self.record), link=link, by=self.user
        )
        return link


class Delete(RevisionAction, RecordDelete):
    def perform(self, form: Any) -> str:
        budget_id = self.record.budget_id
        revisions.delete_draft(revision=self.record, by=self.user)
        is_left = Budget.objects.filter(pk=budget_id).exists()
        return reverse("budgets:budget", args=[budget_id]) if is_left else reverse("budgets:budget-list")
