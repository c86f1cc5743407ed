"""One input of a stored document: what kind it is, what it lacks, and its fields with new values in place."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from budgets.documents import Document, Fields
from labcal.errors import quoted
from labcal.gum import InputError, calculate
from labcal.gum.budget import input_types
from labcal.gum.formula import model_names
from labcal.gum.formula.tokens import canonical_name, tokens
from labcal.gum.numerals import float_if_number, read_float
from labcal.quantities import units
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.numbers import NUMERAL, possible_readings

ValueAndUnit = tuple[Decimal, str | None]
"""A number and its unit, or None where the document gives no unit."""

LINKS = ("from_standard", "from_budget")
FORMULA_FIELDS = ("value", "standard", "expanded", "half_width", "lower", "upper", "resolution", "pooled_sd")
"""The fields that may be formulas over other inputs."""
_STORED_ONLY_FIELDS = ("entered", "undecided", "from_point", *LINKS)
_NUMBER_AND_UNIT = re.compile(rf"\s*([-+−]?{NUMERAL})\s*\[?([^\[\]]*)\]?\s*")
_BLANK_MESSAGES = {
    "standard": "Give the standard uncertainty.",
    "expanded": "Give the expanded uncertainty.",
    "half_width": "Give the half-width.",
    "lower": "Give the lower limit.",
    "upper": "Give the upper limit.",
    "resolution": "Give the resolution.",
    "pooled_sd": "Give the pooled standard deviation.",
}


def is_entered(fields: Fields) -> bool:
    """Return whether the input is typed at each calibration."""
    return bool(fields.get("entered")) or takes_readings(fields)


def takes_readings(fields: Fields) -> bool:
    """Return whether the input's estimate is the mean of readings."""
    return "readings" in fields or "pooled_sd" in fields


def is_linked(fields: Fields) -> bool:
    """Return whether the input comes from a stored standard or from another budget."""
    return any(link in fields for link in LINKS)


def is_self_contained(document: Document) -> bool:
    """Return whether the document needs no standard, no other budget and no test point."""
    return not any(is_linked(fields) or "from_point" in fields for fields in document["inputs"])


def calculation_fields(fields: Fields) -> Fields:
    """Return the input without the fields that the calculation service does not know."""
    return {field: value for field, value in fields.items() if field not in _STORED_ONLY_FIELDS}


def blank_fields(fields: Fields) -> Iterator[tuple[str, str]]:
    """Yield the field and a message for each thing that is still to be filled in.

    An input whose uncertainty is left blank must never be taken for an exact one.
    """
    if fields.get("undecided"):
        yield "undecided", "Choose how it is known."
    yield from ((field, message) for field, message in _BLANK_MESSAGES.items() if fields.get(field) == "")
    # With a pooled deviation, each point may bring its own readings.
    if fields.get("readings") == [] and "pooled_sd" not in fields:
        yield "readings", "Type the readings."
    if "from_standard" in fields and not fields["from_standard"].get("id"):
        yield "from_standard.id", "Choose the standard."
    if "from_budget" in fields and not fields["from_budget"].get("revision"):
        yield "from_budget.revision", "Choose the budget."


def field_errors(fields: Fields) -> Iterator[tuple[str, str]]:
    """Yield the field and a message for each field that would have no effect.

    This covers only what the calculation service never sees. It checks the rest itself.
    """
    if link := next((link for link in LINKS if link in fields), None):
        source = link.removeprefix("from_")
        for field in sorted(fields.keys() - {"name", "description", "unit", link}):
            if fields[field] is not False:
                yield field, f"Its value and uncertainty come from the {source}, so {field} has no effect. Remove it."
    elif "from_point" in fields and is_entered(fields):
        yield "from_point", "An input comes from the test point or is typed at each calibration, not both."


def change_as_fields(change: Any) -> Fields:
    """Return a change to an input as a new mapping of fields. A list is its readings, and a number is its value."""
    if isinstance(change, dict):
        return dict(change)
    return {"readings": change} if isinstance(change, list) else {"value": change}


def apply_change(fields: Fields, change: Any) -> Fields:
    """Return the fields with a new estimate, new readings or other new fields. A new estimate keeps the uncertainty."""
    change = change_as_fields(change)
    change = {field: str(value) if isinstance(value, Decimal) else value for field, value in change.items()}
    if change.get("value") is None or not change.keys().isdisjoint(("readings", "lower", "upper")):
        return input_types.merge_fields(fields, change)
    fields = input_types.merge_fields(fields, {field: value for field, value in change.items() if field != "value"})
    if not takes_readings(fields) and "lower" not in fields:
        return fields | {"value": change["value"]}
    fields.pop("value", None)
    target = _to_decimal(change["value"])
    if "lower" in fields:
        lower, upper = _shift_to_mean([fields["lower"], fields.get("upper")], target)
        return fields | {"lower": lower, "upper": upper}
    return fields | {"readings": _shift_to_mean(fields.get("readings") or [0], target)}


def _shift_to_mean(values: list[Any], mean: Decimal) -> list[str]:
    """Return the values, all shifted by the same amount so that they have that mean."""
    numbers = [_to_decimal(value) for value in values]
    shift = mean - sum(numbers, Decimal(0)) / len(numbers)
    return [str(value + shift) for value in numbers]


def _to_decimal(value: Any) -> Decimal:
    return exact_decimal(read_float(value))


def names_used(formula: Any) -> set[str]:
    """Return the canonical names that a formula mentions. A plain number has none."""
    if not isinstance(formula, str) or float_if_number(formula) is not None:
        return set()
    return {canonical_name(token.text) for token in tokens(formula) if token.kind == "name"}


def read_fixed_quantity(text: str) -> ValueAndUnit | None:
    """Return the number and unit of text such as `50.0 mm`, with its digits kept. Return None for a formula."""
    match = _NUMBER_AND_UNIT.fullmatch(text[:200])
    if not match or re.search(r"[*×+]|\s[-−/]|^[-−/^]", match[2].strip()) or len(text) > 200:
        return None
    try:
        value, unit = read_float(match[1]), match[2].strip()
        units.check(unit)
    except InputError:
        return None
    digits = (digits for digits in possible_readings(match[1]).values() if float(digits) == value)
    return Decimal(next(digits, repr(value))), unit or None


def evaluate_formula(formula: str, inputs: Iterable[Fields], equations: str = "") -> ValueAndUnit:
    """Return the value of a formula at the inputs' estimates, with the unit that it comes out in."""
    if fixed := read_fixed_quantity(formula):
        return fixed
    model = f"{equations}\nestimate_of_formula = {formula}"
    known, needed = {canonical_name(fields["name"]): fields for fields in inputs}, {}
    try:
        waiting = list(map(canonical_name, model_names(model)[0]))
        while waiting:
            if (name := waiting.pop()) in known and name not in needed:
                needed[name] = _without_uncertainty(known[name])
                waiting += [used for field in FORMULA_FIELDS for used in names_used(needed[name].get(field))]
        output = calculate("budget", {"model": model, "inputs": list(needed.values()), "order": 1})["outputs"][0]
    except InputError as error:
        reason = error.errors[0]["message"].replace("estimate_of_formula", "it")
        raise InputError(f"{quoted(formula)} cannot be worked out. {reason}") from None
    return Decimal(f"{output['y']:.14g}"), output["unit"] or None


def _without_uncertainty(fields: Fields) -> Fields:
    kept: Fields = {
        field: fields[field] for field in ("name", "unit", "value", "readings", "lower", "upper") if field in fields
    }
    return kept | {"pooled_sd": 0} if "readings" in kept else kept
