"""The views of the steps of a CMC's workflow."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from budgets.cmc.forms.steps import ApprovalForm, CommentForm, ReviewForm, SendBackForm, WithdrawalForm
from budgets.cmc.models import Cmc
from budgets.cmc.services import drafts, support, workflow
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict
from labcal.lab.models import Lab
from labcal.lab.ui.records import RecordAction


class WorkflowStep(RecordAction):
    """The base of the workflow's views. It fills in the usual dates."""

    queryset = Cmc.objects.all()

    def get_form(self, **options: Any) -> forms.BaseForm:
        today = Lab.today()
        dates = {"effective_from": today, "ends_on": today, "next_review_on": today + workflow.REVIEW_INTERVAL}
        return super().get_form(initial=dates, **options)


class Decision(WorkflowStep):
    """A step that only a quality manager takes, and only if the CMC is unchanged since they opened it."""

    read_right = write_right = Right.APPROVE
    unchanged_only = True


class Submit(WorkflowStep):
    title = button = "Submit for approval"
    success = "Submitted."

    def perform(self, form: Any) -> Cmc:
        return workflow.submit_cmc(cmc=self.record, by=self.user)


class SendBack(WorkflowStep):
    form_class = SendBackForm
    title = button = "Send back"
    success = "It is a draft again."

    def perform(self, form: Any) -> Cmc:
        return workflow.send_back_cmc(cmc=self.record, reason=form.cleaned_data["reason"], by=self.user)


class Approve(Decision):
    form_class = ApprovalForm
    template_name = "cmc/approve.html"
    title = button = "Approve"
    introduction = "Its content can never change after this. The revision before it ends on the day that it starts."
    success = "Approved."

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        overlaps = workflow.overlap_messages(self.record, Lab.today())
        return super().get_context_data(review=support.check_support(self.record), overlaps=overlaps, **context)

    def perform(self, form: Any) -> Cmc:
        data = {name: value for name, value in form.cleaned_data.items() if name != "password"}
        return workflow.approve_cmc(cmc=self.record, **data, by=self.user)


class Withdraw(Decision):
    form_class = WithdrawalForm
    title = button = "Withdraw"
    introduction = (
        "From that date the capability is outside the scope, in all its revisions, also those still to come. "
        "Issued certificates stay as they are."
    )
    success = "Withdrawn."
    dangerous = True

    def perform(self, form: Any) -> Cmc:
        data = form.cleaned_data
        return workflow.withdraw_cmc(cmc=self.record, reason=data["reason"], ends_on=data["ends_on"], by=self.user)


class ConfirmReview(Decision):
    form_class = ReviewForm
    title = button = "Record the review"
    introduction = "For a claim that stays as it is. To change it, start a new revision instead."
    success = "The review is recorded."

    def perform(self, form: Any) -> Cmc:
        return workflow.confirm_review(cmc=self.record, **form.cleaned_data, by=self.user)


class Revise(WorkflowStep):
    title = button = "New revision"
    success = "This draft is a copy. The approved revision stays in force until this one is approved."

    def perform(self, form: Any) -> str:
        return reverse("cmc:cmc-edit", args=[drafts.revise_cmc(cmc=self.record, by=self.user).pk])


class AddComment(WorkflowStep):
    form_class = CommentForm
    title = button = "Add a comment"

    def perform(self, form: Any) -> str:
        drafts.add_comment(cmc=self.record, text=form.cleaned_data["text"], by=self.user)
        return f"{self.record.get_absolute_url()}#comments"


class AdoptProposal(WorkflowStep):
    title = button = "Take the proposal"
    success = "The draft now has the proposed claim."
    unchanged_only = True

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # The budget is computed before the write lock is taken.
        self.proposals = support.proposals_today(self.get_record())
        return super().post(request, *args, **kwargs)

    def perform(self, form: Any) -> Cmc:
        if self.kwargs["kind"] not in self.proposals:
            raise Conflict("The budget no longer gives this proposal.")
        return support.adopt_proposal(cmc=self.record, proposal=self.proposals[self.kwargs["kind"]], by=self.user)
