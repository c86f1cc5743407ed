"""The ways in which a CMC states U. Each gives U in the unit of the range, and its `str` is the printed claim."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from budgets.cmc.claims.quantities import UNCERTAINTY_DIGITS, Conditions, quantity_text
from budgets.cmc.claims.ranges import Range
from labcal.equipment.parameters import name_key
from labcal.gum import InputError, formula
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference


class ClaimedUncertainty(Protocol):
    """A claimed U, as a function of the point."""

    def at(self, x: Decimal, conditions: Conditions) -> Decimal:
        """Return U. `x` is in the unit of the range, and each condition in that of its parameter."""


@dataclass(frozen=True)
class Term:
    """A number that is either an uncertainty itself, or a share of |x|."""

    number: Decimal
    unit: str
    is_relative: bool
    range_unit: str

    def at(self, x: Decimal, conditions: Conditions) -> Decimal:
        if self.is_relative:
            return convert_difference(self.number, self.unit, "") * abs(x)
        return convert_difference(self.number, self.unit, self.range_unit)

    def __str__(self) -> str:
        text = quantity_text(self.number, self.unit)
        if self.is_relative:
            return f"{text}\u00a0·\u00a0|x|"
        # A bare percentage would be read as relative.
        return text if units.has_dimension(units.parse(self.unit)) else f"{text} (absolute)"


@dataclass(frozen=True)
class Sum:
    absolute: Term
    relative: Term

    def at(self, x: Decimal, conditions: Conditions) -> Decimal:
        return self.absolute.at(x, conditions) + self.relative.at(x, conditions)

    def __str__(self) -> str:
        return f"{self.absolute} + {self.relative}"


class RootSumOfSquares(Sum):
    def at(self, x: Decimal, conditions: Conditions) -> Decimal:
        return (self.absolute.at(x, conditions) ** 2 + self.relative.at(x, conditions) ** 2).sqrt()

    def __str__(self) -> str:
        return f"√[({self.absolute})² + ({self.relative})²]"


@dataclass(frozen=True)
class LinearSpan:
    """A U whose stated number runs in a straight line from one end of the range to the other."""

    at_lower: Term
    at_upper: Term
    range: Range

    def at(self, x: Decimal, conditions: Conditions) -> Decimal:
        share = (x - self.range.lower) / (self.range.upper - self.range.lower)
        return self.at_lower.at(x, conditions) * (1 - share) + self.at_upper.at(x, conditions) * share

    def __str__(self) -> str:
        lower, upper = (quantity_text(end, self.range.unit) for end in (self.range.lower, self.range.upper))
        return f"{self.at_lower} at {lower}, linearly to {self.at_upper} at {upper}"


@dataclass(frozen=True)
class Formula:
    text: str
    range_unit: str

    @property
    def names(self) -> list[str]:
        """Return the names that the formula uses."""
        return formula.model_names(f"claimed_U = {self.text}")[0]

    def at(self, x: Decimal, conditions: Conditions) -> Decimal:
        known = {**conditions, "x": (x, self.range_unit)}
        if unknown := [name for name in self.names if name_key(name) not in known]:
            raise InputError(f"The formula can use x and the CMC's parameters, but not {unknown[0]}.")
        variables = {name: known[name_key(name)] for name in self.names}
        return UNCERTAINTY_DIGITS.create_decimal(repr(formula.evaluate(self.text, variables, self.range_unit)))

    def __str__(self) -> str:
        return self.text.replace("**", "^").replace("*", "·")
