"""A calibration's test point, and the example point at which a budget is shown."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from budgets.documents import Document, Fields
from budgets.documents.inputs import ValueAndUnit, evaluate_formula, read_fixed_quantity
from labcal.equipment.parameters import name_key
from labcal.errors import located, quoted
from labcal.gum import InputError
from labcal.quantities.conversion import convert_difference, temperature_scale
from labcal.quantities.decimals import EXACT
from labcal.quantities.formatting import decimal_text


class TestPoint(NamedTuple):
    """The nominal with its unit, and the secondary parameters by name."""

    nominal: Decimal | None
    unit: str | None
    parameters: dict[str, ValueAndUnit]

    def with_defaults(self, other: "TestPoint") -> "TestPoint":
        """Return this point, with the other's values wherever it has none."""
        nominal, unit, _ = other if self.nominal is None else self
        given = {name_key(name) for name in self.parameters}
        defaults = {name: value for name, value in other.parameters.items() if name_key(name) not in given}
        return TestPoint(nominal, unit, defaults | self.parameters)

    def value_of(self, name: str, unit: str | None) -> str:
        """Return the nominal or a parameter as a number in an input's unit."""
        parameters = {name_key(key): value for key, value in self.parameters.items()}
        value, point_unit = (
            (self.nominal, self.unit) if name == "nominal" else parameters.get(name_key(name), (None, None))
        )
        if value is None:
            raise InputError(f"The test point has no {name} for it to take. Give the test point one.")
        if not point_unit or point_unit == unit:
            return str(value)
        if temperature_scale(point_unit) != temperature_scale(unit or ""):
            raise InputError(
                f"The test point is in {point_unit}, and a temperature is never shifted. Give both one unit."
            )
        return decimal_text(convert_difference(Decimal(str(value)), point_unit, unit or "").normalize(EXACT))


def example_point(document: Document) -> TestPoint:
    """Return the document's example test point."""
    example = document.get("test_point", {})
    with located("test_point.nominal", "The example test point"):
        nominal, unit = _require_fixed_quantity(example["nominal"]) if example.get("nominal") else (None, None)
    with located("test_point.parameters", "The example test point"):
        return TestPoint(
            nominal, unit, {name: _require_fixed_quantity(text) for name, text in example.get("parameters", {}).items()}
        )


def linked_point(link: Fields, inputs: Iterable[Fields]) -> TestPoint:
    """Return the point that a `from_standard` link gives, as fixed quantities or as formulas over these inputs."""
    nominal, unit = evaluate_formula(link["nominal"], inputs) if link.get("nominal") else (None, None)
    return TestPoint(
        nominal, unit, {name: evaluate_formula(formula, inputs) for name, formula in link.get("parameters", {}).items()}
    )


def _require_fixed_quantity(text: str) -> ValueAndUnit:
    if quantity := read_fixed_quantity(text):
        return quantity
    raise InputError(f"Give a number with its unit, such as 10 V, not {quoted(text)}.")
