"""How values look on a page. Tables, detail pages and template filters all use these functions."""

from datetime import date, datetime
from typing import Any

from django.db import models
from django.template.defaultfilters import linebreaksbr
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import capfirst

from labcal.lab.fields import NumberField
from labcal.quantities.formatting import format_number

STATUS_TONES = {
    **dict.fromkeys(
        ["approved", "valid", "issued", "pass", "done", "active", "in service", "supported", "repeatable"], "good"
    ),
    **dict.fromkeys(
        [
            *("conditional-pass", "conditional-fail", "undetermined", "sent-back"),
            *("due", "due soon", "drifting", "open"),
        ],
        "warn",
    ),
    **dict.fromkeys(
        ["fail", "failed", "withdrawn", "overdue", "out of service", "revoked", "expired", "not-supported"], "bad"
    ),
    **dict.fromkeys(["submitted", "in-review", "queued", "running", "rendering"], "busy"),
}
"""The colour and sign of each status or verdict, by the code that is stored and that the API gives."""


def badge(label: Any, tone: str = "neutral") -> str:
    """Return a label as a badge. The tone is good, warn, bad, busy or neutral."""
    return format_html('<span class="badge {}">{}</span>', tone, capfirst(str(label)))


def status_badge(code: Any, label: str = "") -> str:
    """Return the badge of a status or a verdict. Its tone follows from the code, never from the label."""
    return badge(label or str(code).replace("-", " "), STATUS_TONES.get(str(code), "neutral"))


def format_value(value: Any) -> str:
    """Return a value as HTML: a date in ISO form, yes or no in words, a record as a link, and a dash for nothing."""
    if value is None or value == "":
        return "—"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
    if isinstance(value, date):
        return value.isoformat()
    # A user's page is for administrators, so their name is no link.
    if hasattr(value, "get_absolute_url") and not hasattr(value, "username"):
        return format_html('<a href="{}">{}</a>', value.get_absolute_url(), value)
    return linebreaksbr(value if isinstance(value, str) else str(value))


def label_and_value(record: models.Model, name: str | tuple[str, str]) -> tuple[str, Any]:
    """Return the label and the value of a field or a property, given by name or as (label, name)."""
    label, attribute = name if isinstance(name, tuple) else ("", name)
    field = next((field for field in record._meta.fields if field.name == attribute), None)
    value = getattr(record, attribute)
    if field and field.choices and value:
        value = getattr(record, f"get_{attribute}_display")()
    elif isinstance(field, NumberField):
        value = format_number(value)
    if not label:
        label = str(capfirst(field.verbose_name if field else attribute.replace("_", " ")))
    return label, value
