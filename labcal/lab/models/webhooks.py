"""Webhooks and the log of their deliveries."""

import secrets
import uuid

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.db import models
from django.utils import timezone

from labcal.lab.models.base import Record


def new_secret() -> str:
    return secrets.token_urlsafe(32)


class Webhook(Record):
    """An address to which labcal posts the chosen events."""

    class Event(models.TextChoices):
        CERTIFICATE_ISSUED = "certificate.issued", "Certificate issued"
        CERTIFICATE_SUPERSEDED = "certificate.superseded", "Certificate superseded"
        CERTIFICATE_WITHDRAWN = "certificate.withdrawn", "Certificate withdrawn"
        STANDARD_DUE = "standard.due", "Standard coming due"

    name = models.CharField(max_length=100)
    target = models.URLField(max_length=500, validators=[URLValidator(["http", "https"])])
    events = models.JSONField(default=list)
    is_active = models.BooleanField("active", default=True)
    secret = models.CharField("signing secret", max_length=100, default=new_secret, editable=False)

    secret_fields = ("secret", "target")
    search_fields = ("name",)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if not isinstance(self.events, list) or not all(event in self.Event.values for event in self.events):
            raise ValidationError({"events": f"Choose among {', '.join(self.Event.values)}."})

    @property
    def event_names(self) -> str:
        return ", ".join(event.label for event in self.Event if event in self.events)


class Delivery(models.Model):
    """One attempt to send an event to a webhook."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    event = models.CharField(max_length=50, choices=Webhook.Event)
    event_id = models.UUIDField(default=uuid.uuid4)
    attempt = models.PositiveSmallIntegerField()
    at = models.DateTimeField("when", default=timezone.now)
    succeeded = models.BooleanField()
    outcome = models.TextField()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "deliveries"

    def __str__(self) -> str:
        return f"{self.event} to {self.webhook}"
