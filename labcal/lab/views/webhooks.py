"""The pages of webhooks."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse

from labcal.lab.core.access import Right
from labcal.lab.core.registry import Action
from labcal.lab.forms.administration import WebhookForm
from labcal.lab.models import Webhook
from labcal.lab.services.webhooks import save_webhook
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordDetail, RecordEdit
from labcal.lab.ui.tables import RecordTable


class WebhookTable(RecordTable):
    name = tables.Column(linkify=True)
    event_names = tables.Column("Events", orderable=False)

    class Meta:
        model = Webhook
        fields = ("name", "event_names", "is_active")


class WebhookList(RecordList):
    queryset = Webhook.objects.all()
    table_class = WebhookTable
    empty = "A webhook tells your LIMS when a certificate is issued, superseded or withdrawn, or a standard comes due."
    read_right = Right.ADMINISTER

    def actions(self) -> list[Action]:
        return [Action("New webhook", reverse("lab:webhook-new"), "primary")]


class WebhookDetail(RecordDetail):
    queryset = Webhook.objects.all()
    facts = ("target", ("Events", "event_names"), "is_active", "secret")
    template_name = "lab/webhook.html"
    read_right = Right.ADMINISTER

    def actions(self) -> list[Action]:
        return [Action("Edit", reverse("lab:webhook-edit", args=[self.record.pk]), "primary")]


class WebhookEdit(RecordEdit):
    queryset = Webhook.objects.all()
    form_class = WebhookForm
    read_right = write_right = Right.ADMINISTER

    def save(self, form: Any) -> Webhook:
        return save_webhook(record=form.instance, by=self.user)
