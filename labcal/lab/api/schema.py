"""What the OpenAPI schema says of every operation: its roles, the shared headers and the errors."""

from typing import Any

from drf_spectacular.authentication import TokenScheme
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from labcal.lab.api.serializers import ErrorsSerializer, TextOrNumberField
from labcal.lab.core.access import ROLES_WITH_RIGHT, SAFE_METHODS, required_right

TEXT_OR_NUMBER = {"oneOf": [{"type": "string"}, {"type": "number"}]}
ERRORS = {
    "400": "The request is not valid.",
    "401": "The token is missing, unknown, expired or revoked.",
    "403": "The user's roles, or a read-only token, do not allow this.",
    "404": "There is no such record.",
    "429": "Too many requests in this minute.",
    "503": "A stored file that the answer needs is damaged.",
}
WRITE_ERRORS = {
    "409": "The record's state forbids this, or the Idempotency-Key was used for another request.",
    "412": "The record has changed since the ETag in If-Match.",
    "413": "The request is too large.",
    "415": "The body's content type is not one that is listed here.",
}


class TokenAuthenticationScheme(TokenScheme):
    target_class = "labcal.lab.api.auth.TokenAuthentication"
    priority = 1


class TextOrNumberSchema(OpenApiSerializerFieldExtension):
    target_class = TextOrNumberField
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        return dict(TEXT_OR_NUMBER) if direction == "request" else {"type": "string"}


class Schema(AutoSchema):
    def get_description(self) -> str:  # type: ignore[override]
        right = required_right(self.view, self.method)
        roles = ", ".join(role.label.lower() for role in ROLES_WITH_RIGHT[right]) if right else ""
        return f"{super().get_description()}\n\nRoles: {roles}.".strip()

    def get_override_parameters(self) -> list[Any]:
        view: Any = self.view
        query = [view.get_query_class()] if view.get_query_class()().fields else []
        if self.method in SAFE_METHODS or view.changes_nothing:
            return query
        headers = {}
        if self.method == "POST":
            headers["Idempotency-Key"] = "Makes the request safe to repeat: a repeat gets the first answer."
        if "{id}" in self.path:
            headers["If-Match"] = "The record's ETag. The request is refused if the record has changed since."
        return [*query, *(OpenApiParameter(name, str, "header", description=text) for name, text in headers.items())]

    def _resolve_path_parameters(self, variables: Any) -> Any:
        """Return the path parameters, with an id typed as an integer, as it is in a record."""
        return [
            parameter | {"schema": {"type": "integer", "minimum": 0}}
            if parameter["schema"].get("pattern") == "^[0-9]+$"
            else parameter
            for parameter in super()._resolve_path_parameters(variables)
        ]

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        errors = ERRORS if self.method in SAFE_METHODS else ERRORS | WRITE_ERRORS
        shared = {
            code: self._get_response_for_code(OpenApiResponse(ErrorsSerializer, text), code, ["application/json"])
            for code, text in errors.items()
        }
        return dict(sorted({**shared, **super()._get_response_bodies(direction)}.items()))
