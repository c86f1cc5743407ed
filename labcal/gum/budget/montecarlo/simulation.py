"""Runs a budget's simulations: on every core, in bounded memory, for a fixed number of trials or until stable."""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

import numpy as np

from labcal.errors import InputError
from labcal.gum import limits
from labcal.gum.budget.montecarlo.sampler import Sampler
from labcal.gum.budget.montecarlo.summary import Summary, numerical_tolerance, sort_finite_trials, statistics
from labcal.gum.formula.program import Array, last_uses
from labcal.gum.statistics import root_sum_square

if TYPE_CHECKING:
    from labcal.gum.propagation.model import Model
    from labcal.gum.propagation.propagation import Propagation

DEFAULT_TRIALS = 1_000_000
# A budget is a pure function of its document, so one that names no seed still gives the same result every time.
DEFAULT_SEED = 1
_MAX_THREADS = 8


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MAX_THREADS)


class Simulator:
    """Simulates each point of a budget with the document's `monte_carlo` fields, and reports the progress."""

    def __init__(
        self, fields: dict[str, Any], probability: float, points: int, progress: Callable[[float], object] | None
    ) -> None:
        requested = fields.get("trials", DEFAULT_TRIALS)
        self.is_adaptive = requested == "adaptive"
        allowed = limits.TRIALS_OVER_ALL_POINTS // points
        self.trials = min(limits.ADAPTIVE_TRIALS, allowed) if self.is_adaptive else requested
        if self.trials > allowed:
            raise InputError(
                f"{points:,} points of {requested:,} trials are more than the limit of "
                f"{limits.TRIALS_OVER_ALL_POINTS:,} trials in all. Use at most {allowed:,} trials.",
                "monte_carlo.trials",
            )
        self.settings = {
            "seed": fields.get("seed", DEFAULT_SEED),
            "interval": fields.get("interval", "symmetric"),
            "probability": probability,
        }
        self.progress = progress or (lambda fraction: None)
        self.points, self.points_done = points, 0

    def run(self, model: "Model", propagations: list["Propagation"], point: int) -> list[Summary]:
        """Simulate one point, and return a summary for each output."""
        summaries: dict[int, Summary] = {}
        passes = self._passes(propagations, point)
        for number, (outputs, correlated) in enumerate(passes):
            sampler = Sampler(model, propagations[0].table, point, correlated, self.settings["seed"])
            done, share = (self.points_done + number / len(passes)) / self.points, 1 / (len(passes) * self.points)
            by_step = self._run_pass(
                sampler, {model.outputs[i].step: propagations[i].name for i in outputs}, done, share
            )
            summaries |= {output: by_step[model.outputs[output].step] for output in outputs}
        self.points_done += 1
        self.progress(self.points_done / self.points)
        return [summaries[output] for output in range(len(propagations))]

    def _passes(
        self, propagations: list["Propagation"], point: int
    ) -> list[tuple[list[int], list[tuple[list[int], Array]]]]:
        """Return each set of outputs that are simulated together, with their inputs' correlations.

        An unknown correlation is ±1, whichever is worse for the output. Outputs that do not fit in memory together
        are simulated in separate passes, on the same random numbers.
        """
        by_correlations: dict[bytes, tuple[list[int], list[tuple[list[int], Array]]]] = {}
        for output, propagation in enumerate(propagations):
            signs = np.where(propagation.first[:, point] < 0, -1.0, 1.0)
            correlated = [
                (g.rows, g.r[point % len(g.r)] + np.where(g.unknown, np.outer(signs[g.rows], signs[g.rows]), 0.0))
                for g in propagation.groups
            ]
            by_correlations.setdefault(b"".join(r.tobytes() for _, r in correlated), ([], correlated))[0].append(output)
        outputs_per_pass = limits.TRIALS // self.trials
        return [
            (outputs[start : start + outputs_per_pass], correlated)
            for outputs, correlated in by_correlations.values()
            for start in range(0, len(outputs), outputs_per_pass)
        ]

    def _run_pass(self, sampler: Sampler, names: dict[int, str], done: float, share: float) -> dict[int, Summary]:
        results = {step: np.empty(self.trials) for step in names}
        finished = last_uses(sampler.steps, names)
        blocks, threads = math.ceil(self.trials / sampler.block_size), thread_count()
        stability = _Stability(results, self.settings) if self.is_adaptive else None
        step, count = (threads if stability else blocks), None
        with ThreadPoolExecutor(threads) as pool:
            for first in range(0, blocks, step):
                batch = range(first, min(first + step, blocks))
                fills = pool.map(lambda block: sampler.fill(block, results, finished), batch)
                try:
                    for block, _ in zip(batch, fills, strict=True):
                        self.progress(done + share * block / blocks)
                except BaseException:
                    pool.shutdown(cancel_futures=True)
                    raise
                if stability and (count := stability.settled_within(min(batch.stop * sampler.block_size, self.trials))):
                    break
        summaries = {
            step: Summary.from_trials(
                trials[:count], names[step], self.settings, has_no_variance=sampler.has_no_variance
            )
            for step, trials in results.items()
        }
        for summary in summaries.values():
            summary.is_unsettled = self.is_adaptive and not count
        return summaries


class _Stability:
    """The adaptive procedure of JCGM 101, 7.9.4, to two significant digits of u."""

    def __init__(self, results: dict[int, Array], settings: dict[str, Any]) -> None:
        self.results, self.probability, self.interval = results, settings["probability"], settings["interval"]
        self.batch_size = max(10_000, math.ceil(round(100 / (1 - self.probability), 6)))
        self.batches = 0
        max_batches = len(next(iter(results.values()))) // self.batch_size
        self.figures = np.empty((len(results), 4, max_batches))

    def settled_within(self, available: int) -> int | None:
        """Return the number of trials after which every output was stable, or None if more than `available`."""
        while (end := (self.batches + 1) * self.batch_size) <= available:
            for figures, trials in zip(self.figures, self.results.values(), strict=True):
                ordered = sort_finite_trials(trials[end - self.batch_size : end])
                figures[:, self.batches] = (
                    statistics(ordered, self.probability, self.interval) if len(ordered) > 1 else np.nan
                )
            self.batches += 1
            if self.batches > 1 and all(_is_stable(figures[:, : self.batches]) for figures in self.figures):
                return end
        return None


def _is_stable(figures: Array) -> bool:
    """Return whether the batches agree. `figures` has a row each for y, u, low and high, and a column a batch."""
    batches = figures.shape[1]
    steps = figures - figures[:, :1]
    spread = root_sum_square(steps - steps.mean(axis=1, keepdims=True)) / math.sqrt(batches * (batches - 1))
    u = float(root_sum_square(figures[1])) / math.sqrt(batches)
    return math.isfinite(u) and bool((2 * spread <= numerical_tolerance(u)).all())
