"""Groups a budget's points into batches, which are calculated together as arrays."""

from dataclasses import dataclass, field
from typing import Any

from labcal.errors import InputError, InputErrorCollector, quoted, suggestion
from labcal.gum import limits
from labcal.gum.budget import input_types
from labcal.gum.budget.document import InputFields, OutputFields
from labcal.gum.formula.tokens import canonical_name
from labcal.gum.schema import validate, without_nulls

Fields = dict[str, Any]


@dataclass
class BatchQuantity:
    """An input or an output over the points of one batch, which are counted from 0 here.

    `point_positions` are the points' positions in the document, or None if it has no points. `changes` holds the new
    fields, or just the new value, of each point that has any.
    """

    name: str
    path: str
    fields: Fields
    point_positions: list[int] | None
    changes: dict[int, Any] = field(default_factory=dict)

    @property
    def has_estimate(self) -> bool:
        """Return whether the budget or any point gives a value or readings."""
        return bool(self.changes) or not self.fields.keys().isdisjoint(("value", "readings"))

    def error_at(self, point: int, field: str, message: str, *, at_any_point: bool = False) -> InputError:
        """Return an error at the place where the field was written, or is missing: the point or the budget.

        With `at_any_point`, a field of the budget's own is wrong at every point, so the error names none.
        """
        change, top_field = self.changes.get(point), field.partition(".")[0]
        in_point = isinstance(change, dict) and (top_field in change or top_field not in self.fields)
        kind = "input" if self.path.startswith("inputs.") else "output"
        subject = f"{kind} {self.name}, {field.replace('.', ', ')}"
        path = f"{self.path}.{field}"
        if self.point_positions is not None and (in_point or not at_any_point):
            subject = f"point {self.point_positions[point] + 1}, {subject}"
            path = f"points.{self.point_positions[point]}.{self.name}.{field}" if in_point else path
        return InputError(f"{subject[0].upper()}{subject[1:]}: {message}", path)


@dataclass
class Batch:
    """Points at which every input has the same unit, with their positions in the document if it has points."""

    point_positions: list[int] | None
    inputs: list[BatchQuantity]
    outputs: list[BatchQuantity]

    def __len__(self) -> int:
        return 1 if self.point_positions is None else len(self.point_positions)


def split_into_batches(inputs: list[Fields], outputs: list[Fields], points: list[Fields] | None) -> list[Batch]:
    """Return the batches, one for each set of input units. A budget with no points is one batch of one point."""
    _check_names(inputs, "inputs")
    _check_names(outputs, "outputs")
    if points is not None and not points:
        raise InputError("points is an empty list. Add a point, or leave points out.", "points")
    point_count = len(points) if points else 1
    if (rows := point_count * len(inputs) * len(outputs)) > limits.TABLE_ROWS:
        raise InputError(
            f"Points × inputs × outputs make {rows:,} rows; the limit is {limits.TABLE_ROWS:,}. Split the points.",
            "points",
        )
    changes = _read_points(points or [], inputs, outputs)
    groups: dict[tuple[Any, ...], list[int]] = {}
    for point_position, point in enumerate(changes):
        units = [(key, new["unit"] or "") for key, new in point.items() if type(new) is dict and "unit" in new]
        groups.setdefault(tuple(sorted(units)) if units else (), []).append(point_position)
    if not groups:
        return [_batch(inputs, outputs, None, changes)]
    return [_batch(inputs, outputs, point_positions, changes) for point_positions in groups.values()]


def _check_names(quantities: list[Fields], field: str) -> None:
    seen = set()
    for position, fields in enumerate(quantities):
        if canonical_name(fields["name"]) in seen:
            raise InputError(
                f"Two {field} are named {fields['name']}. Rename or remove one.", f"{field}.{position}.name"
            )
        seen.add(canonical_name(fields["name"]))


def _batch(
    inputs: list[Fields], outputs: list[Fields], point_positions: list[int] | None, changes: list[dict[int, Any]]
) -> Batch:
    quantities = [
        BatchQuantity(fields["name"], f"{kind}.{position}", without_nulls(fields), point_positions)
        for kind, quantities_of_kind in (("inputs", inputs), ("outputs", outputs))
        for position, fields in enumerate(quantities_of_kind)
    ]
    for point, point_position in enumerate(point_positions or []):
        for position, change in changes[point_position].items():
            quantities[position].changes[point] = change
    return Batch(point_positions, quantities[: len(inputs)], quantities[len(inputs) :])


def _read_points(points: list[Fields], inputs: list[Fields], outputs: list[Fields]) -> list[dict[int, Any]]:
    """Return each point's changes, keyed by position among the inputs and then the outputs."""
    names = [fields["name"] for fields in inputs + outputs]
    positions = {canonical_name(name): position for position, name in reversed(list(enumerate(names)))}
    errors = InputErrorCollector()
    changes: list[dict[int, Any]] = [{} for _ in points]
    for point_position, point in enumerate(points):
        for name, change in point.items():
            position = positions.get(name)
            if position is None and isinstance(name, str):
                position = positions.get(canonical_name(name))
            if position is not None and position < len(inputs) and type(change) in (float, int) and abs(change) < 1e308:
                changes[point_position][position] = float(change)
                continue
            with errors:
                if position is None:
                    typed = quoted(name)[1:-1]
                    message = f"Point {point_position + 1}: No input is named {typed}.{suggestion(typed, names)}"
                    raise InputError(message, f"points.{point_position}.{typed}")
                changes[point_position][position] = _read_change(
                    change, point_position, name, is_input=position < len(inputs)
                )
    errors.raise_any()
    return changes


def _read_change(change: Any, point_position: int, name: str, *, is_input: bool) -> Any:
    """Return what a point gives for one input or output: a float for just a new value, and otherwise the new fields."""
    place = "points", point_position, name
    subject = f"Point {point_position + 1}, {'input' if is_input else 'output'} {name}"
    if isinstance(change, dict) or not is_input:
        return validate(InputFields if is_input else OutputFields, change, place, subject)
    try:
        fields = validate(InputFields, {"readings" if isinstance(change, list) else "value": change}, place, subject)
    except InputError as error:
        raise InputError([e | {"path": f"points.{point_position}.{name}"} for e in error.errors]) from None
    if change is None:
        raise InputError(
            f"{subject}: Give a value, or leave the input out of this point.", f"points.{point_position}.{name}"
        )
    return fields["value"] if isinstance(fields.get("value"), float) else fields


@dataclass
class Variant:
    """The points at which an input has the same type and fields. `fields` has an entry for each, or one for all."""

    quantity: BatchQuantity
    points: list[int]
    fields: list[Fields]

    def __post_init__(self) -> None:
        # The type, and which fields are given, are the same at every point, so the first point's fields show them.
        self.first_fields = self.fields[0]
        self.input_type = next(iter(input_types.input_types_in(self.first_fields)), None)

    def column(self, field: str, default: Any = None) -> list[Any]:
        """Return the field's value at each point, or just once if all the points keep the budget's value."""
        column = [fields.get(field, default) for fields in self.fields]
        in_budget = self.quantity.fields.get(field, default)
        return column[:1] if all(cell is in_budget for cell in column) else column


def find_variants(quantity: BatchQuantity, count: int) -> tuple[list[Variant], dict[int, float]]:
    """Return an input's variants, and the new value at each point that changes only the value."""
    base = quantity.fields
    one_reading_each = "pooled_sd" in base and not base.get("readings")
    groups: dict[Any, tuple[list[int], list[Fields]]] = {}
    values: dict[int, float] = {}
    changed = set()
    for point, change in quantity.changes.items():
        if type(change) is float and not one_reading_each:
            values[point] = change
            continue
        fields = input_types.merge_fields(base, {"value": change} if type(change) is float else change)
        sets_estimate = type(change) is float or not change.keys().isdisjoint(("readings", "lower", "upper"))
        if not sets_estimate and isinstance(change.get("value"), float) and "value" in fields:
            values[point] = fields.pop("value")
        readings = fields.get("readings", ())
        keeps_readings = readings is base.get("readings")
        key = tuple(fields), fields.get("distribution"), fields.get("estimator"), len(readings), keeps_readings
        points, fields_by_point = groups.setdefault(key, ([], []))
        points.append(point)
        fields_by_point.append(fields)
        changed.add(point)
    variants = [Variant(quantity, points, fields_by_point) for points, fields_by_point in groups.values()]
    if len(changed) < count:
        variants.insert(0, Variant(quantity, [point for point in range(count) if point not in changed], [base]))
    return variants, values
