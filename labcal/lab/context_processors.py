"""The context processor that gives the shared layout what it needs on every page."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from labcal.lab.checklist import next_checklist_item
from labcal.lab.core.access import Right, has_right
from labcal.lab.core.registry import NAVIGATION, NAVIGATION_GROUPS
from labcal.lab.models import Lab


def _navigation(request: HttpRequest) -> list[dict[str, Any]]:
    """Return the side bar's links that the user may open, with the one for this page marked `current`."""
    links = [
        {"group": link.group, "label": link.label, "url": reverse(link.url_name)}
        for link in sorted(NAVIGATION, key=lambda link: (NAVIGATION_GROUPS.index(link.group), link.order))
        if has_right(request.user, link.right)
    ]
    current_url = max((link["url"] for link in links if request.path.startswith(link["url"])), key=len, default=None)
    return [{**link, "current": link["url"] == current_url} for link in links]


def layout_context(request: HttpRequest) -> dict[str, Any]:
    """Return the context. Its values are lazy, so a page makes no query for one that it does not use."""
    user = getattr(request, "user", None)
    return {
        "lab": SimpleLazyObject(Lab.get),
        "navigation": lambda: _navigation(request),
        "next_checklist_item": lambda: next_checklist_item(user),
        "may": SimpleLazyObject(lambda: {right.value: has_right(user, right) for right in Right}),
    }
