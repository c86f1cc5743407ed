"""Posting a signed message to a webhook's target. A private address is refused unless the settings allow it."""

import hmac
import socket
import time
from contextlib import suppress
from ipaddress import IPv6Address, ip_address, ip_network

import urllib3
from django.conf import settings
from urllib3.exceptions import HTTPError
from urllib3.util import Url, make_headers, parse_url

from labcal import __version__

TIMEOUT_SECONDS = 10


class DeliveryError(Exception):
    """The message was not delivered. The text says why, for the delivery log."""


def _require_allowed(text: str) -> None:
    address = ip_address(text)
    if isinstance(address, IPv6Address):
        address = address.ipv4_mapped or address
    allowed = any(address in ip_network(network, strict=False) for network in settings.WEBHOOK_NETWORKS)
    if not allowed and (not address.is_global or address.is_multicast):
        raise DeliveryError(f"{address} is a private address. To allow it, add it to LABCAL_WEBHOOK_NETWORKS.")


def check_target(target: str) -> Url:
    """Return the parsed address. Raise Undeliverable for an error that shows without a DNS look-up.

    A host name is checked at each delivery, by the addresses that it has then.
    """
    try:
        url = parse_url(target)
    except HTTPError:
        raise DeliveryError("This is not an address that can be posted to.") from None
    with suppress(ValueError):
        _require_allowed("127.0.0.1" if url.host == "localhost" else (url.host or "").strip("[]"))
    return url


def signature(body: bytes, secret: str, timestamp: int) -> str:
    """Return the `Labcal-Signature` header: the time, and an HMAC-SHA256 of the time and the body."""
    return f"t={timestamp},v1={hmac.new(secret.encode(), b'%d.%b' % (timestamp, body), 'sha256').hexdigest()}"


def _post_to(address: str, host: str, url: Url, body: bytes, secret: str) -> int:
    """Post to one IP address of the host, and return the HTTP status."""
    headers = {
        **make_headers(basic_auth=url.auth, user_agent=f"labcal/{__version__}"),
        "Host": url.netloc or host,
        "Content-Type": "application/json",
        "Labcal-Signature": signature(body, secret, int(time.time())),
    }
    # The connection goes to the address that was checked, so a second look-up cannot lead elsewhere.
    pool = (
        urllib3.HTTPSConnectionPool(address, url.port, server_hostname=host, assert_hostname=host)
        if url.scheme == "https"
        else urllib3.HTTPConnectionPool(address, url.port)
    )
    with pool:
        response = pool.urlopen(
            "POST",
            url.request_uri,
            body,
            headers,
            retries=False,
            redirect=False,
            timeout=TIMEOUT_SECONDS,
            preload_content=False,
        )
        response.close()
    return response.status


def post(target: str, body: bytes, secret: str) -> str:
    """Deliver the body and return the status as text, such as "HTTP 204". Raise Undeliverable on any failure."""
    url = check_target(target)
    host = (url.host or "").strip("[]")
    try:
        address_info = socket.getaddrinfo(host, url.port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise DeliveryError(f"The name {host} could not be looked up: {error}") from None
    addresses = list(dict.fromkeys(str(entry[4][0]) for entry in address_info))
    for address in addresses:
        _require_allowed(address)
    for address in addresses:
        try:
            status = _post_to(address, host, url, body, secret)
        except (HTTPError, OSError) as error:
            last_error = f"No answer from {host}: {error}"
            continue
        if 200 <= status < 300:
            return f"HTTP {status}"
        raise DeliveryError(f"HTTP {status}" + (": redirects are not followed" if 300 <= status < 400 else ""))
    raise DeliveryError(last_error)
