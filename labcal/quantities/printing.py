"""Numbers and units for paper. Digits are not grouped, so that a value can be searched for and pasted as it stands."""

import re
from collections.abc import Sequence
from decimal import Decimal

from labcal.quantities import units
from labcal.quantities.decimals import clean_decimal
from labcal.quantities.formatting import power_of_ten

NO_BREAK = "\u00a0"
DIGIT_SPACE = "\u2007"
ATTACHED_UNITS = ("", "°", "′", "″")
"""The units that follow their number with no space (SI Brochure 5.4.3)."""

_POINT_SPACE = "\u2008"
_PARTS = re.compile(r"(−?[0-9]+)([.,][0-9]+)?")


def print_number(number: str | Decimal, decimal_mark: str = ".") -> str:
    """Return exactly the digits given, with a true minus sign. An exponent stays only to avoid false zeros."""
    value = Decimal(number)
    if value and (int(value.as_tuple().exponent) > 0 or value.adjusted() < -12):
        return _scientific(value, decimal_mark)
    sign = "−" if value < 0 else ""
    return sign + f"{value.copy_abs():f}".replace(".", decimal_mark)


def print_significant(value: float, digits: int, decimal_mark: str = ".") -> str:
    """Return an intermediate value, such as a sensitivity, to `digits` significant digits."""
    if not value:
        return "0"
    rounded = Decimal(f"{value:.{digits - 1}e}")
    if -6 <= rounded.adjusted() <= 5:
        return print_number(f"{rounded:f}", decimal_mark)
    return _scientific(rounded, decimal_mark)


def print_shortest(value: float, decimal_mark: str = ".") -> str:
    """Return a float with no trailing zeros and no noise: 0.30000000000000004 is 0.3."""
    number = clean_decimal(value, 14)
    return print_number(f"{number:f}" if -12 <= number.adjusted() <= 14 else number, decimal_mark)


def print_unit(unit: str | None) -> str:
    """Return the unit with ppm and ppb as powers of ten, as the SI Brochure advises (5.4.7)."""
    # After a number, 1/K would read as one more digit.
    text = re.sub(r"^1/([A-Za-z°µΩ]+)$", r"\1⁻¹", units.display(unit))
    return "" if text == "1" else re.sub(r"\bppb\b", "10⁻⁹", re.sub(r"\bppm\b", "10⁻⁶", text))


def print_quantity(number: str, unit: str) -> str:
    """Return a printed number and a printed unit, joined so that no line breaks between them."""
    if unit in ATTACHED_UNITS:
        return number + unit
    return NO_BREAK.join([number, "×", unit] if unit.startswith("10") else [number, unit])


def align_numbers(numbers: Sequence[str]) -> list[str]:
    """Return printed numbers padded to one width with spaces as wide as a digit, so that their marks line up."""
    matches = [_PARTS.fullmatch(number) for number in numbers]
    before = max((len(match[1]) for match in matches if match), default=0)
    after = max((len(match[2] or "") for match in matches if match), default=0)
    missing_mark = _POINT_SPACE if after else ""
    return [
        match[1].rjust(before, DIGIT_SPACE) + (match[2] or missing_mark).ljust(after, DIGIT_SPACE) if match else number
        for number, match in zip(numbers, matches, strict=True)
    ]


def _scientific(value: Decimal, decimal_mark: str) -> str:
    mantissa, _, exponent = f"{value:E}".partition("E")
    return f"{print_number(mantissa, decimal_mark)}×{power_of_ten(int(exponent))}"
