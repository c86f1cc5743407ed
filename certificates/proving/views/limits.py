"""The lab's run limits, and the planning page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from certificates.proving.charts import planning_chart
from certificates.proving.forms import LimitForm, PlanningForm
from certificates.proving.models import RunLimit
from certificates.proving.planning import USUAL_RANGE, plan
from certificates.proving.services.limits import save_limit, usual_limit
from certificates.proving.tables import LimitTable
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordDetail, RecordEdit


class LimitList(RecordList):
    queryset = RunLimit.objects.all()
    table_class = LimitTable
    introduction = "How closely the runs of a proving must agree, where a regulator or a customer sets that."
    empty = (
        "Provings are held against limits that keep the runs' U under 0.03 %. "
        "If your regulator demands a fixed one, such as five runs within 0.05 %, a quality manager adds it here."
    )

    def up(self) -> Action:
        return Action("Provings", reverse("proving:proving-list"))

    def actions(self) -> list[Action]:
        return [Action("New run limit", reverse("proving:runlimit-new"), "primary")]


class LimitDetail(RecordDetail):
    queryset = RunLimit.objects.all()
    facts = ("demand", "is_default", "is_active")

    def actions(self) -> list[Action]:
        return [Action("Edit", reverse("proving:runlimit-edit", args=[self.record.pk]))]


class LimitEdit(RecordEdit):
    queryset = RunLimit.objects.all()
    form_class = LimitForm
    read_right = write_right = Right.APPROVE

    def save(self, form: Any) -> Any:
        return save_limit(record=form.instance, by=self.user)


@allow(read=Right.READ)
def planning(request: HttpRequest) -> HttpResponse:
    form = PlanningForm(request.GET or {"range_percent": USUAL_RANGE, "limit": getattr(usual_limit(), "pk", "")})
    context = {"title": "Plan the runs", "up": Action("Provings", reverse("proving:proving-list")), "form": form}
    if form.is_valid():
        planned = plan(float(form.cleaned_data["range_percent"]), form.cleaned_data["limit"])
        context |= {"planning": planned, "chart": planning_chart(planned)}
    return render(request, "proving/planning.html", context)
