"""The law of propagation of uncertainty for one output, at all points at once (EA-4/02 section 4, annexes D and E).

Contributions are held as fractions of the largest at their point, so that no square or fourth power overflows or
vanishes whatever the unit.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from labcal.gum.budget.correlations import CorrelatedGroup
from labcal.gum.budget.inputs import InputTable
from labcal.gum.budget.point_warnings import NameList, PointWarnings
from labcal.gum.formula.derivatives import Jet
from labcal.gum.formula.program import Array
from labcal.messages import Message, warning

NOTICEABLE_CHANGE = 0.01
_FLOAT_NOISE = 1e-14


class Propagation:
    """One output's u and effective degrees of freedom at each point.

    The last axis of every array is the point. A row is an input's position in `table`.
    """

    rows: list[int]
    """The rows of the inputs that the output depends on."""
    nonlinear_rows: Any
    """Those of `rows` that can have second or third derivatives."""
    sensitivity: Array
    """Each input's sensitivity coefficient, ∂f/∂x_i."""
    contribution: Array
    """Each input's sensitivity coefficient times its u, with its sign, in the output's unit."""
    singular: Any
    """For each input, whether the model has no finite first or second derivative."""
    first_order_u: Array
    """The output's u without second-order terms."""
    second_order_u: Array
    """The output's u with second-order terms, whether or not they are included."""
    u: Array
    """The output's standard uncertainty: `second_order_u` where `included`, and else `first_order_u`."""
    dof: Array
    """The effective degrees of freedom, not yet truncated."""

    scale: Array
    """The largest contribution, or 1 if all are 0. Contributions below are divided by it, variances by its square."""
    first: Array
    """Each input's first-order contribution, f_i·u_i."""
    second: Array
    """f_ik·u_i·u_k for each pair of `nonlinear_rows`."""
    third: Array
    """f_ikk·u_i·u_k² for each pair of `nonlinear_rows`."""
    squares: Array
    """The squares of `first`."""
    contributes: Any
    """For each input, whether its first-order contribution is more than float noise."""
    correlated: Any
    """For each input, whether it contributes and is correlated with another that does."""
    independent_squares: Array
    """`squares`, with 0 for the inputs that are `correlated`."""
    group_variances: list[Array]
    """For each of `groups`, the variance that its `correlated` inputs give together."""
    variance: Array
    """The output's u², with the second-order terms where they are included."""

    pairs: Any
    """The inputs of the second-order terms: term n is for the rows `pairs[0, n]` and `pairs[1, n]`."""
    terms: Array
    """What each second-order term adds to `variance`. It may be negative, and is 0 where terms are not included."""
    pair_dof: Array
    """Each term's degrees of freedom: the smaller of its two inputs'."""
    is_nonlinear: Any
    """Whether the second-order terms change u by more than NOTICEABLE_CHANGE."""
    assumes_independence: Any
    """Whether a term has an input from a correlated group, although its formula holds for independent inputs only."""
    included: Any
    """Whether the second-order terms count in u."""

    def __init__(
        self,
        name: str,
        jet: Jet,
        input_scales: Array,
        table: InputTable,
        groups: list[CorrelatedGroup],
        order: int | str,
    ) -> None:
        self.name, self.table, self.groups = name, table, groups
        self.rows = list(jet.inputs)
        slopes, u = np.zeros_like(table.u), table.u / input_scales
        slopes[self.rows] = jet.first
        self.sensitivity, self.contribution = slopes / input_scales, _times_u(slopes, u)
        self.nonlinear_rows = np.array(jet.nonlinear_inputs, dtype=int)
        self._scale_down(jet, u[self.nonlinear_rows])
        self._first_order()
        self._second_order(order)
        self.u = self.scale * np.sqrt(self.variance)
        self.dof = self._effective_dof()

    def _scale_down(self, jet: Jet, u: Array) -> None:
        """Set the contributions of the first three derivatives, as fractions of the largest at each point."""
        self.second = self.third = np.zeros((0, 0, self.table.count))
        if jet.nonlinear_inputs:
            self.second = _times_u(_times_u(jet.second, u), u[:, None])
            self.third = np.nan_to_num(jet.third * u * u * u[:, None], nan=0.0, posinf=0.0, neginf=0.0)
        self.singular = ~np.isfinite(self.contribution)
        self.singular[self.nonlinear_rows] |= ~np.isfinite(self.second).all(axis=1)
        first = self.contribution
        if self.singular.any():
            first, self.second = (np.where(np.isfinite(part), part, 0.0) for part in (first, self.second))
        largest = np.maximum(abs(first).max(axis=0, initial=0.0), abs(self.second).max(axis=(0, 1), initial=0.0))
        self.scale = np.where(largest > 0, largest, 1.0)
        self.first, self.second, self.third = first / self.scale, self.second / self.scale, self.third / self.scale

    def _first_order(self) -> None:
        """Set the variance to u² = Σ_i Σ_k c_i·u_i · c_k·u_k · r_ik, where c is the sensitivity (GUM 5.2.2).

        An independent input adds just its square, (c_i·u_i)². The double sum is taken within each correlated group.
        """
        self.squares = self.first**2
        self.contributes = abs(self.first) > _FLOAT_NOISE
        self.correlated = np.zeros_like(self.contributes)
        self.group_variances = []
        for group in self.groups:
            active = self.contributes[group.rows]
            self.correlated[group.rows] = active & (group.linked @ active > 0)
        correlated_first = np.where(self.correlated, self.first, 0.0)
        for group in self.groups:
            variance = group.covariance(correlated_first, correlated_first)
            noise = _FLOAT_NOISE * (correlated_first[group.rows] ** 2).sum(axis=0)
            # What is left when fully correlated contributions cancel is float noise, and its root would not be small.
            self.group_variances.append(np.where(variance > noise, variance, 0.0))
        self.independent_squares = np.where(self.correlated, 0.0, self.squares)
        self.variance = self.independent_squares.sum(axis=0) + sum(self.group_variances)

    def _second_order(self, order: int | str) -> None:
        """Add the second-order terms to the variance, at the points where `order` or their effect calls for them."""
        terms = second_order_terms(self, self)
        i, k = np.nonzero(terms.any(axis=2))
        self.pairs = np.stack([self.nonlinear_rows[i], self.nonlinear_rows[k]])
        terms = terms[i, k]
        extra = terms.sum(axis=0)
        self.first_order_u = self.scale * np.sqrt(self.variance)
        self.second_order_u = self.scale * np.sqrt(self.variance + extra)
        self.is_nonlinear = _is_noticeable(extra, self.variance)
        input_in_group = np.zeros(len(self.first), dtype=bool)
        input_in_group[[row for group in self.groups for row in group.rows]] = True
        term_in_group = input_in_group[self.pairs].any(axis=0)
        self.assumes_independence = terms[term_in_group].any(axis=0)
        matters = self.is_nonlinear
        if term_in_group.any():
            # The terms assume independence, so cancelling correlated inputs alone are no reason to include them.
            independent_extra = terms[~term_in_group].sum(axis=0)
            matters = matters & (
                _is_noticeable(extra, self.squares.sum(axis=0)) | _is_noticeable(independent_extra, self.variance)
            )
        wanted = matters if order == "auto" else np.full(self.table.count, order == 2)
        self.included = wanted & (self.variance + extra > 0) & terms.any(axis=0)
        self.terms = terms * self.included
        self.pair_dof = self.table.dof[self.pairs].min(axis=0)
        self.variance = self.variance + extra * self.included

    def _effective_dof(self) -> Array:
        """Return the Welch–Satterthwaite degrees of freedom (EA-4/02 E2), with each correlated group as one term."""
        total = np.where(self.variance > 0, self.variance, 1.0)
        inverse = (np.where(self.contributes, self.independent_squares / total, 0.0) ** 2 / self.table.dof).sum(axis=0)
        inverse += ((self.terms / total) ** 2 / self.pair_dof).sum(axis=0)
        for group, variance in zip(self.groups, self.group_variances, strict=True):
            inverse += (variance / total) ** 2 / self._smallest_dof(group)
        return 1 / inverse

    def _smallest_dof(self, group: CorrelatedGroup) -> Array:
        return np.where(self.correlated[group.rows], self.table.dof[group.rows], np.inf).min(axis=0)

    def shares(self) -> tuple[Array, Array]:
        """Return each input's and each term's share of u². Correlated inputs divide theirs as their squares do."""
        parts = self.independent_squares.copy()
        for group, variance in zip(self.groups, self.group_variances, strict=True):
            squares = self.squares[group.rows] * self.correlated[group.rows]
            parts[group.rows] += variance * squares / np.where(variance > 0, squares.sum(axis=0), 1.0)
        # A negative term counts by its magnitude, so that the shares stay from 0 to 1.
        total = parts.sum(axis=0) + abs(self.terms).sum(axis=0)
        total = np.where(total > 0, total, 1.0)
        return parts / total, abs(self.terms) / total

    def warn(self, warnings: PointWarnings) -> None:
        """Add the warnings about second-order terms and about correlated degrees of freedom."""
        points = np.flatnonzero(self.is_nonlinear | (self.included & self.assumes_independence))
        arguments = zip(
            (f"{u:.3g}" for u in self.first_order_u[points].tolist()),
            (f"{u:.3g}" for u in self.second_order_u[points].tolist()),
            self.included[points].tolist(),
            self.assumes_independence[points].tolist(),
            strict=True,
        )
        warnings.add_each(self._second_order_warning, zip(points.tolist(), arguments, strict=True))
        for group in self.groups:
            if not group.is_observed:
                message = warning(
                    "correlated-dof",
                    "The Welch–Satterthwaite formula assumes independent inputs. For {name}, the correlated "
                    "inputs {inputs} count as one term with the smallest of their degrees of freedom.",
                    name=self.name,
                    inputs=NameList(self.table.names[row] for row in group.rows),
                )
                warnings.add(message, np.isfinite(self._smallest_dof(group)))

    def _second_order_warning(self, before: str, after: str, is_included: bool, is_correlated: bool) -> Message:
        """Return the warning for a u that second-order terms take from `before` to `after`."""
        if not float(after) > 0:
            return warning(
                "nonlinear",
                "{name} bends too sharply for second-order terms, which are left out. Use Monte Carlo.",
                reason="sharp-bend",
                name=self.name,
            )
        params = {"name": self.name, "before": float(before), "after": float(after), "correlated": is_correlated}
        if is_included:
            message = warning(
                "nonlinear",
                "Second-order terms take u({name}) from {before:.3g} to {after:.3g}; they are included.",
                reason="terms-included",
                **params,
            )
        else:
            message = warning(
                "nonlinear",
                "Second-order terms take u({name}) from {before:.3g} to {after:.3g}; they are left out.",
                reason="terms-left-out",
                **params,
            )
        if is_correlated:
            advice = "They assume independent inputs, and these are correlated: use Monte Carlo."
            return replace(message, text=f"{message} {advice}")
        return message


def _times_u(derivative: Array, u: Array) -> Array:
    """Return derivative × u, which is zero for an exact constant even where the slope is infinite."""
    return np.where(u > 0, derivative * u, 0.0) + 0.0


def _is_noticeable(extra: Array, variance: Array) -> Any:
    """Return where adding `extra` to the variance changes u by more than NOTICEABLE_CHANGE."""
    return (extra > variance * ((1 + NOTICEABLE_CHANGE) ** 2 - 1)) | (
        extra < variance * ((1 - NOTICEABLE_CHANGE) ** 2 - 1)
    )


def second_order_terms(f: Propagation, g: Propagation) -> Array:
    """Return the terms of the note to GUM 5.1.2, as the upper triangle of a covariance. For f = g they add to u².

    Only inputs that are in the `nonlinear_rows` of both outputs are taken.
    """
    shared, in_f, in_g = f.nonlinear_rows, None, None
    if f is not g:
        shared, in_f, in_g = np.intersect1d(f.nonlinear_rows, g.nonlinear_rows, return_indices=True)
    if not len(shared):
        return np.zeros((0, 0, f.table.count))

    def part(array: Array, places: Any) -> Array:
        return array if places is None else array[places[:, None], places]

    second_products = part(f.second, in_f) * part(g.second, in_g)
    third_products = f.first[shared][:, None] * part(g.third, in_g)
    if f is not g:
        third_products = (third_products + g.first[shared][:, None] * part(f.third, in_f)) / 2
    terms = second_products + third_products + third_products.transpose(1, 0, 2)
    diagonal, kurtosis = np.arange(len(shared)), f.table.kurtosis[shared]
    # The term of an input with itself depends on its distribution. The GUM's is for a normal one, whose kurtosis is 3.
    same_input = diagonal, diagonal
    terms[same_input] = (kurtosis - 1) / 4 * second_products[same_input] + kurtosis / 3 * third_products[same_input]
    is_above_noise = abs(terms) > np.maximum(100 * _FLOAT_NOISE * abs(second_products), _FLOAT_NOISE**2)
    return np.where(is_above_noise & (diagonal[:, None] <= diagonal)[:, :, None], terms, 0.0)


def correlation(f: Propagation, g: Propagation) -> list[float | None]:
    """Return the correlation of two outputs at each point (GUM H.9), or None where it rests on an unknown one."""
    products = f.first * g.first
    undefined: Any = (f.singular | g.singular).any(axis=0)
    covariance = np.zeros(f.table.count)
    for group in f.groups:
        products[group.rows] = 0.0
        covariance += group.covariance(f.first, g.first)
        undefined |= ((group.unknown @ f.contributes[group.rows]) * g.contributes[group.rows]).any(axis=0)
    covariance += products.sum(axis=0)
    if (both := f.included & g.included).any():
        covariance += both * second_order_terms(f, g).sum(axis=(0, 1))
    norm = np.sqrt(f.variance * g.variance)
    r = np.where(norm > 0, np.clip(covariance / norm, -1, 1), 0.0) + 0.0
    return [None if unknown else value for value, unknown in zip(r.tolist(), undefined.tolist(), strict=True)]
