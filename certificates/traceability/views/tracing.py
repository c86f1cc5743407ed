"""The chain on a certificate's page, the certificates that rest on a standard, and working standards."""

from collections.abc import Callable, Mapping
from typing import Any

from django.http import HttpRequest
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.urls import reverse

from certificates.models import Certificate
from certificates.traceability import working_standards
from certificates.traceability.chain import chain_of
from certificates.traceability.diagram import diagram_of
from certificates.traceability.forms import SpanForm, WorkingStandardForm
from certificates.traceability.sheets import DEPENDANT_SHEETS, Sheet
from labcal.equipment.models import Standard, StandardCertificate
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.ui.downloads import SHEET_FORMATS, download_sheet
from labcal.lab.ui.lists import ROWS_PER_PAGE
from labcal.lab.ui.records import RecordAction


def export_response(request: HttpRequest, sheets: Mapping[str, Callable[[Any], Sheet]], source: Any, name: str) -> Any:
    """Return the sheet that the query string asks for as a download, or None if it asks for none."""
    kind, file_format = request.GET.get("sheet", next(iter(sheets))), request.GET.get("export", "")
    if kind in sheets and file_format in SHEET_FORMATS:
        return download_sheet(*sheets[kind](source), f"{name} {kind}", file_format)
    return None


@allow(read=Right.READ)
def dependants(request: HttpRequest, pk: int) -> Any:
    """List the certificates that depend on a standard, or download them as a sheet."""
    standard, form = get_object_or_404(Standard, pk=pk), SpanForm(request.GET)
    recall = reverse("certificates:standard-recall", args=[pk])
    context: dict[str, Any] = {
        "title": f"What rests on {standard}",
        "up": Action(str(standard), standard.get_absolute_url()),
        "actions": [Action("Start a recall", recall, "primary")],
        "form": form,
    }
    if form.is_valid():
        all_dependants = form.dependants(standard)
        if download := export_response(request, DEPENDANT_SHEETS, all_dependants, standard.identifier):
            return download
        context["dependants"], last = all_dependants.page(ROWS_PER_PAGE, form.cleaned_data["cursor"])
        context["next"] = str(last) if last else None
        span = "&".join(f"{name}={day}" for name in ("since", "until") if (day := form.cleaned_data[name]))
        context["actions"] = [Action("Start a recall", f"{recall}?{span}".rstrip("?"), "primary")]
    return render(request, "traceability/dependants.html", context)


class UseAsStandard(RecordAction):
    queryset = Certificate.objects.all()
    form_class = WorkingStandardForm
    title, button = "Use for a working standard", "Enter it as the standard's certificate"
    introduction = (
        "Its results as left, with their U, k and degrees of freedom, become the standard's points, and its PDF the "
        "file. If it is later withdrawn or amended, the standard is blocked until its certificate is settled."
    )
    success = "Entered. Check the standard's drift and interpolation settings before a budget uses it."
    template_name = "traceability/working.html"

    def get_form(self, **options: Any) -> Any:
        return super().get_form(certificate=self.record)

    def perform(self, form: Any) -> StandardCertificate:
        return working_standards.use_as_standard(certificate=self.record, **form.cleaned_data, by=self.user)


def certificate_panel(request: HttpRequest, certificate: Certificate) -> str:
    links = chain_of(certificate)
    entries = StandardCertificate.objects.filter(own_certificate_id=certificate.pk).select_related("standard")
    context = {
        "picture": diagram_of(certificate, links) if links else None,
        "entries": entries.exclude(status=StandardCertificate.Status.REPLACED),
    }
    return render_to_string("traceability/chain.html", context, request)


def certificate_actions(request: HttpRequest, certificate: Certificate) -> list[Action]:
    if certificate.status != Certificate.Status.ISSUED or working_standards.standard_certificate_of(certificate):
        return []
    style = "" if working_standards.standard_of(certificate) else "rare"
    return [
        Action("Use for a standard", reverse("certificates:certificate-use-as-standard", args=[certificate.pk]), style)
    ]


def standard_actions(request: HttpRequest, standard: Standard) -> list[Action]:
    return [Action("Trace and recall", reverse("certificates:standard-dependants", args=[standard.pk]))]


def standard_certificate_actions(request: HttpRequest, entry: StandardCertificate) -> list[Action]:
    actions = []
    if entry.own_certificate_id:
        actions.append(Action("As issued here", reverse("certificates:certificate", args=[entry.own_certificate_id])))
    valid = entry.standard.certificates.filter(status=StandardCertificate.Status.VALID)
    if (
        entry.status == StandardCertificate.Status.VALID
        and valid.filter(calibrated_on__lt=entry.calibrated_on).exists()
    ):
        recall = reverse("certificates:standard-recall", args=[entry.standard_id])
        actions.append(Action("Recall with these values", f"{recall}?certificate={entry.pk}"))
    return actions
