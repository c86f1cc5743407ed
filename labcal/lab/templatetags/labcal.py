"""The tags and filters that every template has without loading them."""

import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from django import template
from django.urls import resolve
from django.utils.html import escape
from django.utils.safestring import mark_safe

from labcal.gum import typeset
from labcal.lab.core.access import has_right, required_right
from labcal.lab.core.registry import Action
from labcal.lab.ui import display
from labcal.pdf.budget import bracket_unit
from labcal.quantities import units
from labcal.quantities.formatting import format_number

NUMERIC = re.compile(r"^[-+]?\.?\d|\*|^\w+_\w+$")
UNDER_MORE = ("rare", "danger")

register = template.Library()
register.filter("show", display.format_value)
register.filter("number", format_number)
register.filter("badge", display.badge)
register.filter("status_badge", display.status_badge)
register.filter("bracketed", bracket_unit)


@register.filter
def unit(text: str | None) -> str:
    """Return a unit as it is printed."""
    return units.display(text) if text else ""


@register.filter
def symbol(name: str) -> str:
    """Return a quantity's name as typeset HTML."""
    return mark_safe(typeset.symbol(name))


@register.filter
def equations(model: str) -> str:
    """Return a model's equations as typeset HTML."""
    return mark_safe(typeset.model(model))


@register.filter
def formula(text: str) -> str:
    """Return an uncertainty, a symbol or a list of readings as typeset HTML. Words stay as they are."""
    parts = [typeset.formula(part) if NUMERIC.search(part) else escape(part) for part in str(text).split("; ")]
    return mark_safe("; ".join(parts))


@register.inclusion_tag("lab/parts/buttons.html", takes_context=True)
def buttons(context: Any, actions: Iterable[Action]) -> dict[str, Any]:
    """Render the actions that the user has the right to take, with the primary and dangerous ones last."""

    def is_allowed(action: Action) -> bool:
        view = resolve(urlsplit(action.url).path).func
        return has_right(context["request"].user, required_right(view, "POST" if action.post else "GET"))

    offered = [action for action in actions or () if is_allowed(action)]
    offered.sort(key=lambda action: action.style in ("primary", "danger"))
    return {
        "shown": [action for action in offered if action.style not in UNDER_MORE],
        "under_more": [action for action in offered if action.style in UNDER_MORE],
        "csrf_token": context.get("csrf_token"),
    }
