"""Entering a supplier's DCC. The preview is the same entry, taken back."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from labcal.equipment.dcc_import.amounts import PLAIN, alike
from labcal.equipment.dcc_import.meanings import Meaning
from labcal.equipment.dcc_import.picks import Pick
from labcal.equipment.dcc_import.points import Point
from labcal.equipment.dcc_import.results import STATES
from labcal.equipment.dcc_import.upload import Upload
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.services.certificates import attach_file, save_certificate
from labcal.equipment.services.points import read_point
from labcal.equipment.services.standards import save_standard
from labcal.lab.access import Right
from labcal.lab.errors import error_list
from labcal.lab.models import User
from labcal.lab.services.files import store
from labcal.lab.writing import service
from labcal.quantities import units


@dataclass
class Outcome:
    standard: Standard
    fields: dict[str, Any]
    points: list[dict[str, Any]] = field(default_factory=list)
    """As a certificate stores them, each with its `place` in the file and, if all is well, its `true_value`."""
    notes: list[str] = field(default_factory=list)
    errors: list[dict[str, str]] = field(default_factory=list)
    certificate: StandardCertificate | None = None

    @property
    def fingerprint(self) -> str:
        """Of what the preview worked out, as against what the user typed and so has seen."""
        standard = (self.standard.unit, self.standard.nominal_unit, self.standard.interpolation)
        points = [{**point, "true_value": None} for point in self.points]
        return hashlib.sha256(repr((standard, self.fields.get("restarts_drift"), points)).encode()).hexdigest()

    def refuse(self, error: ValidationError, path: str = "") -> None:
        for fault in error_list(error):
            first, *rest = fault["path"].split(".")
            if first == "points" and rest:
                fault = {"path": "results", "message": f"{self.points[int(rest[0])]['place']}: {fault['message']}"}
            self.errors.append({**fault, "path": path or fault["path"]})


@service(Right.ENTER)
def enter_dcc(
    *,
    upload: Upload,
    standard: Standard | Mapping[str, Any],
    picks: Sequence[Pick],
    fields: Mapping[str, Any] = {},
    dry_run: bool = False,
    by: User,
) -> Outcome:
    """`standard` is a stored one, or the fields of a new one. `fields` take the place of what the file says.

    Where the outcome has `errors`, nothing is written.
    """
    own = None if isinstance(standard, Standard) else upload.item_fields | dict(standard)
    record = standard if isinstance(standard, Standard) else Standard(**own or {})
    outcome = Outcome(record, upload.fields | dict(fields), notes=upload.doubts(record))
    try:
        _settle_points(outcome, picks, own)
        if not outcome.errors:
            _save(outcome, by)
    except ValidationError as error:
        outcome.refuse(error)
    outcome.notes = list(dict.fromkeys(outcome.notes))
    if outcome.certificate and not dry_run:
        attach_file(certificate=outcome.certificate, file=store(name=upload.name, content=upload.xml), by=by)
    else:
        transaction.set_rollback(True)
        outcome.certificate, record.pk = None, record.pk if own is None else None
    return outcome


def _settle_points(outcome: Outcome, picks: Sequence[Pick], own: Mapping[str, Any] | None) -> None:
    if not picks:
        raise ValidationError({"results": "Choose the result that holds the standard's values."})
    for position, pick in enumerate(picks):
        try:
            pick.check()
            outcome.notes += filter(None, [pick.require_option().doubt])
        except ValidationError as error:
            outcome.refuse(error, f"results.{position}")
    if outcome.errors:
        return
    _settle_state(outcome, picks)
    standard, found = outcome.standard, {}
    if own is not None:
        _settle_new_standard(standard, picks, own)
    for position, pick in enumerate(picks):
        try:
            for number, point in pick.points(standard.unit, standard.axis_unit).items():
                found[(position, number)] = point
        except ValidationError as error:
            outcome.refuse(error, f"results.{position}")
    if not found and not outcome.errors:
        raise ValidationError({"results": "Every point is left out."})
    # A certificate states all its points in one way.
    as_stated = len({point.difference and point.difference[0] for point in found.values()}) == 1
    for (position, number), point in found.items():
        _require_units(point, outcome, is_only=len(found) == 1)
        place = f"Result {picks[position].table.index + 1}, point {number}" if len(picks) > 1 else f"Point {number}"
        outcome.points.append({"place": place, **_typed(point, standard, as_stated)})
        outcome.notes += point.notes
    _check_repeats(outcome, list(found.values()))
    if standard.interpolation == Standard.Interpolation.NONE and _are_readings(picks) and len(found) > 1:
        outcome.notes.append("The standard is set to be used only at its points. Edit it to interpolate between them.")


def _check_repeats(outcome: Outcome, points: list[Point]) -> None:
    """Sensors are calibrated up and then down, and a standard has one value at each nominal."""
    series: dict[str, dict[Decimal, str]] = {}
    for point, typed in zip(points, outcome.points, strict=True):
        if point.nominal:
            seen = series.setdefault(repr(typed["parameters"]), {})
            earlier = seen.setdefault(point.nominal.value_in(outcome.standard.axis_unit), typed["place"])
            if earlier != typed["place"]:
                message = f"{earlier} and {typed['place'].lower()} both lie at {typed['nominal']}. Leave one out."
                outcome.errors.append({"path": "results", "message": message})
    if any(list(seen) not in (sorted(seen), sorted(seen, reverse=True)) for seen in series.values()):
        outcome.notes.append(
            "The points do not run one way. If they were taken up and then down, keep one direction, and put the "
            "hysteresis in the budget."
        )


def _settle_state(outcome: Outcome, picks: Sequence[Pick]) -> None:
    states = {pick.table.state(pick.column) for pick in picks}
    if STATES["before"] in states and len(states) > 1:
        raise ValidationError({"results": "Enter the results as found and those as left one after the other."})
    if STATES["before"] in states:
        outcome.notes.append("These values are from before an adjustment or a repair. Enter those as left too.")
    if outcome.fields.get("restarts_drift") is None:
        outcome.fields["restarts_drift"] = STATES["after"] in states


def _are_readings(picks: Sequence[Pick]) -> bool:
    return all(pick.require_option().meaning.kind in (Meaning.READING, Meaning.ERROR) for pick in picks)


def _settle_new_standard(standard: Standard, picks: Sequence[Pick], own: Mapping[str, Any]) -> None:
    unit, axis_unit = picks[0].customary_units()
    if "unit" not in own:
        standard.unit = "" if unit in PLAIN else unit or ""
    if "nominal_unit" not in own and axis_unit and not units.compatible(axis_unit, unit):
        standard.nominal_unit = axis_unit
    if "interpolation" not in own and picks[0].count > 1 and (_are_readings(picks) or standard.nominal_unit):
        standard.interpolation = Standard.Interpolation.LINEAR
    standard.clean_fields(exclude=[each.name for each in Standard._meta.fields if not each.name.endswith("unit")])


def _require_units(point: Point, outcome: Outcome, *, is_only: bool) -> None:
    standard = outcome.standard
    if not alike(point.value.unit, standard.unit):
        message = f"The values are in {point.value.unit}, and the standard's unit is {standard.unit or '1'}."
        raise ValidationError({"results": f"{message} Choose another result or column."})
    if point.nominal and not alike(point.nominal.unit, standard.axis_unit):
        if not is_only or standard.nominal_unit:
            message = f"The points lie at values in {point.nominal.unit}, and the standard's nominals are in"
            raise ValidationError({"results": f"{message} {standard.axis_unit or '1'}. Set its nominal unit."})
        outcome.notes.append(f"The value holds at {point.nominal.typed('')}, which is not entered.")
        point.nominal = None


def _typed(point: Point, standard: Standard, as_stated: bool) -> dict[str, Any]:
    name, amount = point.difference if point.difference and as_stated else ("value", point.value)
    return {
        "nominal": point.nominal.typed(standard.axis_unit) if point.nominal else "",
        name: amount.typed(standard.unit),
        "expanded": point.expanded.typed(standard.unit),
        "k": point.k,
        "parameters": {name: each.typed("") for name, each in point.parameters.items()},
    }


def _save(outcome: Outcome, by: User) -> None:
    standard = outcome.standard
    if not standard.pk:
        save_standard(record=standard, by=by)
    points = [{name: it for name, it in point.items() if name != "place"} for point in outcome.points]
    certificate = save_certificate(standard=standard, fields=outcome.fields, points=points, by=by)
    # What a budget will get, worked out by the same code.
    for point, stored in zip(outcome.points, certificate.points.all(), strict=True):
        point["true_value"] = f"{read_point(standard, certificate, stored).value:f} {standard.unit}".strip()
    outcome.certificate, outcome.fields["due_on"] = certificate, certificate.due_on
