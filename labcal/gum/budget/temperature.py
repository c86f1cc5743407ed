"""The warning for a model that looks as if it needed kelvin(), celsius() or fahrenheit()."""

from typing import Any, NamedTuple

import numpy as np

from labcal.gum.budget.batches import Batch
from labcal.gum.budget.model import Model
from labcal.gum.budget.point_warnings import PointWarnings
from labcal.gum.formula import program
from labcal.gum.formula.compiler import SCALE_FUNCTIONS, SMALL_DIFFERENCE, SURELY_THERMODYNAMIC
from labcal.gum.formula.tokens import canonical_name, is_difference_name
from labcal.gum.formula.tree import Brackets, Call, Name, Node, Number, Power, Product, Sum, names_in
from labcal.messages import Message, warning
from labcal.quantities.units import Unit

_OFFSET_SCALES = ("°C", "°F")
_FUNCTION_OF = {scale: function for function, scale in SCALE_FUNCTIONS.items()}


class ScaleContent(NamedTuple):
    """Which temperature scales went into a value, at each point.

    `weights` says, for each scale, how far the value would move if that scale's zero did: 1 for a temperature or a
    mean of several, 0 for a difference. An input named as a difference, such as Δt, is weighed apart, under Δ°C or
    Δ°F. `nonzero` says where an estimate on that scale, other than 0, went into it.
    """

    weights: dict[str, Any]
    nonzero: dict[str, Any]

    def is_on(self, scale: str) -> Any:
        """Return where the value is a temperature on this scale, and not a difference."""
        return abs(self.weights.get(scale, 0.0)) > 0.5

    def holds_a_value_in(self, scale: str) -> Any:
        """Return where the value is a temperature on this scale, or a named difference in its unit."""
        return self.is_on(scale if scale in self.weights else f"Δ{scale}")


def check_scales(model: Model, batch: Batch, estimates: dict[str, Any], warnings: PointWarnings) -> None:
    """Warn wherever the model treats a value in °C or °F as if it were on another scale."""
    units = [term.unit for term in model.compiler.terms.values()] + [output.unit for output in model.outputs]
    if any(unit.temperature_scale in _OFFSET_SCALES for unit in units):
        with np.errstate(all="ignore"):
            _ScaleChecker(model, batch, estimates, warnings).run()


class _ScaleChecker:
    """Walks each equation's tree, finds the ScaleContent of every node, and warns on the way."""

    def __init__(self, model: Model, batch: Batch, estimates: dict[str, Any], warnings: PointWarnings) -> None:
        self.model, self.warnings, self.count = model, warnings, len(batch)
        self.values = program.run(model.compiler.steps, estimates)
        self.names: dict[str, ScaleContent] = {}
        self.contents: dict[int, ScaleContent] = {}
        for quantity in batch.inputs:
            key = canonical_name(quantity.name)
            self.names[key] = _leaf(estimates[key], model.compiler.names[key].unit, key, quantity.has_estimate)

    def run(self) -> None:
        for equation in self.model.equations:
            self.equation = equation.name
            self.names[canonical_name(equation.name)] = self.content(equation.formula)
        for output in self.model.outputs:
            self.equation, target = output.quantity.name, output.unit.temperature_scale
            output_content = self.names[canonical_name(self.equation)]
            # Beside a value in °C, a small one in kelvins is a correction.
            offset_scales = [scale for scale in _OFFSET_SCALES if scale in output_content.weights]
            for scale in offset_scales or ["K"]:
                if target and scale != target:
                    message = warning(
                        "temperature-scale",
                        "The equation for {name} gives a temperature in {scale}, but its unit is {unit}. "
                        "No temperature is shifted unasked. Put {function}(…) round it.",
                        reason="output-unit",
                        name=self.equation,
                        scale=scale,
                        unit=output.unit,
                        function=_FUNCTION_OF[target],
                    )
                    self.warn(output_content.is_on(scale), message)

    def warn(self, where: Any, message: Message) -> None:
        if np.any(where):
            self.warnings.add(message, np.broadcast_to(where, self.count))

    def value(self, node: Node) -> tuple[Any, Unit]:
        term = self.model.compiler.term_of(node)
        return self.values[term.step], term.unit

    def content(self, node: Node) -> ScaleContent:
        if id(node) not in self.contents:
            self.contents[id(node)] = self.find_content(node)
        return self.contents[id(node)]

    def find_content(self, node: Node) -> ScaleContent:
        match node:
            case Name(name):
                return self.names[canonical_name(name)]
            case Number(_, _, value, unit):
                return _leaf(np.float64(value), unit, "", True)
            case Brackets(_, inner):
                return self.content(inner)
            case Sum(_, terms):
                return self.cancel_difference(node, terms, self.sum([(float(sign), term) for sign, term in terms]))
            case Product(_, factors):
                return self.product(node, factors)
            case Power(_, base, exponent):
                self.check_divisor(base, self.value(exponent)[0] < 0)
                return self.combine({}, [self.content(base), self.content(exponent)])
            case Call(_, "min" | "max" | "abs", arguments):
                return self.sum([(1 / len(arguments), argument) for argument in arguments])
        assert isinstance(node, Call)
        parts = [self.content(argument) for argument in node.arguments]
        if scale := SCALE_FUNCTIONS.get(node.function):
            source, content = self.value(node.arguments[0])[1].temperature_scale, parts[0]
            # 0 °C + 77 K could be on either scale. A call that then changes nothing has probably been misread.
            for other in _OFFSET_SCALES:
                if source == scale and other in content.nonzero:
                    is_ambiguous = content.is_on("K") & np.logical_not(content.nonzero[other])
                    message = warning(
                        "temperature-scale",
                        "The equation for {name} takes {text} to be in {scale}. No temperature is shifted unasked. "
                        "Give the temperature a value, and its corrections in K.",
                        reason="assumed-scale",
                        name=self.equation,
                        text=node.arguments[0].text,
                        scale=source,
                    )
                    self.warn(is_ambiguous, message)
            return ScaleContent({scale: 1.0}, {scale: True})
        return self.combine({}, parts)

    def sum(self, terms: list[tuple[float, Node]]) -> ScaleContent:
        parts = [self.content(node) for _, node in terms]
        weights: dict[str, Any] = {}
        is_thermodynamic: Any = False
        for (sign, node), part in zip(terms, parts, strict=True):
            value, unit = self.value(node)
            if unit.temperature_scale == "K":
                is_thermodynamic = is_thermodynamic | (abs(value) * unit.size > SURELY_THERMODYNAMIC)
            for scale, weight in part.weights.items():
                weights[scale] = weights.get(scale, 0.0) + sign * weight
        content = self.combine(weights, parts)
        for scale in _OFFSET_SCALES:
            message = warning(
                "temperature-scale",
                "The equation for {name} adds a value in {scale} to one above {kelvins} K. "
                "No temperature is shifted unasked. Use kelvin(…), or give a correction in K.",
                reason="sum",
                name=self.equation,
                scale=scale,
                kelvins=SURELY_THERMODYNAMIC,
            )
            self.warn(is_thermodynamic & content.holds_a_value_in(scale), message)
        return content

    def cancel_difference(self, node: Node, terms: list[tuple[int, Node]], content: ScaleContent) -> ScaleContent:
        """Return the content of a sum. Temperatures that are subtracted are a difference, with any corrections."""
        value, unit = self.value(node)
        scale = unit.temperature_scale
        signs = {sign for sign, term in terms if self.value(term)[1] == unit and not is_difference_name(term.text)}
        if scale is None:
            return ScaleContent({}, content.nonzero)
        if scale not in content.weights or len(signs) < 2:
            return content
        large = [sign * self.weight_if_large(term, scale) for sign, term in terms]
        cancel = (sum(large) == 0) & (sum(map(abs, large)) > 0)
        weight = np.where(cancel | (abs(value) * unit.size < SMALL_DIFFERENCE), 0.0, content.weights[scale])
        return ScaleContent(content.weights | {scale: weight}, content.nonzero)

    def weight_if_large(self, node: Node, scale: str) -> Any:
        value, unit = self.value(node)
        return self.content(node).weights.get(scale, 0.0) * (abs(value) * unit.size >= SMALL_DIFFERENCE)

    def product(self, node: Node, factors: list[tuple[str, Node]]) -> ScaleContent:
        parts = [self.content(factor) for _, factor in factors]
        multiple: Any = 1.0
        for (operator, factor), part in zip(factors, parts, strict=True):
            if operator == "/":
                self.check_divisor(factor, True)
            if not part.weights:
                value, unit = self.value(factor)
                multiple = multiple * (value * unit.size) ** (1 if operator == "*" else -1)
        carriers = [
            part for (operator, _), part in zip(factors, parts, strict=True) if part.weights and operator == "*"
        ]
        # R * t is no temperature, but dividing by it is still dividing by one.
        multiple = multiple if self.value(node)[1].temperature_scale else 1.0
        return self.combine(
            {scale: multiple * weight for part in carriers for scale, weight in part.weights.items()}, parts
        )

    def check_divisor(self, node: Node, where: Any) -> None:
        """Warn if the divisor holds a value in °C or °F, whose zero is not absolute."""
        match node:
            case Brackets(_, inner) | Call(_, "sqrt", [inner]):
                self.check_divisor(inner, where)
                return
            case Power(_, base, exponent):
                self.check_divisor(base, where & (self.value(exponent)[0] > 0))
                return
            case Product(_, factors):
                for operator, factor in factors:
                    if operator == "*" and isinstance(factor, Power | Call):
                        self.check_divisor(factor, where)
        # t / 1 °C only makes a plain number.
        if not names_in(node) and self.value(node)[0] == 1:
            return
        for scale in _OFFSET_SCALES:
            if dict(self.value(node)[1].symbols).get(scale, 0) > 0:
                message = warning(
                    "temperature-scale",
                    "The equation for {name} divides by {text}, which holds a value in {scale}. No temperature is "
                    "shifted unasked. For a temperature from absolute zero, use kelvin(…); give a difference in K.",
                    reason="division",
                    name=self.equation,
                    text=node.text,
                    scale=scale,
                )
                self.warn(where & self.content(node).holds_a_value_in(scale), message)

    def combine(self, weights: dict[str, Any], parts: list[ScaleContent]) -> ScaleContent:
        """Return the content with these weights that the parts make. Warn if they mix °C and °F."""
        nonzero: dict[str, Any] = {}
        for part in parts:
            for scale, where in part.nonzero.items():
                nonzero[scale] = nonzero.get(scale, False) | where
        both = nonzero.get("°C", False) & nonzero.get("°F", False)
        message = warning(
            "temperature-scale",
            "The equation for {name} mixes values in °C and °F. No temperature is shifted unasked. "
            "Bring them to one scale with celsius(…) or fahrenheit(…).",
            reason="mixed-scales",
            name=self.equation,
        )
        self.warn(both, message)
        return ScaleContent(weights, nonzero)


def _leaf(value: Any, unit: Unit, name: str, has_estimate: bool) -> ScaleContent:
    """Return the content of an input or a number, judged by its unit, its magnitude and its name."""
    scale = unit.temperature_scale
    if scale is None:
        return ScaleContent({}, {})
    if scale == "K":
        is_temperature = (value * unit.size > SURELY_THERMODYNAMIC) | (
            (value > SMALL_DIFFERENCE) & (unit.size == 1) & (name[:1] not in "δΔd")
        )
    elif is_difference_name(name):
        return ScaleContent({f"Δ{scale}": (value != 0) * 1.0} if np.any(value) else {}, {scale: value != 0})
    else:
        # The ice point is a temperature; a correction whose estimate is zero is not.
        is_temperature = (value != 0) | (has_estimate and not name.startswith("d"))
    return ScaleContent({scale: is_temperature * 1.0} if np.any(is_temperature) else {}, {scale: value != 0})
