"""The API's exception handler, which gives every error one shape: {"errors": [{"path", "message"}]}."""

import re
from collections.abc import Iterator
from typing import Any

from django.http import Http404
from rest_framework import exceptions, views
from rest_framework.response import Response

from labcal.lab.core.errors import USER_ERRORS, Conflict, error_list
from labcal.lab.models.files import DamagedFile


class PreconditionFailed(exceptions.APIException):
    status_code = 412


def _flatten(detail: Any, path: tuple[str, ...] = ()) -> Iterator[dict[str, str]]:
    """Yield a `{path, message}` for each message in DRF's nested error detail."""
    if isinstance(detail, dict):
        for key, part in detail.items():
            yield from _flatten(part, path if key in ("detail", "non_field_errors") else (*path, str(key)))
    elif isinstance(detail, list):
        for position, part in enumerate(detail):
            yield from _flatten(part, path if isinstance(part, str) else (*path, str(position)))
    else:
        yield {"path": ".".join(path), "message": str(detail)}


def _helpful_message(error: Exception, view: Any) -> str | None:
    """Return a message that says what to do, for the errors whose message in DRF does not. Else return None."""
    if isinstance(error, exceptions.NotAuthenticated):
        return "Send the header `Authorization: Token …`, with a token from your account's page."
    if isinstance(error, exceptions.UnsupportedMediaType):
        return f"Send the body with the Content-Type {view.parser_classes[0].media_type}."
    if isinstance(error, exceptions.MethodNotAllowed):
        methods = [method for method in view.allowed_methods if method not in ("HEAD", "OPTIONS")]
        return f"This address takes {', '.join(methods)}."
    if isinstance(error, Http404) and re.fullmatch(r"No \w+ matches the given query\.", str(error)):
        return "There is no such record."
    return None


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    """Return the response for an error, or None for one that is a crash."""
    if isinstance(error, Conflict):
        return Response({"errors": error_list(error)}, 409)
    if isinstance(error, USER_ERRORS):
        return Response({"errors": error_list(error)}, 400)
    if isinstance(error, DamagedFile):
        return Response({"errors": error_list(error)}, 503)
    response = views.exception_handler(error, context)
    if response is not None:
        response.data = {"errors": list(_flatten(_helpful_message(error, context["view"]) or response.data))}
    return response
