import hmac
import json
import socket
from contextlib import suppress
from datetime import timedelta

import pytest
from django.utils import timezone

from labcal.lab.core.transactions import write_transaction
from labcal.lab.jobs import run_pending
from labcal.lab.models import Job, Webhook
from labcal.lab.services.webhooks import publish
from tests.receiver import webhook_receiver

EVENT = Webhook.Event.STANDARD_DUE


@pytest.fixture
def receiver(settings):
    settings.WEBHOOK_NETWORKS = ["127.0.0.1"]
    with webhook_receiver() as server:
        yield server


@pytest.fixture
def webhook(lab, receiver):
    return Webhook.objects.create(name="LIMS", target=receiver.url, events=[EVENT])


def test_an_event_arrives_once_and_signed(webhook, receiver, lab):
    for _ in range(2):
        publish(EVENT, lab, due_on="2030-01-01")
    publish(Webhook.Event.CERTIFICATE_ISSUED, lab)
    run_pending()
    [(_, headers, body)] = receiver.received
    signed = dict(part.split("=") for part in headers["Labcal-Signature"].split(","))
    assert signed["v1"] == hmac.digest(webhook.secret.encode(), f"{signed['t']}.".encode() + body, "sha256").hex()
    assert (json.loads(body)["event"], json.loads(body)["data"]["due_on"]) == ("standard.due", "2030-01-01")


def test_nothing_is_sent_for_a_change_that_was_rolled_back(webhook, receiver, lab):
    with suppress(ZeroDivisionError), write_transaction():
        publish(EVENT, lab)
        raise ZeroDivisionError
    run_pending()
    assert receiver.received == []


def test_failures_are_retried_ever_later_and_logged_and_redirects_are_not_followed(webhook, receiver, lab):
    receiver.statuses += [500, 307]
    publish(EVENT, lab)
    pauses = []
    for _ in range(3):
        Job.objects.update(due_at=timezone.now())
        run_pending()
        pauses.append(Job.objects.get().due_at - timezone.now())
    assert timedelta(0) < pauses[0] < pauses[1]
    assert [path for path, _, _ in receiver.received] == ["/hook"] * 3
    log = webhook.deliveries.order_by("id")
    assert [entry.outcome for entry in log] == ["HTTP 500", "HTTP 307: redirects are not followed", "HTTP 204"]
    assert len({entry.event_id for entry in log}) == 1


def test_a_private_target_must_be_allowed_in_the_settings(administrator, api, receiver, settings):
    settings.WEBHOOK_NETWORKS = []
    for host in ("127.0.0.1", "localhost", "[::ffff:127.0.0.1]"):
        hook = {"name": "LIMS", "target": receiver.url.replace("127.0.0.1", host), "events": [EVENT]}
        [error] = api(administrator).post("/api/v1/webhooks/", hook).json()["errors"]
        assert error["path"] == "target"
        assert "LABCAL_WEBHOOK_NETWORKS" in error["message"]


def test_a_name_that_leads_to_a_private_address_is_refused_at_delivery(webhook, receiver, lab, settings, monkeypatch):
    settings.WEBHOOK_NETWORKS = []
    monkeypatch.setattr(socket, "getaddrinfo", lambda host, port, **_: [(0, 0, 0, "", ("127.0.0.1", port))])
    webhook.target = receiver.url.replace("127.0.0.1", "lims.example")
    webhook.save()
    publish(EVENT, lab)
    run_pending()
    assert receiver.received == []
    assert "private address" in webhook.deliveries.get().outcome
