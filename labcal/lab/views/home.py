"""The home page and the search box."""

from typing import Any

from django.apps import apps
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import capfirst

from labcal.lab.checklist import checklist
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import SEARCHABLE_MODELS
from labcal.lab.core.search import search
from labcal.lab.dashboard import dashboard_cards
from labcal.lab.ui.widgets import MAX_CHOICES, select_label_relations

MAX_SEARCH_RESULTS = 10


@allow(read=Right.READ)
def home(request: HttpRequest) -> HttpResponse:
    cards = dashboard_cards(request.user)
    context = {
        "title": "Home",
        "checklist": checklist(request.user),
        "cards": [card for card in cards if card.notices],
        "empty_cards": [card.definition for card in cards if not card.notices],
    }
    return render(request, "lab/home.html", context)


@allow(read=Right.READ)
def search_all(request: HttpRequest) -> HttpResponse:
    """Show the records of every kind that match the search, or go to the record if there is only one."""
    text = request.GET.get("q", "").strip()
    groups = _search_groups(text) if text else []
    if len(groups) == 1 and len(groups[0]["records"]) == 1:
        return redirect(groups[0]["records"][0])
    return render(request, "lab/search.html", {"title": "Search", "text": text, "groups": groups})


def _search_groups(text: str) -> list[dict[str, Any]]:
    groups = []
    for model in SEARCHABLE_MODELS:
        records = list(select_label_relations(search(model.objects.order_by("-pk"), text))[: MAX_SEARCH_RESULTS + 1])
        if records:
            meta = model._meta
            more = f"{meta.app_label}:{meta.model_name}-list" if len(records) > MAX_SEARCH_RESULTS else ""
            groups.append(
                {"title": capfirst(meta.verbose_name_plural), "records": records[:MAX_SEARCH_RESULTS], "more": more}
            )
    return groups


@allow(read=Right.READ)
def choices(request: HttpRequest, record_type: str) -> HttpResponse:
    """Return the options of a RecordSelect that match what was typed in its search box."""
    try:
        model: Any = apps.get_model(record_type)
    except (LookupError, ValueError):
        raise Http404 from None
    if model._meta.app_label == "lab" or not hasattr(model, "search_fields"):
        raise Http404
    records = select_label_relations(search(model.objects.all(), request.GET.get("q", "")))[:MAX_CHOICES]
    return render(request, "lab/parts/options.html", {"records": records})
