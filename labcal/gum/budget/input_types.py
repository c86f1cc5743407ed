"""The types of input, and which fields go with each.

A type is named by the field that gives the uncertainty, such as `readings` or `half_width`. A constant has none.
"""

from collections.abc import Iterable, Iterator
from typing import Any

_DOF = ("dof", "reliability", "type")
# The field that gives the uncertainty, and the other fields that may go with it.
INPUT_TYPES = {
    "readings": ("pooled_sd", "pooled_dof", "estimator", "distribution", "type"),
    "standard": ("distribution", "beta", *_DOF),
    "expanded": ("k", "probability", "distribution", "beta", *_DOF),
    "half_width": ("distribution", "beta", *_DOF),
    "lower": ("upper", "distribution", "beta", *_DOF),
    "resolution": ("distribution", *_DOF),
}
_COMMON_FIELDS = ("name", "description", "value", "unit")
_ALTERNATIVE_FIELDS = (("k", "probability"), ("dof", "reliability"))
_BOUNDED = ("rectangular", "triangular", "u-shaped", "trapezoidal")
# The default comes first.
_DISTRIBUTIONS = {
    "readings": ("normal",),
    "standard": ("normal", *_BOUNDED),
    "expanded": ("normal", *_BOUNDED),
    "half_width": _BOUNDED,
    "lower": _BOUNDED,
    "resolution": ("rectangular",),
    None: ("constant",),
}
_TYPE_OF_FIELD = {field: field for field in INPUT_TYPES} | {"upper": "lower", "pooled_sd": "readings"}


def input_types_in(fields: dict[str, Any]) -> list[str]:
    """Return the types that the fields give. A valid input has one, or none if it is a constant."""
    return list(dict.fromkeys(_TYPE_OF_FIELD[f] for f in fields if f in _TYPE_OF_FIELD and fields[f] is not None))


def distribution_of(fields: dict[str, Any], input_type: str | None) -> str:
    """Return the stated distribution, or else the default for the type of input."""
    return str(fields.get("distribution", _DISTRIBUTIONS[input_type][0]))


def merge_fields(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Return an input's fields at a point. An uncertainty of another type replaces the old one and its fields."""
    fields = base
    new_types = input_types_in(changes)
    if len(new_types) == 1 and new_types != input_types_in(base):
        fields = {
            field: value
            for field, value in base.items()
            if field in (*_COMMON_FIELDS, *INPUT_TYPES[new_types[0]], new_types[0])
        }
        if fields.get("distribution") not in _DISTRIBUTIONS[new_types[0]] or changes.get("probability") is not None:
            fields = _without(fields, "distribution", "beta")
    if new_types in (["readings"], ["lower"]) and ("readings" in changes or "pooled_sd" not in changes):
        fields = _without(fields, "value")
    for pair in _ALTERNATIVE_FIELDS:
        if changes.get(pair[0]) is not None or changes.get(pair[1]) is not None:
            fields = _without(fields, *pair)
    if changes.get("distribution", "trapezoidal") != "trapezoidal":
        fields = _without(fields, "beta")
    fields = {field: value for field, value in (fields | changes).items() if value is not None}
    if "pooled_sd" in fields and not fields.get("readings") and isinstance(fields.get("value"), float):
        fields["readings"] = [fields.pop("value")]
    return fields


def _without(fields: dict[str, Any], *dropped: str) -> dict[str, Any]:
    return {field: value for field, value in fields.items() if field not in dropped}


def _join_with_or(names: Iterable[str]) -> str:
    return " or ".join(", ".join(names).rsplit(", ", 1))


def field_errors(fields: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield each field that is missing or would have no effect, with the error's text."""
    input_types = input_types_in(fields)
    if len(input_types) > 1:
        first, second = (
            next(field for field in fields if _TYPE_OF_FIELD.get(field) == input_type) for input_type in input_types[:2]
        )
        yield second, f"It has two sizes, {first} and {second}. Keep one, and make the other an input of its own."
        return
    input_type = input_types[0] if input_types else None
    for field in fields:
        if field not in _COMMON_FIELDS and field != input_type and field not in INPUT_TYPES.get(input_type or "", ()):
            types_with_field = [other_type for other_type, companions in INPUT_TYPES.items() if field in companions]
            instead = (
                f"not with {input_type}. Remove it"
                if input_type
                else "and it has none. Give the size, or remove the field"
            )
            yield field, f"{field} goes with a size given as {_join_with_or(types_with_field)}, {instead}."
    if "dof" in fields and "reliability" in fields:
        yield "reliability", "Give dof or reliability, not both."
    if input_type:
        yield from _distribution_errors(fields, input_type)
        yield from _readings_errors(fields) if input_type == "readings" else _missing_field_errors(fields, input_type)


def _distribution_errors(fields: dict[str, Any], input_type: str) -> Iterator[tuple[str, str]]:
    distribution = distribution_of(fields, input_type)
    if distribution not in _DISTRIBUTIONS[input_type]:
        yield (
            "distribution",
            f"With {input_type} the distribution is {_join_with_or(_DISTRIBUTIONS[input_type])}, not {distribution}.",
        )
    if (distribution == "trapezoidal") != ("beta" in fields):
        yield (
            "beta",
            "A trapezoidal distribution, and no other, needs beta: the width of its top over that of its base.",
        )
    if "probability" in fields and distribution != "normal":
        yield "probability", f"A probability gives k for a normal distribution only. Give k for a {distribution} one."


def _missing_field_errors(fields: dict[str, Any], input_type: str) -> Iterator[tuple[str, str]]:
    if input_type == "expanded" and "k" not in fields and "probability" not in fields:
        yield "k", "An expanded uncertainty needs its coverage factor k, or its probability."
    for limit in ("lower", "upper"):
        if input_type == "lower" and limit not in fields:
            yield limit, f"Limits come in pairs: give {limit} too, or use half_width."


def _readings_errors(fields: dict[str, Any]) -> Iterator[tuple[str, str]]:
    count, is_pooled = len(fields.get("readings", ())), "pooled_sd" in fields
    if count == 0:
        yield "readings", "Give at least one reading." if is_pooled else "Give at least two readings."
    elif count == 1 and not is_pooled:
        yield "readings", "One reading shows no scatter. Give at least two, or a pooled_sd from earlier work."
    if "pooled_dof" in fields and not is_pooled:
        yield "pooled_dof", "pooled_dof goes with pooled_sd. Give that too, or remove it."
    if is_pooled and fields.get("estimator") == "range":
        yield "estimator", "Use the range of these readings or a pooled_sd, not both."
