"""The model, compiled against the inputs' units."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from labcal.errors import InputError, InputErrorCollector, located, suggestion
from labcal.gum.budget.batches import Batch, BatchQuantity
from labcal.gum.budget.inputs import InputTable
from labcal.gum.formula import program
from labcal.gum.formula.compiler import Compiler, Term, unknown_name_error
from labcal.gum.formula.tokens import canonical_name
from labcal.gum.formula.tree import Equation, Number, leaves, names_in
from labcal.quantities import units
from labcal.quantities.units import Unit


@dataclass
class CompiledOutput:
    """An output with its unit, and the step of the program that gives its value in that unit."""

    quantity: BatchQuantity
    unit_text: str
    unit: Unit
    step: int


class Model:
    """The equations as one program. `rows` maps an input's canonical name to its row in the InputTable."""

    def __init__(self, equations: list[Equation], batch: Batch, table: InputTable) -> None:
        self.equations = equations
        self.point_positions = batch.point_positions
        self.rows = {canonical_name(name): row for row, name in enumerate(table.names)}
        self.compiler = Compiler()
        self.last_steps: list[int] = []
        self._check_names()
        self._declare(batch, table)
        for equation in equations:
            with located("model", f"In the equation for {equation.name}"):
                self.compiler.names[canonical_name(equation.name)] = self.compiler.compile(equation.formula)
            self.last_steps.append(len(self.compiler.steps))
        self.outputs = [self._output(quantity, table) for quantity in batch.outputs]
        self.steps = program.needed_steps(self.compiler.steps, [output.step for output in self.outputs])
        self.used_rows = {self.rows[step.detail] for step in self.steps.values() if step.operation == "input"}

    def _check_names(self) -> None:
        known = dict.fromkeys(self.rows)
        later = {canonical_name(equation.name) for equation in self.equations}
        errors = InputErrorCollector()
        for equation in self.equations:
            for name in names_in(equation.formula):
                if canonical_name(name) not in known:
                    with errors, located("model"):
                        if canonical_name(name) in later:
                            raise InputError(
                                f"The equation for {equation.name} uses {name} before it is defined. Move it down."
                            )
                        raise unknown_name_error(name, known)
            with errors:
                if (key := canonical_name(equation.name)) in known:
                    clash = "is an input and also has an equation" if key in self.rows else "has two equations"
                    raise InputError(f"{equation.name} {clash} in the model. Rename one of them.", "model")
            known[key] = None
        errors.raise_any()

    def _declare(self, batch: Batch, table: InputTable) -> None:
        lowest, highest = table.estimate.min(axis=1).tolist(), table.estimate.max(axis=1).tolist()
        largest_u = table.u.max(axis=1).tolist()
        for row, name in enumerate(table.names):
            is_fixed = lowest[row] == highest[row] and not largest_u[row]
            is_blank = not (batch.inputs[row].has_estimate or highest[row])
            unit = units.parse(table.units[row])
            self.compiler.declare(name, unit, highest[row], is_fixed=is_fixed, is_blank=is_blank)

    def _output(self, quantity: BatchQuantity, table: InputTable) -> CompiledOutput:
        name = quantity.name
        term = self.compiler.names.get(canonical_name(name))
        if term is None:
            hint = suggestion(name, [equation.name for equation in self.equations])
            raise InputError(f"The model has no equation for the output {name}.{hint}", f"{quantity.path}.name")
        text = quantity.fields.get("unit")
        text, unit = self._natural_unit(term, table) if text is None else (text, units.parse(text))
        if unit.dimension != term.unit.dimension:
            raise InputError(
                f"By the model, {name} is {units.simplified(term.unit).in_words}, so it cannot be {unit.in_words}. "
                "Check the output's unit and those of the inputs.",
                f"{quantity.path}.unit",
            )
        return CompiledOutput(quantity, text, unit, self.compiler.convert(term, unit).step)

    def _natural_unit(self, term: Term, table: InputTable) -> tuple[str, Unit]:
        """Return the unit that an equation comes out in, spelt as an input spells it if one does."""
        for unit in (term.unit, units.simplified(term.unit)):
            for text in table.units:
                if units.parse(text) == unit and unit.symbols:
                    return text, unit
        # 5 % * x is a part of x. Only a factor of one, written as 100 %, asks for the result in per cent.
        is_written_ratio = unit.symbol in units.RATIOS and not any(
            number.unit == unit and math.isclose(number.value * unit.size, 1) for number in self.written_numbers()
        )
        return ("", units.ONE) if is_written_ratio else (str(unit), unit)

    def written_numbers(self) -> list[Number]:
        """Return the numbers that are written in the equations."""
        return [leaf for equation in self.equations for leaf in leaves(equation.formula) if isinstance(leaf, Number)]

    def evaluate(self, table: InputTable) -> tuple[dict[int, Any], dict[int, Any]]:
        """Return every step's value at the estimates, and its float noise. Raise InputError if one is undefined."""
        estimates = {key: table.estimate[row] for key, row in self.rows.items()}
        values = program.run(self.steps, estimates)
        noise = program.float_noise(self.steps, values)
        if exact := program.exact_differences(self.steps, values, noise):
            values = program.run(self.steps, estimates, exact)
        for index, step in self.steps.items():
            if not step.arguments:
                continue
            undefined = ~np.isfinite(values[index])
            # 0.3 - 0.1 - 0.2 and cos 90° are zero, though floats make them 1e-17.
            if step.operation == "/":
                divisor = step.arguments[1]
                undefined = undefined | ((abs(values[divisor]) <= noise[divisor]) & np.isfinite(noise[divisor]))
            elif step.operation == "tan":
                undefined = undefined | (abs(values[index]) > 1e14)
            if undefined.any():
                reason = _WHY_UNDEFINED.get(step.operation, "a number in it is too large")
                raise self.error_at(
                    int(undefined.argmax()), f"{self._equation_at(index)} has no value at the estimates: {reason}."
                )
        return values, noise

    def error_at(self, point: int, message: str) -> InputError:
        """Return an error of the model, at the point's place in the document if it has points."""
        if self.point_positions is None:
            return InputError(message, "model")
        return InputError(
            f"Point {self.point_positions[point] + 1}: {message}", f"points.{self.point_positions[point]}"
        )

    def _equation_at(self, step: int) -> str:
        """Return the name of the equation or the output that a step belongs to."""
        for equation, end in zip(self.equations, self.last_steps, strict=True):
            if step < end:
                return equation.name
        return next(output.quantity.name for output in self.outputs if output.step == step)


_WHY_UNDEFINED = {
    "/": "it divides by zero. Give the divisor a value",
    "^": "a power is too large, divides by zero, or is a root of a negative number",
    "sqrt": "it takes the root of a negative number",
    "ln": "it takes the logarithm of a number that is not above zero",
    "log10": "it takes the logarithm of a number that is not above zero",
    "asin": "the argument of asin is outside -1 to 1",
    "acos": "the argument of acos is outside -1 to 1",
    "tan": "it takes the tangent of a right angle",
}
