"""The serializers for calibrations, their attachments and their approval."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from budgets.models import Budget
from certificates.api import sections as fields
from certificates.api.results import PointResultSerializer
from certificates.models import Attachment, Calibration, Plan, Recall
from certificates.plan import MAX_POINTS
from labcal.lab.api.serializers import (
    RECORD_FIELDS,
    MessageSerializer,
    ModelSerializer,
    RecordReferenceField,
    Serializer,
    text_list_field,
)


class RecallId(fields.StoredReference):
    def to_internal_value(self, data: Any) -> int:
        return super().to_internal_value(data).pk


def recalls_field(help_text: str) -> serializers.ListField:
    child = RecallId(queryset=Recall.objects.all())
    return serializers.ListField(child=child, required=False, max_length=100, help_text=help_text)


class CalibrationSummarySerializer(ModelSerializer):
    recalls = recalls_field("The recalls whose corrected values take the place of the standards' certified ones.")
    certificate = serializers.SerializerMethodField(help_text="Its certificate's address, once it is approved.")

    class Meta:
        model = Calibration
        fields: tuple[str, ...] = (
            *(*RECORD_FIELDS, "status", "instrument", "procedure", "technician", "certificate"),
            *(*Calibration.DETAILS, "amends", "amendment_changes", "amendment_reason"),
            *("submitted_at", "sent_back_reason", "justification"),
        )
        extra_kwargs = {
            "calibrated_on": {
                "required": False,
                "help_text": "By default today. Standards and CMCs are those of this day.",
            },
            "procedure": {"help_text": "Given at the start. With no `budget` or `sections`, by default the usual one."},
            "decision_rule": {"help_text": "By default the customer's. With null there is no statement of conformity."},
        }

    @extend_schema_field(serializers.URLField(allow_null=True))
    def get_certificate(self, calibration: Calibration) -> str | None:
        if not hasattr(calibration, "certificate"):
            return None
        link = serializers.HyperlinkedIdentityField("api:certificate-detail")
        return link.get_url(calibration.certificate, link.view_name, self.context["request"], None)  # type: ignore[arg-type]


class AttachmentSerializer(ModelSerializer):
    name = serializers.CharField(source="file.name", read_only=True)
    sha256 = serializers.CharField(source="file.sha256", read_only=True)

    class Meta:
        model = Attachment
        fields = ("id", "name", "sha256")


class CalibrationSerializer(CalibrationSummarySerializer):
    budget = RecordReferenceField(
        queryset=Budget.objects.all(),
        required=False,
        write_only=True,
        help_text="Start from this budget's approved revision, with one point, in place of a `procedure`.",
    )
    readings = fields.readings_field(write_only=True)
    points = fields.TestPointSerializer(  # type: ignore[call-arg]
        many=True,
        required=False,
        write_only=True,
        max_length=MAX_POINTS,
        help_text="Fills in the points in order, through all sections, and adds any more to the last section. "
        "For a job with one point, `readings` is short for this.",
    )
    standards = fields.standards_field(write_only=True)
    sections = fields.sections_field()
    attachments = AttachmentSerializer(many=True, read_only=True)

    # The viewset adds these after the write lock is released, because calculating can be slow.
    results = PointResultSerializer(many=True, read_only=True)
    blocks = text_list_field("Why it cannot be submitted or approved.")
    warnings = text_list_field("What the approver must acknowledge.")
    to_justify = text_list_field("What the approver must justify in writing.")
    messages = MessageSerializer(many=True, read_only=True, help_text="The three lists above, with their codes.")
    changes = text_list_field("What has changed since it was submitted.")
    fingerprint = serializers.CharField(
        read_only=True, allow_null=True, help_text="Of all that the certificate would say now. `approve` takes it."
    )

    class Meta(CalibrationSummarySerializer.Meta):
        fields = (
            *CalibrationSummarySerializer.Meta.fields,
            *(*Plan.LIMITS, "budget", "readings", "points", "standards", "sections", "attachments"),
            *("results", "blocks", "warnings", "to_justify", "messages", "changes", "fingerprint"),
        )
        read_only_fields = Plan.LIMITS

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "readings" in attrs and "points" in attrs:
            raise serializers.ValidationError({"readings": "Give `readings` for one point, or `points`, not both."})
        if stored := self.instance:
            for name in ("budget", "procedure"):
                if name in attrs and attrs[name] != getattr(stored, name, None):
                    raise serializers.ValidationError(
                        {str(name): "This is given when a calibration starts. Send `sections`."}
                    )
        return attrs


class ApprovalSerializer(Serializer):
    acknowledge_warnings = serializers.BooleanField(default=False, help_text="Needed if there are `warnings`.")
    justification = serializers.CharField(default="", allow_blank=True, help_text="Needed for what is `to_justify`.")
    fingerprint = serializers.CharField(
        source="seen",
        default="",
        allow_blank=True,
        help_text="The calibration's, as you saw it. Without it, you approve what was submitted, and are refused "
        "with 409 if a standard, a CMC or anything else has changed that since.",
    )


class UploadSerializer(Serializer):
    file = serializers.FileField()
