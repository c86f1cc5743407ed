"""The supporting budget's U at any point of a CMC."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import product
from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.claims.cells import Cell
from budgets.cmc.claims.quantities import FLOAT_NOISE, SIZE_DIGITS, conditions, converted, quantity_text
from budgets.cmc.models import Cmc
from budgets.cmc.review.device import BestDevice
from budgets.cmc.review.places import Places
from budgets.cmc.services.lookup import one_of, to_95_percent
from budgets.documents import Document
from budgets.models import Revision
from budgets.services.evaluating import TRIAL_RUN, without_simulation
from budgets.services.resolving import Resolved, Resolver, example_point
from budgets.services.splicing import output_names
from labcal.gum import InputError
from labcal.gum.formula.tokens import canonical
from labcal.lab.errors import error_text
from labcal.messages import Message, warning
from labcal.quantities.decimals import clean_decimal, exact_decimal
from labcal.quantities.formatting import decimal_text
from labcal.quantities.quantity import Quantity


@dataclass(frozen=True)
class Point:
    """x and both uncertainties are in the unit of the CMC's range."""

    cell: Cell
    x: Decimal
    parameters: dict[str, Quantity]
    claimed: Decimal
    computed: Decimal
    output: dict[str, Any] = field(repr=False)

    @property
    def ratio(self) -> Decimal:
        return self.computed / self.claimed

    @property
    def is_supported(self) -> bool:
        return self.ratio <= 1 + FLOAT_NOISE

    @property
    def stated_parameters(self) -> list[dict[str, str]]:
        return [
            {"name": name, "value": decimal_text(value.normalize()), "unit": unit}
            for name, (value, unit) in self.parameters.items()
        ]

    @property
    def place(self) -> str:
        return place_text(self.cell, self.x, self.parameters)


def place_text(cell: Cell, x: Decimal, parameters: dict[str, Quantity]) -> str:
    def words(value: Decimal, unit: str) -> str:
        shown = clean_decimal(value, 7)
        side = "" if shown == value else "just above " if value > shown else "just below "
        return side + quantity_text(shown, unit)

    return ", ".join([words(x, cell.range.unit), *(f"{name} {words(*value)}" for name, value in parameters.items())])


def _for_review(document: Document) -> Document:
    """A CMC never raises its own budget, and a simulation at every point must be short and repeatable."""
    document = without_simulation(document)
    if document.get("coverage") == "monte-carlo":
        document = document | {"monte_carlo": {"trials": TRIAL_RUN, "seed": 1}}
    outputs = [{key: output[key] for key in ("name", "unit") if key in output} for output in document["outputs"]]
    return document | {"outputs": outputs}


class Computation:
    """Raises InputError where nothing can be computed. What fails only at some points is gathered in `faults`."""

    def __init__(self, cmc: Cmc, revision: Revision, on: date) -> None:
        self.cmc, document = cmc, revision.document
        self.output = cmc.budget_output or output_names(document)[0]
        if canonical(self.output) not in map(canonical, output_names(document)):
            raise InputError(f"The budget has no output {self.output}. It has {', '.join(output_names(document))}.")
        self.resolver = Resolver(document, on, examples=True)
        self.device, self.places = BestDevice(document, cmc.best_device), Places(self.resolver, cmc.unit)
        self.budget_unit = example_point(document).unit or cmc.unit
        self.points: list[Point] = []
        self.faults: list[Message] = []
        self.blocks: dict[Message, None] = {}
        self.warnings: dict[Message, None] = {}
        self.results: dict[str, dict[str, Any]] = {}
        """By the resolved inputs, so that points with the same ones are calculated once."""

    def run(self) -> "Computation":
        for cell in self.cmc.cells:
            values = self.places.values(cell.range, is_matrix_cell=bool(self.cmc.matrix))
            if not values:
                self.faults.append(
                    warning(
                        "cmc-no-nominal-in-range", "No standard of the budget has a nominal in {range}.", range=cell
                    )
                )
            for x, setting in product(values, self.places.settings(cell)):
                try:
                    self.points.append(self._point(cell, x, setting))
                except (InputError, ValidationError) as error:
                    self.faults.append(
                        warning(
                            "cmc-point-not-calculated",
                            "At {point}: {error}",
                            point=place_text(cell, x, setting),
                            error=error_text(error),
                        )
                    )
        return self

    def _output(self, resolved: Resolved, **changes: Any) -> dict[str, Any]:
        outputs = resolved.calculate(lambda document: _for_review(document | changes))["outputs"]
        return next(each for each in outputs if canonical(each["name"]) == canonical(self.output))

    def _at_95_percent(self, resolved: Resolved) -> dict[str, Any]:
        output = self._output(resolved)
        return self._output(resolved, **changes) if (changes := to_95_percent(output)) else output

    def _point(self, cell: Cell, x: Decimal, parameters: dict[str, Quantity]) -> Point:
        # A budget never shifts a temperature, so it gets the point on the scale that it is written in.
        nominal = converted(x, self.cmc.unit, self.budget_unit)
        point = (x, self.cmc.unit) if nominal is None else (nominal, self.budget_unit)
        resolved = self.resolver.resolve(self.device.values({**parameters, "x": point}), *point, parameters)
        self.blocks |= dict.fromkeys(resolved.blocks)
        self.warnings |= dict.fromkeys(resolved.warnings)
        if (key := repr(resolved.document["inputs"])) not in self.results:
            self.results[key] = self._at_95_percent(resolved)
        output, claimed = self.results[key], cell.uncertainty(x, conditions(parameters))
        computed = SIZE_DIGITS.plus(exact_decimal(output["U"]) * one_of(output["unit"] or "", x, self.cmc))
        if min(claimed, computed) <= 0:
            raise InputError(f"The {'claim' if computed else 'budget'} gives no uncertainty there.")
        return Point(cell, x, parameters, claimed, computed, output)
