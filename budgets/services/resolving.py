"""From a stored document to a plain one: standards as on a given day, and a point's values in place."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from budgets.documents import TEXT_FIELDS, Document, Fields
from budgets.documents.inputs import changed, estimate, is_entered, is_linked, names_used, plain, takes_readings
from budgets.documents.names import Names, with_renamed_sizes
from budgets.documents.points import TestPoint, example_point
from budgets.models import Revision
from budgets.services.links import find_standard
from budgets.services.splicing import Row, Splice, output_names
from budgets.services.standards import StandardRows, Use
from labcal.equipment.models import Standard
from labcal.equipment.services.values import StandardValues
from labcal.errors import InputErrorCollector, located, suggestion
from labcal.gum import InputError, calculate
from labcal.gum.formula import rename
from labcal.gum.formula.tokens import canonical
from labcal.messages import Message, warning

__all__ = ["Resolved", "Resolver", "StandardInput", "Use", "entered_inputs", "example_point", "standard_inputs"]


@dataclass(frozen=True)
class StandardInput:
    name: str
    description: str
    standard: Standard


@dataclass
class Resolved:
    document: Document
    uses: list[Use]
    blocks: list[Message]
    """Why a calibration may not be submitted, although it can be calculated."""
    warnings: list[Message]
    places: dict[str, str] = field(default_factory=dict)
    """For each input and correlation of `document`, its path in the stored document."""

    def calculate(self, adapt: Callable[[Document], Document] = dict) -> dict[str, Any]:
        """The result, with any fault at its place in the stored document."""
        try:
            return calculate("budget", adapt(self.document))
        except InputError as error:
            raise InputError([fault | {"path": self._place(fault["path"])} for fault in error.errors]) from None

    def _place(self, path: str) -> str:
        entry = ".".join(path.split(".")[:2])
        place = self.places.get(entry, entry)
        return place if "from_" in place else place + path[len(entry) :]


def entered_inputs(document: Document) -> list[Fields]:
    """The inputs that are typed at each calibration."""
    return [fields for fields in document["inputs"] if is_entered(fields)]


def standard_inputs(document: Document) -> list[StandardInput]:
    """With those of the budgets whose results it uses."""
    return [
        StandardInput(row.name, row.fields.get("description", ""), find_standard(row.fields["from_standard"]["id"]))
        for row in Splice(document).rows
        if "from_standard" in row.fields
    ]


class Resolver:
    """`standards` puts other standards in place of the budget's own, by input name.

    Only with `examples` do the budget's own readings and test point stand in for those not given.
    """

    def __init__(
        self, document: Document, on: date, standards: Mapping[str, Standard] | None = None, *, examples: bool = False
    ) -> None:
        self.document, self.examples = document, examples
        self.splice, self.values = Splice(document), StandardValues(on)
        chosen = {canonical(name): standard for name, standard in (standards or {}).items()}
        self.standards: dict[str, Standard] = {}
        for row in self.splice.rows:
            if link := row.fields.get("from_standard"):
                with located(f"{row.path}.from_standard.id", f"Input {row.name}"):
                    self.standards[row.name] = chosen.get(canonical(row.name)) or find_standard(link["id"])
        for name in chosen.keys() - map(canonical, self.standards):
            raise InputError(f"The budget has no input {name} that is a standard.", "standards")

    def resolve(
        self,
        values: Mapping[str, Any] | None = None,
        nominal: Decimal | None = None,
        unit: str | None = None,
        parameters: Mapping[str, tuple[Decimal, str | None]] | None = None,
    ) -> Resolved:
        point = TestPoint(nominal, unit, dict(parameters or {}))
        point = point.over(example_point(self.document)) if self.examples else point
        changes = {canonical(name): change for name, change in (values or {}).items()}
        rows, faults = [], InputErrorCollector()
        for row in self.splice.rows:
            with faults, located(row.path, f"Input {row.name}"):
                rows.append(Row(self._fields(row, changes, self._point(row.source, point)), row.path, row.source))
        faults.raise_any()
        outputs = self._outputs(changes)
        names = Names(self.splice.names.taken)
        standards = StandardRows(self.values, self.standards, names)
        rows = standards.in_place(rows, lambda source: self._point(source, point))
        return self._assembled(rows, outputs, standards, names)

    def _point(self, source: Revision | None, point: TestPoint) -> TestPoint:
        """Another budget's result is the one that was approved, at that budget's own test point."""
        return example_point(source.document) if source else point

    def _fields(self, row: Row, changes: dict[str, Any], point: TestPoint) -> Fields:
        fields = row.fields
        change = None if is_linked(fields) else changes.pop(canonical(row.name), None)
        if is_entered(fields) and not self.examples and not row.source:
            change = _as_entered(fields, change)
        if "from_point" in fields:
            part = "nominal" if fields["from_point"] == "nominal" else "parameters"
            with located(f"test_point.{part}" if self.examples else row.path, f"Input {row.name}"):
                fields = changed(plain(fields), point.value_of(fields["from_point"], fields.get("unit")))
        return fields if change is None else changed(plain(fields), change)

    def _outputs(self, changes: dict[str, Any]) -> list[Fields]:
        outputs = deepcopy(self.document.get("outputs")) or [{"name": output_names(self.document)[0]}]
        for output in outputs:
            if isinstance(changes.get(key := canonical(output["name"])), dict):
                change = changes.pop(key)
                rule = change.get("conformity") and output.get("conformity", {}) | change["conformity"]
                output |= change | ({"conformity": rule} if rule else {})
        for name in changes:
            known = [row.name for row in self.splice.rows if not is_linked(row.fields)]
            raise InputError(f"The budget has no input {name} that takes a value.{suggestion(name, known)}")
        return outputs

    def _assembled(self, rows: list[Row], outputs: list[Fields], standards: StandardRows, names: Names) -> Resolved:
        splice = self.splice
        for position, output in enumerate(outputs):
            if canonical(output["name"]) in map(canonical, self.standards):
                message = f"The output {output['name']} is a standard's input. Give it an equation of its own."
                raise InputError(message, f"outputs.{position}.name")
        before = rename("\n".join(splice.equations), standards.terms)
        inputs = [with_renamed_sizes(_described(row), standards.estimates) for row in rows]
        outputs = [with_renamed_sizes(output, standards.estimates) for output in outputs]
        estimates = self._estimates_of_results(inputs, outputs, before, names)
        correlations, places = self._correlations(standards)
        document = {
            **deepcopy({key: value for key, value in self.document.items() if key not in ("points", "test_point")}),
            "model": f"{before}\n" * bool(before) + rename(self.document["model"], standards.terms),
            "inputs": deepcopy([with_renamed_sizes(fields, estimates) for fields in inputs]),
            "outputs": [with_renamed_sizes(output, estimates) for output in outputs],
            **({"correlations": correlations} if correlations or "correlations" in self.document else {}),
        }
        for position, row in enumerate(rows):
            places[f"inputs.{position}"] = row.path + (".from_budget" if row.source and "from_" not in row.path else "")
        return Resolved(document, standards.uses, standards.blocks, [*splice.warnings, *standards.warnings], places)

    def _estimates_of_results(
        self, inputs: list[Fields], outputs: list[Fields], equations: str, names: Names
    ) -> dict[str, str]:
        """A size may be a formula over inputs only, so a result that one mentions is added to them as a constant."""
        if not self.splice.results:
            return {}
        limits = [output.get("conformity") or {} for output in outputs]
        formulas = [v for fields in (*inputs, *outputs, *limits) for k, v in fields.items() if k not in TEXT_FIELDS]
        used, found = {name for formula in formulas for name in names_used(formula)}, {}
        for name in (name for name in self.splice.results if canonical(name) in used):
            value, unit = estimate(name, inputs, equations)
            found[name] = names.take(f"{name}_estimate")
            inputs.append(
                {"name": found[name], "value": str(value), "unit": unit, "description": f"estimate of {name}"}
            )
        return found

    def _correlations(self, standards: StandardRows) -> tuple[list[Fields], dict[str, str]]:
        """One that names a standard's input is with its certified value. Its drift stays independent."""
        own, same = self.document.get("correlations", []), {canonical(k): v for k, v in standards.same.items()}
        results = {canonical(name): source for name, source in self.splice.results.items()}
        found: list[Fields] = []
        places = {}
        for position, entry in enumerate([*own, *self.splice.correlations]):
            place = f"correlations.{position}" if position < len(own) else "correlations"
            stated = entry.get("between", [])
            for name in (name for name in stated if canonical(name) in results):
                raise InputError(
                    f"{name} is the result of {results[canonical(name)]}, and correlates through the quantities and "
                    "standards that the budgets share. Share those, or name the inputs behind it.",
                    f"{place}.between",
                )
            between = list(dict.fromkeys(same.get(canonical(name), name) for name in stated))
            if len(between) < len(set(stated)):
                standards.warnings.append(
                    warning(
                        "correlation-within-one-standard",
                        "Of {inputs}, those that are the same standard at the same point are one input. "
                        "The stated correlation does not apply between them.",
                        inputs=", ".join(stated),
                    )
                )
                if len(between) < 2:
                    continue
            places[f"correlations.{len(found)}"] = place
            found.append(entry | {"between": between})
        return found, places


def _described(row: Row) -> Fields:
    fields = plain(row.fields)
    if row.source:
        fields["description"] = f"{fields.get('description', '')} (from {row.source})".strip()
    return fields


def _as_entered(fields: Fields, change: Any) -> Fields:
    """What was typed, such that none of the example's numbers is left beside it."""
    change = dict(change) if isinstance(change, dict) else {"readings" if isinstance(change, list) else "value": change}
    readings = change.pop("readings", None) or []
    typed = readings or [value for value in [change.pop("value", None)] if value not in (None, "")]
    if not typed:
        if "lower" in change and "upper" in change:
            return change
        raise InputError("This is typed at each calibration, and nothing was given.")
    if takes_readings(fields):
        return change | {"readings": [str(reading) for reading in typed]}
    if len(typed) > 1:
        raise InputError(f"This takes one value, not {len(typed)} readings.")
    return change | {"value": typed[0]}
