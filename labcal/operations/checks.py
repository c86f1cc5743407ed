"""The configuration checks of `labcal serve` and `check --deploy`. Each message says how to fix the error."""

from collections.abc import Iterator
from importlib import import_module
from ipaddress import ip_network
from typing import Any

from django.conf import settings
from django.core import checks
from django.core.files.storage import StorageHandler

TAG = "labcal"
# As in Django's own check, which `labcal serve` does not run.
MIN_SECRET_LENGTH = 50

CheckMessages = Iterator[checks.CheckMessage]


def check_storage(**_: Any) -> CheckMessages:
    try:
        StorageHandler()["default"]
    except Exception as error:
        hint = "Install its package, or mend LABCAL_STORAGE and LABCAL_STORAGE_OPTIONS."
        yield checks.Error(f"The file storage cannot be opened: {error}", hint, id="labcal.E001")


def check_webhook_networks(**_: Any) -> CheckMessages:
    for network in settings.WEBHOOK_NETWORKS:
        try:
            ip_network(network, strict=False)
        except ValueError:
            hint = "Write addresses or networks, not names: 192.168.1.20, 10.0.0.0/8."
            yield checks.Error(f"LABCAL_WEBHOOK_NETWORKS holds “{network}”.", hint, id="labcal.E002")


def check_pango(**_: Any) -> CheckMessages:
    try:
        import_module("weasyprint")
    except OSError as error:
        hint = "Install Pango as docs/running.md describes. Until then approved certificates get no PDF."
        yield checks.Warning(f"PDFs cannot be made: {error}", hint, id="labcal.W001")


def check_tls(**_: Any) -> CheckMessages:
    if not settings.USES_TLS and settings.PUBLIC_HOST not in settings.LOOPBACK_HOSTS:
        hint = "Put a proxy with TLS in front, and set LABCAL_URL to its https address."
        yield checks.Warning(f"Passwords reach {settings.PUBLIC_URL} unencrypted.", hint, id="labcal.W002")


def check_secret_length(**_: Any) -> CheckMessages:
    if len(settings.SECRET_KEY) < MIN_SECRET_LENGTH:
        hint = "Set it to the output of `openssl rand -hex 32`, or unset it to have one generated."
        yield checks.Warning("LABCAL_SECRET_KEY is short enough to guess.", hint, id="labcal.W003")


CHECKS = (check_storage, check_webhook_networks, check_pango, check_tls, check_secret_length)
