"""A standard's page: its value and status today, its certificates, its drift and its checks."""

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
from labcal.equipment.valuation import stability
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.points import StandardPoint
from labcal.equipment.valuation.rows import ExtraRow
from labcal.equipment.valuation.values import StandardValues
from labcal.lab.core.errors import error_text
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab
from labcal.lab.ui import display
from labcal.lab.ui.records import RecordDetail
from labcal.messages import Message
from labcal.quantities.conversion import convert_difference
from labcal.quantities.decimals import clean_decimal
from labcal.quantities.formatting import format_quantity
from labcal.quantities.quantity import split_quantity

POINTS_PER_PAGE = 12
MAX_CHECKS_IN_CHARTS = 200
MAX_CHECKS_IN_TABLE = 8


def _row_action(label: str, name: str, record: Any) -> list[Action]:
    """Return the one button of a table row, as the list that the `buttons` tag takes."""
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
    def difference_unit(self) -> charts.DifferenceUnit:
        return charts.DifferenceUnit.for_evidence(self.evidence)

    def actions(self) -> list[Action]:
        def action(label: str, name: str, style: str = "") -> Action:
            return Action(label, reverse(f"equipment:{name}", args=[self.record.pk]), style)

        actions = [action("Edit", "standard-edit"), action("Ranges", "standard-ranges", "rare")]
        if outage := next((outage for outage in self.record.outages.all() if outage.covers(self.today)), None):
            actions.append(Action("Return to service", reverse("equipment:outage-edit", args=[outage.pk])))
        else:
            actions.append(action("Take out of service", "outage-new", "rare"))
        actions.append(action("Add a certificate", "standard-certificate", "primary"))
        if self.evidence.certificates:
            actions.append(action("Record a check", "intermediatecheck-new"))
        elif not self.record.certificates.exists():
            actions.insert(0, action("Delete", "standard-delete", "danger"))
        return actions

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        evidence = self.evidence
        all_points = evidence.latest.points if evidence.certificates else []
        page = Paginator(all_points, POINTS_PER_PAGE).get_page(self.request.GET.get("page"))
        points = [self._point_context(point) for point in page]
        agreements = stability.all_agreements(evidence)
        if self.record.interpolation == Standard.Interpolation.FIT:
            context["facts"].append(display.label_and_value(self.record, "fit_degree"))
        if self.record.drift_limit:
            context["facts"].append(display.label_and_value(self.record, "limit_from"))
        return super().get_context_data(
            **context,
            **self._checks_context(),
            **self._look_up_context(),
            today=self.today,
            blockers=StandardValues(self.today).blockers(self.record),
            warnings=self._warnings(points),
            page=page,
            points=points,
            ranges=evidence.ranges,
            outages=[(outage, _row_action("Edit", "outage-edit", outage)) for outage in self.record.outages.all()],
            horizon=stability.HORIZON_YEARS,
            in_force=evidence.latest.certificate if evidence.certificates else None,
            certificates=[
                (certificate, stability.worst_agreement(agreements.get(certificate, [])))
                for certificate in self.record.certificates.reverse()
            ],
        )

    def _warnings(self, points: list[dict[str, Any]]) -> list[Message | str]:
        """Return each of the points' warnings once, except those that the page shows in the standard's `concern`."""
        warnings = dict.fromkeys(warning for point in points for warning in point["warnings"])
        return [warning for warning in warnings if warning not in self.evidence.certificate_warnings]

    def _point_context(self, point: StandardPoint) -> dict[str, Any]:
        """Return what the page shows of one point: what a budget gets today, the forecast and the chart."""
        unit = self.difference_unit
        forecast = stability.Forecast(self.evidence, point)
        history = stability.point_history(self.evidence, point)
        warnings: tuple[Message | str, ...]
        try:
            estimate = self.evidence.estimate(point.nominal, point.parameters, self.today)
            rows, warnings = estimate.rows, estimate.warnings
        except ValidationError as error:
            rows, warnings = (), (error_text(error),)
        chart = None
        if len(history) > 1 or forecast.limits:
            is_only_point = len(self.evidence.latest.points) == 1
            chart = charts.drift_chart(forecast, history, unit, self.today, full_width=is_only_point)
        return {
            "label": forecast.label,
            "value": format_quantity(point.value, self.record.unit),
            "expanded": unit.format(point.expanded or Decimal(0), 6),
            "k": point.k,
            "rows": [self._row_context(row) for row in rows],
            "warnings": warnings,
            "rate": None if forecast.rate is None else unit.format(forecast.rate),
            "has_limits": bool(forecast.limits),
            "has_drift": forecast.method != Standard.Drift.NONE,
            "passes_on": forecast.passes_on(with_band=False),
            "may_pass_on": forecast.passes_on(with_band=True),
            "chart": chart,
        }

    def _row_context(self, row: ExtraRow) -> dict[str, str]:
        """Return a row's description, and text such as `+2 mg; ± 15 mg, rectangular`."""
        magnitude = self.difference_unit.format(row.magnitude)
        if "half_width" in row.fields:
            text = f"± {magnitude}, rectangular"
        elif "expanded" in row.fields:
            text = f"± {magnitude}, k = {row.fields['k']}"
        else:
            text = f"u = {magnitude}, {row.fields['dof']} degrees of freedom"
        if row.correction:
            sign = "+" if row.correction > 0 else ""
            text = f"{sign}{self.difference_unit.format(row.correction)}; {text}"
        return {"text": text, "description": row.description}

    def _look_up_context(self) -> dict[str, Any]:
        """Return the form "Look up a value" and, if it was sent, its result or its error."""
        form = LookUpForm(self.request.GET if "on" in self.request.GET else None, initial={"on": self.today})
        if not form.is_valid():
            return {"look_up": form}
        query = form.cleaned_data
        try:
            value = StandardValues(query["on"]).value_from_text(self.record, query["nominal"], query["parameters"])
        except ValidationError as error:
            return {"look_up": form, "look_up_error": error_text(error)}
        return {
            "look_up": form,
            "look_up_value": value,
            "look_up_expanded": self.difference_unit.format(Decimal(value.expanded), 6) if value.expanded else None,
            "look_up_rows": [self._row_context(row) for row in value.rows],
        }

    def _checks_context(self) -> dict[str, Any]:
        """Return a control chart for each point that was checked, and the table of the latest checks."""
        unit = self.difference_unit
        recent = list(self.record.checks.reverse()[:MAX_CHECKS_IN_CHARTS])
        by_point: dict[str, list[IntermediateCheck]] = {}
        for check in reversed(recent):
            by_point.setdefault(check.point, []).append(check)

        def format_difference(number: str, check: IntermediateCheck) -> str:
            converted = convert_difference(Decimal(number), check.unit, unit.unit)
            return format_quantity(clean_decimal(converted, 3), unit.unit)

        return {
            "control_charts": [
                (label, charts.control_chart(self.record, checks, unit, full_width=len(by_point) == 1))
                for label, checks in by_point.items()
            ],
            "checks": [
                (
                    check,
                    format_quantity(*split_quantity(check.value, check.unit)),
                    format_difference(check.difference, check),
                    format_difference(check.limit, check),
                    _row_action("Delete", "intermediatecheck-delete", check),
                )
                for check in recent[:MAX_CHECKS_IN_TABLE]
            ],
        }
