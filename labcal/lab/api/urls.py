"""The routes under /api/v1/, with the index, the schema and the reference page."""

from typing import Any

from django.urls import path
from django.utils.decorators import method_decorator
from django.views.decorators.cache import cache_page
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from labcal.lab.api.base import BaseAPIView
from labcal.lab.api.calc import CalculateView
from labcal.lab.core.access import Right
from labcal.lab.core.rate_limits import public_rate_limit
from labcal.lab.middleware import CONTENT_SECURITY_POLICY


class IndexView(BaseAPIView):
    names: tuple[str, ...] = ()

    @extend_schema(
        operation_id="index",
        tags=["index"],
        responses={200: {"type": "object", "additionalProperties": {"type": "string"}}},
    )
    def get(self, request: Request) -> Response:
        """Give the address of each list."""
        return Response({name: request.build_absolute_uri(f"{name}/") for name in self.names})


# Anybody may ask for it, and generating it takes a second or two.
@method_decorator([public_rate_limit, cache_page(60, cache="local")], "dispatch")
class SchemaView(SpectacularAPIView):
    read_right = Right.PUBLIC

    def get_renderers(self) -> list[Any]:
        """Return the JSON or the YAML renderer, as `?format=` asks. No other route takes that parameter."""
        requested_format = self.request.GET.get("format")
        renderers = super().get_renderers()
        return [renderer for renderer in renderers if renderer.format == requested_format] or renderers


class DocsView(SpectacularSwaggerSplitView):
    read_right = Right.PUBLIC
    url_name = "api:schema"

    def finalize_response(self, *args: Any, **kwargs: Any) -> Any:
        response = super().finalize_response(*args, **kwargs)
        response["Content-Security-Policy"] = f"{CONTENT_SECURITY_POLICY}; style-src 'self' 'unsafe-inline'"
        return response


def api_patterns(viewsets: dict[str, Any]) -> list[Any]:
    """Return the URL patterns of the API, given each viewset by its path prefix."""
    router = SimpleRouter()
    for prefix, viewset in viewsets.items():
        router.register(prefix, viewset, basename=viewset.queryset.model._meta.model_name)
    return [
        path("", IndexView.as_view(names=(*sorted(viewsets), "schema", "docs")), name="index"),
        path("calc/<str:kind>/", CalculateView.as_view(), name="calc"),
        path("schema/", SchemaView.as_view(), name="schema"),
        path("docs/", DocsView.as_view(), name="docs"),
        *router.urls,
    ]
