"""The list of CMCs, and the forms of a claim, its supporting budget and its comparisons."""

from typing import Any

from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from budgets.cmc.filters import CmcFilter
from budgets.cmc.forms.claim import CmcForm
from budgets.cmc.forms.steps import ComparisonForm
from budgets.cmc.forms.support import SupportForm
from budgets.cmc.models import Cmc, Comparison
from budgets.cmc.services.comparisons import delete_comparison, save_comparison
from budgets.cmc.services.drafts import delete_cmc, save_cmc
from budgets.cmc.services.support import set_support
from budgets.cmc.tables import CmcTable
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.ui.downloads import download_stored
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordAction, RecordDelete, RecordEdit


class CmcList(RecordList):
    queryset = Cmc.objects.select_related("support")
    table_class = CmcTable
    filterset_class = CmcFilter
    introduction = "Calibration and measurement capabilities: the smallest U that the lab may state, and where."
    empty = "Add one CMC for each line of your scope. Until one is approved, no result is marked as accredited."

    def actions(self) -> list[Action]:
        return [Action("Scope", reverse("cmc:scope")), Action("New CMC", reverse("cmc:cmc-new"), "primary")]


class CmcEdit(RecordEdit):
    queryset = Cmc.objects.all()
    form_class = CmcForm
    template_name = "cmc/edit.html"
    button = "Save draft"

    def save(self, form: Any) -> Cmc:
        return save_cmc(record=form.instance, by=self.user)


class CmcDelete(RecordDelete):
    queryset = Cmc.objects.all()

    def delete_record(self) -> None:
        delete_cmc(cmc=self.record, by=self.user)


class Support(RecordAction):
    queryset = Cmc.objects.all()
    form_class = SupportForm
    template_name = "cmc/support.html"
    title = "Supporting budget"
    introduction = (
        "The review computes this budget across the range, with today's standards and drift. "
        "Its other inputs describe an ordinary device: say here how the best existing one differs."
    )
    success = "Saved."

    def get_form(self, **options: Any) -> Any:
        return super().get_form(cmc=self.record, **options)

    def perform(self, form: Any) -> Cmc:
        return set_support(cmc=self.record, **form.support(), by=self.user)


class ComparisonEdit(RecordEdit):
    queryset = Comparison.objects.all()
    form_class = ComparisonForm
    introduction = "One point of an interlaboratory comparison or a proficiency test. Both U are at about 95 %."

    def new_record(self) -> Comparison:
        return Comparison(cmc=get_object_or_404(Cmc, pk=self.kwargs["cmc"]))

    def list_link(self) -> Action:
        return Action(str(self.record.cmc), self.record.cmc.get_absolute_url())

    def save(self, form: Any) -> Comparison:
        return save_comparison(record=form.instance, report=form.cleaned_data["report_file"], by=self.user)


class ComparisonDelete(RecordDelete):
    queryset = Comparison.objects.all()
    read_right = write_right = Right.APPROVE

    def delete_record(self) -> None:
        delete_comparison(comparison=self.record, by=self.user)


@allow(read=Right.READ)
def comparison_report(request: HttpRequest, pk: int) -> FileResponse:
    """Download the report that is attached to a comparison."""
    report = get_object_or_404(Comparison, pk=pk).report
    if report is None:
        raise Http404
    return download_stored(report)
