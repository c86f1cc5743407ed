"""Enters a supplier's DCC. A preview does the same work and rolls it back."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from labcal.equipment.dcc_import.amounts import PLAIN_UNITS, is_same_kind
from labcal.equipment.dcc_import.column_types import ColumnMeaning
from labcal.equipment.dcc_import.points import DccPoint
from labcal.equipment.dcc_import.results import State
from labcal.equipment.dcc_import.selection import Selection
from labcal.equipment.dcc_import.upload import Upload
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.services.certificates import attach_file, save_certificate
from labcal.equipment.services.standards import save_standard
from labcal.equipment.valuation.points import read_point
from labcal.lab.core.access import Right
from labcal.lab.core.errors import ErrorCollector, error_list, errors_by_path
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.lab.services.files import store_file
from labcal.messages import Message, warning
from labcal.quantities import units
from labcal.quantities.formatting import decimal_text


@dataclass
class DccEntry:
    """What entering a DCC gave, or would give. `fields` holds the certificate's number, issuer and dates."""

    standard: Standard
    fields: dict[str, Any]
    points: list[dict[str, Any]] = field(default_factory=list)
    """As a certificate stores them, each with its `place` in the file and, if all is well, its `true_value`."""
    warnings: list[Message] = field(default_factory=list)
    errors: ErrorCollector = field(default_factory=ErrorCollector)
    certificate: StandardCertificate | None = None

    @property
    def fingerprint(self) -> str:
        """A hash of what the preview worked out. What the user typed is left out, since they have seen it."""
        standard = (self.standard.unit, self.standard.nominal_unit, self.standard.interpolation)
        points = [{**point, "true_value": None} for point in self.points]
        return hashlib.sha256(repr((standard, self.fields.get("restarts_drift"), points)).encode()).hexdigest()

    def add_errors(self, error: ValidationError) -> None:
        """Add the error's messages. One about a certificate's point names that point's place in the file."""
        for path, message in errors_by_path(error):
            first, *rest = path.split(".")
            if first == "points" and rest:
                self.errors.add("results", f"{self.points[int(rest[0])]['place']}: {message}")
            else:
                self.errors.add(path, message)

    def error_list(self) -> list[dict[str, Any]]:
        """Return a `{path, message}` for each error."""
        return error_list(ValidationError(self.errors.by_path))


@service(Right.ENTER)
def enter_dcc(
    *,
    upload: Upload,
    standard: Standard | Mapping[str, Any],
    selections: Sequence[Selection],
    fields: Mapping[str, Any] = {},
    dry_run: bool = False,
    by: User,
) -> DccEntry:
    """Enter the selected results as one certificate. If the entry that is returned has `errors`, nothing is written.

    `standard` is a stored standard, or the fields of a new one. `fields` override what the file says.
    """
    new_fields = None if isinstance(standard, Standard) else upload.item_fields | dict(standard)
    record = standard if isinstance(standard, Standard) else Standard(**(new_fields or {}))
    entry = DccEntry(record, upload.fields | dict(fields), warnings=upload.identity_warnings(record))
    try:
        _add_points(entry, selections, new_fields)
        if not entry.errors:
            _save(entry, by)
    except ValidationError as error:
        entry.add_errors(error)
    entry.warnings = list(dict.fromkeys(entry.warnings))
    if entry.certificate and not dry_run:
        attach_file(certificate=entry.certificate, file=store_file(name=upload.name, content=upload.xml), by=by)
    else:
        transaction.set_rollback(True)
        entry.certificate = None
        if new_fields is not None:
            record.pk = None
    return entry


def _add_points(entry: DccEntry, selections: Sequence[Selection], new_fields: Mapping[str, Any] | None) -> None:
    """Add the points of the selected results to the entry, with their errors and warnings."""
    if not selections:
        raise ValidationError({"results": "Choose the result that holds the standard's values."})
    for position, selection in enumerate(selections):
        with entry.errors.at(f"results.{position}"):
            selection.check()
            if message := selection.require_option().warning:
                entry.warnings.append(message)
    if entry.errors:
        return
    _check_state(entry, selections)
    standard, points = entry.standard, {}
    if new_fields is not None:
        _fill_new_standard(standard, selections, new_fields)
    for position, selection in enumerate(selections):
        with entry.errors.at(f"results.{position}"):
            for number, point in selection.points(standard.unit, standard.axis_unit).items():
                points[(position, number)] = point
    if not points and not entry.errors:
        raise ValidationError({"results": "Every point is left out."})
    # A certificate states all its points in one way.
    as_stated = len({point.difference[0] if point.difference else None for point in points.values()}) == 1
    for (position, number), point in points.items():
        _check_units(point, entry, is_only=len(points) == 1)
        place = f"Point {number}"
        if len(selections) > 1:
            place = f"Result {selections[position].table.index + 1}, point {number}"
        entry.points.append({"place": place, **_point_fields(point, standard, as_stated)})
        entry.warnings += point.warnings
    _check_repeats(entry, list(points.values()))
    if standard.interpolation == Standard.Interpolation.NONE and _are_readings(selections) and len(points) > 1:
        entry.warnings.append(
            warning(
                "dcc-standard-not-interpolated",
                "The standard is set to be used only at its points. Edit it to interpolate between them.",
            )
        )


def _check_repeats(entry: DccEntry, points: list[DccPoint]) -> None:
    """Add an error for two points at one nominal, and a warning if the nominals go both up and down.

    Sensors are often calibrated up and then down, but a standard has one value at each nominal.
    """
    by_parameters: dict[str, dict[Decimal, dict[str, Any]]] = {}
    for point, fields in zip(points, entry.points, strict=True):
        if point.nominal:
            by_nominal = by_parameters.setdefault(repr(fields["parameters"]), {})
            first = by_nominal.setdefault(point.nominal.value_in(entry.standard.axis_unit), fields)
            if first is not fields:
                places = f"{first['place']} and {fields['place'].lower()}"
                entry.errors.add("results", f"{places} both lie at {fields['nominal']}. Leave one out.")
    orders = [list(by_nominal) for by_nominal in by_parameters.values()]
    if any(nominals not in (sorted(nominals), sorted(nominals, reverse=True)) for nominals in orders):
        entry.warnings.append(
            warning(
                "dcc-points-up-and-down",
                "The points do not run one way. If they were taken up and then down, keep one direction, and put the "
                "hysteresis in the budget.",
            )
        )


def _check_state(entry: DccEntry, selections: Sequence[Selection]) -> None:
    """Refuse a mix of results as found and as left. By default, those as left restart the drift history."""
    states = {selection.table.state(selection.column) for selection in selections}
    if State.AS_FOUND in states and len(states) > 1:
        raise ValidationError({"results": "Enter the results as found and those as left one after the other."})
    if State.AS_FOUND in states:
        entry.warnings.append(
            warning(
                "dcc-values-as-found",
                "These values are from before an adjustment or a repair. Enter those as left too.",
            )
        )
    if entry.fields.get("restarts_drift") is None:
        entry.fields["restarts_drift"] = State.AS_LEFT in states


def _are_readings(selections: Sequence[Selection]) -> bool:
    """Return whether the results are all those of an instrument that indicates, such as a meter."""
    return all(
        selection.require_option().meaning.kind in (ColumnMeaning.READING, ColumnMeaning.ERROR)
        for selection in selections
    )


def _fill_new_standard(standard: Standard, selections: Sequence[Selection], new_fields: Mapping[str, Any]) -> None:
    """Give a new standard the units and the interpolation that the file suggests, unless the user gave them."""
    unit, axis_unit = selections[0].customary_units()
    if "unit" not in new_fields:
        standard.unit = "" if unit is None or unit in PLAIN_UNITS else unit
    if "nominal_unit" not in new_fields and axis_unit and not units.compatible(axis_unit, unit):
        standard.nominal_unit = axis_unit
    if (
        "interpolation" not in new_fields
        and selections[0].count > 1
        and (_are_readings(selections) or standard.nominal_unit)
    ):
        standard.interpolation = Standard.Interpolation.LINEAR
    standard.clean_fields(exclude=[column.name for column in Standard._meta.fields if not column.name.endswith("unit")])


def _check_units(point: DccPoint, entry: DccEntry, *, is_only: bool) -> None:
    """Raise ValidationError if the point's units are not of the standard's kinds.

    If it is the only point, and the standard has no nominal unit, a nominal of another kind is dropped with a warning.
    """
    standard = entry.standard
    if not is_same_kind(point.value.unit, standard.unit):
        message = f"The values are in {point.value.unit}, and the standard's unit is {standard.unit or '1'}."
        raise ValidationError({"results": f"{message} Choose another result or column."})
    if point.nominal and not is_same_kind(point.nominal.unit, standard.axis_unit):
        if not is_only or standard.nominal_unit:
            message = f"The points lie at values in {point.nominal.unit}, and the standard's nominals are in"
            raise ValidationError({"results": f"{message} {standard.axis_unit or '1'}. Set its nominal unit."})
        entry.warnings.append(
            warning(
                "dcc-nominal-not-entered",
                "The value holds at {nominal}, which is not entered.",
                nominal=point.nominal.to_text(""),
            )
        )
        point.nominal = None


def _point_fields(point: DccPoint, standard: Standard, as_stated: bool) -> dict[str, Any]:
    """Return the point as `save_certificate` takes it. With `as_stated`, an error or a correction stays one."""
    name, amount = point.difference if point.difference and as_stated else ("value", point.value)
    return {
        "nominal": point.nominal.to_text(standard.axis_unit) if point.nominal else "",
        name: amount.to_text(standard.unit),
        "expanded": point.expanded.to_text(standard.unit),
        "k": point.k,
        "parameters": {name: value.to_text("") for name, value in point.parameters.items()},
    }


def _save(entry: DccEntry, by: User) -> None:
    standard = entry.standard
    if not standard.pk:
        save_standard(record=standard, by=by)
    points = [{name: value for name, value in point.items() if name != "place"} for point in entry.points]
    certificate = save_certificate(standard=standard, fields=entry.fields, points=points, by=by)
    # What a budget will get, worked out by the same code.
    for point, stored in zip(entry.points, certificate.points.all(), strict=True):
        true_value = read_point(standard, certificate, stored).value
        point["true_value"] = f"{decimal_text(true_value)} {standard.unit}".strip()
    entry.certificate, entry.fields["due_on"] = certificate, certificate.due_on
