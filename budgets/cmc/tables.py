"""The table of the list of CMCs."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html_join

from budgets.cmc.models import Cmc
from labcal.lab.ui import display
from labcal.lab.ui.tables import ONE_LINE, RecordTable, StatusColumn


class CmcTable(RecordTable):
    label = tables.Column("CMC", linkify=True, order_by=("code", "revision"), attrs=ONE_LINE)
    range = tables.Column(orderable=False)
    claim_text = tables.Column("U", orderable=False)
    status = StatusColumn(order_by=("ending", "stage"))
    in_force_text = tables.Column("In force", order_by="effective_from")
    support = tables.Column("Budget check", order_by="support__verdict")

    class Meta:
        model = Cmc
        fields = ("label", "measurand", "range", "claim_text", "status", "in_force_text", "support", "next_review_on")

    def render_claim_text(self, record: Cmc) -> str:
        return record.claim_markup

    def value_claim_text(self, value: str) -> str:
        return value

    def render_in_force_text(self, value: str) -> str:
        return format_html_join(" ", '<span class="nowrap">{}</span>', ([word] for word in value.split()))

    def value_in_force_text(self, value: str) -> str:
        return value

    def render_support(self, value: Any) -> str:
        return display.status_badge(value.verdict)

    def value_support(self, value: Any) -> str:
        return value.get_verdict_display()
