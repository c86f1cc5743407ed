"""One input of a stored document: how it is known, and its fields with new values in place."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from budgets.documents import Document, Fields
from labcal.errors import quoted
from labcal.gum import InputError, calculate
from labcal.gum.budget import ways
from labcal.gum.formula import model_names
from labcal.gum.formula.tokens import canonical, tokens
from labcal.gum.numerals import number, typed_number
from labcal.quantities import units
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.numbers import NUMERAL, possible_readings

Quantity = tuple[Decimal, str | None]

LINKS = ("from_standard", "from_budget")
SIZES = ("value", "standard", "expanded", "half_width", "lower", "upper", "resolution", "pooled_sd")
"""The fields that may be formulas over other inputs."""
_OUR_OWN = ("entered", "undecided", "from_point", *LINKS)
_NUMBER_AND_UNIT = re.compile(rf"\s*([-+−]?{NUMERAL})\s*\[?([^\[\]]*)\]?\s*")
_BLANK = {
    "standard": "Give the standard uncertainty.",
    "expanded": "Give the expanded uncertainty.",
    "half_width": "Give the half-width.",
    "lower": "Give the lower limit.",
    "upper": "Give the upper limit.",
    "resolution": "Give the resolution.",
    "pooled_sd": "Give the pooled standard deviation.",
}


def is_entered(fields: Fields) -> bool:
    return bool(fields.get("entered")) or takes_readings(fields)


def takes_readings(fields: Fields) -> bool:
    return "readings" in fields or "pooled_sd" in fields


def is_linked(fields: Fields) -> bool:
    return any(link in fields for link in LINKS)


def is_plain(document: Document) -> bool:
    """Whether the document rests on nothing outside itself."""
    return not any(is_linked(fields) or "from_point" in fields for fields in document["inputs"])


def plain(fields: Fields) -> Fields:
    return {field: value for field, value in fields.items() if field not in _OUR_OWN}


def gaps(fields: Fields) -> Iterator[tuple[str, str]]:
    """What is still to be filled in. An input whose size is left blank must never pass for an exact one."""
    if fields.get("undecided"):
        yield "undecided", "Choose how it is known."
    yield from ((field, message) for field, message in _BLANK.items() if fields.get(field) == "")
    # With a pooled deviation, each point may bring its own readings.
    if fields.get("readings") == [] and "pooled_sd" not in fields:
        yield "readings", "Type the readings."
    if "from_standard" in fields and not fields["from_standard"].get("id"):
        yield "from_standard.id", "Choose the standard."
    if "from_budget" in fields and not fields["from_budget"].get("revision"):
        yield "from_budget.revision", "Choose the budget."


def misfits(fields: Fields) -> Iterator[tuple[str, str]]:
    """Fields that would have no effect, of those that the calculation service never sees."""
    if link := next((link for link in LINKS if link in fields), None):
        for field in sorted(fields.keys() - {"name", "description", "unit", link}):
            if fields[field] is not False:
                yield field, f"Its value and uncertainty come from the {link[5:]}, so {field} has no effect. Remove it."
    elif "from_point" in fields and is_entered(fields):
        yield "from_point", "An input comes from the test point or is typed at each calibration, not both."


def changed(fields: Fields, change: Any) -> Fields:
    """The fields with a new estimate, new readings or new fields. A new estimate leaves the uncertainty as it was."""
    change = change if isinstance(change, dict) else {"readings" if isinstance(change, list) else "value": change}
    change = {field: str(value) if isinstance(value, Decimal) else value for field, value in change.items()}
    if change.get("value") is None or not change.keys().isdisjoint(("readings", "lower", "upper")):
        return ways.merged(fields, change)
    fields = ways.merged(fields, {field: value for field, value in change.items() if field != "value"})
    if not takes_readings(fields) and "lower" not in fields:
        return fields | {"value": change["value"]}
    fields.pop("value", None)
    target = _exact(change["value"])
    if "lower" in fields:
        return fields | dict(
            zip(("lower", "upper"), _moved([fields["lower"], fields.get("upper")], target), strict=True)
        )
    return fields | {"readings": _moved(fields.get("readings") or [0], target)}


def _moved(values: list[Any], mean: Decimal) -> list[str]:
    exact = [_exact(value) for value in values]
    shift = mean - sum(exact, Decimal(0)) / len(exact)
    return [str(value + shift) for value in exact]


def _exact(value: Any) -> Decimal:
    return exact_decimal(number(value))


def names_used(formula: Any) -> set[str]:
    if not isinstance(formula, str) or typed_number(formula) is not None:
        return set()
    return {canonical(token.text) for token in tokens(formula) if token.kind == "name"}


def fixed_quantity(text: str) -> Quantity | None:
    """`50.0 mm` with its digits kept, or None where the text is a formula."""
    match = _NUMBER_AND_UNIT.fullmatch(text[:200])
    if not match or re.search(r"[*×+]|\s[-−/]|^[-−/^]", match[2].strip()) or len(text) > 200:
        return None
    try:
        value, unit = number(match[1]), match[2].strip()
        units.check(unit)
    except InputError:
        return None
    digits = (digits for digits in possible_readings(match[1]).values() if float(digits) == value)
    return Decimal(next(digits, repr(value))), unit or None


def estimate(formula: str, inputs: Iterable[Fields], equations: str = "") -> Quantity:
    """A formula at the inputs' estimates, in the unit that it comes out in."""
    if fixed := fixed_quantity(formula):
        return fixed
    model = f"{equations}\nestimate_of_formula = {formula}"
    known, needed = {canonical(fields["name"]): fields for fields in inputs}, {}
    try:
        waiting = list(map(canonical, model_names(model)[0]))
        while waiting:
            if (name := waiting.pop()) in known and name not in needed:
                needed[name] = _without_uncertainty(known[name])
                waiting += [used for field in SIZES for used in names_used(needed[name].get(field))]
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
