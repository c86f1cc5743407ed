"""The formula of a field, such as an uncertainty, a CMC or a limit, which may refer to estimates by name."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from labcal.errors import InputError, quoted
from labcal.gum.formula import program
from labcal.gum.formula.compiler import Compiler, unknown_name_error
from labcal.gum.formula.grammar import parse_formula
from labcal.gum.formula.program import Array
from labcal.gum.formula.tokens import canonical_name
from labcal.gum.formula.tree import Node, Number, Sum, leaves, names_in
from labcal.gum.numerals import numeral_value
from labcal.quantities import units
from labcal.quantities.numbers import NUMERAL
from labcal.quantities.units import Unit

Variables = Mapping[str, tuple[Any, Unit]]

_NUMBER_AND_UNIT = re.compile(rf"([-+−]?)({NUMERAL})\s*(\S.*)")


class FieldFormula:
    """A field's formula, checked against the unit of its quantity. `variables` are keyed by canonical name."""

    def __init__(self, text: str, variables: Variables, unit: Unit) -> None:
        self.text = text
        node = _parse(text, variables)
        self.names = list(dict.fromkeys(map(canonical_name, names_in(node))))
        compiler = Compiler()
        for name in self.names:
            if name not in variables:
                raise unknown_name_error(name, variables)
            values, variable_unit = variables[name]
            compiler.declare(name, variable_unit, float(np.max(values)))
        term = compiler.compile(node)
        if self.names and term.unit.dimension != unit.dimension and (quantity := _parse_number_with_unit(text)):
            # 0.1 km/h is a speed, although a height may be named h.
            node, self.names, compiler = quantity, [], Compiler()
            term = compiler.compile(node)
        if compiler.ambiguous_names:
            raise InputError(compiler.ambiguous_names[0].text)
        has_units = any(isinstance(leaf, Number) and leaf.unit.symbols for leaf in leaves(node))
        self.written_in = term.unit if has_units or self.names else unit
        self.is_percentage = has_units and not self.names and units.is_ratio(term.unit)
        self.is_relative = self.is_percentage and units.has_dimension(unit)
        if self.is_relative:
            term = compiler.convert(term, units.ONE)
        elif has_units or self.names:
            if term.unit.dimension != unit.dimension:
                raise InputError(
                    f"{quoted(text)} is {term.unit.in_words}, but the quantity is {unit.in_words}. Check both units."
                )
            _check_bare_terms(node, unit)
            is_turned = term.is_unscaled and units.turn_factor(term.unit, unit) != 1
            if not is_turned and (reason := units.mismatch([term.unit, unit])):
                raise InputError(f"{quoted(text)} cannot be given {unit.in_words}: {reason}.")
            term = compiler.convert(term, unit)
        self.steps, self.result = compiler.steps, term.step

    def values(self, variables: Variables, estimate: Any = None) -> Array:
        """Return the value at each point, NaN where it is undefined. A bare percentage is taken of `estimate`."""
        if self.is_relative and estimate is None:
            raise InputError(f"Say what {quoted(self.text)} is a percentage of, as in {self.text.strip()} * x.")
        values = program.run(self.steps, {name: variables[name][0] for name in self.names})
        result = np.atleast_1d(values[self.result])
        if len(self.steps) > 1:
            result = program.without_noise(result, np.atleast_1d(program.float_noise(self.steps, values)[self.result]))
        with np.errstate(over="ignore"):
            result = result * abs(estimate) if self.is_relative else result
        return np.where(np.isfinite(result), result, np.nan)


def _check_bare_terms(node: Node, unit: Unit) -> None:
    """Raise InputError for a term with no unit: in `2 % * x + 0.5`, for a humidity, the 0.5 would be 50 %RH."""
    if not isinstance(node, Sum) or unit.size == 1:
        return
    for _, term in node.terms:
        if isinstance(term, Number) and term.value and not term.unit.symbols and term.numeral != "π":
            raise InputError(f"In a formula, {term.text} needs its unit. Write {term.text} [{unit}].")


def _parse(text: str, variables: Variables) -> Node:
    """Return the formula's tree. A number with a compound unit, `0.5 kg/m3`, needs brackets only if ambiguous."""
    try:
        node = parse_formula(text)
    except InputError:
        if quantity := _parse_number_with_unit(text):
            return quantity
        raise
    if all(canonical_name(name) in variables for name in names_in(node)):
        return node
    return _parse_number_with_unit(text) or node


def _parse_number_with_unit(text: str) -> Node | None:
    """Return the text as one number with a unit, or None if it is not one."""
    match = _NUMBER_AND_UNIT.fullmatch(text.strip()[:200])
    # With a spaced operator the text is a formula, and a word in it that is no input is a mistake, not a unit.
    if not match or re.search(r"[*×]|\s[/·]|[/·]\s|^[%‰]|^pp[mb]\b(?!/)", match[3].replace("%/", "")):
        return None
    try:
        unit = units.parse(match[3])
    except InputError:
        return None
    value = numeral_value(match[2])
    return Number(text, match[2], value if match[1] in ("", "+") else -value, unit) if unit.symbols else None
