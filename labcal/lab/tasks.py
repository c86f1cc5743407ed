"""The lab app's background jobs. The daily e-mail is beside the cards that it lists, in `dashboard`."""

import json
from datetime import timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone

from labcal.lab.jobs import JobError, daily, job
from labcal.lab.models import Delivery, Job, RememberedResponse, Webhook
from labcal.lab.services import webhook_delivery

IDEMPOTENCY_DAYS = 30


@daily("lab.tidy", "Clear expired sessions and idempotency keys")
def clear_expired(job: Job) -> None:
    Session.objects.filter(expire_date__lt=timezone.now()).delete()
    RememberedResponse.objects.filter(created_at__lt=timezone.now() - timedelta(days=IDEMPOTENCY_DAYS)).delete()


@job("lab.webhook", retry_delays=(5, 30, 120, 600, 3600, 4 * 3600, 12 * 3600))
def deliver_webhook(job: Job) -> None:
    """Post one event and log the attempt. Raise JobError if it fails, so that it is tried again."""
    webhook = Webhook.objects.filter(pk=job.arguments["webhook"], is_active=True).first()
    if webhook is None:
        return
    body = job.arguments["body"]
    message = json.loads(body)
    attempt = Delivery(webhook=webhook, event=message["event"], event_id=message["id"], attempt=job.attempts)
    try:
        attempt.outcome, attempt.succeeded = webhook_delivery.post(webhook.target, body.encode(), webhook.secret), True
    except webhook_delivery.DeliveryError as error:
        attempt.outcome, attempt.succeeded = str(error), False
    attempt.save()
    if not attempt.succeeded:
        raise JobError(attempt.outcome)
