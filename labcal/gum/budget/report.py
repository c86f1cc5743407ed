"""One output's part of the result at each point: its figures, their rounding, and the statement of conformity."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from labcal.gum import rounding
from labcal.gum.budget.batches import Fields
from labcal.gum.budget.contributions import contribution_tables, finite_list
from labcal.gum.budget.coverage import Coverage, achieved_if_different
from labcal.gum.budget.model import CompiledOutput
from labcal.gum.budget.montecarlo.summary import Summary
from labcal.gum.budget.point_warnings import PointWarnings
from labcal.gum.budget.propagation import Propagation
from labcal.gum.conformity import Decision
from labcal.gum.formula.program import Array, without_noise
from labcal.messages import Message, warning
from labcal.quantities import units

OutputResult = dict[str, Any]


@dataclass
class Measurand:
    """An output's value at each point, with its float noise, its CMC and its decision rule."""

    output: CompiledOutput
    y: Array
    noise: Array
    cmcs: list[float | None]
    rules: list[Fields | None]

    def __getitem__(self, points: slice) -> "Measurand":
        return Measurand(self.output, self.y[points], self.noise[points], self.cmcs[points], self.rules[points])


class OutputReport:
    """Finds U from a propagated u, and builds the output's part of the result."""

    def __init__(
        self, measurand: Measurand, propagation: Propagation, settings: Fields, warnings: PointWarnings
    ) -> None:
        self.measurand, self.propagation, self.warnings = measurand, propagation, warnings
        self.name, self.unit = propagation.name, units.display(measurand.output.unit_text)
        self.rule, self.digits = settings["rounding"].get("rule") or "ea", settings["rounding"].get("digits") or 2
        self.coverage = Coverage(propagation, settings["coverage"], settings["probability"])
        self.expanded = self.coverage.k * propagation.u

    def entries(self, input_rows: list[int], summaries: list[Summary] | None) -> list[OutputResult]:
        """Return the output's part of the result at each point. `input_rows` are the inputs that its table lists."""
        measurand, propagation, output = self.measurand, self.propagation, self.measurand.output
        # Where u itself is down at the float's last digits, those digits are the measurement and must stay.
        noise = np.where((propagation.u > 20 * measurand.noise) | (propagation.u == 0), measurand.noise, 0.0)
        columns = (
            without_noise(measurand.y, noise).tolist(),
            propagation.u.tolist(),
            finite_list(propagation.dof),
            self.coverage.k.tolist(),
            self.expanded.tolist(),
            self.coverage.entries(),
            contribution_tables(propagation, input_rows, output.unit),
            measurand.cmcs,
        )
        entries = [
            {
                "name": self.name,
                "description": output.quantity.fields.get("description"),
                "unit": output.unit_text,
                "y": y,
                "u": u,
                "dof": dof,
                "k": k,
                "U": expanded,
                "coverage": coverage,
                "reported": None,
                "contributions": rows,
                "cmc": cmc,
                "conformity": None,
                "monte_carlo": None,
            }
            for y, u, dof, k, expanded, coverage, rows, cmc in zip(*columns, strict=True)
        ]
        for point, entry in enumerate(entries):
            summary = summaries[point] if summaries else None
            if summary:
                self._add_simulation(point, entry, summary)
            self._add_reported_figures(point, entry, summary if self.coverage.requested == "monte-carlo" else None)
        self._warn(entries)
        return entries

    def _warn(self, entries: list[OutputResult]) -> None:
        below_cmc = (
            (point, (self.name, f"{entry['U']:.3g}", f"{entry['cmc']:.3g}"))
            for point, entry in enumerate(entries)
            if entry["cmc"] and _is_below(entry["U"], entry["cmc"])
        )
        self.warnings.add_each(_below_cmc_warning, below_cmc)
        if exact_points := [point for point, entry in enumerate(entries) if not entry["u"]]:
            message = warning(
                "zero-uncertainty",
                "{name} has no uncertainty. Give its inputs their sizes, or check that they do not cancel.",
                name=self.name,
            )
            self.warnings.add(message, exact_points)

    def _add_simulation(self, point: int, entry: OutputResult, summary: Summary) -> None:
        is_linearised = not self.propagation.singular[:, point].any()
        entry["monte_carlo"] = summary.entry(
            entry["y"], entry["u"] if is_linearised else None, self.coverage.dof[point]
        )
        for message in summary.warnings(self.name):
            self.warnings.add(message, [point])
        if self.coverage.requested == "monte-carlo":
            half_width = summary.high / 2 - summary.low / 2
            entry |= {"u": summary.u, "U": half_width}
            if summary.u:
                entry |= {"y": summary.y, "k": half_width / summary.u}
            entry["coverage"]["achieved"] = None
        elif summary.u:
            low, high = ((entry["y"] + side * entry["U"] - summary.y) / summary.u for side in (-1, 1))
            achieved = float(summary.shape.below(high) - summary.shape.below(low))
            probability = entry["coverage"]["probability"]
            is_chance = probability and abs(achieved - probability) < 3 * math.sqrt(
                probability * (1 - probability) / summary.trials
            )
            entry["coverage"]["achieved"] = None if is_chance else achieved_if_different(achieved, probability)

    def _add_reported_figures(self, point: int, entry: OutputResult, simulated: Summary | None) -> None:
        """Add the rounded figures and the verdict. `simulated` is given if the coverage comes from Monte Carlo."""
        cmc = entry["cmc"]
        expanded = rounding.reported_uncertainty(entry["U"], cmc, self.rule, self.digits)
        y = rounding.reported_value(entry["y"], expanded)
        reported = entry["reported"] = {"y": f"{y:f}", "U": f"{expanded:f}", "k": rounding.reported_factor(entry["k"])}
        if simulated and simulated.is_asymmetric and entry["U"]:
            stretch = cmc / entry["U"] if cmc and _is_below(entry["U"], cmc) else 1.0
            ends = (entry["y"] + stretch * (end - entry["y"]) for end in (simulated.low, simulated.high))
            reported["low"], reported["high"] = (f"{end:f}" for end in rounding.reported_interval(*ends, expanded))  # type: ignore[call-arg]
        reported["statement"] = rounding.statement(reported, self.unit, entry["coverage"]["probability"])
        if rule := self.measurand.rules[point]:
            shape = simulated.shape if simulated and simulated.u and entry["U"] else self.coverage.shape(point)
            entry["conformity"] = Decision(rule, y, expanded, entry["k"] or 1.0, shape).result()


def _is_below(expanded: float, cmc: float) -> bool:
    """Return whether U is below the CMC by more than float noise. Only near misses need the slower decimals."""
    if expanded < cmc * (1 - 1e-9):
        return True
    return expanded < cmc and rounding.without_float_noise(expanded) < rounding.without_float_noise(cmc)


def _below_cmc_warning(name: str, expanded: str, cmc: str) -> Message:
    return warning(
        "below-cmc",
        "U({name}) is {U:.3g}, which is below the CMC of {cmc:.3g}. The CMC is reported. "
        "Check that the budget leaves nothing out.",
        name=name,
        U=float(expanded),
        cmc=float(cmc),
    )
