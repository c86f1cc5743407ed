"""Turns a document as it was sent into the form in which it is stored.

Only the shape is checked, so that an unfinished draft can be saved. Numbers become text with a decimal point, so that a
stored document means the same whoever reads it and whichever other budget it is spliced into.
"""

import re
from dataclasses import dataclass
from typing import Any, get_type_hints

from django.core.exceptions import ValidationError

from budgets.documents import TEXT_FIELDS, Document
from labcal.errors import quoted, suggestion
from labcal.gum import InputError, limits
from labcal.gum.budget import document as schema
from labcal.gum.formula.tokens import tokens
from labcal.gum.numerals import decimal_mark_of, numeral_value
from labcal.lab.fields import UNSTORABLE, read_typed_number
from labcal.quantities.numbers import NUMERAL_WITHOUT_COMMA, possible_readings

DEFAULT_SEED = "1"
TEXT, NUMBER, FORMULA, FLAG = "text", "number", "formula", "flag"
_ONE_NUMBER = re.compile(rf"\s*[-+−]?{NUMERAL_WITHOUT_COMMA}\s*")


@dataclass(frozen=True)
class ListShape:
    """The shape of a list whose items all have one shape."""

    shape: Any
    max_length: int


@dataclass(frozen=True)
class MappingShape:
    """The shape of a mapping whose keys are the user's own names."""

    shape: Any


def _shape_of(kind: type, **others: Any) -> dict[str, Any]:
    """Return the shape of one of the calculation service's mappings, with `others` added or put in place."""
    return {name: TEXT if name in TEXT_FIELDS else FORMULA for name in get_type_hints(kind)} | others


_READINGS = ListShape(NUMBER, limits.READINGS)
_POINT = {"nominal": FORMULA, "parameters": MappingShape(FORMULA)}
_OUTPUT = _shape_of(schema.Output, conformity=_shape_of(schema.Conformity))
_INPUT = _shape_of(
    schema.Input,
    readings=_READINGS,
    entered=FLAG,
    undecided=FLAG,
    from_point=TEXT,
    from_standard={"id": TEXT, "identifier": TEXT, "correction": FLAG, **_POINT},
    from_budget={"revision": TEXT, "label": TEXT, "output": TEXT, "shared": ListShape(TEXT, limits.INPUTS)},
)
_CHANGE = _shape_of(schema.InputFields, readings=_READINGS, cmc=FORMULA, conformity=_OUTPUT["conformity"])
_DOCUMENT = {
    "title": TEXT,
    "description": TEXT,
    "decimal_mark": TEXT,
    "model": FORMULA,
    "inputs": ListShape(_INPUT, limits.INPUTS),
    "outputs": ListShape(_OUTPUT, limits.OUTPUTS),
    "correlations": ListShape({"between": ListShape(TEXT, limits.INPUTS), "r": FORMULA}, limits.CORRELATIONS),
    "order": FORMULA,
    "coverage": FORMULA,
    "probability": FORMULA,
    "rounding": _shape_of(schema.Rounding),
    "monte_carlo": _shape_of(schema.MonteCarlo),
    "points": ListShape(MappingShape(_CHANGE), limits.POINTS),
    "test_point": _POINT,
}


def stored_form(document: Any) -> Document:
    """Return the document as it is stored. Raises InputError if its shape is wrong.

    `title` and `description` are left out, since they belong to the budget and not to a revision.
    """
    if not isinstance(document, dict):
        raise InputError(f"The document must be a mapping of fields, not {quoted(document)}.")
    if isinstance(lines := document.get("model"), list) and all(isinstance(line, str) for line in lines):
        document = {**document, "model": "\n".join(lines)}
    with decimal_mark_of(document):
        stored = {"model": "", "inputs": []} | _stored_value(document, _DOCUMENT, ())
    for field in ("title", "description", "decimal_mark"):
        stored.pop(field, None)
    for fields in (*stored["inputs"], *stored.get("outputs", ())):
        fields["name"] = fields.get("name", "").strip()
    if "monte_carlo" in stored or stored.get("coverage") == "monte-carlo":
        stored.setdefault("monte_carlo", {}).setdefault("seed", DEFAULT_SEED)
    return stored


def _stored_value(value: Any, shape: Any, path: tuple[str, ...]) -> Any:
    """Return the value in its stored form. Raises InputError at `path` if it does not have the shape."""
    if shape is _CHANGE and not isinstance(value, dict):
        shape = _READINGS if isinstance(value, list) else FORMULA
    if isinstance(shape, dict | MappingShape):
        return _stored_mapping(value, shape, path)
    if isinstance(shape, ListShape):
        _expect(isinstance(value, list | tuple), f"Give a list, not {quoted(value)}.", path)
        limit = shape.max_length
        _expect(len(value) <= limit, f"There are {len(value):,} entries; the limit is {limit:,}.", path)
        return [_stored_value(item, shape.shape, (*path, str(position))) for position, item in enumerate(value)]
    if shape == FLAG:
        _expect(isinstance(value, bool), f"Give true or false, not {quoted(value)}.", path)
        return value
    is_scalar = not isinstance(value, dict | list | tuple | bool | None)
    _expect(is_scalar, f"Give a number or text, not {'nothing' if value is None else quoted(value)}.", path)
    text = _scalar_text(value)
    _expect(not UNSTORABLE.search(text), "This holds a character that is not text.", path)
    if shape != TEXT and "," in text:
        text = "".join(map(_line_with_decimal_points, text.splitlines(keepends=True)))
    # In the editor a space separates two readings.
    return "".join(text.split()) if shape == NUMBER and _ONE_NUMBER.fullmatch(text) else text


def _scalar_text(value: Any) -> str:
    """Return a scalar as text. A number that was read from a file has the digits that were typed in its `text`."""
    if typed := getattr(value, "text", None):
        return typed
    return str(value).replace("e-0", "e-") if isinstance(value, float) else str(value)


def _stored_mapping(value: Any, shape: dict[str, Any] | MappingShape, path: tuple[str, ...]) -> dict[str, Any]:
    _expect(isinstance(value, dict), f"Give a mapping of fields, not {quoted(value)}.", path)
    stored = {}
    for key, item in value.items():
        name = _stored_value(key, TEXT, path)
        if isinstance(shape, MappingShape):
            stored[name] = _stored_value(item, shape.shape, (*path, name))
        elif name not in shape:
            raise InputError(
                f"There is no field {quoted(name)} here.{suggestion(name, shape)}", ".".join((*path, name))
            )
        elif item is not None:
            stored[name] = _stored_value(item, shape[name], (*path, name))
        elif path[:1] == ("points",):
            # In a point, null takes the budget's own field away.
            stored[name] = None
    return stored


def _expect(condition: bool, message: str, path: tuple[str, ...]) -> None:
    if not condition:
        raise InputError(message, ".".join(path))


def _line_with_decimal_points(line: str) -> str:
    """Return one line of a formula with a decimal point in each number that has a comma."""
    try:
        numerals = [token for token in tokens(line) if token.kind == "number" and "," in token.text]
    except InputError:
        return line
    for token in reversed(numerals):
        line = line[: token.start] + _with_decimal_point(token.text) + line[token.end :]
    return line


def _with_decimal_point(numeral: str) -> str:
    """Return the number with a decimal point.

    `1,500` is read as the rest of the document is written, or else as the user prefers. If neither decides, it is left
    as it is, and the calculation refuses it.
    """
    try:
        value = numeral_value(numeral)
    except InputError:
        try:
            return read_typed_number(numeral)
        except ValidationError:
            return numeral
    return next((text for text in possible_readings(numeral).values() if float(text) == value), numeral)
