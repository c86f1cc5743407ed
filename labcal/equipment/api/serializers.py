"""The serializers of this app's models."""

from datetime import date
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.reverse import reverse

from labcal.equipment import models
from labcal.equipment.forms.standards import StandardForm
from labcal.equipment.quantities import QuantityField
from labcal.equipment.services import certificates
from labcal.equipment.services.standards import RANGE_FIELDS
from labcal.equipment.services.summary import concerns
from labcal.equipment.valuation.evidence import Evidence
from labcal.lab.api.serializers import (
    RECORD_FIELDS,
    MessageSerializer,
    ModelSerializer,
    RecordReferenceField,
    Serializer,
    TextOrNumberField,
)
from labcal.lab.fields import NumberField
from labcal.lab.models import Lab

STANDARD_STATUSES = ["in-service", "due-soon", "overdue", "no-certificate", "out-of-service", "retired"]


class TypedNumbersSerializer(ModelSerializer):
    """Numbers are taken as they are sent, and all their errors are reported together."""

    serializer_field_mapping = {
        **ModelSerializer.serializer_field_mapping,
        QuantityField: TextOrNumberField,
        NumberField: TextOrNumberField,
    }


def parameters_field(example: str) -> Any:
    """Return a field for parameters by name, whose help text shows this example of a frequency."""
    return serializers.DictField(
        child=TextOrNumberField(), required=False, help_text=f'By name: {{"frequency": "{example}"}}.'
    )


class CustomerSerializer(ModelSerializer):
    class Meta:
        model = models.Customer
        fields = (
            *RECORD_FIELDS,
            *("name", "address", "country", "contact", "email", "phone", "language", "due_dates_agreed", "notes"),
        )


class InstrumentTypeSerializer(ModelSerializer):
    class Meta:
        model = models.InstrumentType
        fields = (*RECORD_FIELDS, "name", "description")


class InstrumentSerializer(ModelSerializer):
    class Meta:
        model = models.Instrument
        fields = (
            *RECORD_FIELDS,
            *("customer", "description", "instrument_type", "manufacturer", "model", "serial_number", "asset_number"),
            *("interval_months", "due_on", "is_active", "notes"),
        )


class PointSerializer(TypedNumbersSerializer):
    parameters = parameters_field("1 kHz")

    class Meta:
        model = models.CertificatePoint
        fields = certificates.POINT_FIELDS


class RangeSerializer(TypedNumbersSerializer):
    parameters = parameters_field("45 Hz to 10 kHz")

    class Meta:
        model = models.StandardRange
        fields = RANGE_FIELDS


class CertificateContentSerializer(ModelSerializer):
    points = PointSerializer(many=True, required=False, help_text="Only a standard with ranges can do without.")

    class Meta:
        model = models.StandardCertificate
        fields: tuple[str, ...] = (*(name for name in certificates.FIELDS if name != "own_certificate_id"), "points")


class CertificateCorrectionSerializer(CertificateContentSerializer):
    reason = serializers.CharField(help_text="What was wrong. Fields that are not sent keep their values.")

    class Meta(CertificateContentSerializer.Meta):
        fields = (*CertificateContentSerializer.Meta.fields, "reason")
        extra_kwargs = {
            **{name: {"required": False} for name in ("issuer", "number", "calibrated_on")},
            "external_id": {"validators": []},
        }


class StandardCertificateSerializer(CertificateContentSerializer):
    file = serializers.SerializerMethodField(help_text="Where to download the attached file.")
    own_certificate = serializers.IntegerField(
        source="own_certificate_id", read_only=True, allow_null=True, help_text="Null if it was issued outside."
    )

    class Meta(CertificateContentSerializer.Meta):
        fields = (
            *(name for name in RECORD_FIELDS if name != "external_id"),
            *("standard", *CertificateContentSerializer.Meta.fields),
            *("file", "own_certificate", "status", "reason", "replaces"),
        )

    def get_file(self, record: models.StandardCertificate) -> str | None:
        link = reverse("api:standardcertificate-file", [record.pk], request=self.context["request"])
        return link if record.file_id else None


class AttachmentSerializer(Serializer):
    file = serializers.FileField()


class StandardSerializer(ModelSerializer):
    status = serializers.SerializerMethodField(help_text="Today.")
    instrument = RecordReferenceField(
        queryset=models.Instrument.objects.all(),
        required=False,
        allow_null=True,
        help_text="For a working standard: the instrument under which this lab calibrates it.",
    )
    ranges = RangeSerializer(many=True, required=False, help_text="If sent, they take the place of all its ranges.")
    certificate = CertificateContentSerializer(write_only=True, required=False, help_text="A certificate to add.")
    messages = serializers.SerializerMethodField(help_text="The warnings that make up `concern`.")

    class Meta:
        model = models.Standard
        fields = (
            *dict.fromkeys((*RECORD_FIELDS, *StandardForm.Meta.fields)),
            *("ranges", "certificate", "status", "due_on", "concern", "messages"),
        )

    @extend_schema_field(MessageSerializer(many=True))
    def get_messages(self, record: models.Standard) -> list[dict[str, Any]]:
        # Most standards have no concern, and then a list costs no further query.
        return [message.as_dict() for message in concerns(Evidence.read(record))] if record.concern else []

    @extend_schema_field(serializers.ChoiceField(STANDARD_STATUSES))
    def get_status(self, record: models.Standard) -> str:
        return record.status_on(self.today).replace(" ", "-")

    @cached_property
    def today(self) -> date:
        return Lab.today()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A PATCH makes the nested serializers partial too. But a range or a certificate that is sent is always new,
        # so it needs all its required fields.
        nested = {"ranges": RangeSerializer(many=True), "certificate": CertificateContentSerializer()}
        for name, serializer in nested.items():
            if self.partial and name in attrs:
                try:
                    serializer.run_validation(self.initial_data[name])
                except serializers.ValidationError as error:
                    raise serializers.ValidationError({name: error.detail}) from None
        return attrs


class CheckSerializer(TypedNumbersSerializer):
    parameters = parameters_field("1 kHz")
    passed = serializers.BooleanField(read_only=True)

    class Meta:
        model = models.IntermediateCheck
        fields = (
            *RECORD_FIELDS,
            *("standard", "checked_on", "nominal", "parameters", "value", "expanded", "note"),
            *("unit", "difference", "limit", "passed"),
        )


class OutageSerializer(ModelSerializer):
    class Meta:
        model = models.Outage
        fields = (*RECORD_FIELDS, "standard", "starts_on", "returned_on", "reason")
