"""Saving webhooks and queueing their events. `labcal.lab.services.webhook_delivery` sends them."""

import json
import uuid
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.urls import reverse
from django.utils import timezone

from labcal.lab.core.access import Right
from labcal.lab.core.transactions import service
from labcal.lab.jobs import enqueue
from labcal.lab.models import Record, User, Webhook
from labcal.lab.services import webhook_delivery


@service(Right.ADMINISTER)
def save_webhook(*, record: Webhook, by: User) -> Webhook:
    record.full_clean()
    try:
        webhook_delivery.check_target(record.target)
    except webhook_delivery.DeliveryError as error:
        raise ValidationError({"target": str(error)}) from None
    record.save()
    return record


def publish(event: Webhook.Event, record: Record, *, key: str = "", **data: Any) -> None:
    """Queue an event for each webhook that wants it. Call this in the transaction that causes the event.

    The same event, record and key are sent only once.
    """
    for webhook in Webhook.objects.filter(is_active=True):
        if event not in webhook.events:
            continue
        url = settings.PUBLIC_URL + reverse(f"api:{record._meta.model_name}-detail", args=[record.pk])
        subject = {"id": record.pk, "url": url, "external_id": record.external_id, **data}
        message = {"id": uuid.uuid4(), "event": event, "at": timezone.now(), "data": subject}
        enqueue(
            "lab.webhook",
            title=f"Tell {webhook}: {event.label.lower()}, {record}",
            key=f"{webhook.pk}:{event}:{record.pk}:{key}",
            link=webhook.get_absolute_url(),
            webhook=webhook.pk,
            body=json.dumps(message, cls=DjangoJSONEncoder),
        )
