"""From a unit's text to a Unit."""

import re
from functools import lru_cache
from typing import NoReturn

from labcal.errors import InputError, quoted
from labcal.quantities.units import pint_units
from labcal.quantities.units.unit import ONE, Unit, round_factor
from labcal.quantities.units.vocabulary import AMBIGUOUS, BASE, DEFINED, PREFIXED, PREFIXES, SPELLINGS

MAX_UNIT_LENGTH = 100

_LOOK_ALIKES = str.maketrans(
    {"\u03bc": "µ", "\u2126": "Ω", "\u212a": "K", "\u212b": "Å", "º": "°", "˚": "°", "℃": "°C", "℉": "°F", "ℓ": "l",
     "−": "-", "⋅": "*", "·": "*", "×": "*", "∙": "*", "•": "*", "₂": "2", '"': "″"}
)  # fmt: skip
FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
SUPERSCRIPT = "[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+"
_RESPELT = (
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
    if len(text) > MAX_UNIT_LENGTH:
        raise InputError(f"A unit has at most {MAX_UNIT_LENGTH} characters.")
    plain = " ".join(text.translate(_LOOK_ALIKES).split())
    if plain.startswith("[") and plain.endswith("]"):
        plain = plain[1:-1].strip()
    if plain in ("", "1", "-", "dimensionless"):
        return ONE
    for pattern, replacement in _RESPELT:
        plain = pattern.sub(replacement, plain)
    reader = _Reader(text, "1" + plain if plain.startswith("/") else plain)
    unit = reader.product()
    if reader.tokens:
        reader.refuse()
    return unit


class _Reader:
    def __init__(self, typed: str, plain: str) -> None:
        self.typed = typed
        self.tokens = _TOKEN.findall(plain)[::-1]
        if _TOKEN.sub("", plain):
            self.refuse()

    def refuse(self, hint: str = "Write it like mV, kg/m3, N·m or W/(m·K).") -> NoReturn:
        raise InputError(f"{quoted(self.typed)} cannot be read as a unit. {hint}")

    def product(self) -> Unit:
        unit, divided = self.factor(), False
        while self.tokens and self.tokens[-1] != ")":
            operator = self.tokens.pop() if self.tokens[-1] in ("*", "/") else "*"
            if operator == "*" and divided:
                # SI Brochure 5.2: J/kg·K is read both ways, so it needs brackets.
                self.refuse("After a / it needs brackets, as in J/(kg·K).")
            divided = operator == "/"
            unit = unit / self.factor() if divided else unit * self.factor()
        return unit

    def factor(self) -> Unit:
        token = self.tokens.pop() if self.tokens else ")"
        if token == "(":
            unit = self.product()
            if not self.tokens:
                self.refuse()
            self.tokens.pop()
        elif token[0] in "*/)^":
            self.refuse()
        else:
            unit = ONE if token == "1" else _word(token)
        if self.tokens and self.tokens[-1].startswith("^"):
            above, _, below = self.tokens.pop().strip("^() ").partition("/")
            try:
                exponent = float(above) / float(below or 1)
            except (ValueError, ZeroDivisionError):
                self.refuse()
            unit **= exponent
        return unit


def _word(word: str) -> Unit:
    if word in AMBIGUOUS:
        raise InputError(f"The unit {quoted(word)} is ambiguous. {AMBIGUOUS[word]}")
    if raised := _TRAILING_POWER.fullmatch(word):
        unit = _symbol(raised[1])
        unit = unit and unit ** int(raised[2])
    else:
        unit = _symbol(word)
    if unit is None:
        raise InputError(f"{quoted(word)} is not a known unit. Letter case matters: mV, kΩ, MPa.")
    return unit


def _symbol(word: str) -> Unit | None:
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
