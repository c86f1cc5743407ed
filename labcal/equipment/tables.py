"""The tables of this app's list pages."""

from datetime import date
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from labcal.equipment.models import Customer, Instrument, InstrumentType, Standard, StandardCertificate
from labcal.lab.models import Lab
from labcal.lab.ui import display
from labcal.lab.ui.tables import ONE_LINE, RecordTable, ValueColumn


def certificate_badge(certificate: StandardCertificate, today: date) -> str:
    """Return the badge of a certificate's status.

    One that is past its due date stays valid for the days that it covered, but must not look valid today.
    """
    if certificate.status == StandardCertificate.Status.VALID and certificate.due_on < today:
        return display.badge("expired", "neutral")
    return display.status_badge(certificate.status, certificate.get_status_display())


class StatusTable(RecordTable):
    """A table whose last column is each record's status today."""

    state = tables.Column("Status", empty_values=(), orderable=False)

    @cached_property
    def today(self) -> date:
        return Lab.today()

    def value_state(self, record: Any) -> str:
        return record.status_on(self.today)

    def render_state(self, record: Any) -> str:
        status = self.value_state(record)
        if status == Standard.NO_CERTIFICATE:
            return display.badge(status, "warn")
        return display.status_badge(status) if status else ""


class CustomerTable(RecordTable):
    name = tables.Column(linkify=True)

    class Meta:
        model = Customer
        fields = ("name", "country", "contact", "email", "language")


class InstrumentTypeTable(RecordTable):
    name = tables.Column(linkify=True)

    class Meta:
        model = InstrumentType
        fields = ("name", "description")


class InstrumentTable(StatusTable):
    description = tables.Column(linkify=True)
    serial_number = tables.Column(attrs=ONE_LINE)
    asset_number = tables.Column(orderable=False, attrs=ONE_LINE)
    customer = ValueColumn(orderable=False)
    instrument_type = ValueColumn("Type", orderable=False)

    class Meta:
        model = Instrument
        fields = ("description", "serial_number", "asset_number", "customer", "instrument_type", "due_on", "state")


class StandardTable(StatusTable):
    identifier = tables.Column(linkify=True, attrs=ONE_LINE)
    name = tables.Column(linkify=True)

    class Meta:
        model = Standard
        fields = ("identifier", "name", "serial_number", "due_on", "state")

    def render_state(self, record: Any) -> str:
        is_drifting = record.concern and self.value_state(record) != Standard.RETIRED
        drift_badge = display.status_badge("drifting") if is_drifting else ""
        return format_html("{} {}", super().render_state(record), drift_badge)


class StandardCertificateTable(StatusTable):
    number = tables.Column(linkify=True, attrs=ONE_LINE)

    class Meta:
        model = StandardCertificate
        fields = ("number", "standard", "issuer", "calibrated_on", "due_on", "state")

    def value_state(self, record: Any) -> str:
        return record.get_status_display()

    def render_state(self, record: Any) -> str:
        return certificate_badge(record, self.today)
