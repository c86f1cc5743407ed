"""The pages of issued certificates, including the public verification page."""

import hashlib
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from certificates.downloads import download_file
from certificates.filters import CertificateFilter
from certificates.forms.calibrations import AmendmentForm, FileForm
from certificates.models import Certificate
from certificates.models.certificates import VALID_STATUSES
from certificates.services import issuing
from certificates.tables import CertificateTable
from certificates.views.calibrations import action_on
from certificates.views.grid import grid_context
from labcal.lab.core.access import Right, allow
from labcal.lab.core.rate_limits import public_rate_limit
from labcal.lab.core.registry import Action
from labcal.lab.ui.forms import ReasonForm, SignatureForm
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordAction, RecordDetail

Status = Certificate.Status
CERTIFICATES = Certificate.objects.select_related("instrument__customer").defer(*Certificate.BULKY)


class CertificateList(RecordList):
    queryset = CERTIFICATES
    table_class = CertificateTable
    filterset_class = CertificateFilter
    empty = "A certificate is issued when a quality manager approves a calibration."


class CertificateDetail(RecordDetail):
    queryset = CERTIFICATES.defer(None)
    template_name = "certificates/certificate.html"

    def actions(self) -> list[Action]:
        certificate, actions = self.record, []
        if certificate.status in VALID_STATUSES:
            actions.append(action_on(certificate, "Withdraw", "withdraw", "danger"))
        if certificate.pdf_id and not certificate.amendments.exists():
            actions.append(action_on(certificate, "Amend", "amend"))
        if certificate.status == Status.ISSUED:
            actions.append(action_on(certificate, "Label", "label"))
        if certificate.pdf_id:
            actions += [
                action_on(certificate, "DCC (XML)", "dcc"),
                action_on(certificate, "Download PDF", "pdf", "primary"),
            ]
        return actions

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        certificate, snapshot = self.record, self.record.snapshot
        facts = {
            "Instrument": certificate.instrument,
            "Customer": snapshot.customer.name,
            "Calibration": certificate.calibration,
            "Calibrated on": certificate.calibrated_on,
            "Issued on": certificate.issued_on,
            "Due on": snapshot.due_on,
            "Calibrated by": snapshot.calibrated_by.name,
            "Authorised by": snapshot.authorised_by.name,
            "Decision rule": snapshot.decision_rule.name if snapshot.decision_rule else "No statement of conformity",
            "With a recall's values": ", ".join(
                standard.identifier for standard in snapshot.standards if standard.corrected
            ),
            "Replaces": certificate.replaces,
            "What changed": snapshot.amendment.changes if snapshot.amendment else None,
            "Why": snapshot.amendment.reason if snapshot.amendment else None,
        }
        context |= {
            "facts": [(label, value) for label, value in facts.items() if value],
            "job": certificate.render_job,
            "amendment": certificate.amendments.defer("sections").first(),
            "recalled": certificate.recall_items.select_related("recall__standard").defer("points"),
        }
        return super().get_context_data(**context, **grid_context(certificate.calibration, self.user))


@allow(read=Right.READ)
def file(request: HttpRequest, pk: int, kind: str) -> Any:
    """Download the certificate's PDF, DCC, label or snapshot."""
    return download_file(get_object_or_404(CERTIFICATES, pk=pk), kind)


class Amend(RecordAction):
    queryset = CERTIFICATES
    form_class = AmendmentForm
    title = "Amend"
    button = "Start the amendment"
    introduction = "You get a draft copy of the calibration. This certificate stays valid until that is approved."

    def get_form(self, **options: Any) -> Any:
        return super().get_form(certificate=self.record)

    def perform(self, form: Any) -> Any:
        return issuing.amend_certificate(certificate=self.record, **form.cleaned_data, by=self.user)


class WithdrawalForm(SignatureForm, ReasonForm):
    pass


class Withdraw(RecordAction):
    queryset = CERTIFICATES
    form_class = WithdrawalForm
    title = button = "Withdraw"
    introduction = (
        "This cannot be undone. The record and its files are kept, and its public page says that it is withdrawn."
    )
    success = "Withdrawn. Tell the customer."
    dangerous = True
    read_right = write_right = Right.APPROVE

    def perform(self, form: Any) -> Any:
        return issuing.withdraw_certificate(certificate=self.record, reason=form.cleaned_data["reason"], by=self.user)


@allow(read=Right.PUBLIC, write=Right.PUBLIC)
@public_rate_limit
def public(request: HttpRequest, token: str) -> HttpResponse:
    """Show the page that the QR code leads to, where a visitor can also check a file against the issued ones.

    It shows the status, and nothing about the customer, the item or the results.
    """
    certificate = get_object_or_404(Certificate.objects.defer(*Certificate.BULKY), token=token)
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    matches = None
    if form.is_valid():
        digest = hashlib.file_digest(form.cleaned_data["file"].file, "sha256").hexdigest()
        matches = digest in [stored.sha256 for stored in (certificate.pdf, certificate.dcc) if stored]
    context = {"title": f"Certificate {certificate}", "certificate": certificate, "form": form, "matches": matches}
    return render(request, "certificates/public.html", context)
