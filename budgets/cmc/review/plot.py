"""The chart of the claim, the budget's U and the issued U values over the range."""

from collections.abc import Sequence
from decimal import Decimal

from budgets.cmc.claims.cells import Cell
from budgets.cmc.claims.quantities import as_conditions
from budgets.cmc.claims.ranges import Range
from budgets.cmc.issued import IssuedPoint
from budgets.cmc.models import Cmc
from budgets.cmc.review.computation import ReviewPoint
from budgets.cmc.review.verdict import Review, uncertainty_text, uncertainty_unit
from labcal.plots import ACCENT, BAD, INK, MUTED, WARN, Axis, Chart, Svg
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference

CURVE_STEPS = 80
LOG_AXIS_RATIO = 40
"""Uncertainties that differ by more than this factor get a logarithmic axis."""

Series = list[tuple[Decimal, Decimal]]


def band_of(cmc: Cmc, cell: Cell) -> Range | None:
    """Return the matrix column that the cell is in, or None if the claim is no matrix. A chart shows one column."""
    return cell.parameters[cmc.matrix["parameter"]] if cmc.matrix else None


def _claim_curve(cell: Cell) -> Series:
    """Return the claimed U over the cell's range. Where it depends on a parameter, its smallest value is taken."""
    corners = [as_conditions(corner) for corner in cell.corners()]
    return [
        (x, min(cell.uncertainty(x, corner) for corner in corners))
        for x in sorted({*cell.range.samples(CURVE_STEPS), *cell.range.by_decades()})
    ]


def _largest_by_x(points: Sequence[ReviewPoint]) -> Series:
    """Return the budget's largest U at each x."""
    by_x: dict[Decimal, Decimal] = {}
    for point in points:
        by_x[point.x] = max(point.computed, by_x.get(point.x, point.computed))
    return sorted(by_x.items())


def _axis_title(symbol: str, unit: str) -> str:
    return f"{symbol} / {units.display(unit)}" if units.display(unit) else symbol


def review_plot(review: Review, issued: Sequence[IssuedPoint], band: Range | None) -> Svg:
    """Return the review's chart. For a matrix, `band` is the column to draw."""
    cmc, span = review.cmc, review.cmc.range
    cells = [cell for cell in cmc.cells if band_of(cmc, cell) == band]
    curves = [_claim_curve(cell) for cell in cells]
    points = [point for point in review.points if point.cell in cells]
    if band:
        issued = [value for value in issued if any(cell.may_contain(value.x, value.conditions) for cell in cells)]
    uncertainties = [expanded for curve in curves for _, expanded in curve] + [point.computed for point in points]
    uncertainties += [value.expanded for value in issued]
    unit = uncertainty_unit(cmc, max(uncertainties, default=Decimal(1)))
    is_wide = bool(uncertainties) and max(uncertainties) > LOG_AXIS_RATIO * min(uncertainties) > 0
    is_single = span.lower == span.upper
    chart = Chart(
        f"Claimed U, the budget's U and issued U over the range of {cmc}",
        x=Axis(cmc.measurand, categories=[str(span)])
        if is_single
        else Axis(_axis_title(cmc.measurand, cmc.unit), log=span.is_wide),
        y=Axis(_axis_title("U", unit), log=is_wide, zero=not is_wide),
        width=800,
        height=310,
    )

    def columns(series: Series) -> tuple[list[Decimal], list[Decimal]]:
        x_values = [Decimal(0) if is_single else x for x, _ in series]
        return x_values, [convert_difference(expanded, cmc.unit, unit) for _, expanded in series]

    for curve in curves:
        if len(curve) == 1 and not is_single:
            chart.points(*columns(curve), name="Claimed CMC", colour=INK, marker="diamond")
        elif is_single:
            chart.limit(columns(curve)[1][0], name="Claimed CMC", colour=INK, dashed=False)
        else:
            chart.line(*columns(curve), name="Claimed CMC", colour=INK)
    for cell in cells:
        budget = _largest_by_x([point for point in points if point.cell == cell])
        if len(budget) > 1 and not review.at_nominals:
            chart.line(*columns(budget), name="Budget today", colour=ACCENT, dashed=True)
        elif budget:
            chart.points(*columns(budget), name="Budget today", colour=ACCENT, marker="square")
    if above := _largest_by_x([point for point in points if not point.is_supported]):
        chart.points(*columns(above), name="Budget above the claim", colour=BAD, marker="cross")
    for raised, name, colour in ((False, "Issued", MUTED), (True, "Issued, raised to the CMC", WARN)):
        if chosen := [value for value in issued if value.record.raised == raised]:
            series: Series = [(value.x, value.expanded) for value in chosen]
            titles = [
                f"{value.record.certificate_number}: U = {uncertainty_text(cmc, value.expanded)}" for value in chosen
            ]
            chart.points(
                *columns(series), titles=titles, name=name, colour=colour, marker="triangle" if raised else "ring"
            )
    return chart.svg()
