"""The one grammar of a number, as people and instruments write it.

`read_number` gives the meaning of a whole text. `split_number` and `NUMERAL` only find where a number ends within a
longer text, and leave its meaning to `read_number`.
"""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from labcal.errors import InputError, quoted

DecimalMark = Literal[".", ","]

MARK_NAMES = {".": "point", ",": "comma"}
MAX_NUMBER_LENGTH = 100
# SCPI-99 volume 1, 7.2.1.4 and 7.2.1.5: an instrument's ways of saying "infinite" and "not a number".
OVERLOAD_CODES = (9.9e37, 9.91e37)

PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
"""A number as a program writes it, in JSON, YAML or XML."""

SUPERSCRIPT = "[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+"
"""The pattern of a raised exponent, on a number, a unit or a name."""

_GROUP = "[ \u00a0\u2009\u202f'’]"
_WHOLE_DIGITS = rf"(?:[0-9]{{1,3}}(?:{_GROUP}[0-9]{{3}})+(?![0-9])|[0-9]+)"
_FRACTION_DIGITS = rf"(?:(?:[0-9]{{3}}{_GROUP})+[0-9]{{1,4}}(?![0-9/])|[0-9]+)"
_EXPONENT = r"(?:[eE][-+−]?[0-9]+)?"
_COMMA_GROUPED = r"[1-9][0-9]{0,2}(?:(?:,[0-9]{2})*(?:,[0-9]{3})+\.[0-9]+|(?:,[0-9]{2,3})+,[0-9]{3})(?![0-9])"
_POINT_GROUPED = r"[1-9][0-9]{0,2}(?:(?:\.[0-9]{3})+,[0-9]+|(?:\.[0-9]{3}){2,}(?![0-9]))"
_WITH_POINT = rf"{_WHOLE_DIGITS}(?:\.{_FRACTION_DIGITS}?)?|\.{_FRACTION_DIGITS}"

NUMERAL = rf"(?:{_COMMA_GROUPED}|{_POINT_GROUPED}|{_WHOLE_DIGITS},{_FRACTION_DIGITS}|{_WITH_POINT}){_EXPONENT}"
"""The pattern of an unsigned number within a formula, where × and ^ are operators."""
NUMERAL_WITHOUT_COMMA = rf"(?:{_WITH_POINT}){_EXPONENT}"
"""The same among a function's arguments, which commas separate."""

# Digits may be grouped by spaces, but the 1 of `0.500 1/min` belongs to the unit.
_LEADING_NUMBER = re.compile(
    rf"""\s*([-+−–]?\s*[.,]?\d(?:[.,'’]?\d|\s(?!1/)\d)*[.,]?
        (?:[eE][-+−]?\d+|\s?[x×*·⋅]\s?10(?:(?:\^|\*\*)(?:[-+−]?\d+|\([-+−]?\d+\))|{SUPERSCRIPT}))?)
        \s*(.*)""",
    re.VERBOSE | re.DOTALL,
)
_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("’‘ʼ`´٬", "'") | {"٫": ","})
_SUPERSCRIPT = re.compile(SUPERSCRIPT)
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)\ ?(?P<digits>[0-9.,][0-9.,'\ ]*?)
        (?:\ ?(?P<letter>[eEdD])\ ?(?P<exponent>[+-]?\ ?[0-9]+)
          |\ ?[x×*·⋅]\ ?10(?:\^|\*\*)\(?(?P<power>[+-]?[0-9]+)\)?)?""",
    re.VERBOSE,
)
# Groups of three, or the Indian grouping 12,34,567.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")
_ONE_MARK = re.compile(r"[0-9]+[.,][0-9]+")
_FRACTION = re.compile(r"[0-9]*|(?:[0-9]{3}[ '])+[0-9]{1,4}")


class NumberError(InputError):
    """Text that is not a number."""


class AmbiguousNumberError(NumberError):
    """Text that is one number with a decimal point and another with a decimal comma."""

    def __init__(self, text: str, readings: dict[DecimalMark, str]) -> None:
        self.readings = readings
        super().__init__(
            f"{quoted(text)} is ambiguous: it is {readings[',']} with a decimal comma and {readings['.']} with a "
            "decimal point. Write it as one of those, or say which decimal mark is used."
        )


def read_number(text: str, decimal_mark: DecimalMark | None = None, *, if_ambiguous: DecimalMark | None = None) -> str:
    """Return the number in a spelling that `Decimal` and `float` accept, with its trailing zeros.

    `decimal_mark` is the only mark allowed. Without it either will do: `1.500` has a decimal point, since that is the
    spelling returned, and `1,500` is read with the mark `if_ambiguous`, or else is refused.
    """
    return _within_range(normalise_number(text, decimal_mark, if_ambiguous=if_ambiguous), text)


def normalise_number(
    text: str, decimal_mark: DecimalMark | None = None, *, if_ambiguous: DecimalMark | None = None
) -> str:
    """Return what `read_number` does, with no check that the value could be a measurement."""
    readings = possible_readings(text)
    if not readings:
        raise NumberError(f"{quoted(text.strip())} is not a number." if text.strip() else "A number is needed.")
    if decimal_mark is None and is_ambiguous(readings) and "." not in readings["."]:
        if if_ambiguous is None:
            raise AmbiguousNumberError(text.strip(), readings)
        return readings[if_ambiguous]
    if decimal_mark is None:
        return readings.get(".") or readings[","]
    if decimal_mark not in readings:
        raise NumberError(f"{quoted(text.strip())} is not a number with a decimal {MARK_NAMES[decimal_mark]}.")
    return readings[decimal_mark]


def split_number(text: str) -> tuple[str, str] | None:
    """Return the number that the text starts with, as typed, and the rest. Return None if it starts with no number."""
    match = _LEADING_NUMBER.fullmatch(text)
    if not match or match[2].startswith((".", ",")):
        return None
    return match[1], match[2].rstrip()


def is_plain_number(text: str) -> bool:
    return PLAIN_NUMBER.fullmatch(text) is not None


def marks_shown(texts: Iterable[str]) -> set[DecimalMark]:
    """Return the decimal marks of those texts that can be read with one mark only."""
    return {mark for readings in map(possible_readings, texts) if len(readings) == 1 for mark in readings}


def is_ambiguous(readings: dict[DecimalMark, str]) -> bool:
    return len(set(readings.values())) > 1


@lru_cache(maxsize=64)
def possible_readings(text: str) -> dict[DecimalMark, str]:
    """Return what the text means under each decimal mark that makes a number of it."""
    if len(text) > MAX_NUMBER_LENGTH and len(text := text.strip()) > MAX_NUMBER_LENGTH:
        return {}
    match = _NUMBER.fullmatch(_fold(text))
    if not match:
        return {}
    exponent = (match["exponent"] or match["power"] or "").replace(" ", "")
    suffix = ("E" if match["letter"] in ("E", "D") else "e") + exponent if exponent else ""
    sign = "-" if match["sign"] == "-" else ""
    readings: dict[DecimalMark, str] = {}
    marks: tuple[DecimalMark, ...] = (".", ",")
    for mark in marks:
        if digits := _digits(match["digits"], mark, scientific=bool(exponent)):
            readings[mark] = sign + digits + suffix
    return readings


def _fold(text: str) -> str:
    """Return the text with its digits, signs and spaces in ASCII."""
    if not text.isascii():
        # Compatibility folding alone would turn 10³ into 103 and ① into 1.
        text = _SUPERSCRIPT.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text).translate(_SIGNS)
        text = "".join(_fold_character(character) for character in text)
    # Not str.split(): a tab or a line break separates two numbers, not two groups of digits.
    return text.strip()


def _fold_character(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Nd":
        return str(unicodedata.digit(character))
    if category == "Cf":
        return ""
    return character if category == "No" else unicodedata.normalize("NFKC", character)


def _digits(text: str, mark: str, *, scientific: bool) -> str | None:
    whole, _, fraction = text.partition(mark)
    if not _FRACTION.fullmatch(fraction) or not (whole or fraction):
        return None
    if whole and not whole.isdigit():
        # Nobody groups the thousands of a mantissa, so the comma of 1,500e-3 is its decimal mark.
        if (scientific and _ONE_MARK.fullmatch(text)) or not _GROUPED.fullmatch(whole):
            return None
        whole = re.sub(r"\D", "", whole)
    fraction = fraction.replace(" ", "").replace("'", "")
    return (whole.lstrip("0") or "0") + (f".{fraction}" if fraction else "")


def _within_range(number: str, text: str) -> str:
    value = abs(float(number))
    if value in OVERLOAD_CODES:
        raise NumberError(f"{quoted(text.strip())} is an instrument's code for an overload, not a reading.")
    mantissa, _, exponent = number.lower().partition("e")
    if math.isinf(value) or (value == 0 and mantissa.strip("-0.")) or abs(int(exponent or 0)) > 999:
        raise NumberError(f"{quoted(text.strip())} is too large or too small to calculate with.")
    return number
