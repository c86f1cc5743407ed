"""The tables that list calibrations, certificates, procedures and decision rules."""

import django_tables2 as tables

from certificates.models import Calibration, Certificate, DecisionRule, Procedure
from labcal.lab.ui.tables import RecordTable, StatusColumn, ValueColumn


class CalibrationTable(RecordTable):
    id = tables.Column("Job", linkify=True)
    instrument = tables.Column(orderable=False, linkify=lambda record: record.get_absolute_url())
    customer = ValueColumn(accessor="instrument__customer", orderable=False)
    technician = ValueColumn(orderable=False)
    certificate = ValueColumn("Certificate", orderable=False, attrs={"td": {"class": "nowrap"}})

    class Meta:
        model = Calibration
        fields = ("id", "instrument", "customer", "calibrated_on", "technician", "status", "certificate")


class CertificateTable(RecordTable):
    number = tables.Column(linkify=True, order_by="serial", attrs={"td": {"class": "nowrap"}})
    instrument = ValueColumn(orderable=False)
    customer = ValueColumn(accessor="instrument__customer", orderable=False)
    verdict = StatusColumn(orderable=False)

    class Meta:
        model = Certificate
        fields = ("number", "instrument", "customer", "calibrated_on", "issued_on", "verdict", "status")


class ProcedureTable(RecordTable):
    name = tables.Column(linkify=True)
    sections = tables.Column("Points", orderable=False, attrs={"cell": {"class": "num"}})

    class Meta:
        model = Procedure
        fields = ("name", "sections", "is_active", "updated_at")

    def render_sections(self, value: list[dict]) -> int:
        return sum(len(section["points"]) for section in value)


class DecisionRuleTable(RecordTable):
    name = tables.Column(linkify=True)
    guard_band = tables.Column("Guard band", accessor="guard_band_text", order_by="guard_band")

    class Meta:
        model = DecisionRule
        fields = ("name", "rule", "guard_band", "minimum_probability", "minimum_tur", "is_active")
