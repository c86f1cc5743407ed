"""Reads a unit's text into a Unit."""

import re
from functools import lru_cache
from typing import NoReturn

from labcal.errors import InputError, quoted
from labcal.quantities.numbers import SUPERSCRIPT
from labcal.quantities.units import pint_units
from labcal.quantities.units.unit import ONE, Unit, round_factor
from labcal.quantities.units.vocabulary import AMBIGUOUS, BASE, DEFINED, PREFIXED, PREFIXES, SPELLINGS

MAX_UNIT_LENGTH = 100

_LOOK_ALIKES = str.maketrans(
    {"\u03bc": "µ", "\u2126": "Ω", "\u212a": "K", "\u212b": "Å", "º": "°", "˚": "°", "℃": "°C", "℉": "°F", "ℓ": "l",
     "−": "-", "⋅": "*", "·": "*", "×": "*", "∙": "*", "•": "*", "₂": "2", '"': "″"}
)  # fmt: skip
FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_RESPELLINGS = (
    (re.compile(SUPERSCRIPT), lambda match: "^" + match[0].translate(FROM_SUPERSCRIPT)),
    (re.compile(r"\*\*"), "^"),
    (re.compile(r"√(\w+)"), r"\1^0.5"),
    (re.compile(r"(°|\bdeg) ([CF])\b"), r"\1\2"),
    (re.compile(r"% ?(?:RH|r\.? ?[hHfF]\.?)(?!\w)"), "%RH"),
    (re.compile(r"\b(mm|cm|in) (Hg|H2O)\b"), r"\1\2"),
    (re.compile(r"\bdB\(A\)"), "dBA"),
    (re.compile(r"\b(HV|HK) ?[0-9.,]+$"), r"\1"),
    # On a torque tool the pound and the ounce are forces.
    (re.compile(r"\b(?:(ft|in)[-.* ]lbs?|lbs?[-.* ](ft|in))$"), r"lbf*\1\2"),
    (re.compile(r"^(?:in[-.* ]?oz|oz[-.* ]?in)$"), "ozf*in"),
    (re.compile(r"(?<=[^\W\d])[-.](?=[^\W\d])"), "*"),
)
_TOKEN = re.compile(
    r"\s*((?:mol|wt|vol)%|(?:[^\W\d]|[%‰°′″'])[\w°]*(?:-[0-9]+)?|\^\s*(?:\([-+0-9./ ]+\)|[-+]?[0-9.]+)|[*/()1])"
)
_TRAILING_POWER = re.compile(r"(.*?[^-0-9])(-?[1-9])")


@lru_cache(maxsize=4096)
def parse(text: str) -> Unit:
    """Return the Unit that the text means. Raise InputError if it is unknown, ambiguous or badly formed."""
    if len(text) > MAX_UNIT_LENGTH:
        raise InputError(f"A unit has at most {MAX_UNIT_LENGTH} characters.")
    normalised = " ".join(text.translate(_LOOK_ALIKES).split())
    if normalised.startswith("[") and normalised.endswith("]"):
        normalised = normalised[1:-1].strip()
    if normalised in ("", "1", "-", "dimensionless"):
        return ONE
    for pattern, replacement in _RESPELLINGS:
        normalised = pattern.sub(replacement, normalised)
    reader = _Reader(text, "1" + normalised if normalised.startswith("/") else normalised)
    unit = reader.product()
    if reader.tokens:
        reader.fail()
    return unit


class _Reader:
    """A recursive-descent parser. `tokens` is in reverse order, so that `pop` gives the next."""

    def __init__(self, typed: str, normalised: str) -> None:
        self.typed = typed
        self.tokens = _TOKEN.findall(normalised)[::-1]
        if _TOKEN.sub("", normalised):
            self.fail()

    def fail(self, hint: str = "Write it like mV, kg/m3, N·m or W/(m·K).") -> NoReturn:
        raise InputError(f"{quoted(self.typed)} cannot be read as a unit. {hint}")

    def product(self) -> Unit:
        unit, divided = self.factor(), False
        while self.tokens and self.tokens[-1] != ")":
            operator = self.tokens.pop() if self.tokens[-1] in ("*", "/") else "*"
            if operator == "*" and divided:
                # SI Brochure 5.2: J/kg·K is read both ways, so it needs brackets.
                self.fail("After a / it needs brackets, as in J/(kg·K).")
            divided = operator == "/"
            unit = unit / self.factor() if divided else unit * self.factor()
        return unit

    def factor(self) -> Unit:
        token = self.tokens.pop() if self.tokens else ")"
        if token == "(":
            unit = self.product()
            if not self.tokens:
                self.fail()
            self.tokens.pop()
        elif token[0] in "*/)^":
            self.fail()
        else:
            unit = ONE if token == "1" else _read_word(token)
        if self.tokens and self.tokens[-1].startswith("^"):
            above, _, below = self.tokens.pop().strip("^() ").partition("/")
            try:
                exponent = float(above) / float(below or 1)
            except (ValueError, ZeroDivisionError):
                self.fail()
            unit **= exponent
        return unit


def _read_word(word: str) -> Unit:
    """Return the unit of one word, which may end in a power, as m3 does."""
    if word in AMBIGUOUS:
        raise InputError(f"The unit {quoted(word)} is ambiguous. {AMBIGUOUS[word]}")
    if raised := _TRAILING_POWER.fullmatch(word):
        unit = _look_up_symbol(raised[1])
        if unit is not None:
            unit **= int(raised[2])
    else:
        unit = _look_up_symbol(word)
    if unit is None:
        raise InputError(f"{quoted(word)} is not a known unit. Letter case matters: mV, kΩ, MPa.")
    return unit


def _look_up_symbol(word: str) -> Unit | None:
    """Return the unit from the lab vocabulary, with or without a prefix, or else from Pint, or else None."""
    symbol = SPELLINGS.get(word, word)
    if symbol in BASE:
        return Unit(1.0, ((symbol, 1),), ((symbol, 1),))
    if symbol in DEFINED:
        multiple, definition = DEFINED[symbol]
        unit = parse(definition)
        return Unit(round_factor(multiple * unit.size), unit.dimension, ((symbol, 1),))
    for prefix, multiple in PREFIXES.items():
        rest = SPELLINGS.get(symbol[len(prefix) :], symbol[len(prefix) :])
        if symbol.startswith(prefix) and rest in PREFIXED:
            unit = parse(rest)
            return Unit(round_factor(multiple * unit.size), unit.dimension, ((prefix.replace("u", "µ") + rest, 1),))
    return pint_units.look_up(symbol)
