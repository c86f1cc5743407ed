"""Chooses the points at which a review calculates the budget: evenly, and wherever a standard makes U jump or peak."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise, product

from budgets.cmc.claims.cells import Cell
from budgets.cmc.claims.quantities import convert_if_same_kind
from budgets.cmc.claims.ranges import Range
from budgets.documents.inputs import read_fixed_quantity
from budgets.resolver.resolve import Resolver
from labcal.equipment import parameters
from labcal.equipment.models import Standard
from labcal.equipment.parameters import name_key
from labcal.equipment.valuation.points import read_point
from labcal.quantities.quantity import Quantity, split_quantity

STEPS = 20


@dataclass(frozen=True)
class StandardPoints:
    """The nominals on one standard's certificate, and the ends of its ranges."""

    standard: Standard
    nominals: list[Quantity]
    edges: list[Quantity]
    parameter_edges: list[tuple[str, Quantity]]

    @property
    def is_set(self) -> bool:
        """Return whether the standard is a set of pieces, such as weights, with no value between them."""
        return bool(self.nominals) and not self.edges and self.standard.interpolation == Standard.Interpolation.NONE


def _standard_points(resolver: Resolver) -> Iterator[StandardPoints]:
    """Yield the nominals and range ends of each standard that follows the test point."""
    for row in resolver.splice.rows:
        standard = resolver.standards.get(row.name)
        if not standard or row.source or read_fixed_quantity(row.fields["from_standard"].get("nominal") or ""):
            continue
        certificate, ranges = resolver.values.certificate(standard), list(standard.ranges.all())
        points = [read_point(standard, certificate, point) for point in certificate.points.all()] if certificate else []
        yield StandardPoints(
            standard,
            [(point.nominal, standard.axis_unit) for point in points if point.nominal is not None],
            [split_quantity(end, standard.axis_unit) for span in ranges for end in (span.low, span.high)],
            [
                (name, end)
                for span in ranges
                for name, text in span.parameters.items()
                for end in parameters.split_span(text)
            ],
        )


def _in_unit(values: Iterable[Quantity], unit: str) -> list[Decimal]:
    """Return the values in that unit, sorted. Those of another kind are left out."""
    return sorted(
        {number for value, from_unit in values if (number := convert_if_same_kind(value, from_unit, unit)) is not None}
    )


def _around(edges: Iterable[Quantity], span: Range) -> set[Decimal]:
    """Return each edge and a value on either side of it, as far as they lie in the range."""
    return {value for edge in _in_unit(edges, span.unit) for value in (edge, *span.beside(edge)) if value in span}


class PointSampler:
    """Chooses values of x and of the parameters for one budget."""

    def __init__(self, resolver: Resolver, unit: str) -> None:
        self._standards = list(_standard_points(resolver))
        sets = [_in_unit(standard.nominals, unit) for standard in self._standards if standard.is_set]
        self.nominals = sorted({nominal for nominals in sets for nominal in nominals})
        """The nominals of the sets that follow the test point. If there are any, the budget has no U between them."""

    def values(self, span: Range, *, is_matrix_cell: bool) -> list[Decimal]:
        """Return the values of x to calculate.

        A matrix cell is one number, so its ends and the standards' own points decide, and fewer values will do.
        """
        if self.nominals:
            return [nominal for nominal in self.nominals if nominal in span]
        values = set(span.samples(2)) if is_matrix_cell else {*span.samples(STEPS), *span.by_decades()}
        for standard in self._standards:
            nominals = _in_unit(standard.nominals, span.unit)
            # Interpolation is worst half way between two points.
            halves = [] if standard.edges else [(low + high) / 2 for low, high in pairwise(nominals)]
            values |= {*nominals, *halves, *_around(standard.edges, span)}
        return sorted(value for value in values if value in span)

    def settings(self, cell: Cell) -> list[dict[str, Quantity]]:
        """Return each combination of the parameters' values that could give the largest U."""
        edges = [edge for standard in self._standards for edge in standard.parameter_edges]
        choices = []
        for name, span in cell.parameters.items():
            own_edges = [edge for other, edge in edges if name_key(other) == name_key(name)]
            choices.append([(value, span.unit) for value in sorted({*span.samples(1), *_around(own_edges, span)})])
        return [dict(zip(cell.parameters, setting, strict=True)) for setting in product(*choices)]
