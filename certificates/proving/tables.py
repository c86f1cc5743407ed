"""The tables that list provings and run limits."""

import django_tables2 as tables

from certificates.proving.models import Proving, RunLimit
from labcal.lab.ui.tables import ONE_LINE, NumberColumn, RecordTable, StatusColumn, ValueColumn


class ProvingTable(RecordTable):
    id = tables.Column("Proving", linkify=True)
    meter = tables.Column(orderable=False, linkify=lambda record: record.get_absolute_url())
    product = tables.Column(orderable=False)
    rate = tables.Column("Flow rate", orderable=False, attrs=NumberColumn.attrs)
    proved_on = ValueColumn(orderable=False, attrs=ONE_LINE)
    status = StatusColumn(orderable=False)
    certificate = ValueColumn("Certificate", accessor="calibration__certificate", orderable=False, attrs=ONE_LINE)

    class Meta:
        model = Proving
        fields = ("id", "meter", "product", "rate", "proved_on", "status", "certificate")


class LimitTable(RecordTable):
    name = tables.Column(linkify=True)
    demand = tables.Column(orderable=False)

    class Meta:
        model = RunLimit
        fields = ("name", "demand", "is_default", "is_active")
