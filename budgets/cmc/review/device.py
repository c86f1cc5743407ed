"""The best existing device, whose values replace those of the example device in the supporting budget."""

from collections.abc import Mapping
from typing import Any

from django.db import models

from budgets.cmc.claims import shapes
from budgets.documents import Document, Fields
from budgets.documents.inputs import evaluate_formula, is_linked, takes_readings
from labcal.gum import InputError, formula
from labcal.gum.formula.tokens import canonical
from labcal.quantities.quantity import Quantity

MAX_CHANGES = 100


class Way(models.TextChoices):
    """How an input's uncertainty is known. Apart from the first two, the values are fields of a budget's input."""

    BUDGET = "budget", "As in the budget"
    NONE = "none", "No uncertainty"
    RESOLUTION = "resolution", "A resolution of"
    POOLED_SD = "pooled_sd", "A standard deviation of"
    STANDARD = "standard", "A standard uncertainty of"
    HALF_WIDTH = "half_width", "Rectangular limits of ±"


def own_inputs(document: Document) -> list[Fields]:
    """Return the inputs that the device may change. Linked ones are left out, since the review must follow them."""
    return [fields for fields in document["inputs"] if not is_linked(fields)]


def clean_device_changes(data: Any) -> list[dict[str, str]]:
    """Return the changes as they are stored: `{input, estimate, way, size}` for each input that differs."""
    changes = {}
    for number, entry in enumerate(shapes.require_list(data or [], MAX_CHANGES), 1):
        with shapes.naming(f"Entry {number}"):
            shapes.require_mapping(entry, "input", "estimate", "way", "size")
            change = {name: shapes.clean_text(entry.get(name), 200) for name in ("input", "estimate", "way", "size")}
        change["way"] = change["way"] or Way.BUDGET.value
        with shapes.naming(f"Input {change['input']}"):
            if change["way"] not in Way.values:
                raise InputError(f"The way is one of {', '.join(Way.values)}.")
            if bool(change["size"]) == (change["way"] in (Way.BUDGET, Way.NONE)):
                raise InputError("Say what kind of size this is." if change["size"] else "Give the size.")
            if canonical(change["input"]) in changes:
                raise InputError("It is listed twice.")
        if change["estimate"] or change["way"] != Way.BUDGET:
            changes[canonical(change["input"])] = change
    return list(changes.values())


class BestDevice:
    """A CMC's changes to the inputs of one budget document."""

    def __init__(self, document: Document, changes: list[dict[str, str]]) -> None:
        inputs = {canonical(fields["name"]): fields for fields in own_inputs(document)}
        self._fields: dict[str, Fields] = {}
        self._estimates: dict[str, tuple[str, str | None]] = {}
        for change in changes:
            name = change["input"]
            if (fields := inputs.get(canonical(name))) is None:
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
            with shapes.naming(f"The estimate of {name}"):
                values[name]["value"] = repr(formula.evaluate(text, variables, unit))
        return values


def _uncertainty_fields(change: dict[str, str]) -> Fields:
    """Return the fields of a budget's input that state the changed uncertainty."""
    if change["way"] == Way.NONE:
        return {"standard": "0"}
    if change["way"] == Way.HALF_WIDTH:
        return {"half_width": change["size"], "distribution": "rectangular"}
    return {} if change["way"] == Way.BUDGET else {change["way"]: change["size"]}
