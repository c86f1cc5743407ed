"""The lab's wording of the fixed notes, and the key that seals its certificates."""

from dataclasses import asdict

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from certificates import output
from certificates.api.calibrations import examples
from certificates.services import settings
from labcal.lab.api.base import BaseAPIView
from labcal.lab.api.serializers import Serializer
from labcal.lab.core.access import Right
from labcal.lab.services.files import read_upload

LANGUAGE = OpenApiParameter("language", str, OpenApiParameter.PATH, enum=list(output.language_names()))


class NotesSerializer(Serializer):
    notes = serializers.DictField(
        child=serializers.CharField(allow_blank=True), help_text="By key. Words in {braces} are filled in."
    )


class NotesView(BaseAPIView):
    read_right = write_right = Right.CONFIGURE

    @extend_schema(parameters=[LANGUAGE], responses=NotesSerializer)
    def get(self, request: Request, language: str) -> Response:
        """Get the fixed notes that are printed on certificates in this language."""
        return Response({"notes": settings.notes_in(_require_language(language))})

    @extend_schema(
        parameters=[LANGUAGE],
        request=NotesSerializer,
        responses=NotesSerializer,
        examples=examples({"Reword": {"notes": {"item_only": "The results apply to this item alone."}}}),
    )
    def patch(self, request: Request, language: str) -> Response:
        """Reword the notes that are sent. An empty text brings the standard wording back."""
        settings.reword_notes(
            language=_require_language(language), **self.validated_body(NotesSerializer), by=self.user
        )
        return self.get(request, language)


def _require_language(language: str) -> str:
    """Return the language code. Raise NotFound if there is no such language."""
    if language not in (codes := output.language_names()):
        raise NotFound(f"There is no such language. Use one of {', '.join(codes)}.")
    return language


class SealKeySerializer(Serializer):
    generated = serializers.BooleanField(help_text="Made by labcal, since the lab has installed none.")
    self_signed = serializers.BooleanField()
    subject = serializers.CharField()
    issuer = serializers.CharField()
    valid_from = serializers.DateTimeField()
    valid_until = serializers.DateTimeField()
    fingerprint = serializers.CharField(help_text="The SHA-256 of its certificate.")


class NewSealKeySerializer(Serializer):
    file = serializers.FileField(help_text="PKCS#12 (.p12, .pfx), with the private key and its certificate.")
    password = serializers.CharField(
        default="", allow_blank=True, trim_whitespace=False, help_text="The file's password."
    )


class SealKeyView(BaseAPIView):
    read_right = write_right = Right.CONFIGURE
    parser_classes = [MultiPartParser]

    @extend_schema(responses=SealKeySerializer)
    def get(self, request: Request) -> Response:
        """The key that seals certificates from now on. The key itself is never given out."""
        return Response(SealKeySerializer(asdict(settings.seal_key())).data)

    @extend_schema(request=NewSealKeySerializer, responses=SealKeySerializer)
    def put(self, request: Request) -> Response:
        """Install the lab's own key. Certificates already issued keep their seal."""
        body = self.validated_body(NewSealKeySerializer)
        settings.install_seal_key(content=read_upload(body["file"]), password=body["password"], by=self.user)
        return self.get(request)

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Remove the lab's own key, and seal with a self-signed one."""
        settings.remove_seal_key(by=self.user)
        return Response(status=204)
