"""The pages that list, show, start, edit and delete calibrations, and their attachments."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from certificates.filters import CalibrationFilter
from certificates.forms.calibrations import DetailsForm, FileForm, StartForm
from certificates.models import CONDITIONS, Attachment, Calibration, Certificate, Plan, Recall
from certificates.services import calibrations, defaults
from certificates.services.plans import save_plan
from certificates.tables import CalibrationTable
from certificates.views.grid import grid_context
from labcal.equipment.models import Instrument
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab
from labcal.lab.ui import display
from labcal.lab.ui.approval import awaiting_approval_text, may_approve
from labcal.lab.ui.downloads import download_stored
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordAction, RecordDelete, RecordDetail, RecordEdit
from labcal.quantities.formatting import format_number

Status = Calibration.Status
CALIBRATIONS = Calibration.objects.select_related("instrument__customer", "technician", "decision_rule")
CALIBRATIONS_FOR_LISTS = CALIBRATIONS.select_related("certificate").defer(
    "sections", "submitted_summary", *(f"certificate__{name}" for name in Certificate.BULKY)
)


def action_on(record: Any, label: str, route: str, style: str = "", *, post: bool = False) -> Action:
    """Return a button that leads to the record's URL named `certificates:<model>-<route>`."""
    return Action(label, reverse(f"certificates:{record._meta.model_name}-{route}", args=[record.pk]), style, post)


def review_actions(calibration: Calibration, user: Any) -> list[Action]:
    """Return the buttons that the user gets on a submitted calibration."""
    actions = []
    if user.pk in calibration.author_ids:
        actions.append(action_on(calibration, "Take back", "take-back", post=True))
    actions += [action_on(calibration, "Preview", "preview"), action_on(calibration, "Send back", "send-back")]
    if may_approve(user, calibration.author_ids):
        actions.append(action_on(calibration, "Approve", "approve", "primary"))
    return actions


def _allowed_range(lower: str, upper: str) -> str:
    if lower and upper:
        return f"{lower} to {upper}"
    if lower:
        return f"at least {lower}"
    return f"at most {upper}" if upper else ""


def condition_facts(plan: Plan) -> list[tuple[str, str]]:
    """Return the recorded ambient conditions and their allowed ranges, as (label, text) pairs."""
    facts = []
    for name, unit in CONDITIONS.items():
        recorded = [f"{format_number(value)} {unit}" for end in ("", "_to") if (value := getattr(plan, name + end, ""))]
        lower, upper = (f"{format_number(limit)} {unit}" if limit else "" for limit in plan.limits_of(name))
        allowed = _allowed_range(lower, upper)
        if isinstance(plan, Calibration) and allowed:
            facts.append((name.capitalize(), f"{' to '.join(recorded) or 'Not recorded'}\nAllowed: {allowed}"))
        elif recorded or allowed:
            facts.append((name.capitalize(), " to ".join(recorded) or allowed))
    return facts


def calibration_facts(calibration: Calibration) -> list[tuple[str, Any]]:
    """Return the calibration's details that are not empty, as (label, value) pairs."""
    first = ("order_number", "received_on", "calibrated_on", "calibrated_until", "place", "technician", "procedure")
    last = (*Calibration.TEXTS, "amends", "amendment_changes", "amendment_reason", "justification")
    facts = [
        ("Instrument", calibration.instrument),
        ("Customer", calibration.instrument.customer),
        *(display.label_and_value(calibration, name) for name in first),
        ("Decision rule", calibration.decision_rule or "No statement of conformity"),
        *(condition_facts(calibration) or [("Ambient conditions", "Not recorded")]),
        *(("Corrected values", recall) for recall in Recall.objects.filter(pk__in=calibration.recalls)),
        *(display.label_and_value(calibration, name) for name in last),
    ]
    return [(label, value) for label, value in facts if value]


class CalibrationList(RecordList):
    queryset = CALIBRATIONS_FOR_LISTS
    table_class = CalibrationTable
    filterset_class = CalibrationFilter
    empty = "A calibration needs an instrument and an approved budget. With those, start the first one here."

    def actions(self) -> list[Action]:
        return [Action("New calibration", reverse("certificates:calibration-new"), "primary")]


class CalibrationDetail(RecordDetail):
    queryset = CALIBRATIONS
    template_name = "certificates/calibration.html"

    def actions(self) -> list[Action]:
        calibration = self.record
        if calibration.status == Status.APPROVED:
            return [
                Action(f"Certificate {calibration.certificate}", calibration.certificate.get_absolute_url(), "primary")
            ]
        if calibration.is_open:
            readings = (
                [] if calibration.is_edited_in_grid else [Action("Change the readings", calibration.readings_url)]
            )
            submit = action_on(calibration, "Submit for approval", "submit", "primary", post=True)
            return [
                action_on(calibration, "Delete", "delete", "danger"),
                action_on(calibration, "Edit details", "edit"),
                *readings,
                action_on(calibration, "Preview", "preview"),
                submit,
            ]
        return review_actions(calibration, self.user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        calibration = self.record
        context |= {
            "facts": calibration_facts(calibration),
            "attachments": calibration.attachments.select_related("file"),
            "awaited": calibration.status == Status.SUBMITTED
            and awaiting_approval_text(self.user, calibration.author_ids),
        }
        return super().get_context_data(**context, **grid_context(self.record, self.user))


class CalibrationStart(RecordEdit):
    queryset = Calibration.objects.all()
    form_class = StartForm
    template_name = "certificates/start.html"
    button = "Start"

    def get_form(self, **options: Any) -> forms.BaseForm:
        initial: dict[str, Any] = {"calibrated_on": Lab.today()}
        instrument_id = self.request.GET.get("instrument", "")
        if instrument_id.isdecimal() and (instrument := Instrument.objects.filter(pk=instrument_id[:18]).first()):
            initial["decision_rule"] = defaults.usual_rule(instrument.customer)
            if not self.request.GET.get("budget"):
                initial["procedure"] = defaults.usual_procedure(instrument)
        return super().get_form(initial=initial | {name: text for name, text in self.request.GET.items() if text})

    def save(self, form: Any) -> Any:
        return calibrations.start_calibration(
            calibration=form.instance, budget=form.cleaned_data["budget"], by=self.user
        )

    def success_response(self, outcome: Any, message: str) -> HttpResponse:
        return super().success_response(outcome, "")


class CalibrationEdit(RecordEdit):
    queryset = CALIBRATIONS
    form_class = DetailsForm
    template_name = "lab/edit_in_sections.html"

    def save(self, form: Any) -> Any:
        return save_plan(plan=form.instance, by=self.user)


class CalibrationDelete(RecordDelete):
    queryset = CALIBRATIONS

    def delete_record(self) -> None:
        calibrations.delete_calibration(calibration=self.record, by=self.user)


class Attach(RecordAction):
    queryset = CALIBRATIONS
    form_class = FileForm
    title = button = "Attach a file"
    introduction = (
        "Such as a logger's raw data or a photograph. It stays with the job, and is no part of the certificate."
    )
    success = "Attached."

    def perform(self, form: Any) -> None:
        calibrations.attach(calibration=self.record, upload=form.cleaned_data["file"], by=self.user)


class Detach(RecordDelete):
    queryset = Attachment.objects.all()
    title = button = "Remove the attachment"
    success = "Removed."

    def delete_record(self) -> None:
        calibrations.detach(attachment=self.record, by=self.user)


@allow(read=Right.READ)
def attachment(request: HttpRequest, pk: int) -> Any:
    return download_stored(get_object_or_404(Attachment, pk=pk).file)
