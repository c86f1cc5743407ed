"""Calculates a stored document's result on a given day."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial
from typing import Any

from budgets.documents import Document
from budgets.documents.inputs import is_self_contained
from budgets.resolver.resolve import ResolvedBudget, Resolver
from labcal.gum import InputError, calculate
from labcal.gum.budget.document import MonteCarlo
from labcal.gum.budget.montecarlo.simulation import DEFAULT_TRIALS
from labcal.gum.schema import validate
from labcal.gum.version import VERSION
from labcal.lab.models import Lab

MAX_QUICK_DRAWS = 10_000_000
"""The most trials × inputs × points that a page waits for. A larger simulation runs as a job."""
SHORT_RUN_TRIALS = 20_000
"""The number of trials in a simulation that is cut short."""
MAX_LINKED_POINTS = 1_000

Result = dict[str, Any]


@dataclass
class BudgetEvaluation:
    """A stored document, resolved for one day and ready to be calculated.

    A self-contained document is calculated with all its points at once. Any other is resolved again at each point.
    """

    document: Document
    on: date = field(default_factory=Lab.today)

    def __post_init__(self) -> None:
        resolver, points = Resolver(self.document, self.on, examples=True), self.document.get("points")
        self.by_point = bool(points) and not is_self_contained(self.document)
        if not self.by_point:
            self.parts = [resolver.resolve()]
            if points is not None:
                self.parts[0].document["points"] = points
        elif len(points or ()) > MAX_LINKED_POINTS:
            raise InputError(f"A budget on stored standards has at most {MAX_LINKED_POINTS:,} points.", "points")
        else:
            self.parts = [
                _at_point(index, partial(resolver.resolve, point)) for index, point in enumerate(points or ())
            ]

    def part(self, point: int) -> ResolvedBudget:
        """Return the resolved document that holds the point, which is counted from 0."""
        return self.parts[point if self.by_point else 0]

    @property
    def documents(self) -> list[Document]:
        return [part.document for part in self.parts]

    @property
    def key(self) -> str:
        """Return a hash that is equal for two evaluations that must give the same result."""
        return hashlib.sha256(json.dumps([VERSION, self.documents], sort_keys=True).encode()).hexdigest()

    @cached_property
    def max_quick_trials(self) -> int:
        """Return the most trials that a page can wait for."""
        point_count = max(1, len(self.document.get("points") or ()))
        return MAX_QUICK_DRAWS // max(1, len(self.documents[0]["inputs"]) * point_count)

    @cached_property
    def is_long(self) -> bool:
        """Return whether the document asks for a simulation that is too long to wait for."""
        if "monte_carlo" not in self.document:
            return False
        trials = validate(MonteCarlo, self.document["monte_carlo"], ("monte_carlo",)).get("trials") or DEFAULT_TRIALS
        return trials == "adaptive" or trials > self.max_quick_trials

    @property
    def is_preliminary(self) -> bool:
        """Return whether the quick result's y and U may differ from those of the whole simulation."""
        return self.is_long and self.document.get("coverage") == "monte-carlo"

    def quick_result(self) -> Result:
        """Return the result without waiting. A long simulation is left out or, if U comes from it, cut short."""
        return self._calculate(self._shortened if self.is_long else dict)

    def _shortened(self, document: Document) -> Document:
        if not self.is_preliminary:
            return without_simulation(document)
        trials = max(100, min(SHORT_RUN_TRIALS, self.max_quick_trials))
        return document | {"monte_carlo": document["monte_carlo"] | {"trials": trials}}

    def _calculate(self, adapt: Callable[[Document], Document]) -> Result:
        if not self.by_point:
            return self.parts[0].calculate(adapt)
        return {"points": [_at_point(index, partial(part.calculate, adapt)) for index, part in enumerate(self.parts)]}


def calculate_all(documents: list[Document], by_point: bool, progress: Callable[[float], object]) -> Result:
    """Return the result of a BudgetEvaluation's documents, with every trial. `progress` gets the share done."""
    results: list[Result] = []

    def report(share: float) -> None:
        progress((len(results) + share) / len(documents))

    for document in documents:
        results.append(calculate("budget", document, progress=report))
    return {"points": results} if by_point else results[0]


def without_simulation(document: Document) -> Document:
    """Return the document without a Monte Carlo run that only validates the result. One that gives U stays."""
    if document.get("coverage") == "monte-carlo":
        return document
    return {field: value for field, value in document.items() if field != "monte_carlo"}


def check_document(document: Document) -> None:
    """Raise InputError unless the document can be calculated today."""
    BudgetEvaluation(document).quick_result()


def _at_point(index: int, work: Callable[[], Any]) -> Any:
    """Return what `work` returns. Its errors get the point's number, and its path if they have none."""
    try:
        return work()
    except InputError as error:
        prefix = f"Point {index + 1}: "
        raise InputError(
            [
                {"path": entry["path"] or f"points.{index}", "message": prefix + entry["message"]}
                for entry in error.errors
            ]
        ) from None
