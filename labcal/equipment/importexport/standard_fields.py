"""The columns of the standards' sheet: those of a standard, of a certificate and of a point."""

from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.importexport.instruments import INTERVAL, MANUFACTURER, NOTES, SERIAL_NUMBER
from labcal.equipment.models import CertificatePoint, Standard, StandardCertificate
from labcal.equipment.quantities import typed_quantity
from labcal.equipment.services.standards import RANGE_FIELDS
from labcal.lab.importexport.fields import (
    CaseSensitiveField,
    DecimalField,
    DecimalWithUnitField,
    Field,
    TextWithUnitsField,
    make_field,
)
from labcal.lab.importexport.lines import join_lines, split_lines
from labcal.quantities.numbers import possible_readings
from labcal.quantities.quantity import join_unit
from labcal.sheets import Column, SheetRow, Table
from labcal.sheets.writing import Value

CERTIFICATE_PREFIX = "certificate_"


class SpecificationField(CaseSensitiveField):
    """A limit or an uncertainty of a standard: a number or a formula, with units."""

    shows_conventions = True

    def read(self, table: Table, row: SheetRow, column: Column) -> str:
        cell = row[column]
        if column.unit or cell.number or ("," in cell.text and possible_readings(cell.text.split()[0])):
            number, unit = table.quantity(row, column)
            return join_unit(number, unit or "") if number else ""
        return super().read(table, row, column)


class ExpandedUncertaintyField(DecimalWithUnitField):
    def accepts(self, column: Column) -> bool:
        # A small u is the standard uncertainty, which is half as large.
        return column.name != "u"


class DegreesOfFreedomField(DecimalField):
    def read(self, table: Table, row: SheetRow, column: Column) -> str:
        return "" if row[column].text.lower() in ("inf", "infinite", "∞") else super().read(table, row, column)


class ParametersField(TextWithUnitsField):
    def read(self, table: Table, row: SheetRow, column: Column) -> dict[str, str]:
        return parameters.normalise_parameters(super().read(table, row, column))

    def to_cell(self, value: Any) -> Value:
        return parameters.as_text(value or {})


class RangesField(TextWithUnitsField):
    """A standard's ranges, as a small table in one cell."""

    def __init__(self) -> None:
        super().__init__(Standard, "notes", "Ranges")
        self.name = self.attribute = "ranges"
        self.help_text = "A line for each: name | from | to | specification | distribution | k | parameters."

    def read(self, table: Table, row: SheetRow, column: Column) -> list[dict[str, Any]]:
        return [self._read_range(line) for line in split_lines(super().read(table, row, column))]

    def _read_range(self, line: list[str]) -> dict[str, Any]:
        if not 4 <= len(line) <= len(RANGE_FIELDS):
            raise ValidationError(self.help_text)
        span: dict[str, Any] = dict.fromkeys(RANGE_FIELDS, "") | dict(zip(RANGE_FIELDS, line, strict=False))
        return span | {
            "low": typed_quantity(span["low"]),
            "high": typed_quantity(span["high"]),
            "distribution": span["distribution"].lower() or "rectangular",
            "parameters": parameters.normalise_parameters(span["parameters"], parameters.normalise_span),
        }

    def value_of(self, record: Any) -> list[dict[str, Any]]:
        return [{name: getattr(span, name) for name in RANGE_FIELDS} for span in record.ranges.all()]

    def to_cell(self, value: Any) -> Value:
        return join_lines(
            [*(span[name] for name in RANGE_FIELDS[:-1]), parameters.as_text(span["parameters"])]
            for span in value or ()
        )


def _certificate_field(attribute: str, *headings: str, **options: Any) -> Field:
    return make_field(StandardCertificate, attribute, *headings, prefix=CERTIFICATE_PREFIX, **options)


NAME_FIELDS = (
    make_field(Standard, "identifier", "Standard", "Identifier", "Standard ID", "ID"),
    make_field(Standard, "name", "Name", "Standard name", "Description"),
    make_field(Standard, "unit", "Unit", "Units"),
)
CERTIFICATE_FIELDS = (
    _certificate_field("number", "Certificate number", "Certificate no", "Certificate", "Cert no"),
    _certificate_field("issuer", "Issuer", "Calibrated by", "Laboratory", "Lab", "Issued by"),
    _certificate_field("calibrated_on", "Calibrated on", "Calibration date", "Date", "Cal date"),
    _certificate_field("due_on", "Due on", "Due", "Due date", "Next calibration", "Valid until"),
    _certificate_field("restarts_drift", "Adjusted or repaired", "Adjusted"),
    _certificate_field(
        "unit", "Certificate's unit", "Certificate unit", help_text="Of its numbers, if not the standard's unit."
    ),
    _certificate_field(
        "nominal_unit", "Certificate's nominal unit", help_text="Of its nominals, if not that of its values."
    ),
    _certificate_field(
        "uncertainty_unit", "Unit of U", "Uncertainty unit", "U unit", help_text="If not that of its values."
    ),
    _certificate_field("notes", "Certificate notes"),
    _certificate_field("external_id", "Certificate external ID"),
)
POINT_FIELDS = (
    DecimalWithUnitField(CertificatePoint, "nominal", "Nominal", "Nominal value", "Setting"),
    DecimalWithUnitField(CertificatePoint, "value", "Value", "Certified value", "Actual value", "True value"),
    DecimalWithUnitField(CertificatePoint, "correction", "Correction"),
    DecimalWithUnitField(CertificatePoint, "error", "Error", "Error of indication"),
    ExpandedUncertaintyField(
        CertificatePoint, "expanded", "Expanded uncertainty", "U", help_text="A unit may follow: 45 mg."
    ),
    make_field(CertificatePoint, "k", "Coverage factor", "k", "k factor", help_text="Left empty, it is 2."),
    DegreesOfFreedomField(CertificatePoint, "dof", "Degrees of freedom"),
    ParametersField(
        CertificatePoint, "parameters", help_text="Where the point holds: frequency = 1 kHz; current = 10 mA."
    ),
)
SETTING_FIELDS = (
    make_field(Standard, "manufacturer", *MANUFACTURER),
    make_field(Standard, "model"),
    make_field(Standard, "serial_number", *SERIAL_NUMBER),
    make_field(Standard, "interval_months", *INTERVAL),
    make_field(Standard, "nominal_unit"),
    make_field(Standard, "retired_on"),
    make_field(Standard, "interpolation", "Interpolation"),
    make_field(Standard, "fit_degree"),
    make_field(Standard, "drift_method"),
    make_field(Standard, "limit_from"),
    *(SpecificationField(Standard, name) for name in Standard.FORMULA_FIELDS),
    RangesField(),
    make_field(Standard, "notes", *NOTES),
    make_field(Standard, "external_id"),
)
STANDARD_FIELDS = (*NAME_FIELDS, *SETTING_FIELDS)
