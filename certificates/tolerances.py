"""Parses tolerances as a data sheet writes them, and works out their limits.

Examples are `±(0.01 % of reading + 2 digits)`, `+0.3/−0.1`, `9.9 … 10.1` and `≤ 5 mV`.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import lru_cache

from labcal.languages.language import Language, strip_markup
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference, convert_reading
from labcal.quantities.decimals import EXACT
from labcal.quantities.numbers import read_number, split_number
from labcal.quantities.printing import print_quantity, print_unit
from labcal.quantities.quantity import Quantity

Limits = tuple[Decimal | None, Decimal | None]

EXAMPLES = "±0.05, ±(0.01 % of reading + 0.002 % of range + 2 digits), +0.3/−0.1, 9.9 … 10.1, ≤ 5 mV"
_SHARE = re.compile(r"(%|ppm)\s*(?:of\s+)?(?:the\s+)?(reading|rdg|nominal|reference|range)", re.IGNORECASE)
_DIGITS = re.compile(r"digits?|dgts?|counts?", re.IGNORECASE)
_SHORT_LAST_GROUP = re.compile(r"\d\s\d{1,2}$")
_PLUS = re.compile(r"(?<![0-9][eE])\+")
_SPAN = re.compile(r"\s*(?:…|\.\.\.?|\sto\s)\s*")
_SHARES = {"%": Decimal("0.01"), "ppm": Decimal("0.000001")}
_MISSING_BASE_ERRORS = {
    "reading": "“of reading” needs the section to say which input is the indication.",
    "nominal": "This tolerance needs the point's nominal value.",
    "reference": "“of reference” needs a reference value, which this point does not have. Use “of nominal”.",
    "range": "“of range” needs the section's range.",
    "resolution": "“digits” needs the section's resolution.",
}


@dataclass(frozen=True)
class Term:
    """One term of a tolerance's sum, such as `5 mV`, `0.01 % of reading` or `2 digits`."""

    number: Decimal
    unit: str = ""
    """If there is a `base`, this is % or ppm, or is empty for digits."""
    base: str = ""
    """What the number multiplies: reading, nominal, reference, range or resolution. Empty for a fixed amount."""

    def to_text(self, language: Language, unit: str) -> str:
        """Return the term as a certificate prints it. A bare number is in `unit`, the result's unit."""
        number = language.number(str(self.number))
        if self.base == "resolution":
            return strip_markup(language.translate("digit" if self.number == 1 else "digits", count=number))
        if self.base:
            return strip_markup(language.translate(f"of_{self.base}", share=f"{number}\u00a0{self.unit}"))
        return print_quantity(number, print_unit(self.unit or unit))

    def amount(self, unit: str, bases: Mapping[str, Quantity], *, is_difference: bool) -> Decimal:
        """Return the term's value in `unit`. Raise ValueError if it refers to a value that is not in `bases`."""
        if self.base:
            if self.base not in bases:
                raise ValueError(_MISSING_BASE_ERRORS[self.base])
            return self.number * _SHARES.get(self.unit, 1) * _in_unit_of_result(bases[self.base], unit, bases)
        if self.unit in _SHARES and units.has_dimension(units.parse(unit)):
            raise ValueError(f"Say what the {self.unit} is of: reading, nominal, reference or range.")
        convert = convert_difference if is_difference else convert_reading
        return convert(self.number, self.unit or unit, unit)


def _in_unit_of_result(base: Quantity, unit: str, bases: Mapping[str, Quantity]) -> Decimal:
    magnitude, base_unit = abs(base[0]), base[1]
    if units.compatible(base_unit, unit) or units.has_dimension(units.parse(unit)):
        return convert_difference(magnitude, base_unit, unit)
    # The result is a relative error, so a magnitude counts as a fraction of the value measured.
    value, value_unit = bases.get("reference") or bases.get("nominal") or (Decimal(0), "")
    if not value:
        raise ValueError("The error is relative, so this tolerance needs a nominal value other than zero.")
    return convert_difference(convert_difference(magnitude, base_unit, value_unit) / abs(value), "", unit)


@dataclass(frozen=True)
class Tolerance:
    """A parsed tolerance. Each side is a sum of terms, and is empty if it has no limit."""

    lower: tuple[Term, ...]
    upper: tuple[Term, ...]
    about_nominal: bool
    """True if the terms are distances below and above the expected result, False if they are the limits themselves."""

    @property
    def is_formula(self) -> bool:
        """Return whether a term depends on the point, as `% of reading` does."""
        return any(term.base for term in self.lower + self.upper)

    def is_converted(self, unit: str) -> bool:
        """Return whether a term is in another unit than `unit`."""
        return any(term.unit not in ("", unit) for term in self.lower + self.upper)

    def to_text(self, language: Language, unit: str) -> str:
        """Return the tolerance as a certificate prints it, however it was typed."""
        lower, upper = (
            ("({})" if len(side) > 1 else "{}").format(" + ".join(term.to_text(language, unit) for term in side))
            for side in (self.lower, self.upper)
        )
        if self.about_nominal:
            return f"±{upper}" if lower == upper else f"+{upper} / −{lower}"
        if lower and upper:
            return f"{lower} … {upper}"
        return f"≥ {lower}" if lower else f"≤ {upper}"

    def limits(self, unit: str, bases: Mapping[str, Quantity], *, is_deviation: bool) -> Limits:
        """Return the lower and upper limits on a result in `unit`. Raise ValueError if they cannot be worked out.

        `is_deviation` is true for an error or a correction, which is expected to be zero.
        """
        with localcontext(EXACT):
            lower, upper = (
                sum(
                    (term.amount(unit, bases, is_difference=self.about_nominal or is_deviation) for term in side),
                    Decimal(0),
                )
                for side in (self.lower, self.upper)
            )
            if self.about_nominal:
                if not is_deviation and "nominal" not in bases:
                    raise ValueError(_MISSING_BASE_ERRORS["nominal"])
                centre = Decimal(0) if is_deviation else convert_reading(*bases["nominal"], unit)
                return centre - lower, centre + upper
        if self.lower and self.upper and lower > upper:
            raise ValueError("The lower limit is above the upper one. Swap them.")
        return lower if self.lower else None, upper if self.upper else None


@lru_cache(maxsize=1024)
def parse(text: str) -> Tolerance:
    """Return the tolerance that the text states. Raise ValueError, with a message for the user, if it is not valid."""
    text = " ".join(text.replace("−", "-").replace("–", "-").split())
    if match := re.fullmatch(r"(≤|<=|max\.?|≥|>=|min\.?)\s*(.+)", text, re.IGNORECASE):
        side = _parse_terms(match[2], signed=True)
        return Tolerance((), side, False) if match[1][:2].lower() in ("≤", "<=", "ma") else Tolerance(side, (), False)
    if len(ends := _SPAN.split(text)) == 2:
        lower, upper = (_parse_terms(end, signed=True) for end in ends)
        return Tolerance(_share_unit(lower, upper), upper, False)
    if match := re.fullmatch(r"([+-])(?!/)(.+?)\s*/\s*([+-])(.+)", text):
        if match[1] == match[3]:
            raise ValueError("Give one side with + and the other with −, or the limits themselves, as in 0.1 … 0.3.")
        last = _parse_terms(match[4])
        sides = {match[1]: _share_unit(_parse_terms(match[2]), last), match[3]: last}
        return Tolerance(sides["-"], sides["+"], True)
    both = _parse_terms(re.sub(r"^(±|\+/?-)", "", text))
    return Tolerance(both, both, True)


def _share_unit(first: tuple[Term, ...], last: tuple[Term, ...]) -> tuple[Term, ...]:
    """Return `first`, with the unit of `last` if it has none: in `−1 … 2 mV` both numbers are in mV."""
    if len(first) != 1 or len(last) != 1 or first[0].unit or first[0].base:
        return first
    if last[0].base and first[0].number:
        raise ValueError("Say on both sides what the percentage or the digits are of.")
    return (Term(first[0].number, "" if last[0].base else last[0].unit),)


def _parse_terms(text: str, *, signed: bool = False) -> tuple[Term, ...]:
    text = text.strip()
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1]
    terms = tuple(_parse_term(part.strip()) for part in _PLUS.split(text.removeprefix("+") if signed else text))
    if any(term.number < 0 for term in terms) and not (signed and len(terms) == 1):
        raise ValueError(f"A size cannot be negative. Write a tolerance like one of these: {EXAMPLES}.")
    return terms


def _parse_term(text: str) -> Term:
    if not (parts := split_number(text)):
        raise ValueError(f"Write a tolerance like one of these: {EXAMPLES}.")
    number, rest = Decimal(read_number(parts[0])), parts[1]
    if _SHORT_LAST_GROUP.search(parts[0]) and (_SHARE.fullmatch(rest) or _DIGITS.fullmatch(rest)):
        # The number 0.005 2 is 0.0052, but “0.005 2 digits” is more likely two terms that have lost their +.
        raise ValueError(f"“{text[:40]}” could be one term or two. Put a + between two, or take the space out of one.")
    if share := _SHARE.fullmatch(rest):
        return Term(number, share[1].lower(), share[2].lower().replace("rdg", "reading"))
    if _DIGITS.fullmatch(rest):
        return Term(number, base="resolution")
    if rest and (re.search(r"\s|^[0-9/±-]", rest) or not units.compatible(rest, rest)):
        raise ValueError(f"“{rest[:40]}” is not understood. Write a tolerance like one of these: {EXAMPLES}.")
    return Term(number, rest)
