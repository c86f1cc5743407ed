"""Warnings about how a model uses its inputs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from labcal.gum.budget.inputs import InputTable
from labcal.gum.budget.model import Model
from labcal.gum.budget.point_warnings import NameList, PointWarnings
from labcal.gum.budget.propagation import NOTICEABLE_CHANGE, Propagation
from labcal.gum.formula import program
from labcal.gum.formula.derivatives import differentiate
from labcal.gum.formula.tokens import canonical_name
from labcal.gum.statistics import root_sum_square
from labcal.messages import Message, warning
from labcal.quantities import units

_ADDITIVE_OPERATIONS = ("input", "constant", "sum")
_FUNCTIONS_WITH_CORNER = ("abs", "min", "max")


def check_unused(model: Model, table: InputTable, used_in_fields: set[str], warnings: PointWarnings) -> None:
    """Warn of each input that no output depends on."""
    for row, name in enumerate(table.names):
        # An exact constant that only another field's formula uses, such as a range, is not unused.
        if row not in model.used_rows and (canonical_name(name) not in used_in_fields or table.u[row].any()):
            warnings.add(
                warning(
                    "unused-input", "No output depends on {name}, so it adds nothing to the uncertainty.", name=name
                )
            )


def check_conversions(model: Model, table: InputTable, warnings: PointWarnings) -> None:
    """Warn of a name that could be a unit, and of units that no factor converts, such as rpm beside rad/s."""
    for message in model.compiler.ambiguous_names:
        warnings.add(replace(message, text=f"{message} The model takes it as the input."))
    involved = [units.parse(table.units[row]) for row in model.used_rows] + [output.unit for output in model.outputs]
    if units.mismatch(involved):
        is_converted = model.compiler.converts_turns and all(
            s.operation in _ADDITIVE_OPERATIONS for s in model.steps.values()
        )
        if not is_converted and not any(n.numeral == "π" or n.unit.symbol == "dB" for n in model.written_numbers()):
            warnings.add(_conversion_warning(units.levels_in(involved)))


def _conversion_warning(levels: list[str]) -> Message:
    if len(levels) > 1:
        return warning(
            "unit-conversion",
            "Check the model: {levels: and } are levels above different references, and nothing is converted unasked.",
            reason="levels",
            levels=NameList(levels),
        )
    return warning(
        "unit-conversion",
        "Check the model: revolutions are counted, so an angle or an angular speed needs the factor 2 * pi, and "
        "nothing is converted unasked.",
        reason="revolutions",
    )


def check_corners(
    model: Model, propagations: list[Propagation], values: Mapping[int, Any], warnings: PointWarnings
) -> None:
    """Warn if the estimates are near the corner of abs, min or max, which no derivative shows."""
    corners = {index: step for index, step in model.steps.items() if step.operation in _FUNCTIONS_WITH_CORNER}
    if not corners:
        return
    table = propagations[0].table
    # The distance from each corner, as one more step after the model's own.
    gaps = {
        -index: program.Step("sum", step.arguments, (1.0, -1.0)[: len(step.arguments)])
        for index, step in corners.items()
    }
    distances = {index: program.apply(gap, [values[i] for i in gap.arguments]) for index, gap in gaps.items()}
    steps = program.needed_steps({**model.steps, **gaps}, gaps)
    jets = differentiate(steps, {**values, **distances}, model.rows, list(gaps), table.u)
    errors_by_function: dict[str, dict[int, Any]] = {}
    for (index, step), distance, jet in zip(corners.items(), distances.values(), jets, strict=True):
        if jet.inputs:
            u = root_sum_square(np.nan_to_num(jet.first).T)
            if (is_near := abs(distance) < 2 * u).any():
                errors_by_function.setdefault(step.operation, {})[index] = u * is_near
    for function, errors in errors_by_function.items():
        moved = program.propagate_errors(model.steps, values, errors)
        message = warning(
            "nonlinear",
            "The estimates lie at or near the corner of {function}(…), and the sensitivities hold on one side of "
            "it only. Check the result with Monte Carlo.",
            reason="corner",
            function=function,
        )
        for output, propagation in zip(model.outputs, propagations, strict=True):
            warnings.add(message, _is_noticeable(moved.get(output.step, 0.0), propagation))


def _is_noticeable(change: Any, propagation: Propagation) -> Any:
    """Return where a further contribution of `change` would make u noticeably larger."""
    return np.hypot(propagation.u, change) > (1 + NOTICEABLE_CHANGE) * propagation.u


def check_higher_orders(model: Model, propagation: Propagation, step: int, warnings: PointWarnings) -> None:
    """Warn of inputs that matter only beyond second order, as in x³ or a·b·c at zero.

    Moving such inputs by their u shows whether they matter.
    """
    table = propagation.table
    has_no_term = np.zeros(table.u.shape, dtype=bool)
    has_no_term[propagation.nonlinear_rows] = ~propagation.contributes[
        propagation.nonlinear_rows
    ] & ~propagation.second.any(axis=1)
    has_no_term &= (table.u > 0) & ~propagation.singular
    if not has_no_term.any():
        return
    without, moved = (
        program.run(model.steps, {key: table.estimate[row] + shift[row] for key, row in model.rows.items()})[step]
        for shift in (np.where(has_no_term, 0.0, table.u), table.u)
    )
    change = abs(moved - without)
    points = np.flatnonzero(_is_noticeable(change, propagation) & (change > 1e-12 * abs(without))).tolist()

    def higher_order_warning(*rows: int) -> Message:
        return warning(
            "nonlinear",
            "{name} depends on {inputs} only beyond second order, which u leaves out. Use Monte Carlo.",
            reason="higher-order",
            name=propagation.name,
            inputs=NameList(table.names[row] for row in rows),
        )

    warnings.add_each(higher_order_warning, ((point, tuple(np.flatnonzero(has_no_term[:, point]))) for point in points))
