"""The pages of a standard's certificates."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from labcal.equipment import filters, tables
from labcal.equipment.forms.certificates import CertificateForm, CorrectionForm, FileForm, grid_rows, initial_layout
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.services import certificates
from labcal.equipment.valuation.stability import certificate_agreements
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab
from labcal.lab.ui.downloads import download_stored
from labcal.lab.ui.forms import ReasonForm
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordAction, RecordDetail
from labcal.quantities.formatting import format_quantity
from labcal.quantities.quantity import split_quantity

CERTIFICATES = StandardCertificate.objects.select_related("standard", "file")


class CertificateList(RecordList):
    queryset = CERTIFICATES.order_by("-id")
    table_class = tables.StandardCertificateTable
    filterset_class = filters.StandardCertificateFilter
    title = "Certificates of standards"
    empty = "A certificate is added on its standard's page."

    def up(self) -> Action:
        return Action("Standards", reverse("equipment:standard-list"))


def _format_stored(text: str, default_unit: str) -> str:
    return format_quantity(*split_quantity(text, default_unit)) if text else ""


class CertificateDetail(RecordDetail):
    queryset = CERTIFICATES
    facts = ("standard", "issuer", "calibrated_on", "due_on", "restarts_drift", "replaces", "external_id", "notes")
    template_name = "equipment/certificate.html"

    def get_title(self) -> str:
        return f"Certificate {self.record.number}"

    def list_link(self) -> Action:
        return Action(str(self.record.standard), self.record.standard.get_absolute_url())

    def actions(self) -> list[Action]:
        def action(label: str, name: str, style: str = "") -> Action:
            return Action(label, reverse(f"equipment:standardcertificate-{name}", args=[self.record.pk]), style)

        actions = []
        if self.record.status in (StandardCertificate.Status.VALID, StandardCertificate.Status.REVOKED):
            actions.append(action("Withdraw", "withdraw", "danger"))
        if self.record.status == StandardCertificate.Status.VALID:
            actions.append(action("Correct", "correct"))
        actions.append(action("Open the file", "file") if self.record.file else action("Attach the file", "attach"))
        return actions

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        certificate, agreements = self.record, certificate_agreements(self.record)
        lines = [
            {
                "point": point,
                "nominal": _format_stored(point.nominal, certificate.nominal_unit or certificate.unit),
                "stated": _format_stored(point.stated, certificate.unit),
                "expanded": _format_stored(point.expanded, certificate.uncertainty_unit or certificate.unit),
                "agreement": agreements[position] if agreements else None,
            }
            for position, point in enumerate(certificate.points.all())
        ]
        has_parameters = any(line["point"].parameters for line in lines)
        badge = tables.certificate_badge(certificate, Lab.today())
        return super().get_context_data(**context, lines=lines, has_parameters=has_parameters, badge=badge)


class CertificateNew(RecordAction):
    queryset = Standard.objects.all()
    form_class = CertificateForm
    title, success = "New certificate", "Saved."
    template_name = "equipment/certificate_edit.html"

    def get_form(self, **options: Any) -> Any:
        """Return the form with the units and nominals of the last certificate, so that only the results need typing."""
        standard = self.record
        last = standard.certificates.filter(status=StandardCertificate.Status.VALID).last()
        if last is None:
            units = {"points_nominal_unit": standard.axis_unit, "points_unit": standard.unit}
            return super().get_form(initial={**units, "points_uncertainty_unit": standard.unit})
        points = [{"nominal": row["nominal"], "parameters": row["parameters"]} for row in grid_rows(last)]
        return super().get_form(initial={**initial_layout(last), "issuer": last.issuer}, points=points)

    def perform(self, form: Any) -> StandardCertificate:
        fields = form.certificate_data(self.record)
        try:
            return certificates.save_certificate(
                standard=self.record, fields=fields, points=form.points(), file=form.stored_file, by=self.user
            )
        except ValidationError as error:
            raise form.grid.take_errors(error) from None


class CertificateAction(RecordAction):
    """The base of the pages that act on one certificate and lead back to it."""

    queryset = CERTIFICATES

    def list_link(self) -> Action:
        return Action(f"Certificate {self.record.number}", self.cancel_url())

    def cancel_url(self) -> str:
        return self.record.get_absolute_url()


class CertificateCorrect(CertificateAction):
    form_class = CorrectionForm
    title, success = "Correct", "The corrected entry is in use from now on."
    introduction = "The corrected entry takes this one's place. This one is kept for the calibrations that used it."
    template_name = "equipment/certificate_edit.html"

    def get_form(self, **options: Any) -> Any:
        stored = {name: getattr(self.record, name) for name in CorrectionForm.model_fields}
        return super().get_form(initial={**stored, **initial_layout(self.record)}, points=grid_rows(self.record))

    def perform(self, form: Any) -> StandardCertificate:
        try:
            return certificates.correct_certificate(
                certificate=self.record,
                fields=form.certificate_data(self.record.standard),
                points=form.points(),
                file=form.stored_file,
                reason=form.cleaned_data["reason"],
                by=self.user,
            )
        except ValidationError as error:
            raise form.grid.take_errors(error) from None


class CertificateWithdraw(CertificateAction):
    form_class = ReasonForm
    title = button = "Withdraw"
    introduction = "It stays on record, but no longer gives values or counts in the drift history."
    success, dangerous = "Withdrawn.", True

    def perform(self, form: Any) -> StandardCertificate:
        return certificates.withdraw_certificate(certificate=self.record, **form.cleaned_data, by=self.user)


class CertificateAttach(CertificateAction):
    form_class = FileForm
    title, success = "Attach the file", "Attached."

    def perform(self, form: Any) -> StandardCertificate:
        return certificates.attach_file(certificate=self.record, **form.cleaned_data, by=self.user)


@allow(read=Right.READ)
def certificate_file(request: HttpRequest, pk: int) -> FileResponse:
    """Return the certificate's attached file as a download."""
    file = get_object_or_404(CERTIFICATES, pk=pk).file
    if file is None:
        raise Http404
    return download_stored(file)
