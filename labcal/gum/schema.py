"""The field types that all documents share, and pydantic's errors reworded for a lab."""

import math
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, ConfigDict, PlainValidator, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from labcal.errors import MAX_ERRORS, InputError, InputErrorCollector, located, quoted, suggestion
from labcal.gum import limits
from labcal.gum.numerals import float_if_number, read_float

STRICT_FIELDS = ConfigDict(extra="forbid")
Location = tuple[str | int, ...]

_INFINITY = ("inf", ".inf", "infinite", "infinity", "∞")


def number_validator(is_valid: Callable[[float], bool], wanted: str) -> PlainValidator:
    """Return a validator of numbers for which `is_valid` is true. `wanted` describes them in the error."""

    def check(value: object) -> float:
        result = read_float(value)
        if not is_valid(result):
            raise InputError(f"Give {wanted}, not {quoted(value)}.")
        return result

    return PlainValidator(check)


def read_whole_number(value: object, lowest: int, highest: int) -> int:
    result = value if type(value) is int else read_float(value)
    if result != int(result) or not lowest <= result <= highest:
        raise InputError(f"Give a whole number from {lowest:,} to {highest:,}, not {quoted(value)}.")
    return int(result)


def _number_or_formula(value: object) -> float | str:
    if not isinstance(value, str):
        return read_float(value)
    result = float_if_number(value)
    return value if result is None else result


def _probability(value: object) -> float:
    is_percent = isinstance(value, str) and value.rstrip().endswith("%")
    probability = round(read_float(str(value).rstrip()[:-1]) / 100, 15) if is_percent else read_float(value)
    if not 1e-6 <= probability <= 1 - 1e-12:
        raise InputError(f"Give a probability above 0 and below 1, such as 0.95, not {quoted(value)}.")
    return probability


def _dof(value: object) -> float:
    if (isinstance(value, float) and value == math.inf) or (isinstance(value, str) and value.lower() in _INFINITY):
        return math.inf
    if (dof := read_float(value)) < 1e-6:
        raise InputError(f"Degrees of freedom are above 0, not {quoted(value)}. Leave them out if they are infinite.")
    return dof


def _numbers(values: object) -> list[float]:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if not isinstance(values, list | tuple):
        raise InputError(f"Give a list of numbers, such as [10.1, 10.2], not {quoted(values)}.")
    if len(values) > limits.READINGS:
        raise InputError(f"A list holds at most {limits.READINGS:,} numbers.")
    try:
        return [read_float(value) for value in values]
    except InputError:
        errors = InputErrorCollector()
        for position, value in enumerate(values):
            with errors, located(str(position)):
                read_float(value)
        raise InputError(errors.errors) from None


def _text(value: object) -> str:
    if (
        isinstance(value, bool)
        or not isinstance(value, str | int | float)
        or (isinstance(value, int) and abs(value) > 1e30)
    ):
        raise InputError(f"Give text, not {quoted(value)}.")
    return str(value).encode("utf-8", "replace").decode()


def max_length_validator(count: int, plural_noun: str) -> BeforeValidator:
    """Return a validator that refuses a list of more than `count` items before it reads any of them."""

    def check(items: object) -> object:
        if isinstance(items, list | tuple) and len(items) > count:
            raise InputError(f"There are {len(items):,} {plural_noun}; the limit is {count:,}.")
        return items

    return BeforeValidator(check)


Number = Annotated[float, PlainValidator(read_float)]
Positive = Annotated[float, number_validator(lambda x: x > 0, "a number above 0")]
NotNegative = Annotated[float, number_validator(lambda x: x >= 0, "a number that is not negative")]
Numbers = Annotated[list[float], PlainValidator(_numbers)]
Formula = Annotated[float | str, PlainValidator(_number_or_formula)]
Probability = Annotated[float, PlainValidator(_probability)]
Dof = Annotated[float, PlainValidator(_dof)]
Text = Annotated[str, PlainValidator(_text)]


class Document(TypedDict, total=False):
    title: Text | None
    description: Text | None
    decimal_mark: Literal[",", "."] | None


@cache
def _adapter(shape: type) -> TypeAdapter[Any]:
    return TypeAdapter(shape)


def validate(shape: type, data: Any, prefix: Location = (), subject: str = "") -> Any:
    """Return `data` with its numbers read. Raise one InputError for all the fields that do not fit `shape`."""
    try:
        return _adapter(shape).validate_python(data)
    except ValidationError as error:
        errors = []
        for detail in error.errors(include_url=False)[:MAX_ERRORS]:
            for place, message in _reword(detail, shape):
                lead = _subject(data, place, subject)
                errors.append({"path": ".".join(map(str, prefix + place)), "message": f"{lead}: {message}"})
        raise InputError(errors) from None


def without_nulls(fields: Any) -> dict[str, Any]:
    """Return the fields that are not null. A field that is null counts as not given."""
    return {key: value for key, value in (fields or {}).items() if value is not None}


def _reword(detail: Any, shape: type) -> list[tuple[Location, str]]:
    """Return the place and the text of each error behind one of pydantic's."""
    place, context = tuple(detail["loc"]), detail.get("ctx", {})
    if isinstance(cause := context.get("error"), InputError):
        return [((*place, int(e["path"])) if e["path"] else place, e["message"]) for e in cause.errors]
    actual = "nothing" if detail["input"] is None else quoted(detail["input"])
    match detail["type"]:
        case "missing":
            message = "This field is needed."
        case "extra_forbidden" | "invalid_key":
            field = str(place[-1])
            hint = suggestion(field, _field_names(_adapter(shape).core_schema)) or " Remove it or mend its spelling."
            if field[:1].isdigit():
                hint = ' In YAML, a number with a decimal comma needs quotes: "1,5 V".'
            message = f"There is no field {quoted(field)} here.{hint}"
        case "literal_error":
            message = f"Give {context['expected'].replace(chr(39), '')}, not {actual}."
        case "list_type":
            message = f"Give a list, not {actual}."
        case "dict_type":
            message = f"Give a mapping of fields, not {actual}."
        case _:
            message = f"{detail['msg']}."
    return [(place, message)]


def _field_names(schema: Any) -> list[str]:
    if not isinstance(schema, dict | list):
        return []
    names = list(schema["fields"]) if isinstance(schema, dict) and schema.get("type") == "typed-dict" else []
    return names + [
        name for part in (schema.values() if isinstance(schema, dict) else schema) for name in _field_names(part)
    ]


def _subject(data: Any, place: Location, subject: str) -> str:
    """Return a place in words, such as `Input dm, readings, number 3` for inputs.2.readings.2."""
    parts = [subject] if subject else []
    for step in place:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        if isinstance(step, str):
            parts.append(step[: limits.NAME_LENGTH])
        elif isinstance(data, dict) and isinstance(data.get("name"), str) and parts in (["inputs"], ["outputs"]):
            parts = [f"{parts[0][:-1].capitalize()} {quoted(data['name'])[1:-1]}"]
        else:
            parts.append(f"number {step + 1}")
    return ", ".join(parts) or "The document"
