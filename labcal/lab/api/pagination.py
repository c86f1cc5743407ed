"""The pagination of API lists."""

import re
from typing import Any

from rest_framework import pagination
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

_ID = re.compile("[0-9]{1,19}")


class CursorPagination(pagination.CursorPagination):
    """Pages by id, oldest first, so that no record is repeated or skipped when others change between two pages."""

    ordering = "id"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 500

    def decode_cursor(self, request: Request) -> Any:
        cursor = super().decode_cursor(request)
        if cursor and cursor.position is not None and not _ID.fullmatch(str(cursor.position)):
            raise NotFound(self.invalid_cursor_message)
        return cursor

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.get_next_link()})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        next_link = {"type": "string", "format": "uri", "nullable": True, "description": "The next page, if any."}
        return {"type": "object", "required": ["results", "next"], "properties": {"results": schema, "next": next_link}}


class SinglePagePagination(CursorPagination):
    """Gives a whole list as one page, in the same shape. It is for a list that is short, or calculated all at once."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        return list(queryset)

    def get_next_link(self) -> None:
        return None

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return []
