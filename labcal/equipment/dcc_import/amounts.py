"""A column's numbers, each with its unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import ValidationError

from labcal.dcc import Quantity, Series
from labcal.dcc.columns import lab_unit
from labcal.dcc.series import NUMBER
from labcal.equipment import quantities
from labcal.lab.exchange.fields import with_unit
from labcal.quantities import units

_NUMBER_AND_UNIT = re.compile(r"([-+]?[0-9]+(?:\.[0-9]+)?) ?([^\W\d]\S*|[%°]\S*)")
PLAIN = ("", "1")


@dataclass(frozen=True)
class Amount:
    text: str
    """The number as the file writes it."""
    unit: str

    @classmethod
    def of(cls, number: Decimal, unit: str) -> "Amount":
        return cls(f"{number:f}", unit)

    @property
    def number(self) -> Decimal:
        return Decimal(self.text)

    @property
    def step(self) -> "Amount":
        """One unit in its last digit."""
        return Amount.of(Decimal(1).scaleb(self.number.as_tuple().exponent), self.unit)  # type: ignore[arg-type]

    def value_in(self, unit: str) -> Decimal:
        return quantities.convert((self.number, self.unit), unit)

    def difference_in(self, unit: str) -> Decimal:
        return quantities.convert_difference((self.number, self.unit), unit)

    def typed(self, bare_unit: str) -> str:
        """For a field in which a bare number is in `bare_unit`, where the plain ratio 0.004 must not become 0.004 %."""
        if self.unit not in PLAIN:
            return with_unit(self.text, self.unit)
        return self.text if bare_unit in PLAIN else f"{self.number.scaleb(2):f} %"


def is_ratio(unit: str) -> bool:
    return units.compatible(unit, "") and not units.has_dimension(units.parse(unit))


def alike(first: str, second: str) -> bool:
    """Of one kind. An angle converts to a percentage, and is none."""
    return units.compatible(first, second) and is_ratio(first) == is_ratio(second)


def amount(text: str | None, written_unit: str | None) -> Amount | None:
    """None for what is not a usable number in a known unit."""
    unit = lab_unit(written_unit)
    if text is None or unit is None or not NUMBER.fullmatch(text) or not units.compatible(unit, unit):
        return None
    try:
        quantities.tidy_number(text)
    except ValidationError:
        return None
    return Amount(text, unit)


def forms_of(quantity: Quantity) -> list[Series]:
    return [quantity, *quantity.hybrid_alternatives]


def amounts(quantity: Quantity, preferred: str | None = None) -> list[Amount | None]:
    """In the `preferred` unit if the file repeats the column in it, and else in the first unit that can be read."""
    if not quantity.values:
        matches = map(_NUMBER_AND_UNIT.fullmatch, quantity.texts)
        return [match and amount(match[1], f"|{match[2]}") for match in matches]
    forms = sorted(forms_of(quantity), key=lambda form: preferred is None or lab_unit(form.unit) != preferred)
    read = [list(map(amount, form.values, form.units or [None] * len(form.values))) for form in forms]
    return next(filter(any, read), read[0])


def unit_of(quantity: Quantity) -> str | None:
    return next((each.unit for each in amounts(quantity) if each), None)


def customary_unit(quantity: Quantity) -> str | None:
    """D-SI puts the SI unit first, and after it the one that people use: °C, %."""
    last = lab_unit(forms_of(quantity)[-1].unit)
    return next((each.unit for each in amounts(quantity, last) if each), None)
