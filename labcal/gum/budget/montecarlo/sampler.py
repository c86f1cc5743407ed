"""Runs the trials of a model, one block at a time."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from labcal.gum.budget.montecarlo.copula import Copula
from labcal.gum.budget.montecarlo.marginals import Marginal
from labcal.gum.formula import program
from labcal.gum.formula.program import Array
from labcal.gum.formula.tokens import canonical_name

if TYPE_CHECKING:
    from labcal.gum.budget.inputs import InputTable
    from labcal.gum.budget.model import Model

_MAX_BLOCK_SIZE = 32_768
_VALUES_PER_THREAD = 1_000_000


class Sampler:
    """Runs the trials at one point.

    Each block has a random stream of its own, so the trials are the same whichever thread runs them. Inputs are drawn
    in the order of their names, so their order in the budget changes nothing either.
    """

    def __init__(
        self, model: "Model", table: "InputTable", point: int, correlated: list[tuple[list[int], Array]], seed: int
    ) -> None:
        self.seed, self.steps = seed, model.steps
        self.keys = [canonical_name(name) for name in table.names]
        self.estimate, self.u = table.estimate[:, point], table.u[:, point]
        self.marginals = {
            row: Marginal(
                table.labels[row][point][1], float(table.dof[row, point]), float(np.nan_to_num(table.beta[row, point]))
            )
            for row in sorted(model.used_rows, key=self.keys.__getitem__)
            if self.u[row] > 0
        }
        self.copulas: list[tuple[list[int], Copula]] = []
        self.independent = dict(self.marginals)
        for rows, r in sorted(correlated, key=lambda group: min(self.keys[row] for row in group[0])):
            drawn = [row for row in self.marginals if row in rows]
            if len(drawn) > 1:
                places = [rows.index(row) for row in drawn]
                self.copulas.append(
                    (drawn, Copula([self.independent.pop(row) for row in drawn], r[np.ix_(places, places)]))
                )
        self.block_size = min(_MAX_BLOCK_SIZE, max(256, _VALUES_PER_THREAD // len(self.steps)))

    @property
    def has_no_variance(self) -> bool:
        return any(marginal.is_student and marginal.dof <= 2 for marginal in self.marginals.values())

    def fill(self, block: int, results: dict[int, Array], finished: dict[int, list[int]]) -> None:
        """Write one block's trials into `results`, which is keyed by step. `finished` comes from `last_uses`."""
        start = block * self.block_size
        count = min(self.block_size, len(next(iter(results.values()))) - start)
        generator = np.random.Generator(np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=(block,))))
        values: dict[int, Any] = {}
        with np.errstate(all="ignore"):
            inputs = dict(zip(self.keys, self.estimate, strict=True)) | dict(self._draw(generator, count))
            for index, step in self.steps.items():
                is_input = step.operation == "input"
                values[index] = (
                    inputs.pop(step.detail) if is_input else program.apply(step, [values[i] for i in step.arguments])
                )
                for argument in finished[index]:
                    del values[argument]
        for index, trials in results.items():
            trials[start : start + count] = values[index]

    def _draw(self, generator: np.random.Generator, count: int) -> Iterator[tuple[str, Array]]:
        for row, marginal in self.independent.items():
            yield self.keys[row], marginal.draw(generator, count, self.estimate[row], self.u[row])
        for rows, copula in self.copulas:
            for row, deviations in zip(rows, copula.draw(generator, count), strict=True):
                yield self.keys[row], self.estimate[row] + self.u[row] * deviations
