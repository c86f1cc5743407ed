"""Replaces each input that links to a standard with its certified value and extra rows, such as drift."""

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from django.core.exceptions import ValidationError

from budgets.documents import Fields
from budgets.documents.inputs import ValueAndUnit, calculation_fields, names_used
from budgets.documents.names import UsedNames
from budgets.documents.points import TestPoint, linked_point
from budgets.models import Revision
from budgets.resolver.splice import InputRow
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.valuation.values import StandardValue, StandardValues
from labcal.errors import InputErrorCollector, located
from labcal.gum import InputError
from labcal.gum.budget.input_types import input_types_in
from labcal.gum.formula.tokens import canonical_name
from labcal.lab.core.errors import error_text
from labcal.messages import Message, warning
from labcal.quantities.conversion import convert_difference
from labcal.quantities.formatting import decimal_text

_MENTIONS_DRIFT = re.compile("drift|since (its|the) last calibration", re.IGNORECASE)


@dataclass(frozen=True)
class ResolvedStandard:
    """A standard at one point. `name` is the input that holds its value, or its correction."""

    name: str
    standard: Standard
    certificate: StandardCertificate
    nominal: Decimal | None
    unit: str | None
    parameters: dict[str, ValueAndUnit]
    value: StandardValue


@dataclass
class StandardRows:
    """Builds the standards' rows for one test point, and collects their uses and their messages."""

    values: StandardValues
    standards: Mapping[str, Standard]
    names: UsedNames
    uses: list[ResolvedStandard] = field(default_factory=list)
    blockers: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    model_replacements: dict[str, str] = field(default_factory=dict)
    """The formula that replaces each standard's input in the model: its value plus its extra rows.

    For example, `{"m_S": "(m_S + δm_S_drift)"}`.
    """
    merged: dict[str, str] = field(default_factory=dict)
    """The inputs that have been merged, each with the earlier one that is the same standard at the same point."""
    field_replacements: dict[str, str] = field(default_factory=dict)
    """The formula that replaces each merged input where a field's formula mentions it. It has no extra rows.

    For example, `{"m_2": "m_1"}` turns a half-width of `1e-6 * m_2` into `1e-6 * m_1`.
    """
    _value_inputs: dict[Hashable, tuple[str, Decimal]] = field(default_factory=dict)
    """For each standard and point, the input that holds its value, and the nominal subtracted from it or 0."""
    _extra_row_names: dict[Hashable, str] = field(default_factory=dict)

    def replace_links(self, rows: list[InputRow], point_of: Callable[[Revision | None], TestPoint]) -> list[InputRow]:
        """Return the rows with each standard's link replaced. `point_of` gives the test point for a row's source."""
        known = [calculation_fields(row.fields) for row in rows if "from_standard" not in row.fields]
        result, errors = [], InputErrorCollector()
        for row in rows:
            if "from_standard" not in row.fields:
                result.append(row)
                continue
            path = row.path + (".from_budget" if row.source else ".from_standard")
            with errors, located(path if row.source else f"{path}.nominal", f"Input {row.name}"):
                added = self._rows(row.fields, known, point_of(row.source))
                known += added
                result += [InputRow(fields, path, row.source) for fields in added]
        errors.raise_any()
        self._warn_of_drift_twice(rows)
        self.blockers, self.warnings = list(dict.fromkeys(self.blockers)), list(dict.fromkeys(self.warnings))
        return result

    def _rows(self, fields: Fields, known: list[Fields], test_point: TestPoint) -> list[Fields]:
        """Return the inputs to add for one link. A standard at a point that is already in use adds no second value."""
        name, link, standard = fields["name"], fields["from_standard"], self.standards[fields["name"]]
        point = linked_point(link, known).with_defaults(test_point)
        try:
            value = self.values.value(standard, *point)
            offset = _nominal_in(point, standard) if link.get("correction") else Decimal(0)
        except ValidationError as error:
            raise InputError(error_text(error)) from None
        self.blockers += value.blockers
        self.warnings += value.warnings
        self._warn_of_uncertain_nominal(fields, known)
        added = []
        if value.key not in self._value_inputs:
            self._value_inputs[value.key] = name, offset
            self.uses.append(ResolvedStandard(name, standard, value.certificate, *point, value))
            default = f"{standard}, correction" if link.get("correction") else str(standard)
            description = fields.get("description") or default
            certified = {"value": decimal_text(Decimal(value.value) - offset)} if offset else {}
            added.append({"name": name, "description": description, **value.fields, **certified})
        first, first_offset = self._value_inputs[value.key]
        shift = []
        if offset != first_offset:
            # One input is the value and the other the correction, so they differ by the nominal.
            number = decimal_text(first_offset - offset)
            shift.append(f"({number} [{value.unit}])" if value.unit else f"({number})")
        if first != name:
            self.merged[name], self.field_replacements[name] = first, _sum_formula([first, *shift])
        self.model_replacements[name] = _sum_formula([first, *shift, *self._extra_rows(first, value, added)])
        return added

    def _extra_rows(self, name: str, value: StandardValue, added: list[Fields]) -> list[str]:
        """Return the names of the value's extra rows, such as drift, and append the new ones to `added`."""
        names, prefix = [], name if name.startswith("δ") else f"δ{name}"
        for row in value.rows:
            key = value.key, row.suffix, tuple(sorted(row.fields.items()))
            if key not in self._extra_row_names:
                self._extra_row_names[key] = self.names.take(f"{prefix}_{row.suffix}")
                added.append({"name": self._extra_row_names[key], "description": row.description, **row.fields})
            names.append(self._extra_row_names[key])
        return names

    def _warn_of_drift_twice(self, rows: list[InputRow]) -> None:
        drift_inputs = [
            row.name
            for row in rows
            if input_types_in(calculation_fields(row.fields))
            and _MENTIONS_DRIFT.search(f"{row.name} {row.fields.get('description', '')}")
        ]
        for use in self.uses:
            if drift_inputs and any(row.suffix == "drift" for row in use.value.rows):
                self.warnings.append(
                    warning(
                        "drift-counted-twice",
                        "Standard {standard} adds its own drift, and the budget has {inputs} for drift too. If that is "
                        "the same effect, take it out of the model, or set the standard's drift method to none.",
                        standard=use.standard,
                        inputs=", ".join(drift_inputs),
                    )
                )

    def _warn_of_uncertain_nominal(self, fields: Fields, known: list[Fields]) -> None:
        if fields["from_standard"].get("correction"):
            return
        used = names_used(fields["from_standard"].get("nominal"))
        for other in known:
            if canonical_name(other["name"]) in used and input_types_in(other):
                self.warnings.append(
                    warning(
                        "standard-at-uncertain-nominal",
                        "{input} is looked up at the estimate of {nominal_input}, whose uncertainty does not pass into "
                        "it. If it should, take the standard's correction and add {nominal_input} in the model.",
                        input=fields["name"],
                        nominal_input=other["name"],
                    )
                )


def _nominal_in(point: TestPoint, standard: Standard) -> Decimal:
    """Return the point's nominal in the unit of the standard's values."""
    if point.nominal is None:
        raise InputError("A correction is the value less the nominal, so it needs a nominal.")
    return convert_difference(point.nominal, point.unit or standard.axis_unit, standard.unit)


def _sum_formula(terms: list[str]) -> str:
    return terms[0] if len(terms) == 1 else f"({' + '.join(terms)})"
