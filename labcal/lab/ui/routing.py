"""The URL patterns that every kind of record has."""

from typing import Any

from django.urls import URLPattern, path


def record_routes(
    prefix: str, name: str, *, listing: Any, detail: Any, edit: Any = None, **actions: Any
) -> list[URLPattern]:
    """Return the routes NAME-list and NAME, and with `edit` also NAME-new and NAME-edit.

    Each further keyword adds a route for one record: `send_back=View` gives NAME-send-back.
    """
    routes = [
        path(f"{prefix}/", listing.as_view(), name=f"{name}-list"),
        path(f"{prefix}/<int:pk>/", detail.as_view(), name=name),
    ]
    if edit:
        routes.append(path(f"{prefix}/new/", edit.as_view(), name=f"{name}-new"))
        actions["edit"] = edit
    for action, view in actions.items():
        slug = action.replace("_", "-")
        routes.append(
            path(
                f"{prefix}/<int:pk>/{slug}/",
                view.as_view() if hasattr(view, "as_view") else view,
                name=f"{name}-{slug}",
            )
        )
    return routes
