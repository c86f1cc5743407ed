"""A calibration's test point, and the example of one that a budget is shown at."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from budgets.documents import Document, Fields
from budgets.documents.inputs import Quantity, estimate, fixed_quantity
from labcal.equipment.parameters import folded
from labcal.errors import located, quoted
from labcal.gum import InputError
from labcal.quantities import units
from labcal.quantities.conversion import temperature_scale


class TestPoint(NamedTuple):
    nominal: Decimal | None
    unit: str | None
    parameters: dict[str, Quantity]

    def over(self, other: "TestPoint") -> "TestPoint":
        """This point, with the other's values wherever it has none."""
        nominal, unit, _ = other if self.nominal is None else self
        own = {folded(name) for name in self.parameters}
        rest = {name: value for name, value in other.parameters.items() if folded(name) not in own}
        return TestPoint(nominal, unit, rest | self.parameters)

    def value_of(self, name: str, unit: str | None) -> str:
        """The nominal or a parameter, in an input's unit."""
        known = {folded(key): value for key, value in self.parameters.items()}
        value, own = (self.nominal, self.unit) if name == "nominal" else known.get(folded(name), (None, None))
        if value is None:
            raise InputError(f"The test point has no {name} for it to take. Give the test point one.")
        if not own or own == unit:
            return str(value)
        if temperature_scale(own) != temperature_scale(unit or ""):
            raise InputError(f"The test point is in {own}, and a temperature is never shifted. Give both one unit.")
        # Certificates store this text in their documents, so its digits stay those of the float.
        return f"{float(value) * units.factor(own, unit):.15g}"


def example_point(document: Document) -> TestPoint:
    stated = document.get("test_point", {})
    with located("test_point.nominal", "The example test point"):
        nominal, unit = _fixed(stated["nominal"]) if stated.get("nominal") else (None, None)
    with located("test_point.parameters", "The example test point"):
        return TestPoint(nominal, unit, {name: _fixed(size) for name, size in stated.get("parameters", {}).items()})


def stated_point(link: Fields, inputs: Iterable[Fields]) -> TestPoint:
    """What a `from_standard` says of the point: fixed sizes, or formulas over these inputs."""
    nominal, unit = estimate(link["nominal"], inputs) if link.get("nominal") else (None, None)
    return TestPoint(nominal, unit, {name: estimate(size, inputs) for name, size in link.get("parameters", {}).items()})


def _fixed(text: str) -> Quantity:
    if found := fixed_quantity(text):
        return found
    raise InputError(f"Give a number with its unit, such as 10 V, not {quoted(text)}.")
