"""The calculation of an uncertainty budget, from its document to its result.

`batches` groups the points, and `calculation` takes each batch through these modules: `inputs` (each input's estimate
and u), `model` (the value of each output), `propagation` (its u), `coverage` (its k) and `report` (its part of the
result, with rounding and conformity).
"""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import numpy as np

from labcal.gum.budget.batches import split_into_batches
from labcal.gum.budget.calculation import Calculation
from labcal.gum.budget.coverage import DEFAULT_PROBABILITY
from labcal.gum.budget.document import Budget
from labcal.gum.budget.montecarlo.simulation import Simulator
from labcal.gum.formula.grammar import parse_model
from labcal.gum.schema import validate, without_nulls

_DEFAULTS: dict[str, Any] = {
    "inputs": [],
    "correlations": [],
    "order": "auto",
    "coverage": "auto",
    "probability": None,
    "rounding": {},
}
_collector_lock = threading.Lock()


def calculate(document: dict[str, Any], progress: Callable[[float], object] | None) -> dict[str, Any]:
    """Return the result of a budget document, or `{"points": [...]}` with one result for each of its points."""
    settings: dict[str, Any] = _DEFAULTS | without_nulls(validate(Budget, document))
    equations = parse_model(settings["model"])
    points = settings.get("points")
    batches = split_into_batches(settings["inputs"], settings.get("outputs") or [{"name": equations[-1].name}], points)
    results: list[Any] = [None] * (len(points) if points else 1)
    simulator = None
    if "monte_carlo" in settings or settings["coverage"] == "monte-carlo":
        probability = settings["probability"] or DEFAULT_PROBABILITY
        simulator = Simulator(without_nulls(settings.get("monte_carlo")), probability, len(results), progress)
    # Arrays hold cells that do not apply, such as 0/0 where u is zero. Whatever is used is checked to be finite.
    with np.errstate(all="ignore"), _collector_paused() if simulator is None else nullcontext():
        calculations = [Calculation(equations, batch, settings, simulator) for batch in batches]
        for batch, calculation in zip(batches, calculations, strict=True):
            for position, result in zip(batch.point_positions or [0], calculation.results(), strict=True):
                results[position] = result
    return results[0] if points is None else {"points": results}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Switch the garbage collector off, unless another thread has already done so here.

    A result has no cycles, yet building one of many points starts passes over every object in the process. The flag
    belongs to the process, so only the thread that holds the lock reads and restores it. The others do not wait, and
    do not prolong the pause: on a busy server it would never end.
    """
    if not _collector_lock.acquire(blocking=False):
        yield
        return
    was_enabled = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if was_enabled:
            gc.enable()
        _collector_lock.release()
