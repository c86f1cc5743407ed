"""The pages that submit, take back, send back, approve and preview a calibration."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from certificates.forms.calibrations import ApprovalForm
from certificates.models import Calibration
from certificates.services import approval
from certificates.services.fingerprints import fingerprint
from certificates.services.rendering import preview_pdf
from certificates.views.calibrations import CALIBRATIONS, action_on, calibration_facts
from certificates.views.grid import grid_context
from labcal.lab.core.access import Right, allow
from labcal.lab.core.errors import USER_ERRORS, error_text
from labcal.lab.core.registry import PANELS
from labcal.lab.ui.downloads import download
from labcal.lab.ui.forms import ReasonForm
from labcal.lab.ui.records import RecordAction


class Submit(RecordAction):
    queryset = CALIBRATIONS
    title = button = "Submit for approval"
    success = "Submitted."

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        approval.calculate_ahead(self.get_record())
        return super().post(request, *args, **kwargs)

    def perform(self, form: Any) -> Any:
        return approval.submit_calibration(calibration=self.record, by=self.user)


class TakeBack(RecordAction):
    queryset = CALIBRATIONS
    title = button = "Take back"
    success = "It is a draft again."

    def perform(self, form: Any) -> Any:
        return approval.take_back_calibration(calibration=self.record, by=self.user)


class SendBack(RecordAction):
    queryset = CALIBRATIONS
    form_class = ReasonForm
    title = button = "Send back"
    success = "Sent back to the technician."
    read_right = write_right = Right.APPROVE

    def perform(self, form: Any) -> Any:
        return approval.send_back_calibration(calibration=self.record, **form.cleaned_data, by=self.user)


class Approve(RecordAction):
    """The page on which a manager reviews the results and signs. Approving issues the certificate."""

    queryset = CALIBRATIONS
    form_class = ApprovalForm
    template_name = "certificates/approve.html"
    title = "Approve"
    button = "Approve and issue"
    success = "Approved."
    unchanged_only = True
    read_right = write_right = Right.APPROVE

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        calibration = self.get_record()
        if calibration.status != Calibration.Status.SUBMITTED:
            messages.info(request, f"This calibration is {calibration.get_status_display().lower()}.")
            return redirect(getattr(calibration, "certificate", calibration))
        # This also calculates everything before the write lock is taken.
        self.grid_context = grid_context(calibration, self.user)
        return super().dispatch(request, *args, **kwargs)

    def get_form(self, **options: Any) -> forms.BaseForm:
        return super().get_form(evaluation=self.grid_context["evaluation"], **options)

    def render_form(self, form: forms.BaseForm, **context: Any) -> HttpResponse:
        """Render the page with the fingerprint of the results on it, so that exactly those are approved."""
        evaluation = self.grid_context["evaluation"]
        seen = fingerprint(evaluation) if evaluation.is_complete else ""
        has_changed = form.is_bound and form.data.get("seen") != seen
        actions = [action_on(self.record, "Preview", "preview"), action_on(self.record, "Send back", "send-back")]
        context |= {
            "facts": calibration_facts(self.record),
            "actions": actions,
            "version": self.grid_context["grid"].plan.version,
        }
        context["panels"] = [panel(self.request, self.record) for panel in PANELS[Approve]]
        return super().render_form(form, seen=seen, has_changed=has_changed, **self.grid_context, **context)

    def perform(self, form: Any) -> Any:
        fields = {name: value for name, value in form.cleaned_data.items() if name != "password"}
        return approval.approve_calibration(calibration=self.record, **fields, by=self.user)


@allow(read=Right.READ)
def preview(request: HttpRequest, pk: int) -> Any:
    """Download the certificate as a PDF that is marked as a draft."""
    calibration = get_object_or_404(CALIBRATIONS, pk=pk)
    try:
        return download(preview_pdf(calibration), f"draft-{pk}.pdf", "application/pdf")
    except USER_ERRORS as error:
        messages.error(request, f"There is nothing to preview. {error_text(error)}")
        return redirect(calibration)
