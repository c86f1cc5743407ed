"""Splits a formula into numbers, units, names and operators."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from labcal.errors import InputError, quoted
from labcal.gum import limits
from labcal.quantities.numbers import NUMERAL, NUMERAL_WITHOUT_COMMA, SUPERSCRIPT

SEVERAL_ARGUMENTS = ("min", "max", "atan2")
PI = ("pi", "π")

_SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_NAME = rf"(?:[^\W\d{_SUPERSCRIPT_DIGITS}]|∆)(?:[^\W{_SUPERSCRIPT_DIGITS}]|[∆′\u0300-\u036f])*"
_UNIT = re.compile(
    rf"[^\S\n]*(?P<unit>\[[^\[\]\n]*\]|% ?(?:RH|rh|rH|rF)\b|%vol\b|[%‰′″℃℉]|(?:[°º˚]|deg) [CF]\b|[°º˚]\w*"
    rf"|[^\W\d{_SUPERSCRIPT_DIGITS}](?:[^\W{_SUPERSCRIPT_DIGITS}]|°)*(?:{SUPERSCRIPT})?)"
)
_REST = rf"|(?P<name>{_NAME})|(?P<superscript>{SUPERSCRIPT})|(?P<operator>\*\*|[-+*/^×·⋅∙−–÷(),=%])|(?P<other>\S))"
_TOKEN = re.compile(rf"\s*(?:(?P<comment>#.*)|(?P<number>{NUMERAL}){_REST}")
_TOKEN_AMONG_ARGUMENTS = re.compile(rf"\s*(?:(?P<comment>#.*)|(?P<number>{NUMERAL_WITHOUT_COMMA}){_REST}")
_OPERATORS = {"**": "^", "×": "*", "·": "*", "⋅": "*", "∙": "*", "−": "-", "–": "-", "÷": "/"}
_SAME_LETTERS = str.maketrans("\u00b5\u2206", "\u03bc\u0394")


class Token(NamedTuple):
    """A piece of a formula. `kind` is number, unit, name, superscript, other or end, or the operator itself."""

    kind: str
    text: str
    start: int
    end: int


def tokens(text: str) -> list[Token]:
    """Return the tokens of one line, without its comment. The last has the kind `end`."""
    if len(text) > limits.FORMULA_LENGTH:
        raise InputError(f"A formula has at most {limits.FORMULA_LENGTH:,} characters.")
    text = text.rstrip()
    result: list[Token] = []
    patterns = [_TOKEN]
    position = 0
    while match := patterns[-1].match(text, position):
        kind, position = str(match.lastgroup), match.end()
        word = match[kind]
        if kind == "comment":
            continue
        if word == "(":
            patterns.append(_TOKEN_AMONG_ARGUMENTS if result and result[-1].text in SEVERAL_ARGUMENTS else _TOKEN)
        elif word == ")" and len(patterns) > 1:
            patterns.pop()
        result.append(
            Token(_OPERATORS.get(word, word) if kind == "operator" else kind, word, match.start(kind), position)
        )
        if kind == "number" and (unit := _UNIT.match(text, position)):
            position = unit.end()
            result.append(Token("unit", unit["unit"], unit.start("unit"), position))
    return [*result, Token("end", "", len(text), len(text))]


@lru_cache(maxsize=4096)
def canonical_name(name: str) -> str:
    """Return one key for names that look the same, such as those with either code point of µ, Ω or Δ."""
    return unicodedata.normalize("NFC", name).translate(_SAME_LETTERS)


def is_difference_name(name: str) -> bool:
    """Return whether the name starts with a delta, as that of a correction or a difference does."""
    return canonical_name(name).startswith(("δ", "Δ", "delta", "Delta"))


def check_name(name: str) -> str:
    """Return the name, or raise InputError if an input or an equation cannot have it."""
    if name in PI:
        raise InputError(f"{name} is the number 3.14159…. Choose another name.")
    if len(name) > limits.NAME_LENGTH or not re.fullmatch(_NAME, name):
        raise InputError(f"{quoted(name)} cannot be a name. Start with a letter, and go on with letters, digits or _.")
    return name
