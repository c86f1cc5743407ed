"""Proposes the smallest claims that the budget supports, as changes to a CMC."""

from collections.abc import Iterator
from copy import copy, deepcopy
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from budgets.cmc.claims.quantities import as_conditions, prefixed_unit
from budgets.cmc.claims.ranges import Range
from budgets.cmc.claims.smallest_claim import smallest_claim
from budgets.cmc.models import Cmc
from budgets.cmc.models.claim import ClaimForm, empty_uncertainty_fields
from budgets.cmc.review.verdict import Review
from labcal.quantities.conversion import convert_difference
from labcal.quantities.decimals import round_up
from labcal.quantities.formatting import decimal_text

KINDS = {"linear": "Smallest a + b·|x|", "rss": "Smallest root sum of squares", "matrix": "Smallest matrix"}


@dataclass(frozen=True)
class Proposal:
    kind: str
    changes: dict[str, Any]
    cmc: Cmc
    """An unsaved copy with the changes."""
    margin: Decimal
    """The mean of the proposed U over the budget's, minus one."""

    @property
    def title(self) -> str:
        return KINDS[self.kind]

    @property
    def margin_percent(self) -> int:
        return round(self.margin * 100)


def _proposal(kind: str, review: Review, changes: dict[str, Any]) -> Proposal:
    cmc, changes = copy(review.cmc), empty_uncertainty_fields() | changes
    vars(cmc).update(changes)
    cells, ratios = cmc.cells, []
    for point in review.points:
        given = as_conditions(point.parameters)
        cell = next(cell for cell in cells if cell.contains(point.x, given))
        ratios.append(cell.uncertainty(point.x, given) / point.computed)
    return Proposal(kind, changes, cmc, sum(ratios, Decimal(0)) / len(ratios) - 1)


def _two_term_changes(review: Review, form: str) -> dict[str, Any]:
    """Return the changes for the smallest claim of that form. A term that comes out as zero is left out."""
    cmc, least = review.cmc, min(point.computed for point in review.points)
    unit = cmc.absolute_unit or prefixed_unit(cmc.unit, least)
    # x is scaled with U, as a difference, so that b stays a plain ratio.
    points = [
        (
            convert_difference(point.x, cmc.unit, unit),
            convert_difference(point.computed, cmc.unit, unit),
        )
        for point in review.points
    ]
    a, b = smallest_claim(points, power=2 if form == ClaimForm.RSS else 1)
    if not a and Decimal(0) in cmc.range:
        a = round_up(min(expanded for _, expanded in points) / 100)
    ratio_unit = cmc.relative_unit or ("%" if b >= Decimal("1e-4") else "ppm")
    absolute = {"absolute": decimal_text(a), "absolute_unit": unit}
    relative = {
        "relative": decimal_text(round_up(convert_difference(b, "", ratio_unit))),
        "relative_unit": ratio_unit,
    }
    if a and b:
        return {"form": form, **absolute, **relative}
    if a:
        return {"form": ClaimForm.CONSTANT.value, **absolute}
    return {"form": ClaimForm.RELATIVE.value, **relative}


def _matrix_changes(review: Review) -> dict[str, Any]:
    """Return the changes for the smallest matrix. A cell that could not be calculated stays as it is."""
    cmc = review.cmc
    matrix: Any = deepcopy(cmc.matrix)
    needed: dict[tuple[Range, Range], list[Decimal]] = {}
    for point in review.points:
        expanded, unit = (point.computed / abs(point.x), "") if cmc.is_relative else (point.computed, cmc.unit)
        ranges = point.cell.range, point.cell.parameters[matrix["parameter"]]
        needed.setdefault(ranges, []).append(convert_difference(expanded, unit, cmc.stated_unit))
    for row in matrix["rows"]:
        for position, column in enumerate(matrix["columns"]):
            if uncertainties := needed.get(
                (Range.from_stored(row, cmc.unit), Range.from_stored(column, matrix["unit"]))
            ):
                row["cells"][position] = decimal_text(round_up(max(uncertainties)))
    return {
        "form": cmc.form,
        "matrix": matrix,
        "relative_unit" if cmc.is_relative else "absolute_unit": cmc.stated_unit,
    }


def proposals_for(review: Review) -> Iterator[Proposal]:
    """Yield the smallest matrix for a matrix, and otherwise the smallest sum and the smallest root sum of squares."""
    if not review.points:
        return
    if review.cmc.matrix:
        yield _proposal("matrix", review, _matrix_changes(review))
        return
    linear, rss = (_two_term_changes(review, form.value) for form in (ClaimForm.LINEAR, ClaimForm.RSS))
    yield _proposal("linear", review, linear)
    if rss != linear:
        yield _proposal("rss", review, rss)
