"""The base classes of every API view.

Give each viewset a docstring of its own. The OpenAPI schema prints it, and otherwise would print one of these.
"""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from django.utils.http import parse_etags
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, views, viewsets
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.lab.api import idempotency
from labcal.lab.api.errors import PreconditionFailed
from labcal.lab.api.queries import PageQuery, read_query
from labcal.lab.api.serializers import Serializer
from labcal.lab.core.access import SAFE_METHODS, Right
from labcal.lab.core.actor import acting_as
from labcal.lab.core.transactions import write_transaction
from labcal.lab.services.records import delete_record, save_record
from labcal.lab.ui.filters import RecordFilter


class IgnoreAcceptNegotiation(DefaultContentNegotiation):
    """Ignores the Accept header, so that a client that asks a download link for a PDF gets its file and not a 406."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


def no_body(handler: Any) -> Any:
    """Mark a POST handler as taking no fields, and refuse any that are sent."""

    @wraps(handler)
    def checked(view: "BaseAPIView", *args: Any, **kwargs: Any) -> Any:
        view.validated_body(Serializer)
        return handler(view, *args, **kwargs)

    return extend_schema(request=None)(checked)


class BaseAPIView(views.APIView):
    """Runs each request that writes as one audited, idempotent transaction under the write lock."""

    read_right: Right | None = Right.READ
    write_right: Right | None = Right.ENTER
    changes_nothing = False
    """True for a POST that only calculates. It takes no lock, and a read-only token may call it."""
    query: Any = Serializer
    """The serializer of a GET's query string. Its values are then in `validated_query`."""

    content_negotiation_class = IgnoreAcceptNegotiation
    metadata_class = None

    @property
    def user(self) -> Any:
        return self.request.user

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.validated_query = read_query(request.query_params, self.get_query_class(), self.get_filter_names())
        if request.method not in SAFE_METHODS and not self.changes_nothing:
            method = str(request.method).lower()
            setattr(self, method, partial(self._write, getattr(self, method)))

    def get_query_class(self) -> Any:
        return self.query if self.request.method in SAFE_METHODS else Serializer

    def get_filter_names(self) -> list[str]:
        """Return the query parameters that a filter set reads, besides those of `query`."""
        return []

    def _write(self, handler: Callable[..., Any], request: Request, *args: Any, **kwargs: Any) -> Any:
        _ = request.data  # A slow upload must be read before the lock is taken.
        with acting_as(request.user, "api"), write_transaction():
            return idempotency.respond_once(request, partial(handler, request, *args, **kwargs))

    def validated_body(self, serializer_class: Any) -> Any:
        """Return the request's body, validated by that serializer."""
        serializer = serializer_class(data=self.request.data, context={"request": self.request, "view": self})
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class ReadOnlyViewSet(BaseAPIView, viewsets.ReadOnlyModelViewSet):
    """Lists and retrieves records, with ETag and If-Match. Add actions with `@action(..., write_right=...)`."""

    serializer_class: Any
    filterset_class: Any = RecordFilter
    lookup_value_regex = "[0-9]+"

    def get_query_class(self) -> Any:
        return PageQuery if self.action == "list" else super().get_query_class()

    def get_filter_names(self) -> list[str]:
        return list(self.filterset_class.base_filters) if self.action == "list" and self.filterset_class else []

    def get_object(self) -> Any:
        """Return the record. For a write, raise if If-Match names another version of it."""
        record = super().get_object()
        # A proxy that compresses makes the tag weak.
        etags = [tag.removeprefix("W/") for tag in parse_etags(self.request.headers.get("If-Match", "*"))]
        if (
            self.request.method not in SAFE_METHODS
            and hasattr(record, "version")
            and not {"*", f'"{record.version}"'} & set(etags)
        ):
            raise PreconditionFailed(f'The record has changed: its ETag is now "{record.version}". Fetch it again.')
        return record

    def respond(self, record: Any, status: int = 200) -> Response:
        """Return a response with the record as it is now in the database."""
        stored = self.get_queryset().get(pk=record.pk)
        return Response(self.serializer_class(stored, context=self.get_serializer_context()).data, status)

    def respond_with_list(self, items: Any, serializer_class: Any) -> Response:
        """Return a response with one page of the items."""
        page = serializer_class(self.paginate_queryset(items), many=True, context=self.get_serializer_context())
        return self.get_paginated_response(page.data)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        data = getattr(response, "data", None)
        if isinstance(data, dict) and "url" in data:
            if "version" in data:
                response["ETag"] = f'"{data["version"]}"'
            if response.status_code == 201:
                response["Location"] = str(data["url"])
        return super().finalize_response(request, response, *args, **kwargs)


class UpdateViewSet(mixins.UpdateModelMixin, ReadOnlyViewSet):
    """Also updates records, through the same service function as the page's form."""

    def save(self, record: Any, **others: Any) -> Any:
        """Save the record through its service function, and return it.

        The model fields that were sent are already set on `record`. `others` holds the other fields that were sent.
        """
        return save_record(record=record, by=self.user)

    def perform_update(self, serializer: Any) -> None:
        record = serializer.instance or self.get_queryset().model()
        columns = {field.name for field in record._meta.concrete_fields}
        data = serializer.validated_data
        for name in columns & set(data):
            setattr(record, name, data[name])
        saved = self.save(record, **{name: value for name, value in data.items() if name not in columns})
        serializer.instance = self.get_queryset().get(pk=saved.pk)


class ViewSet(mixins.CreateModelMixin, UpdateViewSet):
    """Lists, retrieves, creates and updates records."""

    def perform_create(self, serializer: Any) -> None:
        self.perform_update(serializer)


class DestroyMixin(mixins.DestroyModelMixin):
    """Lets a viewset delete a record that no other record depends on."""

    def perform_destroy(self, instance: Any) -> None:
        delete_record(record=instance, by=self.user)  # type: ignore[attr-defined]
