"""The outermost middleware, which finds the client's IP address and logs each request with an id."""

import logging
import re
import secrets
import time
from contextlib import suppress
from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.core.signals import request_finished
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path

from labcal.lab.middleware import GetResponse
from labcal.logs import set_request_id

logger = logging.getLogger("labcal.requests")

VALID_REQUEST_ID = re.compile(r"[\w.:=-]{8,64}", re.ASCII)
ADDRESS_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")


def client_address(get_response: GetResponse) -> GetResponse:
    """Set REMOTE_ADDR to the address that the outermost of our own proxies saw.

    Each proxy appends the address that it saw to X-Forwarded-For. Earlier entries come from the client, and cannot be
    trusted.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        hops = request.headers.get("X-Forwarded-For", "").split(",")
        if 0 < settings.PROXIES <= len(hops):
            hop = hops[-settings.PROXIES].strip()
            # IIS adds the port.
            if parts := ADDRESS_WITH_PORT.fullmatch(hop):
                hop = parts[1] or parts[2]
            with suppress(ValueError):
                request.META["REMOTE_ADDR"] = str(ip_address(hop))
        return get_response(request)

    return middleware


def _loggable_path(request: HttpRequest) -> str:
    """Return the path, or only its route if a part that is not a record's id might be a one-time code."""
    match = request.resolver_match
    if match and not all(str(value).isdecimal() for value in match.kwargs.values()):
        return f"/{match.route}"
    return escape_uri_path(request.path)


def request_log(get_response: GetResponse) -> GetResponse:
    """Give each request an id, taken from X-Request-ID if that is valid, and log one line for it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        sent_id, started = request.headers.get("X-Request-ID", ""), time.monotonic()
        request_id = sent_id if VALID_REQUEST_ID.fullmatch(sent_id) else secrets.token_hex(8)
        set_request_id(request_id)
        response = get_response(request)
        response["X-Request-ID"] = request_id
        logger.info(
            "%s %s %s %s %.0f ms",
            request.META.get("REMOTE_ADDR"),
            request.method,
            _loggable_path(request),
            response.status_code,
            1000 * (time.monotonic() - started),
        )
        return response

    return middleware


@receiver(request_finished)
def _forget_request_id(**_: Any) -> None:
    # Not at the middleware's end: an export goes on streaming, and may fail, after that.
    set_request_id("")
