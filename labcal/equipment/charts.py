"""A standard's charts: the drift of a point, and the control chart of its intermediate checks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Context, Decimal
from typing import Any

from labcal.equipment.models import IntermediateCheck, Standard
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.stability import Forecast, HistoryEntry
from labcal.gum import calculate
from labcal.plots import BAD, GOOD, MUTED, WARN, Axis, Chart, Svg
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.formatting import format_quantity
from labcal.quantities.quantity import split_quantity

BAND_STEPS = 12
HALF_PAGE: dict[str, Any] = {"width": 540, "height": 240}
FULL_PAGE: dict[str, Any] = {"width": 900, "height": 300}


@dataclass(frozen=True)
class DifferenceUnit:
    """The unit in which a standard's differences and uncertainties are shown: that of U on its latest certificate."""

    standard_unit: str
    unit: str

    @classmethod
    def for_evidence(cls, evidence: Evidence) -> "DifferenceUnit":
        """Choose the unit. It is the standard's own if there is no U, or if U is relative."""
        standard_unit = evidence.standard.unit
        if not evidence.certificates or not evidence.latest.points:
            return cls(standard_unit, standard_unit)
        certificate = evidence.latest.certificate
        first_point = certificate.points.all()[0]
        _, unit = split_quantity(first_point.expanded, certificate.uncertainty_unit or certificate.unit)
        return cls(standard_unit, unit if units.compatible(unit, standard_unit) else standard_unit)

    def to_float(self, difference: Decimal | float) -> float:
        """Return a difference that is in the standard's unit as a number in this unit, to plot."""
        return float(difference) * units.factor(self.standard_unit, self.unit)

    def format(self, difference: Decimal, digits: int = 3) -> str:
        """Return the same as text, with at most `digits` digits. A number that has fewer keeps its trailing zeros."""
        converted = convert_difference(difference, self.standard_unit, self.unit)
        return format_quantity(Context(prec=digits).plus(converted), self.unit)

    def axis_title(self, quantity: str) -> str:
        return f"{quantity} / {units.display(self.unit)}" if self.unit else quantity


def drift_chart(
    forecast: Forecast, history: Sequence[HistoryEntry], unit: DifferenceUnit, today: date, *, full_width: bool
) -> Svg:
    """Return the chart of a point's values on its certificates, with the predicted drift and the allowed drift."""
    standard, point = forecast.standard, forecast.point
    if point.nominal is not None and not standard.nominal_unit:
        origin, title = point.nominal, "Deviation from nominal"
    else:
        origin, title = point.value, "Difference from the latest value"
    label = f"Drift of {standard} {forecast.label}".strip()
    chart = Chart(label, y=Axis(unit.axis_title(title)), **(FULL_PAGE if full_width else HALF_PAGE))

    length = (max(forecast.due_on, today) - forecast.since).days
    days = [forecast.since + timedelta(round(length * step / BAND_STEPS)) for step in range(BAND_STEPS + 1)]
    if rows := [row for day in days if (row := forecast.drift_row(day))]:
        centres = [unit.to_float(point.value + row.correction - origin) for row in rows]
        half_widths = [unit.to_float(row.coverage_half_width) for row in rows]
        lows = [centre - half_width for centre, half_width in zip(centres, half_widths, strict=True)]
        highs = [centre + half_width for centre, half_width in zip(centres, half_widths, strict=True)]
        chart.band(days, lows, highs, name="Drift band").line(days, centres, name="Prediction")
    if forecast.method == Standard.Drift.LINE:
        ages = [(day - forecast.since).days for day, _ in forecast.history]
        values = [unit.to_float(earlier.value - origin) for _, earlier in forecast.history]
        ends = calculate("fit", {"x": ages, "y": values, "predict": [ages[0], 0]})["predictions"]
        chart.line([forecast.history[0][0], forecast.since], [end["y"] for end in ends], name="Line", colour=MUTED)
    for limit in _limits_to_draw(forecast):
        chart.limit(unit.to_float(limit - origin), name="Allowed")
    chart.vertical(forecast.due_on, name="Due", colour=MUTED)

    for entries, style in _group_by_marker(history, since_adjustment=len(forecast.history)):
        if entries:
            chart.points(
                [entry.certificate.calibrated_on for entry in entries],
                [unit.to_float(entry.agreement.point.value - origin) for entry in entries],
                errors=[unit.to_float(entry.agreement.point.expanded or 0) for entry in entries],
                titles=[
                    f"{entry.certificate.number}: {format_quantity(entry.agreement.point.value, standard.unit)}"
                    for entry in entries
                ],
                **style,
            )
    return chart.svg()


def _limits_to_draw(forecast: Forecast) -> Sequence[Decimal]:
    """Return the limits of allowed drift, without one that the point is moving away from: it would waste space."""
    if not forecast.limits:
        return []
    low, high = forecast.limits
    if forecast.rate and low <= forecast.point.value <= high:
        return [high if forecast.rate > 0 else low]
    return [low, high]


def _group_by_marker(
    history: Sequence[HistoryEntry], *, since_adjustment: int
) -> list[tuple[Sequence[HistoryEntry], dict[str, Any]]]:
    """Return the entries in three groups, each with its style. The last `since_adjustment` count for the drift."""
    start = len(history) - since_adjustment
    agreeing = [entry for entry in history[start:] if not entry.agreement.disagrees]
    disagreeing = [entry for entry in history[start:] if entry.agreement.disagrees]
    return [
        (history[:start], {"name": "Before adjustment", "colour": MUTED, "marker": "square"}),
        (agreeing, {"name": "Certificate ± U"}),
        (disagreeing, {"name": "|En| > 1", "colour": BAD, "marker": "cross"}),
    ]


def control_chart(
    standard: Standard, checks: Sequence[IntermediateCheck], unit: DifferenceUnit, *, full_width: bool
) -> Svg:
    """Return the chart of the checks of one point: each one's difference from the prediction, and its limits."""

    def in_chart_unit(number: str, check: IntermediateCheck) -> float:
        return float(number) * units.factor(check.unit, unit.unit)

    label = f"Intermediate checks of {standard} {checks[0].point}".strip()
    axis = Axis(unit.axis_title("Found minus predicted"), zero=True)
    chart = Chart(label, y=axis, **(FULL_PAGE if full_width else HALF_PAGE)).limit(0, colour=MUTED, dashed=False)
    days = [check.checked_on for check in checks]
    for sign in (-1, 1):
        limits = [sign * in_chart_unit(check.limit, check) for check in checks]
        if days[0] == days[-1]:
            chart.limit(limits[-1], name="Limits", colour=WARN)
        else:
            chart.line(days, limits, name="Limits", colour=WARN, dashed=True)
    chart.line(days, [in_chart_unit(check.difference, check) for check in checks], colour=MUTED)
    groups: list[tuple[list[IntermediateCheck], dict[str, Any]]] = [
        ([check for check in checks if check.passed], {"name": "Passed", "colour": GOOD}),
        ([check for check in checks if not check.passed], {"name": "Failed", "colour": BAD, "marker": "cross"}),
    ]
    for group, style in groups:
        if group:
            chart.points(
                [check.checked_on for check in group],
                [in_chart_unit(check.difference, check) for check in group],
                titles=[f"{check.checked_on}: {check.value}" for check in group],
                **style,
            )
    return chart.svg()
