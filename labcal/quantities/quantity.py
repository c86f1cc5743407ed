"""A number with an optional unit, as it is typed and stored: `45 mg`."""

from decimal import Decimal

from labcal.errors import InputError, quoted
from labcal.quantities import units
from labcal.quantities.numbers import DecimalMark, read_number, split_number

Quantity = tuple[Decimal, str]
"""A number and its unit. The unit of a plain number is ""."""

_LARGEST_POWER = 30


def read_magnitude(text: str, *, if_ambiguous: DecimalMark | None = None) -> str:
    """Return what `read_number` does, for a number between 1e-30 and 1e30 or zero."""
    number = read_number(text, if_ambiguous=if_ambiguous)
    if abs(Decimal(number).adjusted()) > _LARGEST_POWER:
        raise InputError(f"{text[:60]} is too large or too small. Give it in another unit.")
    return number


def normalise_quantity(text: str, *, if_ambiguous: DecimalMark | None = None) -> str:
    """Return typed text as it is stored: a number that Decimal reads, then a space and the unit if there is one."""
    parts = split_number(text.strip().removeprefix("±"))
    if not parts:
        raise InputError(f"{quoted(text.strip())} is not a number. Write it like 0.045 or 45 mg.")
    number, unit = parts
    units.check(unit)
    return f"{read_magnitude(number, if_ambiguous=if_ambiguous)} {unit}".strip()


def split_quantity(stored: str, default_unit: str = "") -> Quantity:
    """Return the number and the unit of text that `normalise_quantity` gave."""
    number, _, unit = stored.partition(" ")
    return Decimal(number), unit or default_unit


def join_unit(number: str, unit: str) -> str:
    """Return text that reads back as this number and unit. A unit that would pass for more digits gets brackets."""
    if unit[:1].isdigit() and not unit.startswith("1/"):
        return f"{number} ({unit})"
    return f"{number} {unit}".strip()
