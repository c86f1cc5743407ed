"""A standard's pictures: the drift of a point, and the control chart of its checks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Context, Decimal
from typing import Any

from labcal.equipment import quantities
from labcal.equipment.models import IntermediateCheck, Standard
from labcal.equipment.services.evidence import Evidence
from labcal.equipment.services.stability import Forecast, Past
from labcal.gum import calculate
from labcal.plots import BAD, GOOD, MUTED, WARN, Axis, Chart, Svg
from labcal.quantities import units

BAND_STEPS = 12
HALF_WIDTH: dict[str, Any] = {"width": 540, "height": 240}
FULL_WIDTH: dict[str, Any] = {"width": 900, "height": 300}


@dataclass(frozen=True)
class FineUnit:
    """The unit for a standard's small quantities: that in which its latest certificate gives U."""

    standard_unit: str
    unit: str

    @classmethod
    def of(cls, evidence: Evidence) -> "FineUnit":
        own = evidence.standard.unit
        for curves in evidence.certificates[-1:]:
            for point in curves.certificate.points.all()[:1]:
                typed = quantities.split(point.expanded, curves.certificate.uncertainty_unit or curves.certificate.unit)
                return cls(own, typed[1] if units.compatible(typed[1], own) else own)
        return cls(own, own)

    def __call__(self, number: Decimal | float) -> float:
        return float(number) * units.factor(self.standard_unit, self.unit)

    def words(self, number: Decimal, digits: int = 3) -> str:
        """With `digits` at most: one that has fewer keeps its trailing zeros."""
        size = quantities.convert_difference((number, self.standard_unit), self.unit)
        return quantities.words(Context(prec=digits).plus(size), self.unit)

    def title(self, quantity: str) -> str:
        return f"{quantity} / {units.display(self.unit)}" if self.unit else quantity


def drift_chart(forecast: Forecast, past: Sequence[Past], fine: FineUnit, today: date, *, alone: bool) -> Svg:
    standard, point = forecast.standard, forecast.point
    from_nominal = point.nominal is not None and not standard.nominal_unit
    origin: Any = point.nominal if from_nominal else point.value
    title = fine.title("Deviation from nominal" if from_nominal else "Difference from the latest value")
    chart = Chart(
        f"Drift of {standard} {forecast.label}".strip(), y=Axis(title), **(FULL_WIDTH if alone else HALF_WIDTH)
    )

    length = (max(forecast.due_on, today) - forecast.since).days
    days = [forecast.since + timedelta(round(length * step / BAND_STEPS)) for step in range(BAND_STEPS + 1)]
    if rows := [row for day in days if (row := forecast.drift(day))]:
        centres = [fine(point.value + row.correction - origin) for row in rows]
        lows, highs = ([at + sign * fine(row.reach) for at, row in zip(centres, rows, strict=True)] for sign in (-1, 1))
        chart.band(days, lows, highs, name="Drift band").line(days, centres, name="Prediction")
    if forecast.method == Standard.Drift.LINE:
        ages = [(day - forecast.since).days for day, _ in forecast.history]
        values = [fine(earlier.value - origin) for _, earlier in forecast.history]
        ends = calculate("fit", {"x": ages, "y": values, "predict": [ages[0], 0]})["predictions"]
        chart.line([forecast.history[0][0], forecast.since], [end["y"] for end in ends], name="Line", colour=MUTED)
    # The limit that it is drifting away from would only squeeze the history.
    limits = forecast.limits or ()
    heads_for_one = limits and forecast.rate and limits[0] <= point.value <= limits[1]
    for limit in [max(limits, key=lambda it: it * (forecast.rate or 0))] if heads_for_one else limits:
        chart.limit(fine(limit - origin), name="Allowed")
    chart.vertical(forecast.due_on, name="Due", colour=MUTED)

    start = len(past) - len(forecast.history)
    groups: list[tuple[Sequence[Past], dict[str, Any]]] = [
        (past[:start], {"name": "Before adjustment", "colour": MUTED, "marker": "square"}),
        ([it for it in past[start:] if not it.agreement.disagrees], {"name": "Certificate ± U"}),
        ([it for it in past[start:] if it.agreement.disagrees], {"name": "|En| > 1", "colour": BAD, "marker": "cross"}),
    ]
    for members, look in groups:
        if members:
            chart.points(
                [it.certificate.calibrated_on for it in members],
                [fine(it.agreement.point.value - origin) for it in members],
                errors=[fine(it.agreement.point.expanded or 0) for it in members],
                titles=[
                    f"{it.certificate.number}: {quantities.words(it.agreement.point.value, standard.unit)}"
                    for it in members
                ],
                **look,
            )
    return chart.svg()


def control_chart(standard: Standard, checks: Sequence[IntermediateCheck], fine: FineUnit, *, alone: bool) -> Svg:
    def sizes(some: Sequence[IntermediateCheck], name: str) -> list[float]:
        return [float(getattr(check, name)) * units.factor(check.unit, fine.unit) for check in some]

    label = f"Intermediate checks of {standard} {checks[0].point}".strip()
    chart = Chart(
        label, y=Axis(fine.title("Found minus predicted"), zero=True), **(FULL_WIDTH if alone else HALF_WIDTH)
    ).limit(0, colour=MUTED, dashed=False)
    days = [check.checked_on for check in checks]
    for sign in (-1, 1):
        limits = [sign * limit for limit in sizes(checks, "limit")]
        if days[0] == days[-1]:
            chart.limit(limits[-1], name="Limits", colour=WARN)
        else:
            chart.line(days, limits, name="Limits", colour=WARN, dashed=True)
    chart.line(days, sizes(checks, "difference"), colour=MUTED)
    looks: dict[bool, dict[str, Any]] = {
        True: {"name": "Passed", "colour": GOOD},
        False: {"name": "Failed", "colour": BAD, "marker": "cross"},
    }
    for passed, look in looks.items():
        if some := [check for check in checks if check.passed == passed]:
            titles = [f"{check.checked_on}: {check.value}" for check in some]
            chart.points([check.checked_on for check in some], sizes(some, "difference"), titles=titles, **look)
    return chart.svg()
