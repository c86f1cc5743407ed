"""Reading settings from environment variables. An empty one counts as unset, and the error for a bad one names it."""

import json
import math
import os
from collections.abc import Sequence
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

ENGINES = ("django.db.backends.postgresql", "django.db.backends.sqlite3")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def word_list(name: str) -> list[str]:
    """Return the variable's items, which commas or spaces separate."""
    return text(name).replace(",", " ").split()


def number(name: str, default: float, *, minimum: float = 0) -> float:
    try:
        value = float(text(name) or default)
    except ValueError:
        value = math.nan
    if not minimum <= value < math.inf:
        raise ImproperlyConfigured(f"{name} is “{text(name)}”. Set it to a number of {minimum} or more.")
    return value


def choice(name: str, choices: Sequence[str]) -> str:
    """Return the variable's value, which must be one of the choices. The first is the default."""
    if (value := text(name, choices[0]).lower()) not in choices:
        raise ImproperlyConfigured(f"{name} is “{text(name)}”. Set it to one of: {', '.join(choices)}.")
    return value


def mapping(name: str) -> dict[str, Any]:
    """Return the variable's value, which must be a JSON object."""
    try:
        value = json.loads(text(name, "{}"))
    except ValueError:
        value = None
    if not isinstance(value, dict):
        raise ImproperlyConfigured(f'{name} must be a JSON object, such as {{"location": "/srv/labcal"}}.')
    return value


def site_address(name: str, default: str) -> str:
    """Return the variable's value, which must be an http or https address with no path."""
    address = text(name, default).rstrip("/").lower()
    try:
        parts = urlsplit(address)
        usable = parts.hostname and parts.port != 0 and address in (f"http://{parts.netloc}", f"https://{parts.netloc}")
    except ValueError:
        usable = False
    if not usable:
        raise ImproperlyConfigured(
            f"{name} is “{text(name)}”. Write it like https://calibration.example.com, with no path after the host."
        )
    return address


def redis_address(name: str) -> str:
    if text(name) and not text(name).startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured(f"{name} must look like redis://host:6379/0. Unset it to run without Redis.")
    return text(name)


def database(name: str) -> dict[str, Any] | None:
    """Return Django's settings for the database that the variable names, or None if it is unset."""
    if not text(name):
        return None
    try:
        config = dict(dj_database_url.parse(text(name), conn_max_age=300, conn_health_checks=True))
    except ValueError:
        config = {}
    if config.get("ENGINE") not in ENGINES:
        # The value is left out of the message, since it may hold a password.
        raise ImproperlyConfigured(
            f"{name} must look like postgresql://user:password@host:5432/database, with any / ? # or @ in the "
            "password percent-encoded. Unset it to use SQLite."
        )
    return config
