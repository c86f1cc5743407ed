"""The cells of a claim. Most forms of claim have one cell, and a matrix has one for each filled entry."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

from budgets.cmc.claims.quantities import UNCERTAINTY_DIGITS, Conditions, convert_if_same_kind
from budgets.cmc.claims.ranges import Range
from budgets.cmc.claims.uncertainties import ClaimedUncertainty
from labcal.equipment.parameters import name_key
from labcal.quantities.quantity import Quantity


@dataclass(frozen=True)
class Cell:
    """A range of x and of each parameter, with the U that is claimed there."""

    range: Range
    parameters: Mapping[str, Range]
    """The range of each secondary parameter, by its name as typed."""
    claimed: ClaimedUncertainty

    def __str__(self) -> str:
        return ", ".join(filter(None, [str(self.range), self.parameters_text]))

    @property
    def parameters_text(self) -> str:
        return ", ".join(f"{name} {span}" for name, span in self.parameters.items())

    def _in_own_units(self, conditions: Conditions) -> dict[str, Decimal | None]:
        """Return the point's value of each of the cell's parameters, in the cell's unit or else None."""
        given = {name: conditions[name_key(name)] for name in self.parameters if name_key(name) in conditions}
        return {
            name: convert_if_same_kind(value, unit, self.parameters[name].unit) for name, (value, unit) in given.items()
        }

    def missing_parameters(self, conditions: Conditions) -> list[str]:
        """Return the parameters that a point does not state, or states in a unit of another kind."""
        values = self._in_own_units(conditions)
        return [name for name in self.parameters if values.get(name) is None]

    def may_contain(self, x: Decimal | None, conditions: Conditions) -> bool:
        """Return whether the point could be in the cell: nothing that it states puts it outside."""
        stated = ((name, value) for name, value in self._in_own_units(conditions).items() if value is not None)
        return x in self.range and all(value in self.parameters[name] for name, value in stated)

    def contains(self, x: Decimal | None, conditions: Conditions) -> bool:
        """Return whether the point states every parameter and is in the cell."""
        return self.may_contain(x, conditions) and not self.missing_parameters(conditions)

    def uncertainty(self, x: Decimal, conditions: Conditions) -> Decimal:
        """Return the claimed U at the point, in the unit of the range."""
        values = self._in_own_units(conditions).items()
        known = {name_key(name): (value, self.parameters[name].unit) for name, value in values if value is not None}
        return UNCERTAINTY_DIGITS.plus(self.claimed.at(x, known))

    def corners(self) -> Iterator[dict[str, Quantity]]:
        """Yield each combination of the parameters' ends and zeros, by name as typed."""
        ends = [[(end, span.unit) for end in span.samples(1)] for span in self.parameters.values()]
        return (dict(zip(self.parameters, corner, strict=True)) for corner in product(*ends))

    def intersection(self, other: "Cell") -> "Cell | None":
        """Return the part of this cell in which a point could lie in both, or None if there is none.

        A parameter that only one of them names does not separate them.
        """
        values = self.range.intersection(other.range)
        if values is None:
            return None
        theirs = {name_key(name): span for name, span in other.parameters.items()}
        parameters = {}
        for name, span in self.parameters.items():
            shared = span.intersection(theirs.get(name_key(name), span))
            if shared is None:
                return None
            parameters[name] = shared
        return Cell(values, parameters, self.claimed)
