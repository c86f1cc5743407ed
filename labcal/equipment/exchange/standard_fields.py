"""The columns of the standards' sheet: those of a standard, of a certificate and of a point."""

from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters, quantities
from labcal.equipment.exchange.instruments import INTERVAL, MANUFACTURER, NOTES, SERIAL_NUMBER
from labcal.equipment.models import CertificatePoint, Standard, StandardCertificate
from labcal.equipment.services.standards import RANGE_FIELDS
from labcal.lab.exchange.fields import Exact, Field, Number, Quantity, WithOwnUnits, field, with_unit
from labcal.lab.exchange.lines import join_lines, split_lines
from labcal.quantities.numbers import possible_readings
from labcal.sheets import Column, Row, Table
from labcal.sheets.writing import Value

CERTIFICATE = "certificate_"


class Size(Exact):
    """A number or a formula, with units."""

    shows_conventions = True

    def read(self, table: Table, row: Row, column: Column) -> str:
        cell = row[column]
        if column.unit or cell.number or ("," in cell.text and possible_readings(cell.text.split()[0])):
            number, unit = table.quantity(row, column)
            return with_unit(number, unit or "") if number else ""
        return super().read(table, row, column)


class Expanded(Quantity):
    def suits(self, column: Column) -> bool:
        # A small u is the standard uncertainty, which is half as large.
        return column.name != "u"


class DegreesOfFreedom(Number):
    def read(self, table: Table, row: Row, column: Column) -> str:
        return "" if row[column].text.lower() in ("inf", "infinite", "∞") else super().read(table, row, column)


class Parameters(WithOwnUnits):
    def read(self, table: Table, row: Row, column: Column) -> dict[str, str]:
        return parameters.tidy(super().read(table, row, column))

    def cell(self, value: Any) -> Value:
        return parameters.as_text(value or {})


class Ranges(WithOwnUnits):
    def __init__(self) -> None:
        super().__init__(Standard, "notes", "Ranges")
        self.name = self.attribute = "ranges"
        self.help_text = "A line for each: name | from | to | specification | distribution | k | parameters."

    def read(self, table: Table, row: Row, column: Column) -> list[dict[str, Any]]:
        return [self._range(line) for line in split_lines(super().read(table, row, column))]

    def _range(self, line: list[str]) -> dict[str, Any]:
        if not 4 <= len(line) <= len(RANGE_FIELDS):
            raise ValidationError(self.help_text)
        span: dict[str, Any] = dict.fromkeys(RANGE_FIELDS, "") | dict(zip(RANGE_FIELDS, line, strict=False))
        return span | {
            "low": quantities.tidy(span["low"]),
            "high": quantities.tidy(span["high"]),
            "distribution": span["distribution"].lower() or "rectangular",
            "parameters": parameters.tidy(span["parameters"], parameters.tidy_span),
        }

    def of(self, record: Any) -> list[dict[str, Any]]:
        return [{name: getattr(span, name) for name in RANGE_FIELDS} for span in record.ranges.all()]

    def cell(self, value: Any) -> Value:
        return join_lines(
            [*(span[name] for name in RANGE_FIELDS[:-1]), parameters.as_text(span["parameters"])]
            for span in value or ()
        )


def _certificate(attribute: str, *headings: str, **options: Any) -> Field:
    return field(StandardCertificate, attribute, *headings, prefix=CERTIFICATE, **options)


NAMING = (
    field(Standard, "identifier", "Standard", "Identifier", "Standard ID", "ID"),
    field(Standard, "name", "Name", "Standard name", "Description"),
    field(Standard, "unit", "Unit", "Units"),
)
CERTIFICATE_FIELDS = (
    _certificate("number", "Certificate number", "Certificate no", "Certificate", "Cert no"),
    _certificate("issuer", "Issuer", "Calibrated by", "Laboratory", "Lab", "Issued by"),
    _certificate("calibrated_on", "Calibrated on", "Calibration date", "Date", "Cal date"),
    _certificate("due_on", "Due on", "Due", "Due date", "Next calibration", "Valid until"),
    _certificate("restarts_drift", "Adjusted or repaired", "Adjusted"),
    _certificate(
        "unit", "Certificate's unit", "Certificate unit", help_text="Of its numbers, if not the standard's unit."
    ),
    _certificate("nominal_unit", "Certificate's nominal unit", help_text="Of its nominals, if not that of its values."),
    _certificate("uncertainty_unit", "Unit of U", "Uncertainty unit", "U unit", help_text="If not that of its values."),
    _certificate("notes", "Certificate notes"),
    _certificate("external_id", "Certificate external ID"),
)
POINT_FIELDS = (
    Quantity(CertificatePoint, "nominal", "Nominal", "Nominal value", "Setting"),
    Quantity(CertificatePoint, "value", "Value", "Certified value", "Actual value", "True value"),
    Quantity(CertificatePoint, "correction", "Correction"),
    Quantity(CertificatePoint, "error", "Error", "Error of indication"),
    Expanded(CertificatePoint, "expanded", "Expanded uncertainty", "U", help_text="A unit may follow: 45 mg."),
    field(CertificatePoint, "k", "Coverage factor", "k", "k factor", help_text="Left empty, it is 2."),
    DegreesOfFreedom(CertificatePoint, "dof", "Degrees of freedom"),
    Parameters(CertificatePoint, "parameters", help_text="Where the point holds: frequency = 1 kHz; current = 10 mA."),
)
SETTINGS = (
    field(Standard, "manufacturer", *MANUFACTURER),
    field(Standard, "model"),
    field(Standard, "serial_number", *SERIAL_NUMBER),
    field(Standard, "interval_months", *INTERVAL),
    field(Standard, "nominal_unit"),
    field(Standard, "retired_on"),
    field(Standard, "interpolation", "Interpolation"),
    field(Standard, "fit_degree"),
    field(Standard, "drift_method"),
    field(Standard, "limit_from"),
    *(Size(Standard, name) for name in Standard.SIZES),
    Ranges(),
    field(Standard, "notes", *NOTES),
    field(Standard, "external_id"),
)
STANDARD_FIELDS = (*NAMING, *SETTINGS)
