"""The page that is used at the prover."""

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
from certificates.proving.standing import Standing
from certificates.proving.views.provings import PROVINGS
from certificates.views.calibrations import action_on
from labcal.equipment.services.values import StandardValues
from labcal.lab.access import Right, allow
from labcal.lab.forms.base import PAGE_REFUSALS, add_refusal
from labcal.lab.registry import Action
from labcal.lab.views.approving import awaited, may_approve
from labcal.lab.views.records import RecordDetail
from labcal.quantities.formatting import format_quantity

FOLLOWED_SECONDS = 3600
"""Asking keeps a session alive, so a page stops when nothing has happened for this long."""


def _live_context(proving: Proving) -> dict[str, Any]:
    standing = Standing.of(proving)
    return {
        "record": proving,
        "standing": standing,
        "series": standing.series,
        "runs": proving.runs.select_related("recorded_by"),
        "evaluation": None if standing.is_approved or proving.set_aside_because else standing.evaluation,
        "prover_faults": StandardValues(proving.proved_on).blocks(proving.prover) if proving.is_open else (),
        "runs_chart": charts.runs_chart(standing),
        "control_chart": charts.control_chart(standing.control),
        "curve_chart": charts.curve_chart(standing),
        "now": int(time.time()),
    }


@allow(read=Right.READ)
def live(request: HttpRequest, pk: int) -> HttpResponse:
    """The figures anew, if a run has been posted or anything else has changed."""
    proving, since = get_object_or_404(PROVINGS, pk=pk), request.GET.get("since", "")
    is_unchanged = request.GET.get("version") == str(proving.version)
    if is_unchanged and since.isdecimal() and time.time() - int(since[:12]) < FOLLOWED_SECONDS:
        return HttpResponse(status=204)
    return render(request, "proving/live.html", _live_context(proving) | {"is_paused": is_unchanged})


def control_panel(request: HttpRequest, job: Calibration) -> str:
    """For the approval page: each factor against its meter's history."""
    panels = []
    for proving in PROVINGS.filter(calibration=job, set_aside_because="") if job.readings_url else ():
        standing = Standing.of(proving)
        context = {"record": proving, "standing": standing, "control_chart": charts.control_chart(standing.control)}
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
    refused: dict[str, Any] = {}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        proving, is_pasted = self.get_record(), "paste-text" in request.POST
        form = (PasteForm if is_pasted else RunForm)(request.POST, proving=proving)
        try:
            if form.is_valid():
                runs = _pasted(form.cleaned_data, proving) if is_pasted else [form.cleaned_data]
                add_runs(proving=proving, runs=runs, by=self.user)
                return redirect(proving)
        except PAGE_REFUSALS as error:
            add_refusal(form, error)
        self.refused = {"paste_form" if is_pasted else "run_form": form, "is_refused": True}
        return self.get(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        proving, calibration = self.record, self.record.calibration
        limit = f"{proving.limit}\n{proving.limit.demand}" if proving.limit else DEFAULT_LIMITS
        more = [("Proved on", calibration.calibrated_on), ("Limit", limit)]
        more += [("Prover's value in the runs", format_quantity(Decimal(proving.prover_value), proving.prover.unit))]
        more += [("Approver's justification", calibration.justification)] * bool(calibration.justification)
        context["facts"] += more
        if calibration.status == calibration.Status.SUBMITTED:
            context["awaited"] = awaited(self.user, calibration.author_ids)
        forms = {"run_form": RunForm(proving=proving), "paste_form": PasteForm(proving=proving)}
        return super().get_context_data(**context | forms | self.refused | _live_context(proving))

    def actions(self) -> list[Action]:
        proving, job = self.record, self.record.calibration

        def own(label: str, word: str, style: str = "", *, post: bool = False) -> Action:
            return Action(label, reverse(f"proving:proving-{word}", args=[proving.pk]), style, post)

        if proving.set_aside_because:
            return [own("Add a flow rate", "add-flow-rate")] * job.is_open
        if job.status == job.Status.APPROVED:
            return [Action(f"Certificate {job.certificate}", job.certificate.get_absolute_url(), "primary")]
        preview = action_on(job, "Preview", "preview")
        if not job.is_open:
            back = [action_on(job, "Take back", "take-back", post=True)] * (self.user.pk in job.author_ids)
            approve = [action_on(job, "Approve", "approve", "primary")] * may_approve(self.user, job.author_ids)
            return [*back, preview, action_on(job, "Send back", "send-back"), *approve]
        has_runs = proving.runs.filter(origin=Run.Origin.RECORDED).exists()
        return [
            own("Set aside", "set-aside", "danger") if has_runs else own("Delete", "delete", "danger"),
            own("Edit", "edit"),
            action_on(job, "Certificate details", "edit"),
            own("Add a flow rate", "add-flow-rate"),
            preview,
        ]


def _pasted(given: dict[str, str], proving: Proving) -> list[dict[str, str]]:
    as_pulses = given["holds"] == "pulses"
    return pasted_runs(given["text"], proving.unit, as_pulses=as_pulses, volume_unit=given["volume_unit"])
