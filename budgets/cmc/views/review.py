"""A CMC's page, which shows its review."""

from typing import Any

from django.urls import reverse

from budgets.cmc.claims.quantities import quantity_text
from budgets.cmc.claims.ranges import Range
from budgets.cmc.forms.steps import CommentForm
from budgets.cmc.issued import latest_issued
from budgets.cmc.models import Cmc, IssuedValue
from budgets.cmc.review.plot import band_of, review_plot
from budgets.cmc.review.proposals import proposals_for
from budgets.cmc.review.verdict import Review, uncertainty_text
from budgets.cmc.services.comparisons import comparisons_of
from budgets.cmc.services.support import check_support
from labcal.equipment.parameters import name_key
from labcal.lab.core.access import Right, has_right
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab
from labcal.lab.ui.approval import awaiting_approval_text, may_approve
from labcal.lab.ui.records import RecordDetail

LISTED_CERTIFICATES = 12


class CmcReview(RecordDetail):
    queryset = Cmc.objects.select_related("budget", "instrument_type", "approved_by")
    template_name = "cmc/review.html"

    def _action(self, label: str, step: str, style: str = "", post: bool = False) -> Action:
        return Action(label, reverse(f"cmc:cmc-{step}", args=[self.record.pk]), style, post)

    def actions(self) -> list[Action]:
        cmc, action = self.record, self._action
        if cmc.stage == Cmc.Stage.DRAFT:
            submit = action("Submit for approval", "submit", "primary", post=True)
            return [action("Delete", "delete", "danger"), action("Edit", "edit"), submit]
        if cmc.stage == Cmc.Stage.IN_REVIEW:
            actions = [action("Send back", "send-back")]
            if may_approve(self.user, cmc.authors):
                actions.append(action("Approve", "approve", "primary"))
            return actions
        latest = cmc.revisions()[0]
        if latest == cmc:
            onward = action("New revision", "revise", post=True)
        else:
            onward = Action(f"Go to revision {latest.revision}", latest.get_absolute_url())
        if cmc.has_ended(Lab.today()):
            return [onward]
        return [action("Withdraw", "withdraw", "danger"), action("Record the review", "confirm-review"), onward]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        cmc, review = self.record, check_support(self.record)
        issued, revisions, band = latest_issued(cmc), list(cmc.revisions()), self._band(review)
        is_approved = cmc.stage == Cmc.Stage.APPROVED
        is_open = cmc.stage == Cmc.Stage.DRAFT or (is_approved and revisions[0] == cmc)
        in_band = [point for point in review.points if band_of(cmc, point.cell) == band]
        return super().get_context_data(
            **context,
            review=review,
            awaited=awaiting_approval_text(self.user, cmc.authors) if cmc.stage == Cmc.Stage.IN_REVIEW else "",
            has_other_measurand=cmc.budget and name_key(cmc.budget.measurand) != name_key(cmc.measurand),
            has_ended=cmc.has_ended(review.on),
            plot=review_plot(review, issued, band),
            bands=[(span, span == band, _is_unsupported_in(review, span)) for span in cmc.matrix_columns],
            points=[
                (point, uncertainty_text(cmc, point.claimed), uncertainty_text(cmc, point.computed))
                for point in in_band
            ],
            proposals=list(proposals_for(review)),
            may_adopt=is_open and has_right(self.user, Right.ENTER),
            may_support=has_right(self.user, Right.APPROVE if is_approved else Right.ENTER),
            may_enter=has_right(self.user, Right.ENTER),
            may_approve=has_right(self.user, Right.APPROVE),
            issued_count=len(issued),
            raised_count=sum(value.record.raised for value in issued),
            issued=[
                (value.record, quantity_text(value.x, cmc.unit), uncertainty_text(cmc, value.expanded))
                for value in issued[:LISTED_CERTIFICATES]
            ],
            issued_after_end=_issued_after_end(cmc),
            comparisons=[(comparison, comparison.en_with_claim(cmc)) for comparison in comparisons_of(cmc)],
            comments=cmc.comments.select_related("author"),
            comment_form=CommentForm(),
            revisions=revisions,
        )

    def _band(self, review: Review) -> Range | None:
        """Return the matrix column that was asked for, or else the one where the claim is tightest."""
        columns = {str(number): span for number, span in enumerate(self.record.matrix_columns, 1)}
        cell = review.tightest.cell if review.tightest else self.record.cells[0]
        return columns.get(self.request.GET.get("column", "")) or band_of(self.record, cell)


def _issued_after_end(cmc: Cmc) -> IssuedValue | None:
    """Return a value on a valid certificate for work that was done after the revision ended, if there is one."""
    if not cmc.ends_on:
        return None
    return cmc.issued_values.filter(status=IssuedValue.Status.VALID, calibrated_on__gte=cmc.ends_on).first()


def _is_unsupported_in(review: Review, band: Range) -> bool:
    """Return whether the budget is above the claim anywhere in that matrix column."""
    return any(not point.is_supported for point in review.points if band_of(review.cmc, point.cell) == band)
