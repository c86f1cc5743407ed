"""The claim, the budget's U and the U values issued, over the range."""

from collections.abc import Sequence
from decimal import Decimal

from budgets.cmc.claims.cells import Cell
from budgets.cmc.claims.quantities import conditions
from budgets.cmc.claims.ranges import Range
from budgets.cmc.models import Cmc
from budgets.cmc.review.computing import Point
from budgets.cmc.review.verdict import Review, size_text, size_unit
from budgets.cmc.services.issued import Issued
from labcal.plots import ACCENT, BAD, INK, MUTED, WARN, Axis, Chart, Svg
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference

CURVE_STEPS = 80
WIDE_SIZES = 40
"""Uncertainties that differ by more than this factor get a logarithmic axis."""

Series = list[tuple[Decimal, Decimal]]


def band_of(cmc: Cmc, cell: Cell) -> Range | None:
    """A matrix is drawn one column at a time."""
    return cell.parameters[cmc.matrix["parameter"]] if cmc.matrix else None


def _curve(cell: Cell) -> Series:
    """Where the claim depends on a parameter, its smallest value."""
    corners = [conditions(corner) for corner in cell.corners()]
    return [
        (x, min(cell.uncertainty(x, corner) for corner in corners))
        for x in sorted({*cell.range.samples(CURVE_STEPS), *cell.range.by_decades()})
    ]


def _largest(points: Sequence[Point]) -> Series:
    sizes: dict[Decimal, Decimal] = {}
    for point in points:
        sizes[point.x] = max(point.computed, sizes.get(point.x, point.computed))
    return sorted(sizes.items())


def _title(symbol: str, unit: str) -> str:
    return f"{symbol} / {units.display(unit)}" if units.display(unit) else symbol


def review_plot(review: Review, issued: Sequence[Issued], band: Range | None) -> Svg:
    cmc, span = review.cmc, review.cmc.range
    cells = [cell for cell in cmc.cells if band_of(cmc, cell) == band]
    curves = [_curve(cell) for cell in cells]
    points = [point for point in review.points if point.cell in cells]
    issued = [each for each in issued if not band or any(c.may_hold(each.x, each.conditions) for c in cells)]
    sizes = [size for curve in curves for _, size in curve] + [point.computed for point in points]
    sizes += [each.size for each in issued]
    unit = size_unit(cmc, max(sizes, default=Decimal(1)))
    is_wide = bool(sizes) and max(sizes) > WIDE_SIZES * min(sizes) > 0
    is_single = span.lower == span.upper
    chart = Chart(
        f"Claimed U, the budget's U and issued U over the range of {cmc}",
        x=Axis(cmc.measurand, categories=[str(span)])
        if is_single
        else Axis(_title(cmc.measurand, cmc.unit), log=span.is_wide),
        y=Axis(_title("U", unit), log=is_wide, zero=not is_wide),
        width=800,
        height=310,
    )

    def columns(series: Series) -> tuple[list[Decimal], list[Decimal]]:
        return [Decimal(0) if is_single else x for x, _ in series], [
            convert_difference(size, cmc.unit, unit) for _, size in series
        ]

    for curve in curves:
        if len(curve) == 1 and not is_single:
            chart.points(*columns(curve), name="Claimed CMC", colour=INK, marker="diamond")
        elif is_single:
            chart.limit(columns(curve)[1][0], name="Claimed CMC", colour=INK, dashed=False)
        else:
            chart.line(*columns(curve), name="Claimed CMC", colour=INK)
    for cell in cells:
        budget = _largest([point for point in points if point.cell == cell])
        if len(budget) > 1 and not review.at_nominals:
            chart.line(*columns(budget), name="Budget today", colour=ACCENT, dashed=True)
        elif budget:
            chart.points(*columns(budget), name="Budget today", colour=ACCENT, marker="square")
    if above := _largest([point for point in points if not point.is_supported]):
        chart.points(*columns(above), name="Budget above the claim", colour=BAD, marker="cross")
    for raised, name, colour in ((False, "Issued", MUTED), (True, "Issued, raised to the CMC", WARN)):
        if chosen := [each for each in issued if each.record.raised == raised]:
            series: Series = [(each.x, each.size) for each in chosen]
            titles = [f"{each.record.certificate_number}: U = {size_text(cmc, each.size)}" for each in chosen]
            chart.points(
                *columns(series), titles=titles, name=name, colour=colour, marker="triangle" if raised else "ring"
            )
    return chart.svg()
