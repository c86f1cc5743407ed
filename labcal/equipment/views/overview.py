"""A standard's own page: how it stands today, its certificates, its drift and its checks."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.urls import reverse

from labcal.equipment import charts
from labcal.equipment.forms.standards import LookUpForm
from labcal.equipment.models import IntermediateCheck, Standard
from labcal.equipment.quantities import convert_difference, decimal, split, words
from labcal.equipment.services import stability
from labcal.equipment.services.evidence import Evidence
from labcal.equipment.services.points import Point
from labcal.equipment.services.rows import Row
from labcal.equipment.services.values import StandardValue, StandardValues
from labcal.lab import display
from labcal.lab.errors import error_text
from labcal.lab.models import Lab
from labcal.lab.registry import Action
from labcal.lab.views.records import RecordDetail

POINTS_A_PAGE = 12
CHECKS_CHARTED = 200
CHECKS_LISTED = 8


def _row_action(label: str, name: str, record: Any) -> list[Action]:
    return [Action(label, reverse(f"equipment:{name}", args=[record.pk]), "quiet small")]


class StandardDetail(RecordDetail):
    queryset = Standard.objects.select_related("instrument").prefetch_related("outages")
    facts = (
        *("due_on", "interval_months", "manufacturer", "model", "serial_number", "instrument", "retired_on"),
        *("interpolation", "interpolation_half_width", "drift_method", "drift_rate", "drift_half_width"),
        *("drift_limit", "check_limit", "external_id", "notes"),
    )
    template_name = "equipment/standard.html"

    @cached_property
    def today(self) -> date:
        return Lab.today()

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence.read(self.record)

    @cached_property
    def fine(self) -> charts.FineUnit:
        return charts.FineUnit.of(self.evidence)

    def actions(self) -> list[Action]:
        def action(label: str, name: str, style: str = "") -> Action:
            return Action(label, reverse(f"equipment:{name}", args=[self.record.pk]), style)

        outage = next((it for it in self.record.outages.all() if it.covers(self.today)), None)
        offered = [
            action("Edit", "standard-edit"),
            action("Ranges", "standard-ranges", "rare"),
            Action("Return to service", reverse("equipment:outage-edit", args=[outage.pk]))
            if outage
            else action("Take out of service", "outage-new", "rare"),
            action("Add a certificate", "standard-certificate", "primary"),
        ]
        if self.evidence.certificates:
            return [*offered, action("Record a check", "intermediatecheck-new")]
        return (
            offered if self.record.certificates.exists() else [action("Delete", "standard-delete", "danger"), *offered]
        )

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        evidence = self.evidence
        page = Paginator(evidence.latest.points if evidence.certificates else [], POINTS_A_PAGE).get_page(
            self.request.GET.get("page")
        )
        points = [self._point(point) for point in page]
        found = stability.all_agreements(evidence)
        in_use = {
            "fit_degree": self.record.interpolation == Standard.Interpolation.FIT,
            "limit_from": self.record.drift_limit,
        }
        context["facts"] += [display.fact(self.record, name) for name, matters in in_use.items() if matters]
        return super().get_context_data(
            **context,
            **self._checks(),
            **self._look_up(),
            today=self.today,
            blocks=StandardValues(self.today).blocks(self.record),
            warnings=self._warnings(points),
            page=page,
            points=points,
            ranges=evidence.ranges,
            outages=[(outage, _row_action("Edit", "outage-edit", outage)) for outage in self.record.outages.all()],
            horizon=stability.HORIZON_YEARS,
            in_force=evidence.latest.certificate if evidence.certificates else None,
            certificates=[
                (certificate, stability.worst(found.get(certificate, [])))
                for certificate in self.record.certificates.reverse()
            ],
        )

    def _warnings(self, points: list[dict[str, Any]]) -> list[Any]:
        """Return each of the points' warnings once, except those that the page shows in the standard's `concern`."""
        warnings = dict.fromkeys(warning for point in points for warning in point["warnings"])
        return [warning for warning in warnings if warning not in self.evidence.doubts]

    def _point(self, point: Point) -> dict[str, Any]:
        forecast, past = stability.Forecast(self.evidence, point), stability.past_of(self.evidence, point)
        try:
            estimate = self.evidence.estimate(point.nominal, point.parameters, self.today)
            rows, warnings = estimate.rows, estimate.warnings
        except ValidationError as error:
            rows, warnings = (), (error_text(error),)
        return {
            "label": forecast.label,
            "value": words(point.value, self.record.unit),
            "expanded": self.fine.words(point.expanded or Decimal(0), 6),
            "k": point.k,
            "rows": [self._row(row) for row in rows],
            "warnings": warnings,
            "rate": None if forecast.rate is None else self.fine.words(forecast.rate),
            "has_limits": bool(forecast.limits),
            "has_drift": forecast.method != Standard.Drift.NONE,
            "passes_on": forecast.passes_on(with_band=False),
            "may_pass_on": forecast.passes_on(with_band=True),
            "chart": charts.drift_chart(
                forecast, past, self.fine, self.today, alone=len(self.evidence.latest.points) == 1
            )
            if len(past) > 1 or forecast.limits
            else "",
        }

    def _row(self, row: Row) -> dict[str, str]:
        fields, size = row.fields, self.fine.words
        if "half_width" in fields:
            spread = f"± {size(row.size)}, rectangular"
        elif "expanded" in fields:
            spread = f"± {size(row.size)}, k = {fields['k']}"
        else:
            spread = f"u = {size(row.size)}, {fields['dof']} degrees of freedom"
        shift = f"{'+' if row.correction > 0 else ''}{size(row.correction)}; " if row.correction else ""
        return {"size": shift + spread, "description": row.description}

    def _look_up(self) -> dict[str, Any]:
        form = LookUpForm(self.request.GET if "on" in self.request.GET else None, initial={"on": self.today})
        if not form.is_valid():
            return {"look_up": form}
        sent = form.cleaned_data
        try:
            found: StandardValue = StandardValues(sent["on"]).typed_value(
                self.record, sent["nominal"], sent["parameters"]
            )
        except ValidationError as error:
            return {"look_up": form, "look_up_fault": error_text(error)}
        expanded = found.expanded and self.fine.words(Decimal(found.expanded), 6)
        return {
            "look_up": form,
            "found": found,
            "found_expanded": expanded,
            "found_rows": [self._row(row) for row in found.rows],
        }

    def _checks(self) -> dict[str, Any]:
        recent = list(self.record.checks.reverse()[:CHECKS_CHARTED])
        by_point: dict[str, list[IntermediateCheck]] = {}
        for check in reversed(recent):
            by_point.setdefault(check.point, []).append(check)

        def size(number: str, check: IntermediateCheck) -> str:
            return words(decimal(convert_difference((Decimal(number), check.unit), self.fine.unit), 3), self.fine.unit)

        return {
            "control_charts": [
                (at, charts.control_chart(self.record, some, self.fine, alone=len(by_point) == 1))
                for at, some in by_point.items()
            ],
            "checks": [
                (
                    check,
                    words(*split(check.value, check.unit)),
                    size(check.difference, check),
                    size(check.limit, check),
                    _row_action("Delete", "intermediatecheck-delete", check),
                )
                for check in recent[:CHECKS_LISTED]
            ],
        }
