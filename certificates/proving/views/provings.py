"""The pages that list, start, edit, set aside and submit provings, and that leave out runs."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from certificates.models import Certificate
from certificates.proving.filters import ProvingFilter
from certificates.proving.forms import ProvingForm, StartForm
from certificates.proving.models import Proving, Run
from certificates.proving.services import provings, runs
from certificates.proving.services.limits import usual_limit
from certificates.proving.tables import ProvingTable
from certificates.services.approval import calculate_ahead
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab
from labcal.lab.ui.forms import ReasonForm
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordAction, RecordDelete, RecordEdit

PROVINGS = Proving.objects.select_related("calibration__instrument", "prover", "limit", "revision__budget")
LISTED = PROVINGS.select_related("calibration__certificate").defer(
    *("calibration__sections", "calibration__submitted_summary", "revision__document"),
    *(f"calibration__certificate__{name}" for name in Certificate.BULKY),
)
RECENT = 200


class ProvingList(RecordList):
    queryset = LISTED
    table_class = ProvingTable
    filterset_class = ProvingFilter
    empty = (
        "A proving needs the meter as an instrument, and the prover as a standard with its certificate. "
        "With those, start the first one here: a budget is drafted for you."
    )

    def actions(self) -> list[Action]:
        return [
            Action("Run limits", reverse("proving:runlimit-list")),
            Action("Plan the runs", reverse("proving:planning")),
            Action("New proving", reverse("proving:proving-new"), "primary"),
        ]


class ProvingEdit(RecordEdit):
    queryset = PROVINGS
    form_class: Any = ProvingForm
    template_name = "proving/edit.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        products = sorted(set(Proving.objects.values_list("product", flat=True)[:RECENT]))
        return super().get_context_data(products=products, **context)

    def save(self, form: Any) -> Any:
        return provings.save_proving(proving=form.instance, budget=form.cleaned_data["budget"], by=self.user)


class ProvingStart(ProvingEdit):
    form_class = StartForm
    button = "Start"

    def get_form(self, **options: Any) -> forms.BaseForm:
        initial: dict[str, Any] = {"proved_on": Lab.today(), "limit": usual_limit()}
        meter = self.request.GET.get("meter", "")
        if meter.isdecimal() and (last := PROVINGS.filter(calibration__instrument=int(meter[:18])).first()):
            initial = {name: getattr(last, name) for name in (*provings.SHARED_FIELDS, "flow_rate")} | initial
        return super().get_form(initial=initial | self.request.GET.dict())

    def save(self, form: Any) -> Any:
        fields = {name: form.cleaned_data[name] for name in ("meter", "proved_on", "budget")}
        return provings.start_proving(proving=form.instance, **fields, by=self.user)

    def success_response(self, outcome: Any, message: str) -> HttpResponse:
        return super().success_response(outcome, "")


class AddFlowRate(ProvingEdit):
    title = "Add a flow rate"
    introduction = "It goes on the same certificate, as a further point of the meter's curve."
    button = "Start"

    def get_record(self) -> Proving:
        self.first = get_object_or_404(PROVINGS, pk=self.kwargs["pk"])
        return Proving(**{name: getattr(self.first, name) for name in provings.SHARED_FIELDS})

    def list_link(self) -> Action:
        return Action(str(self.first), self.cancel_url())

    def cancel_url(self) -> str:
        return self.first.get_absolute_url()

    def save(self, form: Any) -> Any:
        budget = form.cleaned_data["budget"]
        return provings.start_proving(proving=form.instance, together_with=self.first, budget=budget, by=self.user)


class ProvingDelete(RecordDelete):
    queryset = PROVINGS

    def delete_record(self) -> None:
        provings.delete_proving(proving=self.record, by=self.user)


class SetAside(RecordAction):
    queryset = PROVINGS
    form_class = ReasonForm
    title = button = "Set aside"
    introduction = "It stays on record with its runs, but off the certificate and out of the meter's history."
    success = "Set aside."
    dangerous = True

    def perform(self, form: Any) -> Any:
        return provings.set_aside(proving=self.record, **form.cleaned_data, by=self.user)


class Submit(RecordAction):
    queryset = PROVINGS
    title = button = "Submit for approval"
    success = "Submitted. A quality manager can now approve it."

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        calculate_ahead(self.get_record().calibration)
        return super().post(request, *args, **kwargs)

    def perform(self, form: Any) -> Any:
        return provings.submit_proving(proving=self.record, by=self.user)


class LeaveOut(RecordAction):
    queryset = Run.objects.select_related("proving")
    form_class = ReasonForm
    button = "Leave out"
    introduction = "The run stays on record, and the certificate prints it with your reason."

    def get_title(self) -> str:
        return f"{self.button}: run {self.record}"

    def perform(self, form: Any) -> Any:
        return runs.leave_out(run=self.record, **form.cleaned_data, by=self.user)


class CountAgain(LeaveOut):
    button = "Count again"
    introduction = "The audit trail keeps both reasons."

    def perform(self, form: Any) -> Any:
        return runs.count_again(run=self.record, **form.cleaned_data, by=self.user)
