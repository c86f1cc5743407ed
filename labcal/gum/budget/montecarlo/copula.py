"""Correlated inputs that keep their own distributions: correlated normal values, mapped quantile by quantile."""

import math
from functools import cache, lru_cache
from itertools import combinations

import numpy as np
from numpy.polynomial import hermite_e, polynomial

from labcal.gum.budget.montecarlo.marginals import Marginal
from labcal.gum.formula.program import Array

_TERMS = 40


class Copula:
    """Draws a group of inputs with these marginal distributions and the correlation matrix `r`."""

    def __init__(self, marginals: list[Marginal], r: Array) -> None:
        self.marginals = marginals
        # Means of simultaneous readings follow a multivariate t (JCGM 102, 5.3.2), which has r as it stands.
        first = marginals[0]
        self.shared_dof = first.dof if all(m.is_student and m.dof == first.dof for m in marginals) else None
        matrix = r.copy()
        if self.shared_dof is None:
            for i, k in combinations(range(len(marginals)), 2):
                matrix[i, k] = matrix[k, i] = _normal_correlation(marginals[i], marginals[k], float(r[i, k]))
        # The symmetric root exists for r = ±1, where Cholesky's does not, and is the same on every machine.
        eigenvalues, eigenvectors = np.linalg.eigh(matrix)
        root = (eigenvectors * np.sqrt(np.where(eigenvalues > 1e-12, eigenvalues, 0.0))) @ eigenvectors.T
        self.root = root / np.linalg.norm(root, axis=1, keepdims=True)

    def draw(self, generator: np.random.Generator, count: int) -> list[Array]:
        """Return a row of values for each input, in units of its u."""
        # Not through BLAS, whose sums can depend on the number of cores.
        normals = np.einsum("ik,kn->in", self.root, generator.standard_normal((len(self.marginals), count)))
        if self.shared_dof is not None:
            return list(normals * np.sqrt(self.shared_dof / generator.chisquare(self.shared_dof, count)))
        return [marginal.from_normal(row) for marginal, row in zip(self.marginals, normals, strict=True)]


@lru_cache(maxsize=1024)
def _normal_correlation(first: Marginal, second: Marginal, r: float) -> float:
    """Return the correlation that two normal variables need for these inputs to have the correlation r.

    By Mehler's formula the inputs' correlation is a power series in that of the normals.
    """
    if r in (0, 1, -1):
        return r
    series = _hermite_coefficients(first) * _hermite_coefficients(second)
    candidates = np.linspace(-1, 1, 2001)
    return float(np.interp(r, polynomial.polyval(candidates, series), candidates))


@lru_cache(maxsize=256)
def _hermite_coefficients(marginal: Marginal) -> Array:
    nodes, weighted = _hermite_basis()
    # A t distribution with so few degrees of freedom has no variance, and so no correlation to match.
    values = nodes if marginal.is_student and marginal.dof <= 2 else marginal.from_normal(nodes)
    coefficients = (weighted * values).sum(axis=1)
    return coefficients / np.linalg.norm(coefficients)


@cache
def _hermite_basis() -> tuple[Array, Array]:
    nodes, weights = hermite_e.hermegauss(120)
    norms = np.sqrt([float(math.factorial(degree)) for degree in range(_TERMS)])
    return nodes, (hermite_e.hermevander(nodes, _TERMS - 1) / norms).T * weights
