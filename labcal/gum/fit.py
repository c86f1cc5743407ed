"""Least-squares polynomials with the uncertainty of the curve (GUM H.3)."""

from functools import partial
from math import comb
from typing import Annotated, Any, Required

import numpy as np
from pydantic import PlainValidator, with_config

from labcal.errors import InputError
from labcal.gum import limits
from labcal.gum.formula.program import Array
from labcal.gum.schema import STRICT_FIELDS, Document, Numbers, read_whole_number, validate, without_nulls
from labcal.gum.statistics import mean_and_deviations, root_sum_square

_MAX_CONDITION_NUMBER = 1e12


@with_config(STRICT_FIELDS)
class FitDocument(Document, total=False):
    x: Required[Numbers]
    y: Required[Numbers]
    degree: Annotated[int, PlainValidator(partial(read_whole_number, lowest=0, highest=limits.FIT_DEGREE))] | None
    predict: Numbers | None


def calculate(document: dict[str, Any]) -> dict[str, Any]:
    """Return the polynomial that fits a document's x and y, with its uncertainties and predictions."""
    fields = without_nulls(validate(FitDocument, document))
    x, y, degree = fields["x"], fields["y"], fields.get("degree", 1)
    if len(x) != len(y):
        raise InputError(f"There are {len(x)} values of x and {len(y)} of y. Give one y for each x.", "y")
    if len(x) < degree + 2:
        raise InputError(
            f"A fit of degree {degree} needs at least {degree + 2} points in x and y, so that their scatter can be "
            f"judged. There are {len(x)}: add points or lower the degree.",
            "x",
        )
    if len(set(x)) <= degree:
        raise InputError(f"A fit of degree {degree} needs at least {degree + 1} different values of x.", "x")
    return least_squares(np.array(x), np.array(y), degree, np.array(fields.get("predict", [])))


def least_squares(x: Array, y: Array, degree: int, predict: Array) -> dict[str, Any]:
    """Return the result of a fit.

    It is solved by QR in z = (x - mean)/spread, where the columns are far from parallel wherever x lies.
    """
    ((x_mean, y_mean), (x_offset, y_offset)), terms = mean_and_deviations(np.stack([x, y])), degree + 1
    with np.errstate(all="ignore"):
        spread = abs(x_offset).max() or np.float64(1)
        _check_finite([x_offset, y_offset], "x")
        design = np.vander(x_offset / spread, terms, increasing=True)
        orthogonal, triangular = np.linalg.qr(design)
        if np.linalg.cond(triangular) > _MAX_CONDITION_NUMBER:
            raise InputError("The values of x are too bunched for a fit of this degree. Lower the degree.", "degree")
        inverse = np.linalg.inv(triangular)
        solution = inverse @ (orthogonal.T @ y_offset)
        residuals = y_offset - design @ solution
        deviation = root_sum_square(residuals) / np.sqrt(len(x) - terms)
        solution[0] += y_mean

        to_powers_of_x = np.array(
            [
                [comb(j, i) * (-x_mean / spread) ** (j - i) / spread**i if j >= i else 0.0 for j in range(terms)]
                for i in range(terms)
            ]
        )
        values, roots = to_powers_of_x @ solution, to_powers_of_x @ inverse
        lengths = root_sum_square(roots)
        directions = roots / lengths[:, None]
        correlation = np.clip(directions @ directions.T, -1, 1)
        np.fill_diagonal(correlation, 1.0)
        _check_finite([values, deviation * lengths, correlation, residuals], "x")

        rows = np.vander((predict - x[0] + x_offset[0]) / spread, terms, increasing=True)
        curve, curve_u = rows @ solution, deviation * root_sum_square(rows @ inverse)
        _check_finite([curve, curve_u], "predict")
    return {
        "coefficients": [{"value": float(v), "u": float(deviation * n)} for v, n in zip(values, lengths, strict=True)],
        "correlation": correlation.tolist(),
        "residual_sd": float(deviation),
        "dof": len(x) - terms,
        "predictions": [
            {"x": at, "y": value, "u": u} for at, value, u in np.stack([predict, curve, curve_u]).T.tolist()
        ],
        "residuals": residuals.tolist(),
    }


def _check_finite(results: list[Any], path: str) -> None:
    if not all(np.isfinite(result).all() for result in results):
        raise InputError("The numbers are too large or too small for this fit. Give them in another unit.", path)
