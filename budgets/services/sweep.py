"""Calculates U over a range of one input, or of the test point's nominal."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
from django.core.exceptions import ValidationError

from budgets.documents import Document, Fields
from budgets.documents.inputs import evaluate_formula, is_linked, is_self_contained
from budgets.documents.points import example_point
from budgets.resolver.evaluation import SHORT_RUN_TRIALS, Result, without_simulation
from budgets.resolver.resolve import ResolvedBudget, Resolver, entered_inputs
from labcal.gum import InputError
from labcal.lab.core.errors import error_text
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference

NOMINAL = "(nominal)"
MAX_STEPS = 200
INDICATION_TOLERANCE = Decimal("0.2")
"""A typed input within this share of the example's nominal is taken to be an indication of it."""


@dataclass(frozen=True)
class SweepStep:
    """The result at one value of the swept quantity."""

    value: Decimal
    outputs: list[Result]
    error: str = ""
    """Why there is no result here, such as a point outside a standard's certificate."""


def sweepable_quantities(document: Document) -> dict[str, Fields]:
    """Return the quantities that can be swept, by name."""
    inputs = {fields["name"]: fields for fields in document["inputs"] if not is_linked(fields)}
    point = example_point(document)
    if is_self_contained(document) or point.nominal is None:
        return inputs
    return {NOMINAL: {"name": NOMINAL, "unit": point.unit or "", "value": str(point.nominal)}, **inputs}


def sweep(
    *, document: Document, on: date, name: str, start: Decimal, stop: Decimal, steps: int, logarithmic: bool = False
) -> list[SweepStep]:
    """Return the result at each step from `start` to `stop`, which are in the input's unit.

    Where U comes from Monte Carlo, each step has SHORT_RUN_TRIALS trials.
    """
    quantities = sweepable_quantities(document)
    if name not in quantities:
        raise ValidationError({"input": f"Choose one of {', '.join(quantities)}."})
    if start == stop:
        raise ValidationError({"stop": "Give two different ends."})
    if logarithmic and min(start, stop) <= 0:
        raise ValidationError({"start": "A logarithmic range lies above zero."})
    if max(abs(start), abs(stop)) > Decimal("1e150"):
        raise ValidationError({"stop": "The range is too large to calculate."})
    resolver, results = Resolver(document, on, examples=True), []
    for spaced in (np.geomspace if logarithmic else np.linspace)(float(start), float(stop), steps):
        value = Decimal(f"{spaced:.12g}")
        try:
            resolved = _at_nominal(resolver, value) if name == NOMINAL else resolver.resolve({name: value})
            results.append(SweepStep(value, resolved.calculate(_with_short_run)["outputs"]))
        except InputError as error:
            results.append(SweepStep(value, [], error_text(error)))
    return results


def _at_nominal(resolver: Resolver, nominal: Decimal) -> ResolvedBudget:
    """Return the budget at that nominal. A typed input near the example's nominal is an indication, and moves too."""
    example, unit, _ = example_point(resolver.document)
    values, inputs = {}, resolver.document["inputs"]
    for fields in entered_inputs(resolver.document):
        if example and units.compatible(unit, fields.get("unit")):
            from_unit, to_unit = unit or "", fields.get("unit") or ""
            example_nominal = convert_difference(example, from_unit, to_unit)
            indication = evaluate_formula(fields["name"], inputs)[0]
            if abs(indication - example_nominal) <= INDICATION_TOLERANCE * abs(example_nominal):
                values[fields["name"]] = indication + convert_difference(nominal - example, from_unit, to_unit)
    return resolver.resolve(values, nominal, unit)


def _with_short_run(document: Document) -> Document:
    document = without_simulation(document)
    if "monte_carlo" in document:
        return document | {"monte_carlo": document["monte_carlo"] | {"trials": SHORT_RUN_TRIALS}}
    return document
