"""The runs, the control chart, the meter's curve and the planning plot."""

from decimal import Decimal

from certificates.proving.control import Control, product_key
from certificates.proving.models import Proving
from certificates.proving.planning import Planning
from certificates.proving.standing import Standing
from labcal import plots
from labcal.plots import Axis, Chart
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference

WIDTH, HEIGHT = 440, 210


def _factor_axis(proving: Proving) -> Axis:
    return Axis(f"K / ({units.display(proving.unit)})")


def runs_chart(standing: Standing) -> str:
    """The band is as wide as the limit and centred on the runs, so they fit in it just when their range does."""
    proving, result = standing.proving, standing.series.result
    runs = list(proving.runs.all())
    if not (counted := proving.counted_runs):
        return ""
    chart = Chart(
        "The runs and their limit", x=Axis("Run", whole=True), y=_factor_axis(proving), width=WIDTH, height=HEIGHT
    )
    factors = [float(run.factor) for run in counted]
    shown = runs
    if result:
        middle, half = (min(factors) + max(factors)) / 2, result["mean"] * result["limit_percent"] / 200
        chart.band([0.6, len(runs) + 0.4], [middle - half] * 2, [middle + half] * 2, name="Widest range allowed")
        chart.limit(result["mean"], name="Mean", colour=plots.MUTED)
        # A mistyped run that is left out would flatten all the others.
        shown = [run for run in runs if abs(float(run.factor) - middle) <= 10 * half]
    chart.points([run.number for run in counted], factors, titles=[f"Run {run}" for run in counted], name="Run")
    if left_out := [run for run in shown if run.left_out_because]:
        numbers, values = [run.number for run in left_out], [run.factor for run in left_out]
        chart.points(numbers, values, name="Left out", colour=plots.MUTED, marker="cross")
    return chart.svg()


def control_chart(control: Control) -> str:
    if not (history := control.history):
        return ""
    days = [each.proved_on for each in history]
    label = "The K-factor against the earlier approved ones"
    chart = Chart(label, y=_factor_axis(control.proving), width=WIDTH, height=HEIGHT)
    for limit in control.limits or ():
        chart.limit(limit, name="Mean ± 2 s", colour=plots.WARN)
    chart.limit(control.result["mean"], name="Mean", colour=plots.MUTED, dashed=False)
    titles = [f"{each.certificate}, {each.proved_on}" for each in history]
    chart.points(days, [each.k_factor for each in history], titles=titles, name="Approved")
    if control.k_factor:
        colour, today = plots.BAD if control.is_outside else plots.GOOD, control.proving.calibration.calibrated_on
        chart.points([today], [control.k_factor], name="This proving", colour=colour, marker="diamond")
    return chart.svg()


def curve_chart(standing: Standing) -> str:
    own = standing.proving
    points = [
        (convert_difference(Decimal(each.proving.flow_rate), each.proving.flow_unit, own.flow_unit), each.row.printed)
        for each in standing.together
        if each.row and each.row.printed and units.compatible(each.proving.flow_unit, own.flow_unit)
        if (product_key(each.proving.product), each.proving.unit) == (product_key(own.product), own.unit)
    ]
    if len(points) < 2:
        return ""
    rates, factors = [rate for rate, _ in points], [point.y for _, point in points]
    x_axis = Axis(f"Flow rate / ({units.display(own.flow_unit)})")
    chart = Chart("The meter's curve, with U as bars", x=x_axis, y=_factor_axis(own), width=WIDTH, height=HEIGHT)
    return chart.line(rates, factors).points(rates, factors, errors=[point.U for _, point in points]).svg()


def planning_chart(planning: Planning) -> str:
    axes = Axis("Runs", whole=True), Axis("U / %", log=True)
    chart = Chart("U against the number of runs", x=axes[0], y=axes[1], width=640, height=340)
    counts, expected = [line.n for line in planning.lines], planning.range_percent
    for column in zip(*(line.cells for line in planning.lines), strict=True):
        sizes = [cell.U_percent for cell in column]
        if column[0].range_percent != expected:
            chart.line(counts, sizes, name="The table's other ranges", colour=plots.GRID)
            continue
        chart.line(counts, sizes, name=f"Range {expected:g} %")
        acceptable = [cell.U_percent if cell.acceptable else None for cell in column]
        chart.points(counts, acceptable, name="Acceptable", colour=plots.GOOD)
    return chart.svg()
