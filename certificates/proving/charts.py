"""The SVG charts of a proving: its runs, the control chart, the meter's curve and the planning plot."""

from decimal import Decimal

from certificates.proving.control import Control, product_key
from certificates.proving.models import Proving
from certificates.proving.planning import Planning
from certificates.proving.status import ProvingStatus
from labcal import plots
from labcal.plots import Axis, Chart
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference

WIDTH, HEIGHT = 440, 210


def _factor_axis(proving: Proving) -> Axis:
    return Axis(f"K / ({units.display(proving.unit)})")


def runs_chart(proving_status: ProvingStatus) -> str:
    """Return a chart of the runs, or "" if none counts.

    The band is as wide as the limit and centred on the runs, so they fit in it exactly when their range is acceptable.
    """
    proving, result = proving_status.proving, proving_status.series.result
    runs = list(proving.runs.all())
    if not (counted := proving.counted_runs):
        return ""
    chart = Chart(
        "The runs and their limit", x=Axis("Run", whole=True), y=_factor_axis(proving), width=WIDTH, height=HEIGHT
    )
    factors = [float(run.factor) for run in counted]
    plotted = runs
    if result:
        middle, half = (min(factors) + max(factors)) / 2, result["mean"] * result["limit_percent"] / 200
        chart.band([0.6, len(runs) + 0.4], [middle - half] * 2, [middle + half] * 2, name="Widest range allowed")
        chart.limit(result["mean"], name="Mean", colour=plots.MUTED)
        # A mistyped run that is left out would flatten all the others.
        plotted = [run for run in runs if abs(float(run.factor) - middle) <= 10 * half]
    chart.points([run.number for run in counted], factors, titles=[f"Run {run}" for run in counted], name="Run")
    if left_out := [run for run in plotted if run.left_out_because]:
        numbers, values = [run.number for run in left_out], [run.factor for run in left_out]
        chart.points(numbers, values, name="Left out", colour=plots.MUTED, marker="cross")
    return chart.svg()


def control_chart(control: Control) -> str:
    """Return a chart of the K-factor and the meter's earlier approved ones, or "" if there are none."""
    if not (history := control.history):
        return ""
    days = [approved.proved_on for approved in history]
    label = "The K-factor against the earlier approved ones"
    chart = Chart(label, y=_factor_axis(control.proving), width=WIDTH, height=HEIGHT)
    if control.limits:
        for limit in control.limits:
            chart.limit(limit, name="Mean ± 2 s", colour=plots.WARN)
    chart.limit(control.result["mean"], name="Mean", colour=plots.MUTED, dashed=False)
    titles = [f"{approved.certificate}, {approved.proved_on}" for approved in history]
    chart.points(days, [approved.k_factor for approved in history], titles=titles, name="Approved")
    if control.k_factor:
        colour, today = plots.BAD if control.is_outside else plots.GOOD, control.proving.calibration.calibrated_on
        chart.points([today], [control.k_factor], name="This proving", colour=colour, marker="diamond")
    return chart.svg()


def curve_chart(proving_status: ProvingStatus) -> str:
    """Return a chart of the K-factor against the flow rate, or "" if there are fewer than two rates."""
    proving = proving_status.proving
    points = [
        (
            convert_difference(Decimal(other.proving.flow_rate), other.proving.flow_unit, proving.flow_unit),
            other.result.reported,
        )
        for other in proving_status.flow_rates
        if other.result and other.result.reported and units.compatible(other.proving.flow_unit, proving.flow_unit)
        if (product_key(other.proving.product), other.proving.unit) == (product_key(proving.product), proving.unit)
    ]
    if len(points) < 2:
        return ""
    rates, factors = [rate for rate, _ in points], [point.y for _, point in points]
    x_axis = Axis(f"Flow rate / ({units.display(proving.flow_unit)})")
    chart = Chart("The meter's curve, with U as bars", x=x_axis, y=_factor_axis(proving), width=WIDTH, height=HEIGHT)
    return chart.line(rates, factors).points(rates, factors, errors=[point.U for _, point in points]).svg()


def planning_chart(planning: Planning) -> str:
    """Return a chart of U against the number of runs, with a line for each range."""
    axes = Axis("Runs", whole=True), Axis("U / %", log=True)
    chart = Chart("U against the number of runs", x=axes[0], y=axes[1], width=640, height=340)
    counts, expected = [line.n for line in planning.lines], planning.range_percent
    for column in zip(*(line.cells for line in planning.lines), strict=True):
        uncertainties = [cell.U_percent for cell in column]
        if column[0].range_percent != expected:
            chart.line(counts, uncertainties, name="The table's other ranges", colour=plots.GRID)
            continue
        chart.line(counts, uncertainties, name=f"Range {expected:g} %")
        acceptable = [cell.U_percent if cell.acceptable else None for cell in column]
        chart.points(counts, acceptable, name="Acceptable", colour=plots.GOOD)
    return chart.svg()
