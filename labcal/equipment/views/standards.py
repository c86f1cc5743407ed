"""The pages that list, add and change standards, their ranges, their checks and their periods out of service."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.urls import reverse

from labcal.equipment import filters, tables
from labcal.equipment.forms.standards import CheckForm, NewStandardForm, OutageForm, RangesForm, StandardForm
from labcal.equipment.models import IntermediateCheck, Outage, Standard
from labcal.equipment.services.checks import delete_check, save_check
from labcal.equipment.services.standards import save_standard
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordDelete, RecordEdit


class StandardList(RecordList):
    queryset = Standard.objects.prefetch_related("outages")
    table_class = tables.StandardTable
    filterset_class = filters.StandardFilter
    empty = "Add a reference standard with its certificate. Budgets then take its value, U and drift by themselves."

    def actions(self) -> list[Action]:
        return [
            Action("All their certificates", reverse("equipment:standardcertificate-list")),
            Action("New standard", reverse("equipment:standard-new"), "primary"),
        ]


class StandardNew(RecordEdit):
    queryset = Standard.objects.all()
    form_class = NewStandardForm
    template_name = "equipment/standard_new.html"

    def save(self, form: Any) -> Standard:
        certificate = None
        if form.has_certificate:
            certificate = {**form.certificate_data(form.instance), "points": form.points(), "file": form.stored_file}
        try:
            return save_standard(record=form.instance, certificate=certificate, by=self.user)
        except ValidationError as error:
            raise form.grid.take_errors(error, "certificate.") from None


class StandardEdit(RecordEdit):
    queryset = Standard.objects.all()
    form_class = StandardForm
    introduction = "A size is a number in the standard's unit, 15 mg, 2 ppm, or a formula in the nominal x."
    template_name = "lab/edit_in_sections.html"

    def save(self, form: Any) -> Standard:
        return save_standard(record=form.instance, by=self.user)


class StandardDelete(RecordDelete):
    queryset = Standard.objects.all()


class RangesEdit(RecordEdit):
    queryset = Standard.objects.all()
    form_class = RangesForm
    introduction = (
        "For a calibrator or a meter that is trusted to its specification. Within a range it can be used at any "
        "setting, and the specification enters the budget in place of drift."
    )
    template_name = "equipment/ranges_edit.html"

    def get_title(self) -> str:
        return f"Ranges · {self.record}"

    def save(self, form: Any) -> Standard:
        try:
            return save_standard(record=self.record, ranges=form.grid.rows, by=self.user)
        except ValidationError as error:
            raise form.grid.take_errors(error) from None


class StandardEventEdit(RecordEdit):
    """The base of the check and outage pages. A new one belongs to the standard in the URL, and is dated today."""

    date_field: str

    def new_record(self) -> Any:
        standard = get_object_or_404(Standard, pk=self.kwargs["standard"])
        return self.queryset.model(standard=standard, **{self.date_field: Lab.today()})

    def get_title(self) -> str:
        return f"{self.title} · {self.record.standard}"

    def list_link(self) -> Action:
        return Action(str(self.record.standard), self.record.standard.get_absolute_url())


class CheckNew(StandardEventEdit):
    queryset = IntermediateCheck.objects.all()
    form_class = CheckForm
    date_field = "checked_on"
    title = "Intermediate check"
    introduction = "The value that you found is held against what the certificate and the drift predict for that day."

    def save(self, form: Any) -> IntermediateCheck:
        form.instance.parameters = form.cleaned_data["parameters"]
        check = save_check(record=form.instance, by=self.user)
        if not check.passed:
            messages.warning(self.request, "The check failed. Consider taking the standard out of service.")
        return check


class CheckDelete(RecordDelete):
    queryset = IntermediateCheck.objects.all()

    def delete_record(self) -> None:
        delete_check(record=self.record, by=self.user)


class OutageEdit(StandardEventEdit):
    queryset = Outage.objects.all()
    form_class = OutageForm
    date_field = "starts_on"
    title = "Out of service"
    introduction = "No calibration dated in this period can be submitted with the standard."
