"""Resolves a stored document into one that can be calculated, with a day's standards and a point's values in place."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from budgets.documents import TEXT_FIELDS, Document, Fields
from budgets.documents.inputs import (
    apply_change,
    calculation_fields,
    change_as_fields,
    evaluate_formula,
    is_entered,
    is_linked,
    names_used,
    takes_readings,
)
from budgets.documents.names import UsedNames, rename_in_fields
from budgets.documents.points import TestPoint, example_point
from budgets.models import Revision
from budgets.resolver.links import find_standard
from budgets.resolver.splice import InputRow, Splice, output_names
from budgets.resolver.standards import ResolvedStandard, StandardRows
from labcal.equipment.models import Standard
from labcal.equipment.valuation.values import StandardValues
from labcal.errors import InputErrorCollector, located, suggestion
from labcal.gum import InputError, calculate
from labcal.gum.formula import rename
from labcal.gum.formula.tokens import canonical_name
from labcal.messages import Message, warning


@dataclass(frozen=True)
class StandardInput:
    """An input that takes its value from a stored standard."""

    name: str
    description: str
    standard: Standard


@dataclass
class ResolvedBudget:
    """A self-contained document, with the standards that went into it and the messages about them."""

    document: Document
    uses: list[ResolvedStandard]
    blockers: list[Message]
    """Why a calibration may not be submitted, although it can be calculated."""
    warnings: list[Message]
    stored_paths: dict[str, str] = field(default_factory=dict)
    """For each input and correlation of `document`, its path in the stored document."""

    def calculate(self, adapt: Callable[[Document], Document] = dict) -> dict[str, Any]:
        """Return the result of the document after `adapt`. An error has its path in the stored document."""
        try:
            return calculate("budget", adapt(self.document))
        except InputError as error:
            raise InputError([entry | {"path": self._stored_path(entry["path"])} for entry in error.errors]) from None

    def _stored_path(self, path: str) -> str:
        """Return the path in the stored document for a path in the resolved one."""
        head = ".".join(path.split(".")[:2])
        stored = self.stored_paths.get(head, head)
        # The fields that a link brought in are not in the stored document, so their errors show at the link itself.
        return stored if _is_link_path(stored) else stored + path[len(head) :]


def entered_inputs(document: Document) -> list[Fields]:
    """Return the inputs that are typed at each calibration."""
    return [fields for fields in document["inputs"] if is_entered(fields)]


def standard_inputs(document: Document) -> list[StandardInput]:
    """Return the inputs that come from a stored standard, including those of linked budgets."""
    return [
        StandardInput(row.name, row.fields.get("description", ""), find_standard(row.fields["from_standard"]["id"]))
        for row in Splice(document).rows
        if "from_standard" in row.fields
    ]


class Resolver:
    """Resolves one stored document for one day, at as many test points as needed.

    `standards` puts other standards in place of the budget's own, by input name. The budget's example readings and test
    point are used for those not given only if `examples` is true.
    """

    values: StandardValues
    """Looks up each standard's certificate and value on the day."""
    standards: dict[str, Standard]
    """The standard that each linked input uses, by the input's name."""

    def __init__(
        self, document: Document, on: date, standards: Mapping[str, Standard] | None = None, *, examples: bool = False
    ) -> None:
        self.document, self.examples = document, examples
        self.splice, self.values = Splice(document), StandardValues(on)
        chosen = {canonical_name(name): standard for name, standard in (standards or {}).items()}
        self.standards = {}
        for row in self.splice.rows:
            if link := row.fields.get("from_standard"):
                with located(f"{row.path}.from_standard.id", f"Input {row.name}"):
                    self.standards[row.name] = chosen.get(canonical_name(row.name)) or find_standard(link["id"])
        if unknown := chosen.keys() - map(canonical_name, self.standards):
            raise InputError(f"The budget has no input {min(unknown)} that is a standard.", "standards")

    def resolve(
        self,
        changes_by_name: Mapping[str, Any] | None = None,
        nominal: Decimal | None = None,
        unit: str | None = None,
        parameters: Mapping[str, tuple[Decimal, str | None]] | None = None,
    ) -> ResolvedBudget:
        """Return the document at one test point.

        `changes_by_name` holds the readings, the value or the new fields of an input, and the new fields of an output.
        """
        point = TestPoint(nominal, unit, dict(parameters or {}))
        point = point.with_defaults(example_point(self.document)) if self.examples else point
        changes = {canonical_name(name): change for name, change in (changes_by_name or {}).items()}
        rows, errors = [], InputErrorCollector()
        for row in self.splice.rows:
            with errors, located(row.path, f"Input {row.name}"):
                fields = self._input_fields(row, changes, self._test_point(row.source, point))
                rows.append(InputRow(fields, row.path, row.source))
        errors.raise_any()
        outputs = self._outputs(changes)
        names = UsedNames(self.splice.names.taken)
        standard_rows = StandardRows(self.values, self.standards, names)
        rows = standard_rows.replace_links(rows, lambda source: self._test_point(source, point))
        return self._assemble(rows, outputs, standard_rows, names)

    def _test_point(self, source: Revision | None, point: TestPoint) -> TestPoint:
        """Return the point for an input. A linked budget stays at its own example point, at which it was approved."""
        return example_point(source.document) if source else point

    def _input_fields(self, row: InputRow, changes: dict[str, Any], point: TestPoint) -> Fields:
        """Return an input with the point's value and its change in place. The change is removed from `changes`."""
        fields = row.fields
        change = None if is_linked(fields) else changes.pop(canonical_name(row.name), None)
        if is_entered(fields) and not self.examples and not row.source:
            change = _entered_change(fields, change)
        if "from_point" in fields:
            part = "nominal" if fields["from_point"] == "nominal" else "parameters"
            with located(f"test_point.{part}" if self.examples else row.path, f"Input {row.name}"):
                fields = apply_change(
                    calculation_fields(fields), point.value_of(fields["from_point"], fields.get("unit"))
                )
        return fields if change is None else apply_change(calculation_fields(fields), change)

    def _outputs(self, changes: dict[str, Any]) -> list[Fields]:
        """Return the outputs with their changes in place. Raises InputError if any other change is left over."""
        outputs = deepcopy(self.document.get("outputs")) or [{"name": output_names(self.document)[0]}]
        for output in outputs:
            if isinstance(changes.get(key := canonical_name(output["name"])), dict):
                change = changes.pop(key)
                if change.get("conformity"):
                    change = change | {"conformity": output.get("conformity", {}) | change["conformity"]}
                output |= change
        if changes:
            name = next(iter(changes))
            known = [row.name for row in self.splice.rows if not is_linked(row.fields)]
            raise InputError(f"The budget has no input {name} that takes a value.{suggestion(name, known)}")
        return outputs

    def _assemble(
        self, rows: list[InputRow], outputs: list[Fields], standard_rows: StandardRows, names: UsedNames
    ) -> ResolvedBudget:
        """Build the self-contained document from the resolved inputs and outputs.

        The linked budgets' equations go before the model. In both, each standard's input is replaced by its value plus
        its extra rows. The stored path of each input and correlation is recorded, so that errors can point there.
        """
        splice = self.splice
        for position, output in enumerate(outputs):
            if canonical_name(output["name"]) in map(canonical_name, self.standards):
                message = f"The output {output['name']} is a standard's input. Give it an equation of its own."
                raise InputError(message, f"outputs.{position}.name")
        linked_equations = rename("\n".join(splice.equations), standard_rows.model_replacements)
        model = rename(self.document["model"], standard_rows.model_replacements)
        inputs = [rename_in_fields(_with_source(row), standard_rows.field_replacements) for row in rows]
        outputs = [rename_in_fields(output, standard_rows.field_replacements) for output in outputs]
        estimates = self._estimates_of_results(inputs, outputs, linked_equations, names)
        correlations, paths = self._correlations(standard_rows)
        document = {
            **deepcopy({key: value for key, value in self.document.items() if key not in ("points", "test_point")}),
            "model": f"{linked_equations}\n{model}" if linked_equations else model,
            "inputs": deepcopy([rename_in_fields(fields, estimates) for fields in inputs]),
            "outputs": [rename_in_fields(output, estimates) for output in outputs],
        }
        if correlations or "correlations" in self.document:
            document["correlations"] = correlations
        for position, row in enumerate(rows):
            needs_suffix = row.source and not _is_link_path(row.path)
            paths[f"inputs.{position}"] = f"{row.path}.from_budget" if needs_suffix else row.path
        return ResolvedBudget(
            document, standard_rows.uses, standard_rows.blockers, [*splice.warnings, *standard_rows.warnings], paths
        )

    def _estimates_of_results(
        self, inputs: list[Fields], outputs: list[Fields], equations: str, names: UsedNames
    ) -> dict[str, str]:
        """Add a constant to `inputs` for each linked result that a field's formula mentions, and return their names.

        Such a formula may mention inputs only, and a linked result has become an equation.
        """
        if not self.splice.results:
            return {}
        limits = [output.get("conformity") or {} for output in outputs]
        formulas = [
            value for fields in (*inputs, *outputs, *limits) for key, value in fields.items() if key not in TEXT_FIELDS
        ]
        used, constants = {name for formula in formulas for name in names_used(formula)}, {}
        for name in self.splice.results:
            if canonical_name(name) not in used:
                continue
            value, unit = evaluate_formula(name, inputs, equations)
            constants[name] = names.take(f"{name}_estimate")
            inputs.append(
                {"name": constants[name], "value": str(value), "unit": unit, "description": f"estimate of {name}"}
            )
        return constants

    def _correlations(self, standard_rows: StandardRows) -> tuple[list[Fields], dict[str, str]]:
        """Return the correlations of all the budgets, and the stored path of each.

        One that names a standard's input is with its certified value. Its drift stays independent.
        """
        stored = self.document.get("correlations", [])
        merged = {canonical_name(name): earlier for name, earlier in standard_rows.merged.items()}
        results = {canonical_name(name): source for name, source in self.splice.results.items()}
        correlations: list[Fields] = []
        paths = {}
        for position, correlation in enumerate([*stored, *self.splice.correlations]):
            path = f"correlations.{position}" if position < len(stored) else "correlations"
            names = correlation.get("between", [])
            if name := next((name for name in names if canonical_name(name) in results), None):
                raise InputError(
                    f"{name} is the result of {results[canonical_name(name)]}, and correlates through the "
                    "quantities and standards that the budgets share. Share those, or name the inputs behind it.",
                    f"{path}.between",
                )
            between = list(dict.fromkeys(merged.get(canonical_name(name), name) for name in names))
            if len(between) < len(set(names)):
                standard_rows.warnings.append(
                    warning(
                        "correlation-within-one-standard",
                        "Of {inputs}, those that are the same standard at the same point are one input. "
                        "The stated correlation does not apply between them.",
                        inputs=", ".join(names),
                    )
                )
                if len(between) < 2:
                    continue
            paths[f"correlations.{len(correlations)}"] = path
            correlations.append(correlation | {"between": between})
        return correlations, paths


def _is_link_path(path: str) -> bool:
    """Return whether the path is that of a link, such as `inputs.2.from_standard` or `inputs.2.from_budget`."""
    return "from_" in path


def _with_source(row: InputRow) -> Fields:
    """Return an input for the calculation. One from a linked budget says so in its description."""
    fields = calculation_fields(row.fields)
    if row.source:
        fields["description"] = f"{fields.get('description', '')} (from {row.source})".strip()
    return fields


def _entered_change(fields: Fields, change: Any) -> Fields:
    """Return what was typed for an input as a change that replaces all of the example's numbers."""
    change = change_as_fields(change)
    readings = change.pop("readings", None) or []
    if not readings and (value := change.pop("value", None)) not in (None, ""):
        readings = [value]
    if not readings:
        if "lower" in change and "upper" in change:
            return change
        raise InputError("This is typed at each calibration, and nothing was given.")
    if takes_readings(fields):
        return change | {"readings": [str(reading) for reading in readings]}
    if len(readings) > 1:
        raise InputError(f"This takes one value, not {len(readings)} readings.")
    return change | {"value": readings[0]}
