"""The panels and buttons that this app adds to the pages of instruments, instrument types, customers and budgets."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from budgets.models import Budget
from certificates.models import Certificate, Procedure
from certificates.services.defaults import usual_rule
from certificates.views.calibrations import CALIBRATIONS_FOR_LISTS
from labcal import plots
from labcal.equipment.models import Customer, Instrument, InstrumentType
from labcal.lab.core.registry import Action
from labcal.quantities import units
from labcal.quantities.conversion import convert_reading
from labcal.quantities.formatting import format_number

MAX_LISTED = 10
MAX_CERTIFICATES = 20
MAX_PLOTS = 4
_SERIES_STYLES: tuple[tuple[str, Any], ...] = (
    (plots.ACCENT, "circle"),
    (plots.WARN, "square"),
    (plots.GOOD, "diamond"),
    (plots.BAD, "triangle"),
    (plots.INK, "ring"),
)

Series = list[tuple[date, Decimal, str]]


def calibrate(request: HttpRequest, instrument: Instrument) -> list[Action]:
    return [Action("Calibrate", f"{reverse('certificates:calibration-new')}?instrument={instrument.pk}", "primary")]


def use_budget(request: HttpRequest, budget: Budget) -> list[Action]:
    start = Action("Start a calibration", f"{reverse('certificates:calibration-new')}?budget={budget.pk}", "primary")
    return [start] if budget.approved else []


def instrument_panel(request: HttpRequest, instrument: Instrument) -> str:
    """Render the instrument's latest calibrations and the plots of its history."""
    calibrations = list(
        CALIBRATIONS_FOR_LISTS.filter(instrument=instrument).order_by("-calibrated_on", "-id")[: MAX_LISTED + 1]
    )
    context = {
        "instrument": instrument,
        "calibrations": calibrations[:MAX_LISTED],
        "has_more": len(calibrations) > MAX_LISTED,
    }
    return render_to_string(
        "certificates/parts/instrument.html", context | {"plots": error_history(instrument)}, request
    )


def _deviation(result: dict[str, Any]) -> tuple[str, Decimal]:
    """Return the name and the value of the quantity that is plotted for a result."""
    y = Decimal(result["y"])
    if result["kind"] != "value" or not result["nominal"]:
        return result["kind"].capitalize(), y
    try:
        return "Deviation from nominal", y - convert_reading(
            Decimal(result["nominal"]), result["nominal_unit"], result["unit"]
        )
    except ValueError:
        return "Value", y


def _point_name(result: dict[str, Any]) -> str:
    nominal = result["nominal"] and (format_number(Decimal(result["nominal"]).normalize()), result["nominal_unit"])
    quantities = [nominal, *((parameter["value"], parameter["unit"]) for parameter in result["parameters"])]
    named = [f"{value} {units.display(unit)}".strip() for value, unit in filter(None, quantities)]
    return ", ".join(filter(None, [result["label"], *named]))


def error_history(instrument: Instrument) -> list[tuple[str, str]]:
    """Return a caption and an SVG plot for each section of the valid certificates. An adjustment shows as a step."""
    valid = instrument.certificates.filter(status=Certificate.Status.ISSUED).order_by("-calibrated_on", "-id")
    sections: dict[tuple[str, str], dict[str, Series]] = defaultdict(lambda: defaultdict(list))
    for day, decisions in valid.values_list("calibrated_on", "decisions")[:MAX_CERTIFICATES]:
        for result in reversed(decisions or []):
            name, y = _deviation(result)
            y_title = " / ".join(filter(None, [name, units.display(result["unit"])]))
            sections[result["section"], y_title][_point_name(result)].insert(0, (day, y, result["U"]))
    return [plot for key, points in reversed(sections.items()) for plot in _plot(*key, points)][:MAX_PLOTS]


def _plot(title: str, y_title: str, points: dict[str, Series]) -> Iterator[tuple[str, str]]:
    """Yield a caption and a plot of the largest points, or nothing if there are fewer than two dates."""
    if len({day for series in points.values() for day, _, _ in series}) < 2:
        return
    largest = sorted(points, key=lambda name: -max(abs(y) for _, y, _ in points[name]))[: len(_SERIES_STYLES)]
    chart = plots.Chart(f"{y_title} over time, with U as bars", y=plots.Axis(y_title), width=560, height=220)
    for name, (colour, marker) in zip(
        (name for name in reversed(points) if name in largest), _SERIES_STYLES, strict=False
    ):
        days, ys, expanded = zip(*points[name], strict=True)
        chart.line(days, ys, colour=colour).points(days, ys, errors=expanded, name=name, colour=colour, marker=marker)
    note = f"The {len(largest)} largest of {len(points)} points." if len(points) > len(largest) else ""
    yield ". ".join(filter(None, [title, note])), chart.svg()


def _default_panel(request: HttpRequest, heading: str, chosen: Any, url: str, empty_text: str) -> str:
    context = {"heading": heading, "chosen": chosen or empty_text, "change": [Action("Change", url, "small")]}
    return render_to_string("certificates/parts/default.html", context, request)


def type_panel(request: HttpRequest, instrument_type: InstrumentType) -> str:
    chosen = Procedure.objects.filter(usual_for__instrument_type=instrument_type).defer("sections").first()
    url = reverse("certificates:usual-procedure", args=[instrument_type.pk])
    return _default_panel(request, "Default procedure", chosen, url, "None yet. The first one used is remembered.")


def customer_panel(request: HttpRequest, customer: Customer) -> str:
    url = reverse("certificates:usual-rule", args=[customer.pk])
    return _default_panel(request, "Default decision rule", usual_rule(customer), url, "No statement of conformity")
