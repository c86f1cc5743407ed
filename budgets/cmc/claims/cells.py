"""A claim is made of cells: one for most forms, and one for each filled place of a matrix."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

from budgets.cmc.claims.quantities import SIZE_DIGITS, Conditions, converted
from budgets.cmc.claims.ranges import Range
from budgets.cmc.claims.sizes import Size
from labcal.equipment.parameters import folded
from labcal.quantities.quantity import Quantity


@dataclass(frozen=True)
class Cell:
    range: Range
    parameters: Mapping[str, Range]
    """By name as typed."""
    size: Size

    def __str__(self) -> str:
        return ", ".join(filter(None, [str(self.range), self.parameters_text]))

    @property
    def parameters_text(self) -> str:
        return ", ".join(f"{name} {span}" for name, span in self.parameters.items())

    def _own(self, conditions: Conditions) -> dict[str, Decimal | None]:
        given = {name: conditions[folded(name)] for name in self.parameters if folded(name) in conditions}
        return {name: converted(value, unit, self.parameters[name].unit) for name, (value, unit) in given.items()}

    def lacking(self, conditions: Conditions) -> list[str]:
        """The parameters that a point does not state, or states in a unit of another kind."""
        own = self._own(conditions)
        return [name for name in self.parameters if own.get(name) is None]

    def may_hold(self, x: Decimal | None, conditions: Conditions) -> bool:
        """Whether nothing that the point states puts it outside."""
        stated = ((name, value) for name, value in self._own(conditions).items() if value is not None)
        return x in self.range and all(value in self.parameters[name] for name, value in stated)

    def holds(self, x: Decimal | None, conditions: Conditions) -> bool:
        return self.may_hold(x, conditions) and not self.lacking(conditions)

    def uncertainty(self, x: Decimal, conditions: Conditions) -> Decimal:
        """In the unit of the range."""
        own = self._own(conditions).items()
        known = {folded(name): (value, self.parameters[name].unit) for name, value in own if value is not None}
        return SIZE_DIGITS.plus(self.size.at(x, known))

    def corners(self) -> Iterator[dict[str, Quantity]]:
        """Each combination of the parameters' ends and zeros, by name as typed."""
        ends = [[(end, span.unit) for end in span.samples(1)] for span in self.parameters.values()]
        return (dict(zip(self.parameters, corner, strict=True)) for corner in product(*ends))

    def shared_with(self, other: "Cell") -> "Cell | None":
        """Where one point could lie in both. A parameter that only one of them names parts nothing."""
        values = self.range.shared_with(other.range)
        if values is None:
            return None
        theirs = {folded(name): span for name, span in other.parameters.items()}
        parameters = {}
        for name, span in self.parameters.items():
            shared = span.shared_with(theirs.get(folded(name), span))
            if shared is None:
                return None
            parameters[name] = shared
        return Cell(values, parameters, self.size)
