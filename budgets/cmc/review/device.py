"""The best existing device, whose values replace those of the example device in the supporting budget."""

from collections.abc import Mapping
from typing import Any

from django.db import models

from budgets.cmc.claims import validation
from budgets.documents import Document, Fields
from budgets.documents.inputs import evaluate_formula, is_linked, takes_readings
from labcal.gum import InputError, formula
from labcal.gum.formula.tokens import canonical_name
from labcal.quantities.quantity import Quantity

MAX_CHANGES = 100


class UncertaintyKind(models.TextChoices):
    """How an input's uncertainty is known. Apart from the first two, the values are fields of a budget's input."""

    BUDGET = "budget", "As in the budget"
    NONE = "none", "No uncertainty"
    RESOLUTION = "resolution", "A resolution of"
    POOLED_SD = "pooled_sd", "A standard deviation of"
    STANDARD = "standard", "A standard uncertainty of"
    HALF_WIDTH = "half_width", "Rectangular limits of ±"


def changeable_inputs(document: Document) -> list[Fields]:
    """Return the inputs that the device may change. Linked ones are left out, since the review must follow them."""
    return [fields for fields in document["inputs"] if not is_linked(fields)]


def clean_device_changes(data: Any) -> list[dict[str, str]]:
    """Return the changes as they are stored: `{input, estimate, way, size}` for each input that differs."""
    changes = {}
    for number, entry in enumerate(validation.require_list(data or [], MAX_CHANGES), 1):
        with validation.prefix_errors(f"Entry {number}"):
            validation.require_mapping(entry, "input", "estimate", "way", "size")
            change = {
                name: validation.clean_text(entry.get(name), 200) for name in ("input", "estimate", "way", "size")
            }
        change["way"] = change["way"] or UncertaintyKind.BUDGET.value
        with validation.prefix_errors(f"Input {change['input']}"):
            if change["way"] not in UncertaintyKind.values:
                raise InputError(f"The way is one of {', '.join(UncertaintyKind.values)}.")
            if bool(change["size"]) == (change["way"] in (UncertaintyKind.BUDGET, UncertaintyKind.NONE)):
                raise InputError("Say what kind of size this is." if change["size"] else "Give the size.")
            if canonical_name(change["input"]) in changes:
                raise InputError("It is listed twice.")
        if change["estimate"] or change["way"] != UncertaintyKind.BUDGET:
            changes[canonical_name(change["input"])] = change
    return list(changes.values())


class BestDevice:
    """A CMC's changes to the inputs of one budget document."""

    def __init__(self, document: Document, changes: list[dict[str, str]]) -> None:
        inputs = {canonical_name(fields["name"]): fields for fields in changeable_inputs(document)}
        self._fields: dict[str, Fields] = {}
        self._estimates: dict[str, tuple[str, str | None]] = {}
        for change in changes:
            name = change["input"]
            if (fields := inputs.get(canonical_name(name))) is None:
                raise InputError(f"The best existing device changes {name}, which is none of the budget's own inputs.")
            self._fields[name] = _uncertainty_fields(change)
            if change["estimate"]:
                self._estimates[name] = change["estimate"], fields.get("unit")
            elif "from_point" not in fields and (takes_readings(fields | self._fields[name]) or "lower" in fields):
                # The readings or limits that gave the estimate are about to be replaced.
                self._fields[name]["value"] = str(evaluate_formula(name, document["inputs"])[0])

    def values(self, variables: Mapping[str, Quantity]) -> dict[str, Fields]:
        """Return the changes for `Resolver.resolve`, at the point whose x and parameters are given."""
        values = {name: dict(fields) for name, fields in self._fields.items()}
        for name, (text, unit) in self._estimates.items():
            with validation.prefix_errors(f"The estimate of {name}"):
                values[name]["value"] = repr(formula.evaluate(text, variables, unit))
        return values


def _uncertainty_fields(change: dict[str, str]) -> Fields:
    """Return the fields of a budget's input that state the changed uncertainty."""
    if change["way"] == UncertaintyKind.NONE:
        return {"standard": "0"}
    if change["way"] == UncertaintyKind.HALF_WIDTH:
        return {"half_width": change["size"], "distribution": "rectangular"}
    return {} if change["way"] == UncertaintyKind.BUDGET else {change["way"]: change["size"]}
