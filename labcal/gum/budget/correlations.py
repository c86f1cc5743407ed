"""Correlations between inputs (EA-4/02 annex D), gathered into groups that are independent of one another."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from labcal.errors import InputError, located, suggestion
from labcal.gum import limits
from labcal.gum.budget.inputs import InputEvaluator
from labcal.gum.formula.program import Array
from labcal.gum.formula.tokens import canonical_name
from labcal.gum.statistics import root_sum_square

Pairs = dict[tuple[int, int], tuple[float | str, int]]


@dataclass
class CorrelatedGroup:
    """Inputs that are correlated with one another, directly or through others.

    `r[point, i, k]` is for the inputs `rows[i]` and `rows[k]`; it has one point if all points have the same. `unknown`
    marks the pairs that take the worst case, and `linked` all that are correlated in any way.
    """

    rows: list[int]
    r: Array
    unknown: Any
    linked: Any
    is_observed: bool

    def __getitem__(self, points: slice) -> "CorrelatedGroup":
        return self if len(self.r) == 1 else replace(self, r=self.r[points])

    def covariance(self, first: Array, second: Array) -> Array:
        """Return Σ a_i·b_k·r_ik for two sets of contributions, with the worst case where r is unknown."""
        a, b = first[self.rows].T[:, None, :], second[self.rows].T[:, :, None]
        total = a @ self.r @ b
        if self.unknown.any():
            total += abs(a) @ self.unknown @ abs(b)
        return total[:, 0, 0]


def read_groups(correlations: list[dict[str, Any]], inputs: InputEvaluator) -> list[CorrelatedGroup]:
    """Return the groups that a document's `correlations` make. Raise InputError if they cannot all hold."""
    pairs = _pairs(correlations, inputs.table.names)
    worst_cases = _connected_rows([pair for pair, (r, _) in pairs.items() if r == "unknown"])
    for members in worst_cases:
        for pair in combinations(members, 2):
            pairs.setdefault(pair, ("unknown", 0))
    pairs = {pair: entry for pair, entry in pairs.items() if entry[0] != 0}
    return [_group(rows, pairs, inputs) for rows in _connected_rows(list(pairs))]


def _pairs(correlations: list[dict[str, Any]], names: list[str]) -> Pairs:
    """Return r for each pair of input rows, with the position in the document of the entry that gives it."""
    rows = {canonical_name(name): row for row, name in enumerate(names)}
    if sum(len(entry["between"]) ** 2 for entry in correlations) > 4 * limits.INPUTS**2:
        raise InputError("The correlations list the same pairs many times over. List each once.", "correlations")
    pairs: Pairs = {}
    for position, entry in enumerate(correlations):
        with located(f"correlations.{position}.between", f"Correlation {position + 1}"):
            for name in entry["between"]:
                if canonical_name(name) not in rows:
                    raise InputError(f"No input is named {name}.{suggestion(name, names)}")
            members = sorted(rows[canonical_name(name)] for name in entry["between"])
            if len(set(members)) < max(2, len(members)):
                raise InputError(f"List two or more different inputs, not [{', '.join(entry['between'])}].")
        for pair in combinations(members, 2):
            if pairs.setdefault(pair, (entry["r"], position))[0] != entry["r"]:
                message = f"The correlation between {names[pair[0]]} and {names[pair[1]]} is given twice. Keep one."
                raise InputError(message, f"correlations.{position}.r")
    return pairs


def _connected_rows(pairs: list[tuple[int, int]]) -> list[list[int]]:
    """Return the sets of rows that the pairs link together, each as a sorted list."""
    group_of: dict[int, set[int]] = {}
    for first, second in pairs:
        group, other = group_of.setdefault(first, {first}), group_of.setdefault(second, {second})
        if group is not other:
            group |= other
            group_of.update(dict.fromkeys(other, group))
    return sorted(sorted(group) for group in {id(group): group for group in group_of.values()}.values())


def _group(rows: list[int], pairs: Pairs, inputs: InputEvaluator) -> CorrelatedGroup:
    place = {row: position for position, row in enumerate(rows)}
    group_pairs = {pair: entry for pair, entry in pairs.items() if pair[0] in place}
    observed = [r == "observed" for r, _ in group_pairs.values()]
    r = np.tile(np.eye(len(rows)), (inputs.table.count if any(observed) else 1, 1, 1))
    unknown, linked = np.zeros((2, len(rows), len(rows)))
    directions: dict[int, list[Array | None]] = {}
    for pair, (value, position) in group_pairs.items():
        i, k = place[pair[0]], place[pair[1]]
        linked[i, k] = linked[k, i] = 1
        if value == "unknown":
            unknown[i, k] = unknown[k, i] = 1
        else:
            r[:, i, k] = r[:, k, i] = (
                _observed_correlation(pair, position, inputs, directions) if value == "observed" else value
            )
    # An unknown r can be whatever the others need, so of each set of such inputs one is enough to test the rest.
    tested = np.flatnonzero(~np.tril(unknown).any(axis=1))
    if np.linalg.eigvalsh(r[:, tested[:, None], tested]).min() < -1e-10:
        names = ", ".join(inputs.table.names[row] for row in rows)
        raise InputError(
            f"The correlations between {names} cannot all hold: their matrix is not positive semi-definite. "
            "Check each r and its sign; a pair that is not listed has r = 0.",
            "correlations",
        )
    return CorrelatedGroup(rows, r, unknown, linked, all(observed))


def _observed_correlation(
    pair: tuple[int, int], position: int, inputs: InputEvaluator, directions: dict[int, Any]
) -> list[float]:
    """Return the correlation of two inputs' simultaneous readings at each point."""
    for row in pair:
        if row not in directions:
            directions[row] = _directions(row, inputs)
    coefficients = []
    for point, (first, second) in enumerate(zip(directions[pair[0]], directions[pair[1]], strict=True)):
        if len(first) != len(second) or len(first) < 2:
            names, positions = inputs.table.names, inputs.quantities[0].point_positions
            prefix = f"Point {positions[point] + 1}: " if positions else ""
            raise InputError(
                f"{prefix}An observed correlation needs simultaneous "
                f"readings, two or more and as many of each. {names[pair[0]]} has {len(first)} and {names[pair[1]]} "
                f"has {len(second)}.",
                f"correlations.{position}.r",
            )
        coefficients.append(min(1.0, max(-1.0, float(first @ second))))
    return coefficients


def _directions(row: int, inputs: InputEvaluator) -> list[Array]:
    """Return each point's deviations of the readings, scaled to length 1 so that r is a dot product (EA-4/02 D2)."""
    directions = [np.empty(0)] * inputs.table.count
    for variant in inputs.variants[row]:
        if variant.input_type == "readings":
            deviations = inputs.deviations[id(variant)]
            length = root_sum_square(deviations)[:, None]
            scaled = deviations / np.where(length > 0, length, 1.0)
            for position, point in enumerate(variant.points):
                directions[point] = scaled[position % len(scaled)]
    return directions
