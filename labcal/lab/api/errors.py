"""Every error leaves the API in one shape: {"errors": [{"path", "message"}]}."""

import re
from collections.abc import Iterator
from typing import Any

from django.http import Http404
from rest_framework import exceptions, views
from rest_framework.response import Response

from labcal.lab.errors import USER_ERRORS, Conflict, error_list
from labcal.lab.models.files import DamagedFile


class PreconditionFailed(exceptions.APIException):
    status_code = 412


def _flatten(detail: Any, path: tuple[str, ...] = ()) -> Iterator[dict[str, str]]:
    if isinstance(detail, dict):
        for key, part in detail.items():
            yield from _flatten(part, path if key in ("detail", "non_field_errors") else (*path, str(key)))
    elif isinstance(detail, list):
        for position, part in enumerate(detail):
            yield from _flatten(part, path if isinstance(part, str) else (*path, str(position)))
    else:
        yield {"path": ".".join(path), "message": str(detail)}


def _in_own_words(error: Exception, view: Any) -> str | None:
    """Where the library's message does not say what to do."""
    if isinstance(error, exceptions.NotAuthenticated):
        return "Send the header `Authorization: Token …`, with a token from your account's page."
    if isinstance(error, exceptions.UnsupportedMediaType):
        return f"Send the body with the Content-Type {view.parser_classes[0].media_type}."
    if isinstance(error, exceptions.MethodNotAllowed):
        return f"This address takes {', '.join(m for m in view.allowed_methods if m not in ('HEAD', 'OPTIONS'))}."
    if isinstance(error, Http404) and re.fullmatch(r"No \w+ matches the given query\.", str(error)):
        return "There is no such record."
    return None


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, (*USER_ERRORS, DamagedFile)):
        status = 409 if isinstance(error, Conflict) else 503 if isinstance(error, DamagedFile) else 400
        return Response({"errors": error_list(error)}, status)
    response = views.exception_handler(error, context)
    if response is not None:
        response.data = {"errors": list(_flatten(_in_own_words(error, context["view"]) or response.data))}
    return response
