"""A proving's own page, on which the technician records runs at the prover."""

import time
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import mark_safe

from certificates.models import Calibration
from certificates.proving import charts
from certificates.proving.forms import DEFAULT_LIMITS, PasteForm, RunForm
from certificates.proving.models import Proving, Run
from certificates.proving.services.pasting import pasted_runs
from certificates.proving.services.runs import add_runs
from certificates.proving.status import ProvingStatus
from certificates.proving.views.provings import PROVINGS
from certificates.views.calibrations import action_on, review_actions
from labcal.equipment.valuation.values import StandardValues
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.ui.approval import awaiting_approval_text
from labcal.lab.ui.forms import PAGE_ERRORS, add_service_error
from labcal.lab.ui.records import RecordDetail
from labcal.quantities.formatting import format_quantity

POLLING_SECONDS = 3600
"""Polling keeps the user's session alive, so a page stops polling when nothing has changed for this long."""


def _live_context(proving: Proving) -> dict[str, Any]:
    proving_status = ProvingStatus.of(proving)
    return {
        "record": proving,
        "proving_status": proving_status,
        "series": proving_status.series,
        "runs": proving.runs.select_related("recorded_by"),
        "evaluation": None if proving_status.is_approved or proving.set_aside_because else proving_status.evaluation,
        "prover_blockers": StandardValues(proving.proved_on).blockers(proving.prover) if proving.is_open else (),
        "runs_chart": charts.runs_chart(proving_status),
        "control_chart": charts.control_chart(proving_status.control),
        "curve_chart": charts.curve_chart(proving_status),
        "now": int(time.time()),
    }


@allow(read=Right.READ)
def live(request: HttpRequest, pk: int) -> HttpResponse:
    """Render the figures again if the proving has changed. Otherwise respond with 204, until polling is paused."""
    proving, since = get_object_or_404(PROVINGS, pk=pk), request.GET.get("since", "")
    is_unchanged = request.GET.get("version") == str(proving.version)
    if is_unchanged and since.isdecimal() and time.time() - int(since[:12]) < POLLING_SECONDS:
        return HttpResponse(status=204)
    return render(request, "proving/live.html", _live_context(proving) | {"is_paused": is_unchanged})


def control_panel(request: HttpRequest, calibration: Calibration) -> str:
    """Render the approval page's panel that compares each K-factor with its meter's history."""
    if not calibration.readings_url:
        return ""
    panels = []
    for proving in PROVINGS.filter(calibration=calibration, set_aside_because=""):
        proving_status = ProvingStatus.of(proving)
        context = {
            "record": proving,
            "proving_status": proving_status,
            "control_chart": charts.control_chart(proving_status.control),
        }
        panels.append(render_to_string("proving/control.html", context | {"is_named": True}))
    return mark_safe("".join(panels))


class ProvingDetail(RecordDetail):
    queryset = PROVINGS
    template_name = "proving/proving.html"
    write_right = Right.ENTER
    facts = (
        *("product_temperature", "line_pressure"),
        *(("Budget", "revision"), ("Job", "calibration")),
    )
    error_context: dict[str, Any] = {}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        proving, is_pasted = self.get_record(), "paste-text" in request.POST
        form = (PasteForm if is_pasted else RunForm)(request.POST, proving=proving)
        try:
            if form.is_valid():
                runs = _read_pasted_runs(form.cleaned_data, proving) if is_pasted else [form.cleaned_data]
                add_runs(proving=proving, runs=runs, by=self.user)
                return redirect(proving)
        except PAGE_ERRORS as error:
            add_service_error(form, error)
        self.error_context = {"paste_form" if is_pasted else "run_form": form, "has_errors": True}
        return self.get(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        proving, calibration = self.record, self.record.calibration
        limit = f"{proving.limit}\n{proving.limit.demand}" if proving.limit else DEFAULT_LIMITS
        more = [("Proved on", calibration.calibrated_on), ("Limit", limit)]
        more += [("Prover's value in the runs", format_quantity(Decimal(proving.prover_value), proving.prover.unit))]
        if calibration.justification:
            more.append(("Approver's justification", calibration.justification))
        context["facts"] += more
        if calibration.status == calibration.Status.SUBMITTED:
            context["awaited"] = awaiting_approval_text(self.user, calibration.author_ids)
        forms = {"run_form": RunForm(proving=proving), "paste_form": PasteForm(proving=proving)}
        return super().get_context_data(**context | forms | self.error_context | _live_context(proving))

    def actions(self) -> list[Action]:
        proving, calibration = self.record, self.record.calibration

        def proving_action(label: str, route: str, style: str = "", *, post: bool = False) -> Action:
            return Action(label, reverse(f"proving:proving-{route}", args=[proving.pk]), style, post)

        if proving.set_aside_because:
            return [proving_action("Add a flow rate", "add-flow-rate")] if calibration.is_open else []
        if calibration.status == calibration.Status.APPROVED:
            return [
                Action(f"Certificate {calibration.certificate}", calibration.certificate.get_absolute_url(), "primary")
            ]
        if not calibration.is_open:
            return review_actions(calibration, self.user)
        has_runs = proving.runs.filter(origin=Run.Origin.RECORDED).exists()
        return [
            proving_action("Set aside", "set-aside", "danger")
            if has_runs
            else proving_action("Delete", "delete", "danger"),
            proving_action("Edit", "edit"),
            action_on(calibration, "Certificate details", "edit"),
            proving_action("Add a flow rate", "add-flow-rate"),
            action_on(calibration, "Preview", "preview"),
        ]


def _read_pasted_runs(cleaned_data: dict[str, str], proving: Proving) -> list[dict[str, str]]:
    as_pulses = cleaned_data["holds"] == "pulses"
    return pasted_runs(cleaned_data["text"], proving.unit, as_pulses=as_pulses, volume_unit=cleaned_data["volume_unit"])
