"""The inputs' estimates at every point, and the sizes that are formulas over them."""

from collections import defaultdict
from typing import Any

import numpy as np

from labcal.errors import InputError
from labcal.gum.budget.batches import Quantity
from labcal.gum.budget.point_warnings import PointWarnings
from labcal.gum.formula.compiler import SHIFTS, SURELY_THERMODYNAMIC
from labcal.gum.formula.program import Array
from labcal.gum.formula.sizes import Size
from labcal.gum.formula.tokens import canonical
from labcal.messages import warning
from labcal.quantities import units
from labcal.quantities.units import Unit

_LARGEST_DIFFERENCE = 10


class Estimates:
    def __init__(self, warnings: PointWarnings) -> None:
        self.warnings = warnings
        self.variables: dict[str, tuple[Array, Unit]] = {}
        self.used_in_sizes: set[str] = set()
        # The scale that an output's equation comes out on. A limit on that scale is converted just as the output is.
        self.scales: dict[str, str | None] = {}

    def declare(self, name: str, values: Array, unit: Unit) -> None:
        self.variables[canonical(name)] = values, unit

    def sizes(self, quantity: Quantity, field: str, written: list[Any], points: list[int], *, relative: bool) -> Array:
        """A field's numbers in the quantity's own unit. `written` has an entry for each of `points`, or one for all.

        With `relative`, the field is an uncertainty: it is not negative, and a bare percentage is of the estimate.
        """
        formulas = defaultdict(list)
        for position, size in enumerate(written):
            if type(size) is str:
                formulas[size].append(position)
        if not formulas:
            found = np.array(written)
        else:
            found = np.broadcast_to([0.0 if type(size) is str else size for size in written], len(points)).copy()
            every = np.array(points)
            for text, positions in formulas.items():
                chosen: Any = positions if len(written) > 1 else slice(None)
                found[chosen] = self._formula(quantity, field, text, every[chosen], relative)
        if relative and found.min() < 0:
            raise quantity.fault(
                points[int(found.argmin())],
                field,
                f"An uncertainty cannot be negative, and this is {found.min():g}."
                + (" Put abs(…) round an estimate that can be negative." if formulas else ""),
                at_any_point=not formulas,
            )
        return found

    def _formula(self, quantity: Quantity, field: str, text: str, points: Any, relative: bool) -> Array:
        own, unit = self.variables[canonical(quantity.name)]
        try:
            size = Size(text.strip().removeprefix("±") if relative else text, self.variables, unit)
            here = {name: (self.variables[name][0][points], self.variables[name][1]) for name in size.names}
            found = size.values(here, own[points] if relative else None)
            if not relative and size.written_in.temperature_scale != self.scales.get(quantity.name):
                _check_scale(size, found, unit, own[points])
        except InputError as error:
            raise quantity.fault(int(points[0]), field, str(error), at_any_point=True) from None
        self.used_in_sizes.update(size.names)
        place = {"field": field, "name": quantity.name, "formula": text}
        if relative and size.is_percentage:
            self._check_percentage(place, size, unit, points, own[points])
        if relative and any(values.min() < 0 for values, _ in here.values()):
            # "0.01 % of reading + 1 mV" shrinks at a negative reading, which no specification means.
            larger = size.values({name: (abs(x), x_unit) for name, (x, x_unit) in here.items()}) > found
            message = warning(
                "negative-estimate",
                "The {field} of {name}, {formula}, is made smaller by a negative estimate. Use abs(…).",
                **place,
            )
            self.warnings.add(message, points[larger])
        if (undefined := np.isnan(found)).any():
            error = f"{text} has no finite value. Look for a division by zero or the root of a negative number."
            if any(np.isnan(values).any() for values, _ in here.values()):
                error = f"{text} uses an estimate that rests on this one. Give one of them as a number."
            raise quantity.fault(int(points[undefined.argmax()]), field, error)
        return found

    def _check_percentage(self, place: dict[str, str], size: Size, unit: Unit, points: Any, estimates: Array) -> None:
        """The rule for bare percentages is followed, but two of its outcomes are seldom what was meant."""
        if size.is_relative:
            message = warning(
                "percentage",
                "The {field} of {name}, {formula}, is relative to an estimate of zero, so it is zero. Name what it is "
                "a percentage of.",
                reason="zero-estimate",
                **place,
            )
            self.warnings.add(message, points[estimates == 0])
        elif size.written_in.symbol and (
            size.written_in.size != unit.size if len(unit.symbols) > 1 else size.written_in.size > 100 * unit.size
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


def _check_scale(size: Size, values: Array, unit: Unit, estimates: Array) -> None:
    """A limit of 293 K on a value in °C would be taken as 293 °C."""
    source, target = size.written_in.temperature_scale, unit.temperature_scale
    if source is None or target is None or source == target:
        return
    # A small value may be a difference, such as a tolerance of 0.1 °C on an error in mK, which needs no shift.
    is_large = abs(values) * unit.size > (SURELY_THERMODYNAMIC if source == "K" else _LARGEST_DIFFERENCE)
    # It is none if shifting it brings it nearer to an estimate that is far from zero: 8 °C beside 278 K.
    shifted = values + SHIFTS[source, target] * units.parse(target).factor_to(unit)
    is_nearer = abs(shifted - estimates) < abs(values - estimates)
    if (is_large | (is_nearer & (abs(estimates) * unit.size > _LARGEST_DIFFERENCE))).any():
        raise InputError(
            f"{size.text} is in {size.written_in}, and a temperature is never shifted unasked. Give it in {unit}."
        )
