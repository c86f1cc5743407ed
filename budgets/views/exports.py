"""The views that give a revision's report, its exported document and a sweep."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from budgets.documents import Fields
from budgets.documents.inputs import read_fixed_quantity
from budgets.forms import DateAndPointForm, SweepForm
from budgets.models import Revision
from budgets.services.importexport import export_document, stand_alone_document
from budgets.services.report import render_report
from budgets.services.sweep import NOMINAL, SweepStep, sweep, sweepable_quantities
from budgets.templatetags.budgets import axis_title
from budgets.views.revisions import REVISIONS, RevisionPage
from labcal import plots
from labcal.gum import InputError, documents
from labcal.lab.core.access import Right, allow
from labcal.lab.core.errors import USER_ERRORS, error_text
from labcal.lab.models import Lab
from labcal.lab.ui.downloads import download
from labcal.lab.ui.forms import add_service_error
from labcal.quantities.formatting import decimal_text


def report_file(revision: Revision, on: date, point: int) -> Any:
    """Return the response that downloads the budget report."""
    return download(render_report(revision=revision, on=on, point=point), f"{revision}.pdf", "application/pdf")


def _download_or_redirect(request: HttpRequest, pk: int, make: Callable[[Revision, date, int], Any]) -> HttpResponse:
    """Return what `make` gives for the query's date and point. On an error, redirect to the revision."""
    revision = get_object_or_404(REVISIONS, pk=pk)
    try:
        return make(revision, *DateAndPointForm(request.GET).date_and_point())
    except USER_ERRORS as error:
        messages.error(request, error_text(error))
        return redirect(revision)


@allow(read=Right.READ)
def report(request: HttpRequest, pk: int) -> HttpResponse:
    return _download_or_redirect(request, pk, report_file)


@allow(read=Right.READ)
def export(request: HttpRequest, pk: int) -> HttpResponse:
    def file(revision: Revision, on: date, point: int) -> Any:
        document = (
            stand_alone_document(revision, on, point) if request.GET.get("stand_alone") else export_document(revision)
        )
        return download(documents.dump(document).encode(), f"{revision}.yaml", "application/yaml")

    return _download_or_redirect(request, pk, file)


class Sweep(RevisionPage):
    template_name = "budgets/sweep.html"
    introduction = "How U changes over a range of one quantity, with everything else as it is in the budget today."

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.record = self.get_record()
        document, context = self.record.document, {}
        try:
            quantities = sweepable_quantities(document)
        except InputError as error:
            messages.error(request, error_text(error))
            return redirect(self.record)
        form = SweepForm(request.GET or None, quantities=quantities, initial=_initial_range(quantities))
        if form.is_valid():
            options = dict(form.cleaned_data)
            name = options.pop("input")
            try:
                steps = sweep(document=document, on=Lab.today(), name=name, **options)
            except USER_ERRORS as error:
                add_service_error(form, error)
            else:
                axis = axis_title("Nominal" if name == NOMINAL else name, quantities[name].get("unit"))
                context = {
                    "steps": steps,
                    "failed_steps": [step for step in steps if step.error],
                    "axis": axis,
                    "charts": _charts(steps, plots.Axis(axis, log=options["logarithmic"])),
                }
        is_simulated = document.get("coverage") == "monte-carlo"
        return self.render_to_response(
            self.get_context_data(title="Sweep", form=form, is_simulated=is_simulated, **context)
        )


def _initial_range(quantities: dict[str, Fields]) -> dict[str, Any]:
    """Return the form's initial values: from a tenth of the first usable estimate up to that estimate."""
    for name, fields in quantities.items():
        value, unit = read_fixed_quantity(fields.get("value", "")) or (None, None)
        if value and (name == NOMINAL or not unit):
            return {"input": name, "start": decimal_text((value / 10).normalize()), "stop": decimal_text(value)}
    return {}


def _charts(steps: list[SweepStep], axis: plots.Axis) -> list[plots.Svg]:
    """Return a chart of U against the swept quantity for each output."""
    values, charts = [step.value for step in steps], []
    for position, output in enumerate(next((step.outputs for step in steps if step.outputs), [])):
        outputs = [step.outputs[position] if step.outputs else {} for step in steps]
        expanded, title = [at_step.get("U") for at_step in outputs], axis_title(f"U({output['name']})", output["unit"])
        chart = plots.Chart(f"{title} against {axis.title}", x=axis, y=plots.Axis(title, zero=True), width=760)
        if output["cmc"] is not None:
            chart.line(values, [at_step.get("cmc") for at_step in outputs], name="CMC", colour=plots.WARN, dashed=True)
        charts.append(chart.line(values, expanded).points(values, expanded).svg())
    return charts
