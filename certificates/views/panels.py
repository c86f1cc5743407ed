"""What calibrations add to the pages of instruments, their types, customers and budgets."""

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
from certificates.views.calibrations import LISTED
from labcal import plots
from labcal.equipment.models import Customer, Instrument, InstrumentType
from labcal.lab.registry import Action
from labcal.quantities import units
from labcal.quantities.conversion import convert_reading
from labcal.quantities.formatting import format_number

MOST_LISTED = 10
MOST_CERTIFICATES = 20
MOST_PLOTS = 4
_LOOKS: tuple[tuple[str, Any], ...] = (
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
    jobs = list(LISTED.filter(instrument=instrument).order_by("-calibrated_on", "-id")[: MOST_LISTED + 1])
    context = {"instrument": instrument, "jobs": jobs[:MOST_LISTED], "has_more": len(jobs) > MOST_LISTED}
    return render_to_string(
        "certificates/parts/instrument.html", context | {"plots": error_history(instrument)}, request
    )


def _deviation(result: dict[str, Any]) -> tuple[str, Decimal]:
    """What is plotted of a result, and its name."""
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
    quantities = [nominal, *((each["value"], each["unit"]) for each in result["parameters"])]
    named = [f"{value} {units.display(unit)}".strip() for value, unit in filter(None, quantities)]
    return ", ".join(filter(None, [result["label"], *named]))


def error_history(instrument: Instrument) -> list[tuple[str, str]]:
    """A caption and a plot for each section of the valid certificates. An adjustment shows as a step."""
    valid = instrument.certificates.filter(status=Certificate.Status.ISSUED).order_by("-calibrated_on", "-id")
    found: dict[tuple[str, str], dict[str, Series]] = defaultdict(lambda: defaultdict(list))
    for day, decisions in valid.values_list("calibrated_on", "decisions")[:MOST_CERTIFICATES]:
        for result in reversed(decisions or []):
            name, y = _deviation(result)
            y_title = " / ".join(filter(None, [name, units.display(result["unit"])]))
            found[result["section"], y_title][_point_name(result)].insert(0, (day, y, result["U"]))
    return [plot for key, points in reversed(found.items()) for plot in _plot(*key, points)][:MOST_PLOTS]


def _plot(title: str, y_title: str, points: dict[str, Series]) -> Iterator[tuple[str, str]]:
    if len({day for series in points.values() for day, _, _ in series}) < 2:
        return
    largest = sorted(points, key=lambda name: -max(abs(y) for _, y, _ in points[name]))[: len(_LOOKS)]
    chart = plots.Chart(f"{y_title} over time, with U as bars", y=plots.Axis(y_title), width=560, height=220)
    for name, (colour, marker) in zip((name for name in reversed(points) if name in largest), _LOOKS, strict=False):
        days, ys, expanded = zip(*points[name], strict=True)
        chart.line(days, ys, colour=colour).points(days, ys, errors=expanded, name=name, colour=colour, marker=marker)
    some = f"The {len(largest)} largest of {len(points)} points." if len(points) > len(largest) else ""
    yield ". ".join(filter(None, [title, some])), chart.svg()


def _default_panel(request: HttpRequest, heading: str, chosen: Any, url: str, none: str) -> str:
    context = {"heading": heading, "chosen": chosen or none, "change": [Action("Change", url, "small")]}
    return render_to_string("certificates/parts/default.html", context, request)


def type_panel(request: HttpRequest, instrument_type: InstrumentType) -> str:
    chosen = Procedure.objects.filter(usual_for__instrument_type=instrument_type).defer("sections").first()
    url = reverse("certificates:usual-procedure", args=[instrument_type.pk])
    return _default_panel(request, "Default procedure", chosen, url, "None yet. The first one used is remembered.")


def customer_panel(request: HttpRequest, customer: Customer) -> str:
    url = reverse("certificates:usual-rule", args=[customer.pk])
    return _default_panel(request, "Default decision rule", usual_rule(customer), url, "No statement of conformity")
