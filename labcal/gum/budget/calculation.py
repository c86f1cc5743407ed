"""The calculation of one batch of points, from its inputs to its results."""

from itertools import combinations
from typing import Any

import numpy as np

from labcal.errors import InputError
from labcal.gum import limits
from labcal.gum.budget import model_checks, requirements
from labcal.gum.budget.batches import Batch, Fields
from labcal.gum.budget.correlations import read_groups
from labcal.gum.budget.inputs import InputEvaluator, InputTable
from labcal.gum.budget.model import Model
from labcal.gum.budget.montecarlo.simulation import Simulator
from labcal.gum.budget.montecarlo.summary import Summary
from labcal.gum.budget.point_warnings import PointWarnings
from labcal.gum.budget.propagation import Propagation, correlation
from labcal.gum.budget.report import Measurand, OutputReport
from labcal.gum.budget.temperature import check_scales
from labcal.gum.formula import derivatives
from labcal.gum.formula.tokens import canonical_name
from labcal.gum.formula.tree import Equation

# How many derivatives are held at a time. Points beyond that are calculated in further slices.
_MAX_DERIVATIVES_HELD = 500_000


class Calculation:
    """Creating one evaluates the inputs and the model. `results` then propagates the uncertainties."""

    def __init__(self, equations: list[Equation], batch: Batch, settings: Fields, simulator: Simulator | None) -> None:
        self.settings, self.simulator = settings, simulator
        self.warnings = PointWarnings([[] for _ in range(len(batch))])
        inputs = InputEvaluator(batch, self.warnings)
        self.table = inputs.run()
        self.model = Model(equations, batch, self.table)
        self.groups = read_groups(settings["correlations"], inputs)
        self.values, noise = self.model.evaluate(self.table)
        self.measurands = self._measurands(inputs, noise)
        self.second_order_rows = 0
        model_checks.check_unused(self.model, self.table, inputs.estimates.used_in_fields, self.warnings)
        model_checks.check_conversions(self.model, self.table, self.warnings)
        check_scales(
            self.model, batch, {key: self.table.estimate[row] for key, row in self.model.rows.items()}, self.warnings
        )

    def _measurands(self, inputs: InputEvaluator, noise: dict[int, Any]) -> list[Measurand]:
        count, estimates = self.table.count, inputs.estimates
        results = [self.values[output.step] + np.zeros(count) for output in self.model.outputs]
        for output, y in zip(self.model.outputs, results, strict=True):
            name = output.quantity.name
            if canonical_name(name) not in self.model.rows:
                estimates.declare(name, y, output.unit)
                estimates.scales[name] = self.model.compiler.names[canonical_name(name)].unit.temperature_scale
        return [
            Measurand(
                output,
                y,
                noise[output.step] + np.zeros(count),
                requirements.cmc_at_points(output.quantity, estimates, count),
                requirements.rule_at_points(output.quantity, estimates, count, self.warnings),
            )
            for output, y in zip(self.model.outputs, results, strict=True)
        ]

    def results(self) -> list[dict[str, Any]]:
        """Return the result at each point of the batch."""
        count = self.table.count
        total = largest = 0
        # A small model at one point is far below any limit, so it is not worth counting.
        if count > 1 or len(self.model.steps) > 200:
            total, largest = derivatives.count_second_derivatives(self.model.steps)
        if total * count > limits.SECOND_ORDER_WORK:
            raise InputError(
                f"The model multiplies so many inputs together that its second-order terms can be found for at most "
                f"{limits.SECOND_ORDER_WORK // total:,} points at a time. Split the points or the model.",
                "points" if count > 1 else "model",
            )
        slice_length = max(1, _MAX_DERIVATIVES_HELD // (max(largest, len(self.table.names), 1) * len(self.measurands)))
        slices = (slice(start, start + slice_length) for start in range(0, count, slice_length))
        return [result for points in slices for result in self._results_at(points)]

    def _results_at(self, points: slice) -> list[dict[str, Any]]:
        table, warnings, model = self.table[points], self.warnings[points], self.model
        groups = [group[points] for group in self.groups]
        values = {index: value[points] if np.ndim(value) else value for index, value in self.values.items()}
        input_scales = derivatives.magnitude(np.maximum(abs(table.estimate), table.u))
        output_steps = [output.step for output in model.outputs]
        jets = derivatives.differentiate(model.steps, values, model.rows, output_steps, input_scales)
        reports = []
        for measurand, jet in zip(self.measurands, jets, strict=True):
            name = measurand.output.quantity.name
            propagation = Propagation(name, jet, input_scales, table, groups, self.settings["order"])
            propagation.warn(warnings)
            model_checks.check_higher_orders(model, propagation, measurand.output.step, warnings)
            reports.append(OutputReport(measurand[points], propagation, self.settings, warnings))
            self._check(reports[-1], points.start)
        propagations = [report.propagation for report in reports]
        model_checks.check_corners(model, propagations, values, warnings)
        unused = set(range(len(table.names))) - model.used_rows
        entries = [
            report.entries(sorted(unused.union(report.propagation.rows)), summaries)
            for report, summaries in zip(reports, self._simulate(table, propagations, points.start), strict=True)
        ]
        correlations = [(f.name, g.name, correlation(f, g)) for f, g in combinations(propagations, 2)]
        return [
            {
                "outputs": list(outputs),
                "correlations": [{"between": [first, second], "r": r[point]} for first, second, r in correlations],
                "warnings": warnings.points[point],
            }
            for point, outputs in enumerate(zip(*entries, strict=True))
        ]

    def _check(self, report: OutputReport, first_point: int) -> None:
        """Raise InputError if an output's uncertainty cannot be calculated, or its table would be too long."""
        propagation = report.propagation
        if propagation.singular.any() and self.settings["coverage"] != "monte-carlo":
            point, row = np.argwhere(propagation.singular.T)[0]
            input_name = propagation.table.names[row]
            raise self.model.error_at(
                first_point + point,
                f"{propagation.name} has no finite slope with respect to {input_name} at the estimates, as at "
                "the root of zero, so its uncertainty cannot be propagated. Set the coverage to monte-carlo.",
            )
        if not (finite := np.isfinite(report.expanded)).all():
            raise self.model.error_at(
                first_point + int(finite.argmin()), f"The uncertainty of {propagation.name} is too large."
            )
        self.second_order_rows += int(np.count_nonzero(propagation.terms))
        if self.second_order_rows > limits.TABLE_ROWS:
            message = f"Second-order terms make over {limits.TABLE_ROWS:,} rows. Set order to 1, or split the points."
            raise InputError(message, "order")

    def _simulate(
        self, table: InputTable, propagations: list[Propagation], first_point: int
    ) -> list[list[Summary] | None]:
        """Return each output's simulation at each point, or None for each output if the budget asks for none."""
        if self.simulator is None:
            return [None] * len(propagations)
        by_point = []
        for point in range(table.count):
            try:
                by_point.append(self.simulator.run(self.model, propagations, point))
            except InputError as error:
                raise self.model.error_at(first_point + point, str(error)) from None
        return [list(summaries) for summaries in zip(*by_point, strict=True)]
