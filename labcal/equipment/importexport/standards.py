"""The spreadsheet layout of standards with their certificate history, which has a row for each point."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet

from labcal.equipment.importexport.certificates import SheetCertificate, valid_certificates
from labcal.equipment.importexport.standard_fields import (
    CERTIFICATE_FIELDS,
    CERTIFICATE_PREFIX,
    NAME_FIELDS,
    POINT_FIELDS,
    SETTING_FIELDS,
    STANDARD_FIELDS,
)
from labcal.equipment.models import Standard
from labcal.equipment.services.standards import save_standard
from labcal.errors import quoted
from labcal.lab.importexport.fields import Field, comparison_key
from labcal.lab.importexport.layout import Layout
from labcal.lab.importexport.sheet import Change, Sheet, SheetEntry
from labcal.lab.models import User
from labcal.sheets import SheetRow
from labcal.sheets.writing import Value

CHUNK_SIZE = 50


def _cells(fields: Sequence[Field], record: Any) -> list[Value]:
    return [field.to_cell(field.value_of(record)) if record else None for field in fields]


def _merge_row(
    groups: dict[Any, SheetEntry], key: Any, row: SheetRow, values: dict[str, Any], sheet: Sheet
) -> SheetEntry:
    """Add the row's values to the entry with this key, and return that entry.

    The rows of one standard, or of one certificate, may repeat its cells or leave them empty, but not disagree.
    """
    entry = groups.setdefault(key, SheetEntry(row, {}))
    for name, value in values.items():
        field, earlier = sheet.fields[name], entry.values.get(name)
        if earlier in (None, "", []):
            entry.values[name] = value
        elif value not in (None, "", []) and field.to_key(earlier) != field.to_key(value):
            message = f"An earlier row of the same record has {quoted(field.to_text(earlier))} here."
            if name.endswith("unit"):
                message += " A point in another unit has it after each of its numbers: 45 mg."
            sheet.add_error(row, name, message)
    return entry


def _with_units(span: dict[str, Any], unit: str) -> dict[str, Any]:
    """Return a range as it is stored, with the unit after each end that has none."""
    return span | {end: f"{span[end]} {unit}".strip() for end in ("low", "high") if " " not in span[end]}


class StandardLayout(Layout):
    kind, model = "standards", Standard
    description = "With their certificate history: one row for each point of each certificate."
    matched_by = "the standard's identifier"
    key_fields = ("identifier",)
    required_fields = ("identifier", "name")
    fields = (*NAME_FIELDS, *CERTIFICATE_FIELDS[:4], *POINT_FIELDS, *CERTIFICATE_FIELDS[4:], *SETTING_FIELDS)

    def with_related(self, records: QuerySet) -> QuerySet:
        return records.defer(None).prefetch_related(None).prefetch_related("ranges", "certificates__points")

    def rows(self, records: QuerySet) -> Iterator[list[Value]]:
        """Yield a row for each point. A standard with no certificate, or a certificate with no points, gets one."""
        for standard in self.with_related(records).iterator(chunk_size=CHUNK_SIZE):
            naming, settings = _cells(NAME_FIELDS, standard), _cells(SETTING_FIELDS, standard)
            certificates: list[Any] = valid_certificates(standard)
            for certificate in certificates or [None]:
                details = _cells(CERTIFICATE_FIELDS, certificate)
                points = certificate.points.all() if certificate else []
                for point in points or [None]:
                    yield [*naming, *details[:4], *_cells(POINT_FIELDS, point), *details[4:], *settings]

    def entries(self, sheet: Sheet) -> list[SheetEntry]:
        """Return an entry for each standard. Its parts are its certificates, and theirs are their points.

        A row whose cells for the standard or the certificate are all empty continues the one in the row above.
        """
        standards: dict[Any, SheetEntry] = {}
        certificates: dict[Any, SheetEntry] = {}
        standard = certificate = None
        for row in sheet.table.rows:
            if not sheet.is_blank(row, STANDARD_FIELDS):
                values = sheet.values(row, STANDARD_FIELDS)
                key = comparison_key(values.get("identifier", "")) or (values.get("external_id") or row.number,)
                if standards.get(key) is not standard:
                    certificate = None
                standard = _merge_row(standards, key, row, values, sheet)
            if standard and not sheet.is_blank(row, CERTIFICATE_FIELDS):
                certificate = self._certificate_entry(row, standard, certificates, sheet)
            if sheet.is_blank(row, POINT_FIELDS) and (standard or sheet.is_blank(row, CERTIFICATE_FIELDS)):
                continue
            if standard and certificate:
                certificate.parts.append(SheetEntry(row, sheet.values(row, POINT_FIELDS)))
            else:
                missing = f"{CERTIFICATE_PREFIX}calibrated_on" if standard else "identifier"
                sheet.add_error(row, missing, "A point needs its standard, and its certificate's date.")
        return list(standards.values())

    def _certificate_entry(
        self, row: SheetRow, standard: SheetEntry, certificates: dict[Any, SheetEntry], sheet: Sheet
    ) -> SheetEntry:
        values = sheet.values(row, CERTIFICATE_FIELDS)
        day = values.get(f"{CERTIFICATE_PREFIX}calibrated_on") or row.number
        key = (standard, day, bool(values.get(f"{CERTIFICATE_PREFIX}restarts_drift")))
        is_new = key not in certificates
        certificate = _merge_row(certificates, key, row, values, sheet)
        if is_new:
            standard.parts.append(certificate)
        return certificate

    def values_to_write(self, entry: SheetEntry, stored: Any) -> dict[str, Any]:
        values = super().values_to_write(entry, stored)
        unit, nominal_unit = (values.get(name, getattr(stored, name, "")) for name in ("unit", "nominal_unit"))
        if "ranges" in values:
            values["ranges"] = [_with_units(span, nominal_unit or unit) for span in values["ranges"]]
        return values

    def _given_certificates(
        self, entry: SheetEntry, stored: Any, standard: Standard, sheet: Sheet
    ) -> list[SheetCertificate]:
        history = list(stored.certificates.all()) if stored else []
        return [SheetCertificate(part, standard, history, sheet) for part in entry.parts]

    def compare(self, entry: SheetEntry, stored: Any, sheet: Sheet) -> list[Change]:
        units = {name: entry.values.get(name, getattr(stored, name, "")) for name in ("unit", "nominal_unit")}
        certificates = self._given_certificates(entry, stored, Standard(**units), sheet)
        return super().compare(entry, stored, sheet) + [
            change for certificate in certificates for change in certificate.changes()
        ]

    def check(self, entry: SheetEntry, sheet: Sheet, by: User) -> None:
        self.save_and_roll_back(entry, sheet, by)

    def save(self, entry: SheetEntry, sheet: Sheet, by: User) -> None:
        values = self.changed_values(entry)
        standard = Standard.objects.get(pk=entry.stored.pk) if entry.stored else Standard()
        if values:
            ranges = values.pop("ranges", None)
            for name, value in values.items():
                setattr(standard, name, value)
            save_standard(record=standard, ranges=ranges, by=by)
        for certificate in self._given_certificates(entry, entry.stored, standard, sheet):
            with sheet.collect_errors(certificate.entry, prefix=CERTIFICATE_PREFIX):
                if certificate.changes():
                    certificate.save(by)
