"""Reads the numbers of a DCC's column, each with its unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from labcal.dcc import DccQuantity, Series
from labcal.dcc.columns import lab_unit
from labcal.errors import InputError
from labcal.lab.core.errors import errors_at
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference, convert_value
from labcal.quantities.decimals import last_place
from labcal.quantities.formatting import decimal_text
from labcal.quantities.numbers import is_plain_number, split_number
from labcal.quantities.quantity import join_unit, read_magnitude

_UNIT = re.compile(r"(?:[^\W\d]|[%°])\S*")
PLAIN_UNITS = ("", "1")


@dataclass(frozen=True)
class Amount:
    """A number with its unit, as a lab writes the unit."""

    text: str
    """The number as the file writes it."""
    unit: str

    @classmethod
    def of(cls, number: Decimal, unit: str) -> "Amount":
        return cls(decimal_text(number), unit)

    @property
    def number(self) -> Decimal:
        return Decimal(self.text)

    @property
    def step(self) -> "Amount":
        """One unit in its last digit."""
        return Amount.of(last_place(self.number), self.unit)

    def value_in(self, unit: str) -> Decimal:
        """Return the number as a value on a scale, in another unit. Raises ValidationError."""
        with errors_at():
            return convert_value(self.number, self.unit, unit)

    def difference_in(self, unit: str) -> Decimal:
        """Return the number as a difference, in another unit. Raises ValidationError."""
        with errors_at():
            return convert_difference(self.number, self.unit, unit)

    def to_text(self, bare_unit: str) -> str:
        """Return the text for a field in which a number with no unit is in `bare_unit`.

        A plain ratio is written as a percentage if that unit is not plain, so that 0.004 does not become 0.004 %.
        """
        if self.unit not in PLAIN_UNITS:
            return join_unit(self.text, self.unit)
        return self.text if bare_unit in PLAIN_UNITS else f"{decimal_text(self.number.scaleb(2))} %"


def is_ratio(unit: str) -> bool:
    """Return whether the unit is a pure ratio, such as %, ppm or mV/V."""
    return units.compatible(unit, "") and not units.has_dimension(units.parse(unit))


def is_same_kind(first: str, second: str) -> bool:
    """Return whether two units measure the same kind of quantity. An angle converts to %, but is not a ratio."""
    return units.compatible(first, second) and is_ratio(first) == is_ratio(second)


def read_amount(text: str | None, dsi_unit: str | None) -> Amount | None:
    """Return a number with its D-SI unit as an Amount, or None if the number is unusable or the unit unknown."""
    unit = lab_unit(dsi_unit)
    if text is None or unit is None or not is_plain_number(text) or not units.compatible(unit, unit):
        return None
    try:
        read_magnitude(text)
    except InputError:
        return None
    return Amount(text, unit)


def unit_forms(quantity: DccQuantity) -> list[Series]:
    """Return the column's values in each of the units in which the file gives them."""
    return [quantity, *quantity.hybrid_alternatives]


def read_amounts(quantity: DccQuantity, preferred: str | None = None) -> list[Amount | None]:
    """Return the column's amounts, with None for each that cannot be read.

    They are in the `preferred` unit if the file repeats the column in it, and otherwise in the first readable unit.
    """
    if not quantity.values:
        return [_amount_from_text(text) for text in quantity.texts]
    forms = sorted(unit_forms(quantity), key=lambda form: preferred is None or lab_unit(form.unit) != preferred)
    by_form = [list(map(read_amount, form.values, form.units or [None] * len(form.values))) for form in forms]
    return next(filter(any, by_form), by_form[0])


def _amount_from_text(text: str) -> Amount | None:
    """Return the amount that text such as `10 mA` gives, or None."""
    number, unit = split_number(text) or ("", "")
    return read_amount(number, f"|{unit}") if _UNIT.fullmatch(unit) else None


def unit_of(quantity: DccQuantity) -> str | None:
    """Return the unit of the column's first readable amount, or None if it has none."""
    return next((value.unit for value in read_amounts(quantity) if value), None)


def customary_unit(quantity: DccQuantity) -> str | None:
    """Return the unit that people use for the column, such as °C or %. D-SI puts it after the SI unit."""
    last = lab_unit(unit_forms(quantity)[-1].unit)
    return next((value.unit for value in read_amounts(quantity, last) if value), None)
