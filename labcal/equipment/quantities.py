"""The model field for a number with an optional unit, such as `45 mg`. Released migrations import it from here."""

import re
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from labcal.gum import InputError
from labcal.lab import display
from labcal.lab.errors import error_text, errors_at
from labcal.lab.fields import preferred_mark, typed_number, validate_unit
from labcal.quantities import conversion, units
from labcal.quantities.quantity import normalise_quantity

Quantity = tuple[Decimal, str]

_NUMBER = r"±?\s*([-+−–]?\s*[.,]?\d(?:[.,'’\s]?\d)*[.,]?(?:[eE][-+−]?\d+)?)"
_NUMBER_AND_UNIT = re.compile(rf"{_NUMBER}\s*(.*)", re.DOTALL)
_NUMBER_AND_RECIPROCAL = re.compile(rf"{_NUMBER}\s+(1/.+)", re.DOTALL)
_LARGEST_POWER = 30
_FLOAT_NOISE = Decimal("1e-13")


def tidy_number(typed: str) -> str:
    number = typed_number(typed)
    if abs(Decimal(number).adjusted()) > _LARGEST_POWER:
        raise ValidationError(f"{typed[:60]} is too large or too small. Give it in another unit.")
    return number


def tidy(typed: Any) -> str:
    """What was typed, with its number respelt for Decimal and one space before its unit."""
    text = str(typed).strip()
    # Digits may be grouped by spaces, so the 1 of `0.500 1/min` would otherwise join the number.
    reciprocal = _NUMBER_AND_RECIPROCAL.fullmatch(text)
    match = reciprocal or _NUMBER_AND_UNIT.fullmatch(text)
    if not match or (not reciprocal and match[2][:1] in tuple("0123456789.,")):
        raise ValidationError(f"“{text[:60]}” is not a number. Write it like 0.045 or 45 mg.")
    validate_unit(match[2])
    return f"{tidy_number(match[1])} {match[2]}".strip()


def spelt(number: str, unit: str) -> str:
    """As `tidy` reads it back: the unit one goes in brackets, or it would be a further digit."""
    return f"{number} {f'({unit})' if unit.isdecimal() else unit}".strip()


def split(text: str, default_unit: str = "") -> Quantity:
    number, _, unit = text.partition(" ")
    return Decimal(number), unit or default_unit


def scale_of(unit: str) -> str | None:
    return units.parse(unit).temperature_scale


def convert_difference(quantity: Quantity, unit: str) -> Decimal:
    try:
        return quantity[0] * Decimal(repr(units.factor(quantity[1], unit))).normalize()
    except InputError as error:
        raise ValidationError(error_text(error)) from None


def convert(quantity: Quantity, unit: str) -> Decimal:
    """For a value, not a difference: 373.15 K is 100 °C."""
    converted, source, target = convert_difference(quantity, unit), scale_of(quantity[1]), scale_of(unit)
    if source and target and source != target:
        return Decimal(f"{conversion.convert_value(*quantity, unit):.10f}").normalize()
    return converted


def absolute_size(quantity: Quantity, unit: str, *, of: Decimal) -> Decimal:
    """For a correction or an uncertainty, which may be relative: 5 ppm, 2 µV/V."""
    if units.has_dimension(units.parse(unit)) and quantity[1] and not units.has_dimension(units.parse(quantity[1])):
        return (convert_difference(quantity, "") * of).normalize()
    return convert_difference(quantity, unit)


def same(first: Decimal, second: Decimal) -> bool:
    """Equal but for the noise of a nominal that a formula gave."""
    return abs(first - second) <= _FLOAT_NOISE * max(abs(first), abs(second))


def within(number: Decimal, low: Decimal, high: Decimal) -> bool:
    return low <= number <= high or same(number, low) or same(number, high)


def decimal(number: float | Decimal, digits: int = 12) -> Decimal:
    """A computed number without the noise of its last digits."""
    return Decimal(f"{number + 0:.{digits}g}").normalize()


def plain(number: Decimal) -> str:
    return f"{number:f}"


def words(number: Decimal, unit: str) -> str:
    return f"{display.number(number)} {units.display(unit)}".strip()


def typed_quantity(typed: Any) -> str:
    """Return a quantity that the acting user typed, as it is stored. Raises ValidationError."""
    with errors_at():
        return normalise_quantity(str(typed), if_ambiguous=preferred_mark())


class QuantityField(models.CharField):
    """A number stored as typed, with a unit after it if one was typed."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 100, **kwargs})

    def clean(self, value: Any, model_instance: models.Model | None) -> Any:
        return super().clean(value if value in (None, "") else typed_quantity(value), model_instance)
