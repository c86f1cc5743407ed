"""Each input's estimate, standard uncertainty and degrees of freedom at every point (EA-4/02 section 3)."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from labcal.errors import InputErrorCollector
from labcal.gum.budget import input_types
from labcal.gum.budget.batches import Batch, BatchQuantity, Variant, find_variants
from labcal.gum.budget.estimates import Estimates
from labcal.gum.budget.point_warnings import PointWarnings
from labcal.gum.formula.program import Array
from labcal.gum.statistics import d2, mean_and_deviations, root_sum_square, two_sided_quantile
from labcal.messages import Message, warning
from labcal.quantities import units

ENOUGH_READINGS = 10
_MAX_K_DISAGREEMENT = 0.05
_U_SHAPED_DIVISOR = math.sqrt(2)
_U_SHAPED_KURTOSIS = 1.5
_BETA = {"rectangular": 1.0, "triangular": 0.0}


@dataclass
class InputTable:
    """The inputs as arrays, with a row for each input and a column for each point.

    `beta` is the width of a trapezoidal distribution's top over that of its base: 1 for a rectangle, 0 for a triangle,
    and NaN for other shapes. `labels` holds each cell's type (A or B), distribution and number of readings.
    """

    names: list[str]
    units: list[str]
    descriptions: list[str | None]
    estimate: Array
    u: Array
    dof: Array
    kurtosis: Array
    beta: Array
    labels: list[list[tuple[str | None, str, int | None]]]

    def __getitem__(self, points: slice) -> "InputTable":
        arrays = {name: getattr(self, name)[:, points] for name in ("estimate", "u", "dof", "kurtosis", "beta")}
        return replace(self, labels=[row[points] for row in self.labels], **arrays)

    @property
    def count(self) -> int:
        """Return the number of points."""
        return int(self.u.shape[1])


def half_width_over_u(distribution: str, beta: Any) -> Any:
    """Return the divisor of a bounded distribution, such as √3. `beta` is 1 for a rectangle and 0 for a triangle."""
    return _U_SHAPED_DIVISOR if distribution == "u-shaped" else np.sqrt(6 / (1 + beta**2))


def _trapezoid_kurtosis(beta: Any) -> Any:
    """Return the kurtosis of a trapezoidal distribution: 1.8 for a rectangle (`beta` 1), 2.4 for a triangle (0)."""
    return 2.4 * (1 + beta**2 + beta**4) / (1 + beta**2) ** 2


class InputEvaluator:
    """Fills an InputTable. The estimates come first, since any uncertainty may be a formula over them.

    An input's type is the name of the field that gives its u. So "lower" is an input given by lower and upper limits.
    """

    def __init__(self, batch: Batch, warnings: PointWarnings) -> None:
        self.warnings = warnings
        self.quantities = batch.inputs
        shape = len(batch.inputs), len(batch)
        self.table = InputTable(
            names=[quantity.name for quantity in batch.inputs],
            units=[_unit_of(quantity) for quantity in batch.inputs],
            descriptions=[quantity.fields.get("description") for quantity in batch.inputs],
            estimate=np.full(shape, np.nan),
            u=np.zeros(shape),
            dof=np.full(shape, np.inf),
            kurtosis=np.full(shape, 3.0),
            beta=np.full(shape, np.nan),
            labels=[[(None, "constant", None)] * len(batch) for _ in batch.inputs],
        )
        self.estimates = Estimates(warnings)
        self.variants: list[list[Variant]] = []
        self.new_values: list[dict[int, float]] = []
        self.deviations: dict[int, Array] = {}
        for row, quantity in enumerate(batch.inputs):
            self.estimates.declare(quantity.name, self.table.estimate[row], units.parse(self.table.units[row]))
            variants, values = find_variants(quantity, len(batch))
            self.variants.append(variants)
            self.new_values.append(values)

    def run(self) -> InputTable:
        """Return the filled table, or raise one InputError for all the inputs that are wrong."""
        all_variants = [(row, variant) for row, variants in enumerate(self.variants) for variant in variants]
        errors = InputErrorCollector()
        for _, variant in all_variants:
            for field, message in input_types.field_errors(variant.first_fields):
                with errors:
                    raise variant.quantity.error_at(variant.points[0], field, message, at_any_point=True)
        errors.raise_any()
        with np.errstate(all="ignore"):
            self._estimate_all(all_variants)
            for row, variant in all_variants:
                with errors:
                    if variant.input_type:
                        self._uncertainty(row, variant)
        errors.raise_any()
        return self.table

    def _estimate_all(self, waiting: list[tuple[int, Variant]]) -> None:
        """Find every estimate. Limits may be formulas over other estimates, so those that fail are tried again."""
        while waiting:
            errors, failed = InputErrorCollector(), []
            for row, variant in waiting:
                is_found = False
                with errors:  # This keeps an InputError for later, and skips the rest of the block.
                    self._estimate(row, variant)
                    is_found = True
                if not is_found:
                    failed.append((row, variant))
            if len(failed) == len(waiting):
                errors.raise_any()
            waiting = failed

    def _estimate(self, row: int, variant: Variant) -> None:
        """Put the estimate in the table: the mean of readings, the midpoint of limits (type "lower"), or the value."""
        if variant.input_type in ("readings", "lower"):
            estimate, self.deviations[id(variant)] = self._centre(row, variant)
        else:
            estimate = self._evaluate_field(variant, "value", is_uncertainty=False)
        if not np.isfinite(estimate).all():
            raise variant.quantity.error_at(
                variant.points[0], variant.input_type or "value", "The numbers are too large."
            )
        self.table.estimate[row, self._columns(variant)] = estimate
        self._apply_new_values(row, variant)

    def _apply_new_values(self, row: int, variant: Variant) -> None:
        values = self.new_values[row]
        if not values:
            return
        if points := [point for point in variant.points if point in values]:
            self.table.estimate[row, points] = [values[point] for point in points]
            if variant.input_type == "readings":
                message = warning(
                    "value-without-readings",
                    "{name} has a new value here, but its u is still that of the budget's readings.",
                    name=variant.quantity.name,
                )
                self.warnings.add(message, points)

    def _centre(self, row: int, variant: Variant) -> tuple[Array, Array]:
        """Return the mean of the readings or of the limits, and their deviations from it."""
        stated_value = (
            self._evaluate_field(variant, "value", is_uncertainty=False) if "value" in variant.first_fields else None
        )
        if variant.input_type == "readings":
            centre, deviations = mean_and_deviations(np.array(variant.column("readings")))
        else:
            centre, deviations = mean_and_deviations(self._limits(row, variant, stated_value))
        if stated_value is not None:
            differs = np.broadcast_to(abs(stated_value - centre) > 1e-6 * deviations.max(axis=1), len(variant.points))
            points = [point for point in np.array(variant.points)[differs] if point not in self.new_values[row]]
            self.warnings.add(_value_ignored_warning(variant), points)
        return centre, deviations

    def _limits(self, row: int, variant: Variant, stated_value: Array | None) -> Array:
        # The limits may be formulas over the input's own value.
        if stated_value is not None:
            self.table.estimate[row, self._columns(variant)] = stated_value
        self._apply_new_values(row, variant)
        lower, upper = np.broadcast_arrays(
            *(self._evaluate_field(variant, limit, is_uncertainty=False) for limit in ("lower", "upper"))
        )
        if (crossed := lower > upper).any():
            point = variant.points[int(crossed.argmax())]
            raise variant.quantity.error_at(point, "lower", "lower is above upper. Swap them.")
        return np.stack([lower, upper], axis=1)

    def _uncertainty(self, row: int, variant: Variant) -> None:
        """Put the variant's u, degrees of freedom and distribution in the table."""
        fields, columns, table = variant.first_fields, self._columns(variant), self.table
        distribution = input_types.distribution_of(fields, variant.input_type)
        beta = np.array(variant.column("beta")) if "beta" in fields else _BETA.get(distribution, math.nan)
        if variant.input_type == "readings":
            u, dof = self._type_a(variant)
            label = "A", distribution, len(fields["readings"])
        else:
            dof = _stated_dof(variant)
            u = self._type_b(variant, dof, half_width_over_u(distribution, beta))
            label = fields.get("type", "B"), distribution, None  # type: ignore[assignment]
        if not np.isfinite(u).all():
            raise variant.quantity.error_at(
                variant.points[0], str(variant.input_type), "The uncertainty is too large to calculate."
            )
        table.u[row, columns], table.dof[row, columns], table.beta[row, columns] = u, dof, beta
        if distribution != "normal":
            table.kurtosis[row, columns] = (
                _U_SHAPED_KURTOSIS if distribution == "u-shaped" else _trapezoid_kurtosis(beta)
            )
        for point in variant.points:
            table.labels[row][point] = label
        self._warn_if_type_b_replaced(variant)

    def _type_a(self, variant: Variant) -> tuple[Array, Any]:
        """Return u and the degrees of freedom that the readings give."""
        deviations = self.deviations[id(variant)]
        count = deviations.shape[1]
        if "pooled_sd" in variant.first_fields:
            u = self._evaluate_field(variant, "pooled_sd") / math.sqrt(count)
            return u, np.array(variant.column("pooled_dof", math.inf))
        if count < ENOUGH_READINGS:
            message = warning(
                "few-readings",
                "{name} has only {count} readings, so their scatter is a rough guide to u. "
                "Take {minimum} or more, or give a pooled standard deviation.",
                name=variant.quantity.name,
                count=count,
                minimum=ENOUGH_READINGS,
            )
            self.warnings.add(message, variant.points)
        if variant.first_fields.get("estimator") == "range":
            return np.ptp(deviations, axis=1) / (d2(count) * math.sqrt(count)), count - 1
        return root_sum_square(deviations) / math.sqrt(count * (count - 1)), count - 1

    def _type_b(self, variant: Variant, dof: Any, half_width_per_u: Any) -> Array:
        """Return u from a stated uncertainty, half-width, resolution or pair of limits."""
        if variant.input_type == "lower":
            # The input has limits. The upper one's deviation from their midpoint is the half-width.
            return self.deviations[id(variant)][:, 1] / half_width_per_u
        magnitude = self._evaluate_field(variant, str(variant.input_type))
        match variant.input_type:
            case "half_width":
                return magnitude / half_width_per_u
            case "resolution":
                return magnitude / math.sqrt(12)
            case "expanded" if "k" in variant.first_fields:
                return magnitude / _stated_factor(variant, dof)
            case "expanded":
                return magnitude / two_sided_quantile(np.array(variant.column("probability")), dof)
        return magnitude

    def _evaluate_field(self, variant: Variant, field: str, *, is_uncertainty: bool = True) -> Array:
        return self.estimates.evaluate_field(
            variant.quantity, field, variant.column(field, 0.0), variant.points, is_uncertainty=is_uncertainty
        )

    def _columns(self, variant: Variant) -> Any:
        """Return the index of the variant's columns in the table."""
        return slice(None) if len(variant.points) == self.table.count else variant.points

    def _warn_if_type_b_replaced(self, variant: Variant) -> None:
        before = input_types.input_types_in(variant.quantity.fields)
        if variant.input_type == "readings" and before not in ([], ["readings"]):
            message = warning(
                "size-replaced",
                "The readings of {name} replace its {field}, which no longer counts here.",
                name=variant.quantity.name,
                field=before[0],
            )
            self.warnings.add(message, variant.points)


def _value_ignored_warning(variant: Variant) -> Message:
    name = variant.quantity.name
    if variant.input_type == "readings":
        return warning(
            "value-ignored",
            "The estimate of {name} is the mean of its readings; its value is not used.",
            reason="readings",
            name=name,
        )
    return warning(
        "value-ignored",
        "The estimate of {name} is the midpoint of its limits; its value is not used.",
        reason="limits",
        name=name,
    )


def _unit_of(quantity: BatchQuantity) -> str:
    """Return the input's unit in this batch, whose points all have the same."""
    change = quantity.changes.get(0)
    return (change if isinstance(change, dict) and "unit" in change else quantity.fields).get("unit") or ""


def _stated_factor(variant: Variant, dof: Any) -> Array:
    """Return the stated k. A certificate says "k = 2, about 95 %", so a probability may be given too if it agrees."""
    k = np.array(variant.column("k"))
    if "probability" in variant.first_fields:
        quantile = two_sided_quantile(np.array(variant.column("probability")), dof)
        if (differs := abs(k / quantile - 1) > _MAX_K_DISAGREEMENT).any():
            message = "k and probability do not agree. Keep the one that the certificate means, or give its dof."
            raise variant.quantity.error_at(variant.points[int(differs.argmax())], "probability", message)
    return k


def _stated_dof(variant: Variant) -> Any:
    if "reliability" in variant.first_fields:
        # GUM G.4.2. The rounding keeps a reliability of 0.1 at 50 degrees of freedom, not 49.99999999999999.
        return np.array([float(f"{dof:.13g}") for dof in 0.5 / np.array(variant.column("reliability")) ** 2])
    return np.array(variant.column("dof")) if "dof" in variant.first_fields else math.inf
