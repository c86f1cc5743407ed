"""The estimates at every point, and the evaluation of fields that are formulas over them."""

from collections import defaultdict
from typing import Any

import numpy as np

from labcal.errors import InputError
from labcal.gum.budget.batches import BatchQuantity
from labcal.gum.budget.point_warnings import PointWarnings
from labcal.gum.formula.compiler import SHIFTS, SURELY_THERMODYNAMIC
from labcal.gum.formula.field_formula import FieldFormula
from labcal.gum.formula.program import Array
from labcal.gum.formula.tokens import canonical_name
from labcal.messages import warning
from labcal.quantities import units
from labcal.quantities.units import Unit

_MAX_DIFFERENCE_IN_KELVINS = 10


class Estimates:
    """The values and units that a field's formula can refer to by name."""

    def __init__(self, warnings: PointWarnings) -> None:
        self.warnings = warnings
        self.variables: dict[str, tuple[Array, Unit]] = {}
        self.used_in_fields: set[str] = set()
        # The scale that an output's equation comes out on. A limit on that scale is converted just as the output is.
        self.scales: dict[str, str | None] = {}

    def declare(self, name: str, values: Array, unit: Unit) -> None:
        self.variables[canonical_name(name)] = values, unit

    def evaluate_field(
        self, quantity: BatchQuantity, field: str, given: list[Any], points: list[int], *, is_uncertainty: bool
    ) -> Array:
        """Return a field's numbers in the quantity's unit. `given` has an entry for each of `points`, or one for all.

        If the field `is_uncertainty`, it may not be negative, and a bare percentage is taken of the estimate.
        """
        formulas = defaultdict(list)
        for position, entry in enumerate(given):
            if type(entry) is str:
                formulas[entry].append(position)
        if not formulas:
            numbers = np.array(given)
        else:
            numbers = np.broadcast_to([0.0 if type(entry) is str else entry for entry in given], len(points)).copy()
            all_points = np.array(points)
            for text, positions in formulas.items():
                chosen: Any = positions if len(given) > 1 else slice(None)
                numbers[chosen] = self._evaluate_formula(quantity, field, text, all_points[chosen], is_uncertainty)
        if is_uncertainty and numbers.min() < 0:
            raise quantity.error_at(
                points[int(numbers.argmin())],
                field,
                f"An uncertainty cannot be negative, and this is {numbers.min():g}."
                + (" Put abs(…) round an estimate that can be negative." if formulas else ""),
                at_any_point=not formulas,
            )
        return numbers

    def _evaluate_formula(
        self, quantity: BatchQuantity, field: str, text: str, points: Any, is_uncertainty: bool
    ) -> Array:
        estimates, unit = self.variables[canonical_name(quantity.name)]
        try:
            formula = FieldFormula(text.strip().removeprefix("±") if is_uncertainty else text, self.variables, unit)
            variables = {name: (self.variables[name][0][points], self.variables[name][1]) for name in formula.names}
            numbers = formula.values(variables, estimates[points] if is_uncertainty else None)
            if not is_uncertainty and formula.written_in.temperature_scale != self.scales.get(quantity.name):
                _check_scale(formula, numbers, unit, estimates[points])
        except InputError as error:
            raise quantity.error_at(int(points[0]), field, str(error), at_any_point=True) from None
        self.used_in_fields.update(formula.names)
        place = {"field": field, "name": quantity.name, "formula": text}
        if is_uncertainty and formula.is_percentage:
            self._check_percentage(place, formula, unit, points, estimates[points])
        if is_uncertainty and any(values.min() < 0 for values, _ in variables.values()):
            # "0.01 % of reading + 1 mV" shrinks at a negative reading, which no specification means.
            is_made_smaller = (
                formula.values({name: (abs(x), x_unit) for name, (x, x_unit) in variables.items()}) > numbers
            )
            message = warning(
                "negative-estimate",
                "The {field} of {name}, {formula}, is made smaller by a negative estimate. Use abs(…).",
                **place,
            )
            self.warnings.add(message, points[is_made_smaller])
        if (undefined := np.isnan(numbers)).any():
            reason = f"{text} has no finite value. Look for a division by zero or the root of a negative number."
            if any(np.isnan(values).any() for values, _ in variables.values()):
                reason = f"{text} uses an estimate that rests on this one. Give one of them as a number."
            raise quantity.error_at(int(points[undefined.argmax()]), field, reason)
        return numbers

    def _check_percentage(
        self, place: dict[str, str], formula: FieldFormula, unit: Unit, points: Any, estimates: Array
    ) -> None:
        """Warn of the two cases where the rule for a bare percentage seldom gives what was meant."""
        if formula.is_relative:
            message = warning(
                "percentage",
                "The {field} of {name}, {formula}, is relative to an estimate of zero, so it is zero. Name what it is "
                "a percentage of.",
                reason="zero-estimate",
                **place,
            )
            self.warnings.add(message, points[estimates == 0])
        elif formula.written_in.symbol and (
            formula.written_in.size != unit.size if len(unit.symbols) > 1 else formula.written_in.size > 100 * unit.size
        ):
            message = warning(
                "percentage",
                "The {field} of {name}, {formula}, is absolute, since {unit} has no dimension. To make it relative, "
                "multiply by the name.",
                reason="absolute",
                unit=unit,
                **place,
            )
            self.warnings.add(message, points)


def _check_scale(formula: FieldFormula, values: Array, unit: Unit, estimates: Array) -> None:
    """Raise InputError for a temperature on another scale: a limit of 293 K on a value in °C would be 293 °C."""
    source, target = formula.written_in.temperature_scale, unit.temperature_scale
    if source is None or target is None or source == target:
        return
    # A small value may be a difference, such as a tolerance of 0.1 °C on an error in mK, which needs no shift.
    is_large = abs(values) * unit.size > (SURELY_THERMODYNAMIC if source == "K" else _MAX_DIFFERENCE_IN_KELVINS)
    # It is not a difference if a shift brings it nearer to an estimate that is far from zero: 8 °C beside 278 K.
    shifted = values + SHIFTS[source, target] * units.parse(target).factor_to(unit)
    is_nearer = abs(shifted - estimates) < abs(values - estimates)
    if (is_large | (is_nearer & (abs(estimates) * unit.size > _MAX_DIFFERENCE_IN_KELVINS))).any():
        raise InputError(
            f"{formula.text} is in {formula.written_in}, and a temperature is never shifted unasked. Give it in {unit}."
        )
