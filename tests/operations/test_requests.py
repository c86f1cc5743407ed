import logging
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.test import Client
from django.utils import timezone

from labcal.lab.core import rate_limits
from labcal.lab.jobs import enqueue
from labcal.lab.models import Job
from labcal.lab.services.files import store_file
from labcal.logs import add_request_id, request_id
from labcal.operations.cache import SharedCache
from tests.servers import free_port


@pytest.fixture
def log(lab, caplog):
    caplog.set_level(logging.INFO, "labcal")
    caplog.handler.addFilter(add_request_id)
    yield caplog
    caplog.handler.removeFilter(add_request_id)


@pytest.fixture
def redis_down(lab, settings, monkeypatch):
    monkeypatch.setattr(SharedCache, "down_until", 0.0)
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}/0"
    settings.CACHES = {**settings.CACHES, "default": {**settings.SHARED_CACHE, "LOCATION": settings.REDIS_URL}}


def test_each_response_has_the_id_of_its_log_line(client, log):
    ids = [client.get("/sign-in/")["X-Request-ID"] for _ in range(2)]
    assert [record.request_id for record in log.records] == ids
    assert len(set(ids)) == 2
    assert "GET /sign-in/ 200" in log.text
    assert request_id() == ""


@pytest.mark.parametrize(
    ("offered", "kept"), [("from-the-proxy-1", True), ("two words\nERROR", False), ("x" * 65, False)]
)
def test_a_proxys_id_is_kept_if_it_is_fit_for_a_log(client, lab, offered, kept):
    assert (client.get("/health/", headers={"X-Request-ID": offered})["X-Request-ID"] == offered) is kept


def test_an_unhandled_error_is_logged_with_its_traceback_and_id(log, technician, monkeypatch):
    monkeypatch.setattr("labcal.lab.views.home.dashboard_cards", lambda user: 1 / 0)
    client = Client(raise_request_exception=False)
    client.force_login(technician, "django.contrib.auth.backends.ModelBackend")
    response = client.get("/")
    [error] = [record for record in log.records if record.levelname == "ERROR"]
    assert (response.status_code, error.exc_info[0]) == (500, ZeroDivisionError)
    assert error.request_id == response["X-Request-ID"]


def test_one_time_codes_stay_out_of_the_log(client, log):
    client.get("/setup/the-code/")
    client.get("/jobs/12/?q=the-code")
    assert "the-code" not in log.text
    assert "/jobs/12/" in log.text


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1", "192.0.2.1"),
        (1, "198.51.100.9, 192.0.2.1", "192.0.2.1"),
        (2, "198.51.100.9, 192.0.2.1, 192.0.2.200", "192.0.2.1"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1:50123", "192.0.2.1"),
        (1, "[2001:db8::1]:50123", "2001:db8::1"),
        (1, "2001:db8::1", "2001:db8::1"),
        (1, "unknown", "127.0.0.1"),
    ],
)
def test_the_clients_address_is_what_the_labs_own_proxies_saw(client, lab, settings, proxies, forwarded, address):
    settings.PROXIES = proxies
    assert client.get("/health/", headers={"X-Forwarded-For": forwarded}).wsgi_request.META["REMOTE_ADDR"] == address


def test_rate_limits_hold_within_the_process_while_redis_is_down(redis_down, monkeypatch, caplog):
    monkeypatch.setattr(rate_limits, "RETRY_SECONDS", 10**10)
    assert [rate_limits.exceeds_limit("somebody", 2) for _ in range(3)] == [False, False, True]
    assert "Redis does not answer" in caplog.text


def test_a_sound_lab_is_healthy(client, lab):
    store_file(name="a.txt", content=b"a")
    enqueue("lab.tidy", title="Just recorded")
    assert client.get("/health/").json() == {"status": "ok", "database": "ok", "storage": "ok", "jobs": "ok"}


def test_health_names_each_failing_part_but_keeps_the_lab_in_service(client, redis_down):
    default_storage.delete(store_file(name="a.txt", content=b"a").path)
    enqueue("lab.tidy", title="Left waiting")
    Job.objects.update(due_at=timezone.now() - timedelta(minutes=6))
    response = client.get("/health/")
    failing = dict.fromkeys(["storage", "jobs", "redis"], "failing")
    assert (response.status_code, response.json()) == (200, {"status": "degraded", "database": "ok", **failing})
