"""Calculates the supporting budget's U at points across a CMC's range."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import product
from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.claims.cells import Cell
from budgets.cmc.claims.quantities import (
    FLOAT_NOISE,
    UNCERTAINTY_DIGITS,
    as_conditions,
    convert_if_same_kind,
    quantity_text,
)
from budgets.cmc.lookup import changes_for_95_percent, factor_to_cmc_unit
from budgets.cmc.models import Cmc
from budgets.cmc.review.device import BestDevice
from budgets.cmc.review.sampling import PointSampler
from budgets.documents import Document
from budgets.documents.points import example_point
from budgets.models import Revision
from budgets.resolver.evaluation import SHORT_RUN_TRIALS, without_simulation
from budgets.resolver.resolve import ResolvedBudget, Resolver
from budgets.resolver.splice import output_names
from labcal.gum import InputError
from labcal.gum.formula.tokens import canonical_name
from labcal.lab.core.errors import error_text
from labcal.messages import Message, warning
from labcal.quantities.decimals import clean_decimal, exact_decimal
from labcal.quantities.formatting import decimal_text
from labcal.quantities.quantity import Quantity


@dataclass(frozen=True)
class ReviewPoint:
    """The claimed U and the budget's U at one point. They and x are in the unit of the CMC's range."""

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
        """Return the point's parameters in the form that evidence stores."""
        return [
            {"name": name, "value": decimal_text(value.normalize()), "unit": unit}
            for name, (value, unit) in self.parameters.items()
        ]

    @property
    def place(self) -> str:
        """Return the point as text."""
        return point_text(self.cell, self.x, self.parameters)


def point_text(cell: Cell, x: Decimal, parameters: dict[str, Quantity]) -> str:
    """Return a point as text, such as `just above 10 V, frequency 1 kHz`."""
    texts = [f"{name} {_value_text(value, unit)}" for name, (value, unit) in parameters.items()]
    return ", ".join([_value_text(x, cell.range.unit), *texts])


def _value_text(value: Decimal, unit: str) -> str:
    rounded = clean_decimal(value, 7)
    text = quantity_text(rounded, unit)
    if value == rounded:
        return text
    return f"just above {text}" if value > rounded else f"just below {text}"


def _for_review(document: Document) -> Document:
    """Return the document with no CMC or tolerance on its outputs, and with at most a short, repeatable simulation.

    A CMC must never raise its own budget's U, and the budget is calculated at many points.
    """
    document = without_simulation(document)
    if document.get("coverage") == "monte-carlo":
        document = document | {"monte_carlo": {"trials": SHORT_RUN_TRIALS, "seed": 1}}
    outputs = [{key: output[key] for key in ("name", "unit") if key in output} for output in document["outputs"]]
    return document | {"outputs": outputs}


class Computation:
    """The budget's U across a CMC's range.

    The constructor raises InputError if nothing can be calculated. A failure at some points only is listed in
    `failures`.
    """

    def __init__(self, cmc: Cmc, revision: Revision, on: date) -> None:
        self.cmc, document = cmc, revision.document
        self.output = cmc.budget_output or output_names(document)[0]
        if canonical_name(self.output) not in map(canonical_name, output_names(document)):
            raise InputError(f"The budget has no output {self.output}. It has {', '.join(output_names(document))}.")
        self.resolver = Resolver(document, on, examples=True)
        self.device, self.sampler = BestDevice(document, cmc.best_device), PointSampler(self.resolver, cmc.unit)
        self.budget_unit = example_point(document).unit or cmc.unit
        self.points: list[ReviewPoint] = []
        self.failures: list[Message] = []
        # These two are dicts in order to drop repeats and keep the order.
        self.blockers: dict[Message, None] = {}
        self.warnings: dict[Message, None] = {}
        self.results: dict[str, dict[str, Any]] = {}
        """The output for each set of resolved inputs, so that points with the same ones are calculated once."""

    def run(self) -> "Computation":
        """Calculate every sampled point, and return this object."""
        for cell in self.cmc.cells:
            values = self.sampler.values(cell.range, is_matrix_cell=bool(self.cmc.matrix))
            if not values:
                self.failures.append(
                    warning(
                        "cmc-no-nominal-in-range", "No standard of the budget has a nominal in {range}.", range=cell
                    )
                )
            for x, setting in product(values, self.sampler.settings(cell)):
                try:
                    self.points.append(self._point(cell, x, setting))
                except (InputError, ValidationError) as error:
                    self.failures.append(
                        warning(
                            "cmc-point-not-calculated",
                            "At {point}: {error}",
                            point=point_text(cell, x, setting),
                            error=error_text(error),
                        )
                    )
        return self

    def _output(self, resolved: ResolvedBudget, **changes: Any) -> dict[str, Any]:
        outputs = resolved.calculate(lambda document: _for_review(document | changes))["outputs"]
        return next(output for output in outputs if canonical_name(output["name"]) == canonical_name(self.output))

    def _at_95_percent(self, resolved: ResolvedBudget) -> dict[str, Any]:
        output = self._output(resolved)
        return self._output(resolved, **changes) if (changes := changes_for_95_percent(output)) else output

    def _point(self, cell: Cell, x: Decimal, parameters: dict[str, Quantity]) -> ReviewPoint:
        # A budget never shifts a temperature, so it gets the point on the scale that it is written in.
        nominal = convert_if_same_kind(x, self.cmc.unit, self.budget_unit)
        point = (x, self.cmc.unit) if nominal is None else (nominal, self.budget_unit)
        resolved = self.resolver.resolve(self.device.values({**parameters, "x": point}), *point, parameters)
        self.blockers |= dict.fromkeys(resolved.blockers)
        self.warnings |= dict.fromkeys(resolved.warnings)
        if (key := repr(resolved.document["inputs"])) not in self.results:
            self.results[key] = self._at_95_percent(resolved)
        output, claimed = self.results[key], cell.uncertainty(x, as_conditions(parameters))
        computed = UNCERTAINTY_DIGITS.plus(
            exact_decimal(output["U"]) * factor_to_cmc_unit(output["unit"] or "", x, self.cmc)
        )
        if min(claimed, computed) <= 0:
            raise InputError(f"The {'claim' if computed else 'budget'} gives no uncertainty there.")
        return ReviewPoint(cell, x, parameters, claimed, computed, output)
