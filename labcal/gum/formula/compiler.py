"""Checks a formula's dimensions and turns it into steps.

A value stays in its own unit until a sum or a function needs another, so that `y = x` loses no digit to a round trip
through SI units.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from labcal.errors import InputError, quoted, suggestion
from labcal.gum.formula.program import Step, apply
from labcal.gum.formula.tokens import canonical_name, is_difference_name
from labcal.gum.formula.tree import Brackets, Call, Name, Node, Number, Power, Product, Sum
from labcal.messages import Message, warning
from labcal.quantities import units
from labcal.quantities.units import ONE, Unit
from labcal.quantities.units.unit import round_factor

SCALE_FUNCTIONS = {"kelvin": "K", "celsius": "°C", "fahrenheit": "°F"}
# Above this many kelvins a value is taken for a temperature, not for a correction to one.
SURELY_THERMODYNAMIC = 100
# Below this many kelvins a value is taken for a correction or an error.
SMALL_DIFFERENCE = 2
# (from, to): what is added after the value is in the new unit.
SHIFTS = {
    ("°C", "K"): 273.15, ("K", "°C"): -273.15, ("°C", "°F"): 32.0, ("°F", "°C"): -160 / 9,
    ("K", "°F"): -459.67, ("°F", "K"): 45967 / 180,
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Term:
    """A step's result with its unit.

    `typical` is its value at the inputs' highest estimates. It `is_fixed` where it is exact and the same at every
    point, as the power of a length must be. `from_absolute_zero` marks what kelvin() gave. It `is_unscaled` where
    it has only been added, so that the model cannot have turned revolutions into an angle by itself. It `is_blank`
    where no estimate was given, as for a correction.
    """

    step: int
    unit: Unit
    typical: float
    is_fixed: bool
    from_absolute_zero: bool = False
    is_unscaled: bool = False
    is_blank: bool = False


class Compiler:
    """Collects the steps of one or more formulas. `names` holds the terms that a formula may refer to."""

    def __init__(self) -> None:
        self.steps: dict[int, Step] = {}
        self.names: dict[str, Term] = {}
        self.terms: dict[int, Term] = {}
        self.converts_turns = False
        self.ambiguous_names: list[Message] = []

    def declare(self, name: str, unit: Unit, typical: float, *, is_fixed: bool = False, is_blank: bool = False) -> None:
        """Make an input known to later formulas. The arguments are those of Term."""
        key = canonical_name(name)
        self.names[key] = Term(
            self._add(Step("input", (), key)), unit, typical, is_fixed, is_unscaled=True, is_blank=is_blank
        )

    def term_of(self, node: Node) -> Term:
        """Return the term of a node that is already compiled."""
        return self.terms[id(node)]

    def compile(self, node: Node) -> Term:
        """Add the steps of a formula, and return its term. Raise InputError if its dimensions do not agree."""
        match node:
            case Name(name):
                term = self._look_up(name)
            case Number(_, _, value, unit):
                term = self._constant(value, unit)
            case Brackets(_, inner):
                term = self.compile(inner)
            case Sum(_, parts):
                term = self._sum(parts)
            case Product(text, factors):
                term = self._product(factors)
                self._find_ambiguous_names(text, [factor for _, factor in factors])
            case Power(_, base, exponent):
                term = self._power(base, exponent)
            case Call(_, function, arguments):
                term = self._call(function, arguments)
        self.terms[id(node)] = term
        return term

    def convert(self, term: Term, unit: Unit) -> Term:
        """Return the term in another unit of the same dimension."""
        factor = self._factor(term, unit)
        return replace(term, unit=unit) if factor == 1 else self._operation("sum", [term], unit, (factor,))

    def _factor(self, term: Term, unit: Unit) -> float:
        if term.unit is unit:
            return 1.0
        turn = units.turn_factor(term.unit, unit) if term.is_unscaled else 1.0
        self.converts_turns |= turn != 1
        factor = term.unit.factor_to(unit)
        return factor if turn == 1 else round_factor(turn * factor)

    def _add(self, step: Step) -> int:
        self.steps[len(self.steps)] = step
        return len(self.steps) - 1

    def _constant(self, value: float, unit: Unit) -> Term:
        return Term(self._add(Step("constant", (), np.float64(value))), unit, value, is_fixed=True, is_unscaled=True)

    def _operation(self, operation: str, terms: list[Term], unit: Unit, detail: object = None) -> Term:
        step = Step(operation, tuple(term.step for term in terms), detail)
        with np.errstate(all="ignore"):
            typical = float(apply(step, [np.float64(term.typical) for term in terms]))
        is_fixed, is_unscaled, is_blank = True, operation == "sum", True
        for term in terms:
            is_fixed &= term.is_fixed
            is_unscaled &= term.is_unscaled
            is_blank &= term.is_blank
        return Term(self._add(step), unit, typical, is_fixed, is_unscaled=is_unscaled, is_blank=is_blank)

    def _look_up(self, name: str) -> Term:
        if term := self.names.get(canonical_name(name)):
            return term
        raise unknown_name_error(name, self.names)

    def _common_unit(self, nodes: list[Node], terms: list[Term], verb: str) -> Unit:
        """Return the unit in which the terms are added or compared. `verb` says which, for the error."""
        # A bare 0 is zero in any unit, as in max(x, 0).
        pairs = [(node, term) for node, term in zip(nodes, terms, strict=True) if node.text != "0"]
        if not pairs:
            return ONE
        first_node, first = pairs[0]
        for node, term in pairs[1:]:
            if term.unit.dimension != first.unit.dimension:
                raise InputError(
                    f"{quoted(first_node.text)} is {first.unit.in_words} and {quoted(node.text)} is "
                    f"{term.unit.in_words}, so they cannot be {verb}. Check their units."
                )
        candidates = [term for _, term in pairs]
        if first.unit.temperature_scale:
            return max(pairs, key=lambda pair: _scale_priority(*pair))[1].unit
        if not units.has_dimension(first.unit) and any(term.unit == ONE for term in candidates):
            return ONE
        # A level less an attenuation is a level, whichever comes first.
        return next((term.unit for term in candidates if term.unit.symbol in units.LEVELS), first.unit)

    def _sum(self, parts: list[tuple[int, Node]]) -> Term:
        signs, nodes = [sign for sign, _ in parts], [node for _, node in parts]
        terms = [self.compile(node) for node in nodes]
        unit = self._common_unit(nodes, terms, "added or subtracted")
        if unit.symbol in units.LEVELS:
            levels = [sign for sign, term in zip(signs, terms, strict=True) if term.unit.symbol == unit.symbol]
            unit = units.parse("dB") if sum(levels) == 0 else unit
        factors = tuple(sign * self._factor(term, unit) for sign, term in zip(signs, terms, strict=True))
        absolute = sum(sign for sign, term in zip(signs, terms, strict=True) if term.from_absolute_zero)
        return replace(self._operation("sum", terms, unit, factors), from_absolute_zero=absolute != 0)

    def _product(self, factors: list[tuple[str, Node]]) -> Term:
        result = self.compile(factors[0][1])
        for operator, node in factors[1:]:
            term = self.compile(node)
            unit = result.unit * term.unit if operator == "*" else result.unit / term.unit
            result = self._operation(operator, [result, term], unit)
        return result

    def _find_ambiguous_names(self, text: str, factors: list[Node]) -> None:
        """Record each name that could be part of a unit, as V in 2 µV/V beside a voltage that is named V.

        No check of dimensions can tell the two apart.
        """
        for before, after in pairwise(factors):
            number = before.terms[0][1] if isinstance(before, Sum) else before
            name = after.base if isinstance(after, Power) else after
            if not (isinstance(number, Number) and isinstance(name, Name) and number.unit.dimension):
                continue
            joined = re.search(rf"{re.escape(number.text)}(?<!\])(\S){re.escape(after.text)}(?!\w)", text)
            with suppress(InputError):
                if joined and units.parse(name.text).dimension == self.term_of(name).unit.dimension:
                    message = warning(
                        "unit-or-name",
                        "In “{text}”, {name} could be the unit or the input. For the unit write {number} [{unit}], "
                        "and for the input put spaces round {operator}.",
                        text=quoted(joined[0])[1:-1],
                        name=name.text,
                        number=number.numeral,
                        unit=f"{number.unit}{joined[1]}{after.text}",
                        operator=joined[1],
                    )
                    self.ambiguous_names.append(message)

    def _compile_dimensionless(self, node: Node, role: str, unit: Unit = ONE) -> Term:
        term = self.compile(node)
        if term.unit.dimension:
            raise InputError(
                f"{role} must be a plain number, but {quoted(node.text)} is {term.unit.in_words}. "
                f"Divide it by a quantity of its kind, such as 1 [{term.unit}]."
            )
        return self.convert(term, unit)

    def _power(self, base_node: Node, exponent_node: Node) -> Term:
        base, exponent = self.compile(base_node), self._compile_dimensionless(exponent_node, "An exponent")
        # The root of a sum of squares of percentages, or of angles, is in the same unit as they are.
        if not base.unit.dimension and not (exponent.is_fixed and exponent.typical == 2):
            return self._operation("^", [self.convert(base, ONE), exponent], ONE)
        if not exponent.is_fixed:
            raise InputError(
                f"{quoted(base_node.text)} is {base.unit.in_words}, so its exponent {quoted(exponent_node.text)} must "
                f"be exact and the same at every point. Or divide it by 1 [{base.unit}] first."
            )
        return self._operation("^", [base, exponent], base.unit**exponent.typical)

    def _call(self, function: str, nodes: list[Node]) -> Term:
        if function in SCALE_FUNCTIONS:
            return self._shift_to_scale(function, nodes[0])
        if function in ("min", "max", "atan2"):
            terms = [self.compile(node) for node in nodes]
            unit = self._common_unit(nodes, terms, f"compared in {function}")
            result, *others = (self.convert(term, unit) for term in terms)
            for other in others:
                result = self._operation(function, [result, other], units.parse("rad") if function == "atan2" else unit)
            return result
        if function in ("abs", "sqrt"):
            term = self.compile(nodes[0])
            if function == "abs":
                return self._operation(function, [term], term.unit)
            root = term.unit**0.5
            if any(power != int(power) for _, power in root.symbols):
                term = self.convert(term, units.simplified(term.unit) if root.dimension else ONE)
            return self._operation(function, [term], term.unit**0.5)
        radian = units.parse("rad")
        angle = radian if function in ("sin", "cos", "tan") else ONE
        argument = self._compile_dimensionless(nodes[0], f"The argument of {function}", angle)
        return self._operation(function, [argument], radian if function in ("asin", "acos", "atan") else ONE)

    def _shift_to_scale(self, function: str, node: Node) -> Term:
        term, target = self.compile(node), SCALE_FUNCTIONS[function]
        source = term.unit.temperature_scale
        if source is None:
            raise InputError(f"{function} needs a temperature, but {quoted(node.text)} is {term.unit.in_words}.")
        unit = units.parse(target)
        shift = self._constant(SHIFTS.get((source, target), 0.0), unit)
        shifted = self._operation("sum", [term, shift], unit, (term.unit.factor_to(unit), 1.0))
        return replace(shifted, from_absolute_zero=target == "K")


def is_thermodynamic(value: float, unit: Unit) -> bool:
    """Return whether a value is in kelvins, and too large to be a correction."""
    return unit.temperature_scale == "K" and value * unit.size > SURELY_THERMODYNAMIC


def _scale_priority(node: Node, term: Term) -> int:
    """Return a rank: the term with the highest gives a sum its temperature scale.

    A sum is on the scale of its temperature, not of a correction: 20 °C + 10 mK on °C, and 77 K + δt on K.
    """
    if term.from_absolute_zero or is_thermodynamic(term.typical, term.unit):
        return 6
    if is_difference_name(node.text):
        return 0
    if term.unit.temperature_scale == "K":
        return 3 if term.unit.size == 1 and term.typical > SMALL_DIFFERENCE else 1
    if term.is_blank:
        return 2
    return 5 if term.typical else 4


def unknown_name_error(name: str, known: Mapping[str, object]) -> InputError:
    hint = suggestion(name, known)
    if not hint and (name in units.BASE or name in units.DEFINED):
        hint = " If it is part of a unit, put the whole unit in brackets: 11.5e-6 [1/K]."
    return InputError(f"No input is named {name}. Add it to the inputs, or mend the spelling.{hint}")
