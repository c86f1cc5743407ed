"""The pages of the software validation."""

from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab, Validation
from labcal.lab.services.validation import report_pdf, run_validation
from labcal.lab.ui.downloads import download
from labcal.lab.ui.filters import BaseFilterSet
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordDetail
from labcal.lab.ui.tables import RecordTable, StatusColumn, ValueColumn


class ValidationTable(RecordTable):
    created_at = ValueColumn("When", linkify=True)
    labcal_version = tables.Column("labcal version")
    checks = tables.Column("Values checked", accessor="report__checks")
    status = StatusColumn("Verdict")

    class Meta:
        model = Validation
        fields = ("created_at", "run_by", "labcal_version", "checks", "status")
        orderable = False


class ValidationList(RecordList):
    introduction = (
        "ISO/IEC 17025 7.11.2 has a lab validate its software. This runs the published worked examples of EA-4/02 "
        "and the GUM on this installation, and keeps the dated report."
    )
    empty = "A quality manager runs it before the first certificate, and after each upgrade."
    queryset = Validation.objects.select_related("run_by")
    table_class = ValidationTable
    filterset_class = BaseFilterSet

    def actions(self) -> list[Action]:
        return [Action("Run the validation", reverse("lab:validation-run"), "primary", post=True)]


class ValidationDetail(RecordDetail):
    queryset = Validation.objects.all()
    template_name = "lab/validation.html"

    def actions(self) -> list[Action]:
        return [Action("Download the report", reverse("lab:validation-pdf", args=[self.record.pk]), "primary")]


@allow(write=Right.APPROVE)
def run(request: Any) -> HttpResponse:
    return redirect(run_validation(by=request.user))


@allow(read=Right.READ)
def pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return download_report(get_object_or_404(Validation, pk=pk))


def download_report(validation: Validation) -> HttpResponseBase:
    content = report_pdf(validation.report, Lab.get(), validation.run_by)
    return download(content, f"validation-{validation.created_at:%Y-%m-%d}.pdf", "application/pdf")
