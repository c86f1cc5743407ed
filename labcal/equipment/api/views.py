"""The API views of customers, instruments, standards, and the standards' certificates, checks and outages."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.equipment import filters, models
from labcal.equipment.api import serializers, value_serializers
from labcal.equipment.api.examples import request_examples
from labcal.equipment.services import certificates
from labcal.equipment.services.checks import delete_check, save_check
from labcal.equipment.services.standards import save_standard
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.values import StandardValues
from labcal.lab.api.base import DestroyMixin, ReadOnlyViewSet, ViewSet
from labcal.lab.api.serializers import ReasonSerializer
from labcal.lab.models import Lab
from labcal.lab.ui.downloads import download_stored


def with_create_examples(name: str) -> Any:
    """Return a class decorator that adds the named request examples to the schema of the view's POST."""
    return extend_schema_view(create=extend_schema(examples=request_examples(name)))


@with_create_examples("customers")
class CustomerViewSet(DestroyMixin, ViewSet):
    """Customers. One that has instruments cannot be deleted."""

    queryset = models.Customer.objects.all()
    serializer_class = serializers.CustomerSerializer
    filterset_class = filters.CustomerFilter


@with_create_examples("instrument-types")
class InstrumentTypeViewSet(DestroyMixin, ViewSet):
    """Kinds of instrument, which tie instruments to CMCs."""

    queryset = models.InstrumentType.objects.all()
    serializer_class = serializers.InstrumentTypeSerializer


@with_create_examples("instruments")
class InstrumentViewSet(DestroyMixin, ViewSet):
    """Customers' items. One that has calibrations cannot be deleted: set `is_active` to false."""

    queryset = models.Instrument.objects.all()
    serializer_class = serializers.InstrumentSerializer
    filterset_class = filters.InstrumentFilter


@with_create_examples("standards")
class StandardViewSet(DestroyMixin, ViewSet):
    """The lab's reference standards. One that has certificates cannot be deleted: set `retired_on`."""

    queryset = models.Standard.objects.prefetch_related("ranges", "outages")
    serializer_class = serializers.StandardSerializer
    filterset_class = filters.StandardFilter

    def save(self, record: models.Standard, **related: Any) -> models.Standard:
        return save_standard(record=record, **related, by=self.user)

    @extend_schema(responses=value_serializers.StandardValueSerializer)
    @action(detail=True, query=value_serializers.ValueQuerySerializer)
    def value(self, request: Request, pk: str) -> Response:
        """Get the value and the further inputs that a budget takes from the standard, at a point on a date."""
        standard, query = self.get_object(), self.validated_query
        values = StandardValues(query.get("on") or Lab.today())
        value = values.value_from_text(standard, query["nominal"], query["parameters"])
        return Response(value_serializers.StandardValueSerializer(value).data)

    @extend_schema(responses=value_serializers.StandardDriftSerializer)
    @action(detail=True)
    def drift(self, request: Request, pk: str) -> Response:
        """Get the drift of each point of the latest certificate: its history, its rate and when it passes its limit."""
        return Response(value_serializers.serialize_drift(Evidence.read(self.get_object())))


@with_create_examples("standard-certificates")
class StandardCertificateViewSet(mixins.CreateModelMixin, ReadOnlyViewSet):
    """The certificates of standards. One is corrected or withdrawn, never edited or deleted."""

    queryset = models.StandardCertificate.objects.prefetch_related("points")
    serializer_class = serializers.StandardCertificateSerializer
    filterset_class = filters.StandardCertificateFilter

    def perform_create(self, serializer: Any) -> None:
        fields = dict(serializer.validated_data)
        standard, points = fields.pop("standard"), fields.pop("points", [])
        serializer.instance = certificates.save_certificate(
            standard=standard, fields=fields, points=points, by=self.user
        )

    @extend_schema(
        request=serializers.CertificateCorrectionSerializer,
        responses={201: serializers.StandardCertificateSerializer},
        examples=request_examples("correct"),
    )
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, pk: str) -> Response:
        """Replace this certificate with a corrected copy, which has a new `id`. This one becomes `replaced`."""
        certificate, fields = self.get_object(), dict(self.validated_body(serializers.CertificateCorrectionSerializer))
        reason, points = fields.pop("reason"), fields.pop("points", None)
        corrected = certificates.correct_certificate(
            certificate=certificate, fields=fields, points=points, reason=reason, by=self.user
        )
        return self.respond(corrected, 201)

    @extend_schema(request=ReasonSerializer, examples=request_examples("withdraw"))
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraw the certificate. It stays on record, but no longer gives values or counts in the drift history."""
        certificate, reason = self.get_object(), self.validated_body(ReasonSerializer)["reason"]
        return self.respond(certificates.withdraw_certificate(certificate=certificate, reason=reason, by=self.user))

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True, parser_classes=[MultiPartParser])
    def file(self, request: Request, pk: str) -> Any:
        """Download the attached file."""
        if (stored := self.get_object().file) is None:
            raise NotFound("This certificate has no file.")
        return download_stored(stored)

    @extend_schema(request=serializers.AttachmentSerializer)
    @file.mapping.post
    def attach(self, request: Request, pk: str) -> Response:
        """Attach the certificate's file. This can be done only once."""
        certificate, upload = self.get_object(), self.validated_body(serializers.AttachmentSerializer)["file"]
        return self.respond(certificates.attach_file(certificate=certificate, file=upload, by=self.user))


@with_create_examples("standard-checks")
class CheckViewSet(mixins.CreateModelMixin, DestroyMixin, ReadOnlyViewSet):
    """Intermediate checks of standards. Whether one passes is decided when it is entered."""

    queryset = models.IntermediateCheck.objects.all()
    serializer_class = serializers.CheckSerializer
    filterset_class = filters.CheckFilter

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = save_check(record=models.IntermediateCheck(**serializer.validated_data), by=self.user)

    def perform_destroy(self, instance: Any) -> None:
        delete_check(record=instance, by=self.user)


@with_create_examples("standard-outages")
class OutageViewSet(ViewSet):
    """Periods in which a standard is out of service. Set `returned_on` to end one."""

    queryset = models.Outage.objects.all()
    serializer_class = serializers.OutageSerializer
    filterset_class = filters.OutageFilter
