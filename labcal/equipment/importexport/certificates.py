"""Compares a certificate in the sheet of standards with the stored ones, and saves it."""

from copy import copy
from typing import Any

from labcal.equipment.importexport.standard_fields import CERTIFICATE_FIELDS, CERTIFICATE_PREFIX, POINT_FIELDS
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.models.certificates import STATED_AS
from labcal.equipment.parameters import as_text
from labcal.equipment.services.certificates import correct_certificate, save_certificate
from labcal.lab.importexport.layout import differences
from labcal.lab.importexport.sheet import Change, Sheet, SheetEntry
from labcal.lab.models import User
from labcal.messages import warning

CERTIFICATE_BY_NAME = {field.attribute: field for field in CERTIFICATE_FIELDS}
POINT_BY_NAME = {field.name: field for field in POINT_FIELDS}
UNITS = ("unit", "nominal_unit", "uncertainty_unit")
# What the preview shows of a new certificate, besides its points.
_PREVIEW_HEADINGS = [CERTIFICATE_BY_NAME[name].heading for name in ("issuer", "due_on", "restarts_drift")]


def valid_certificates(standard: Standard) -> list[StandardCertificate]:
    return [
        certificate
        for certificate in standard.certificates.all()
        if certificate.status == StandardCertificate.Status.VALID
    ]


class SheetCertificate:
    """A certificate as the sheet gives it, with the stored certificate that it corrects, if any.

    `standard` is as the sheet would leave it, and `history` is every stored certificate of that standard.
    """

    def __init__(self, entry: SheetEntry, standard: Standard, history: list[StandardCertificate], sheet: Sheet) -> None:
        self.entry, self.standard, self.sheet = entry, standard, sheet
        self.fields = {name.removeprefix(CERTIFICATE_PREFIX): value for name, value in entry.values.items()}
        if not self.fields.get("due_on"):
            self.fields.pop("due_on", None)
        if entry.parts:
            # What the sheet's numbers mean must not depend on the units of a certificate that they replace.
            self.fields |= {name: self.fields.get(name) or getattr(standard, name, "") for name in UNITS}
        external_id, day = self.fields.get("external_id"), self.fields.get("calibrated_on")
        same_day = [stored for stored in history if stored.calibrated_on == day]
        if "restarts_drift" in self.fields or len({stored.restarts_drift for stored in same_day}) > 1:
            same_day = [
                stored for stored in same_day if stored.restarts_drift == self.fields.get("restarts_drift", False)
            ]
        self.matches = [stored for stored in history if external_id and stored.external_id == external_id] + same_day
        self.stored = next(
            (stored for stored in self.matches if stored.status == StandardCertificate.Status.VALID), None
        )

    def changes(self) -> list[Change]:
        """Return what saving would change. A copy of a certificate that is no longer valid changes nothing."""
        changes = self._differences_from(self.stored)
        if changes and (
            no_longer_valid := next((stored for stored in self.matches if not self._differences_from(stored)), None)
        ):
            self.sheet.warn(
                warning(
                    "import-certificate-not-valid",
                    "Row {row} is left out: {certificate} has since been {status}.",
                    row=self.entry.row.number,
                    certificate=no_longer_valid,
                    status=no_longer_valid.status,
                )
            )
            return []
        if changes and self.entry.parts and any("k" not in point for point in self._points(self.stored)):
            self.sheet.warn(warning("import-k-assumed", "Where no coverage factor is given, it is taken as k = 2."))
        number = self.fields.get("number") or getattr(self.stored, "number", "")
        if self.stored:
            return [change._replace(field=f"Corrects {number}: {change.field}") for change in changes]
        heading = f"Certificate {number} of {self.fields.get('calibrated_on', 'no date')}"
        facts = [f"{change.field}: {change.new}" for change in changes[:-1] if change.field in _PREVIEW_HEADINGS]
        return [Change(heading, "", "\n".join([*facts, changes[-1].new] if self.entry.parts else facts))]

    def save(self, by: User) -> None:
        """Save it as a new certificate, or as a correction of the stored one."""
        points = self._points(self.stored)
        if self.stored:
            # A copy, since the service parts it as replaced, and a rollback undoes that only in the database.
            reason = f"Corrected by the import of {self.sheet.name}."
            correct_certificate(
                certificate=copy(self.stored), fields=self.fields, points=points or None, reason=reason, by=by
            )
        else:
            save_certificate(standard=self.standard, fields=self.fields, points=points, by=by)

    def _differences_from(self, stored: StandardCertificate | None) -> list[Change]:
        fields = {
            name: value for name, value in self.fields.items() if name != "external_id" or _keeps_external_id(stored)
        }
        changes = differences(CERTIFICATE_BY_NAME, stored, fields)
        points, old = self._points(stored), list(stored.points.all()) if stored else []
        unmatched = list(old)
        for point in points:
            with_defaults = {field.name: field.model_field.get_default() for field in POINT_FIELDS} | point
            if same := next(
                (old_point for old_point in unmatched if not differences(POINT_BY_NAME, old_point, with_defaults)), None
            ):
                unmatched.remove(same)
        if points and (unmatched or len(points) != len(old)):
            old_text = _describe_points([vars(old_point) for old_point in old], vars(stored)) if stored else ""
            changes.append(Change("Points", old_text, _describe_points(points, self.fields)))
        return changes

    def _points(self, stored: StandardCertificate | None) -> list[dict[str, Any]]:
        """Return the points to save. A column that the sheet lacks keeps the value of the stored point there."""
        absent = [name for name in ("k", "dof", "parameters") if name not in self.sheet.columns]
        nominal, points = POINT_BY_NAME["nominal"], []
        for part in self.entry.parts:
            old = stored.points.all() if stored and absent else ()
            at_nominal = [point for point in old if nominal.is_unchanged(point.nominal, part.values.get("nominal", ""))]
            points.append({name: getattr(at_nominal[0], name) for name in absent if len(at_nominal) == 1} | part.values)
        return points


def _keeps_external_id(stored: StandardCertificate | None) -> bool:
    """Return False for a replaced certificate, whose external ID has passed to its replacement."""
    return stored is None or stored.status != StandardCertificate.Status.REPLACED


def _describe_points(points: list[dict[str, Any]], units: dict[str, Any]) -> str:
    """Return the points as the preview shows them, one to a line."""

    def quantity(text: str, unit_name: str) -> str:
        return text if " " in text else f"{text} {units[unit_name] or units['unit']}".strip()

    lines = []
    for point in points:
        place = [
            quantity(point["nominal"], "nominal_unit") if point.get("nominal") else "",
            as_text(point.get("parameters", {})),
        ]
        parts = [f"{name} {quantity(point[name], 'unit')}" for name in STATED_AS if point.get(name)]
        parts += [f"U = {quantity(point.get('expanded', '?'), 'uncertainty_unit')}", f"k = {point.get('k', 2)}"]
        if point.get("dof"):
            parts.append(f"ν = {point['dof']}")
        lines.append(": ".join(filter(None, [", ".join(filter(None, place)), ", ".join(parts)])))
    return "\n".join(lines)
