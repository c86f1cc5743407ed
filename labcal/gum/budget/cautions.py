"""Warnings about how a model uses its inputs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from labcal.gum.budget.inputs import Table
from labcal.gum.budget.model import Model
from labcal.gum.budget.notes import Notes
from labcal.gum.budget.propagation import NOTICEABLE_CHANGE, Propagation
from labcal.gum.formula import program
from labcal.gum.formula.derivatives import differentiate
from labcal.gum.formula.tokens import canonical
from labcal.gum.statistics import root_sum_square
from labcal.quantities import units

_ADDING = ("input", "constant", "sum")
_CORNERED = ("abs", "min", "max")


def check_unused(model: Model, table: Table, used_in_sizes: set[str], notes: Notes) -> None:
    for row, name in enumerate(table.names):
        # An exact constant that only a size refers to, such as a range, has done its job.
        if row not in model.used_rows and (canonical(name) not in used_in_sizes or table.u[row].any()):
            notes.warn("unused-input", f"No output depends on {name}, so it adds nothing to the uncertainty.")


def check_conversions(model: Model, table: Table, notes: Notes) -> None:
    for doubt in model.compiler.doubts:
        notes.warn("unit-or-name", f"{doubt} The model takes it as the input.")
    involved = [units.parse(table.units[row]) for row in model.used_rows] + [output.unit for output in model.outputs]
    if reason := units.mismatch(involved):
        is_converted = model.compiler.converts_turns and all(s.operation in _ADDING for s in model.steps.values())
        if not is_converted and not any(n.numeral == "π" or n.unit.symbol == "dB" for n in model.written_numbers()):
            notes.warn("unit-conversion", f"Check the model: {reason}, and nothing is converted unasked.")


def check_corners(model: Model, budgets: list[Propagation], values: Mapping[int, Any], notes: Notes) -> None:
    """abs, min and max have a corner that no derivative shows, however near to it the estimates lie."""
    corners = {index: step for index, step in model.steps.items() if step.operation in _CORNERED}
    if not corners:
        return
    table = budgets[0].table
    # The distance from each corner, as one more step after the model's own.
    gaps = {
        -index: program.Step("sum", step.arguments, (1.0, -1.0)[: len(step.arguments)])
        for index, step in corners.items()
    }
    distances = {index: program.apply(gap, [values[i] for i in gap.arguments]) for index, gap in gaps.items()}
    steps = program.needed({**model.steps, **gaps}, gaps)
    jets = differentiate(steps, {**values, **distances}, model.rows, list(gaps), table.u)
    doubts: dict[str, dict[int, Any]] = {}
    for (index, step), distance, jet in zip(corners.items(), distances.values(), jets, strict=True):
        if jet.inputs:
            u = root_sum_square(np.nan_to_num(jet.first).T)
            if (is_near := abs(distance) < 2 * u).any():
                doubts.setdefault(step.operation, {})[index] = u * is_near
    for function, errors in doubts.items():
        moved = program.carried(model.steps, values, errors)
        for output, budget in zip(model.outputs, budgets, strict=True):
            notes.warn(
                "nonlinear",
                f"The estimates lie at or near the corner of {function}(…), and the sensitivities hold on one side of "
                "it only. Check the result with Monte Carlo.",
                _would_show(moved.get(output.step, 0.0), budget),
            )


def _would_show(change: Any, budget: Propagation) -> Any:
    return np.hypot(budget.u, change) > (1 + NOTICEABLE_CHANGE) * budget.u


def check_higher_orders(model: Model, budget: Propagation, step: int, notes: Notes) -> None:
    """x³ and a·b·c at zero vanish at second order too. Moving such inputs by their u shows whether they matter."""
    table = budget.table
    silent = np.zeros(table.u.shape, dtype=bool)
    silent[budget.curved] = ~budget.contributes[budget.curved] & ~budget.bend.any(axis=1)
    silent &= (table.u > 0) & ~budget.singular
    if not silent.any():
        return
    without, moved = (
        program.run(model.steps, {key: table.estimate[row] + shift[row] for key, row in model.rows.items()})[step]
        for shift in (np.where(silent, 0.0, table.u), table.u)
    )
    change = abs(moved - without)
    notes.warn(
        "nonlinear",
        lambda point: (
            f"{budget.name} depends on {', '.join(table.names[row] for row in np.flatnonzero(silent[:, point]))} only "
            "beyond second order, which u leaves out. Use Monte Carlo."
        ),
        _would_show(change, budget) & (change > 1e-12 * abs(without)),
    )
