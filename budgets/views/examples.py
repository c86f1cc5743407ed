"""The library of published examples, and the page for a fit."""

from typing import Any

import numpy as np
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from budgets.documents.stored_form import stored_form
from budgets.forms import FitForm
from budgets.resolver.evaluation import BudgetEvaluation
from budgets.services import descriptions
from budgets.services.importexport import copy_example, library_examples
from budgets.services.outcome import BudgetOutcome
from budgets.templatetags.budgets import three_digits
from budgets.views.budgets import open_in_editor
from labcal import plots
from labcal.gum import InputError, calculate
from labcal.gum.examples import Example
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.ui.forms import add_service_error

CURVE_STEPS = 60


def find_example(key: str) -> Example:
    """Return the published example with that key. Raises Http404 if there is none."""
    for example in library_examples():
        if example.key == key:
            return example
    raise Http404("There is no such example.")


def _examples_link() -> Action:
    return Action("Examples", reverse("budgets:example-list"))


@allow(read=Right.READ)
def listing(request: HttpRequest) -> HttpResponse:
    context = {
        "title": "Examples",
        "examples": library_examples(),
        "actions": [Action("Fit a curve", reverse("budgets:fit"))],
    }
    return render(request, "budgets/examples.html", context)


@allow(read=Right.READ)
def detail(request: HttpRequest, key: str) -> HttpResponse:
    example = find_example(key)
    if example.kind == "fit":
        return _fit_page(request, _fit_form_data(example.document), example)
    document = stored_form(example.document)
    context = {
        "title": example.title,
        "up": _examples_link(),
        "example": example,
        "outcome": BudgetOutcome(BudgetEvaluation(document)),
        **descriptions.inputs_context(document),
        "actions": [Action("Copy as a new budget", reverse("budgets:example-copy", args=[key]), "primary", post=True)],
    }
    return render(request, "budgets/example.html", context)


@allow(write=Right.ENTER)
def copy(request: Any, key: str) -> HttpResponse:
    if find_example(key).kind != "budget":
        raise Http404("Only a budget can be copied.")
    return open_in_editor(request, copy_example(key=key, by=request.user), "Copied as a draft of your own.")


@allow(read=Right.READ, write=Right.READ)
def fit(request: HttpRequest) -> HttpResponse:
    return _fit_page(request, request.POST or None)


def _fit_form_data(document: dict[str, Any]) -> dict[str, Any]:
    """Return a fit's document as the data of a FitForm."""
    return {
        "pairs": "\n".join(f"{x}\t{y}" for x, y in zip(document["x"], document["y"], strict=True)),
        "degree": document.get("degree", 1),
        "predict": " ".join(map(str, document.get("predict", ()))),
    }


def _fit_page(request: HttpRequest, data: Any, example: Example | None = None) -> HttpResponse:
    form, context = FitForm(data), {}
    if form.is_valid():
        try:
            context = _fit_context(form.document())
        except InputError as error:
            add_service_error(form, error)
    page = {
        "title": example.title if example else "Fit a curve",
        "up": _examples_link(),
        "example": example,
        "form": form,
    }
    return render(request, "budgets/fit.html", page | context)


def _fit_context(document: dict[str, Any]) -> dict[str, Any]:
    """Return the template context of a fit: its result, its chart and its facts."""
    result = calculate("fit", document)
    all_x = [float(x) for x in (*document["x"], *document["predict"])]
    curve_x = np.linspace(min(all_x), max(all_x), CURVE_STEPS).tolist()
    curve = calculate("fit", document | {"predict": curve_x})["predictions"]
    chart = plots.Chart("The points and the fitted curve", x=plots.Axis("x"), y=plots.Axis("y"), width=560)
    lower, upper = [point["y"] - point["u"] for point in curve], [point["y"] + point["u"] for point in curve]
    chart.band(curve_x, lower, upper, name="± u of the curve")
    chart.line(curve_x, [point["y"] for point in curve]).points(
        document["x"], document["y"], name="Points", colour=plots.INK
    )
    if predicted := result["predictions"]:
        x, y, u = ([point[field] for point in predicted] for field in ("x", "y", "u"))
        chart.points(x, y, errors=u, name="Predicted", colour=plots.WARN, marker="diamond")
    facts = [
        ("Residual standard deviation", three_digits(result["residual_sd"])),
        ("Degrees of freedom", result["dof"]),
    ]
    facts += [
        (f"Correlation of coefficients {first} and {second}", three_digits(r))
        for first, row in enumerate(result["correlation"])
        for second, r in enumerate(row)
        if first < second
    ]
    return {"result": result, "chart": chart.svg(), "facts": facts}
