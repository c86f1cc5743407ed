"""Builds a calibration's sections from its provings. Nothing else writes them, so runs and result cannot disagree."""

from collections import defaultdict
from decimal import Context, Decimal

from budgets.resolver.resolve import entered_inputs, standard_inputs
from budgets.resolver.splice import output_names
from certificates import snapshot
from certificates.models import Calibration
from certificates.plan import Parameter, PlanPoint, PlanSection
from certificates.proving.control import point_key, product_key
from certificates.proving.models import Proving, Run
from certificates.proving.repeatability import RunSeries
from certificates.proving.services.budget import FLOW_RATE, PROVER_VALUE, STEP, has_curve, unfit_budget_blocker
from labcal.messages import Message, blocker
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.decimals import last_place
from labcal.quantities.formatting import decimal_text

CONVERTED = Context(prec=6)


def provings_of(calibration: Calibration) -> list[Proving]:
    """Return the provings that go on the calibration's certificate, by rising flow rate."""
    provings = calibration.provings.filter(set_aside_because="").select_related("prover", "limit", "revision__budget")
    return sorted(
        provings.prefetch_related("runs"),
        key=lambda proving: (float(proving.flow_rate) * units.parse(proving.flow_unit).size, proving.pk),
    )


def budget_blocker(proving: Proving) -> Message | None:
    """Return why the proving's budget cannot give it a result, or None if it can."""
    revision = proving.revision
    if revision.is_draft:
        return blocker(
            "proving-budget-not-approved",
            "The budget “{budget}” awaits a quality manager's approval.",
            budget=revision.budget,
        )
    return unfit_budget_blocker(revision, proving)


def sections_of(provings: list[Proving]) -> list[PlanSection]:
    """Return a section for each curve. A curve is the flow rates that share a product, a prover and a budget."""
    curves = defaultdict(list)
    for proving in provings:
        if not budget_blocker(proving):
            kind = units.parse(proving.flow_unit).dimension
            curves[product_key(proving.product), proving.prover_id, proving.revision_id, kind].append(proving)
    return [_section(curve) for curve in curves.values()]


def printed_runs(proving: Proving) -> list[snapshot.Run]:
    return [snapshot.Run(value=run.factor, excluded_because=run.left_out_because) for run in proving.runs.all()]


def _section(provings: list[Proving]) -> PlanSection:
    first = min(provings, key=lambda proving: proving.pk)
    document, points = first.revision.document, [_point(proving, first.flow_unit) for proving in provings]
    parameters = {FLOW_RATE: first.flow_unit, "product": "", "temperature": "°C", "line pressure": "kPa"}
    return PlanSection(
        key=point_key(first),
        revision=first.revision_id,
        output=output_names(document)[0],
        kind="k-factor",
        nominal_unit=first.flow_unit if has_curve(first) else first.unit,
        parameters=[
            Parameter(name=name, unit=unit)
            for name, unit in parameters.items()
            if any(name in point.parameters for point in points)
        ],
        repeats=2,
        standards={standard_inputs(document)[0].name: first.prover_id},
        points=points,
    )


def _point(proving: Proving, flow_unit: str) -> PlanPoint:
    series, rate = RunSeries.of(proving), proving.flow_rate
    if proving.flow_unit != flow_unit:
        rate = decimal_text(convert_difference(Decimal(rate), proving.flow_unit, flow_unit).normalize(CONVERTED))
    parameters = {
        FLOW_RATE: rate,
        "product": proving.product,
        "temperature": proving.product_temperature,
        "line pressure": proving.line_pressure,
    }
    point = PlanPoint(
        key=point_key(proving),
        nominal=rate if has_curve(proving) else "",
        parameters={name: text for name, text in parameters.items() if text},
    )
    for fields in entered_inputs(proving.revision.document):
        name, unit = fields["name"], fields.get("unit") or ""
        if name == PROVER_VALUE:
            point.readings[name] = [
                decimal_text(convert_difference(Decimal(proving.prover_value), proving.prover.unit, unit))
            ]
        elif name == STEP:
            point.readings[name] = [decimal_text(convert_difference(_step(proving.counted_runs), proving.unit, unit))]
        else:
            point.readings[name] = series.factors
    if series.result:
        point.proving = snapshot.Proving(
            runs=printed_runs(proving), range_percent=series.range_text, limit_percent=series.limit_text
        )
    return point


def _step(runs: list[Run]) -> Decimal:
    """Return the resolution of a run's K-factor.

    The finest last place is used, because a spreadsheet drops trailing zeros.
    """
    steps = [min((last_place(run.k_factor) for run in runs if run.k_factor), default=Decimal(0))]
    if counted := [run for run in runs if run.pulses]:
        count = min(last_place(run.pulses) for run in counted)
        steps.append(CONVERTED.divide(count, min(run.reference for run in counted)))
    return max(steps)
