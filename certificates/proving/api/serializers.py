"""The serializers for provings, runs, run limits and planning."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from budgets.models import Budget
from certificates.api.calibration_serializers import CalibrationSummarySerializer
from certificates.proving.filters import STATUSES
from certificates.proving.models import Proving, Run, RunLimit, validate_positive
from certificates.proving.planning import USUAL_RANGE
from labcal.equipment.dates import validate_year
from labcal.equipment.models import Instrument
from labcal.lab.api.serializers import (
    RECORD_FIELDS,
    CalculatedNumberField,
    MessageSerializer,
    ModelSerializer,
    NumberTextField,
    RecordReferenceField,
    Serializer,
    text_list_field,
)


class RunLimitSerializer(ModelSerializer):
    class Meta:
        model = RunLimit
        fields = (*RECORD_FIELDS, *RunLimit.SETTINGS)


class RunSerializer(ModelSerializer):
    factor = serializers.CharField(read_only=True, help_text="The K-factor as typed, or the pulses over the volume.")

    class Meta:
        model = Run
        fields = ("number", *Run.TYPED, "factor", "left_out_because", "recorded_at", "recorded_by")
        extra_kwargs = {"volume_unit": {"help_text": "By default the unit that the K-factor is per."}}
        validators: list[Any] = []


class ProvingSummarySerializer(ModelSerializer):
    meter = RecordReferenceField(
        queryset=Instrument.objects.all(), required=False, help_text="Needed unless `together_with`."
    )
    proved_on = serializers.DateField(required=False, validators=[validate_year], help_text="By default today.")
    status = serializers.ChoiceField(STATUSES, read_only=True)
    certificate = serializers.SerializerMethodField(help_text="Its certificate's address, once it is approved.")

    class Meta:
        model = Proving
        fields: tuple[str, ...] = (
            *(*RECORD_FIELDS, "status", "meter", "proved_on", *Proving.SETTINGS),
            *("revision", "calibration", "certificate", "set_aside_because"),
        )
        extra_kwargs = {
            "prover": {"required": False, "help_text": "A standard. Needed unless `together_with`."},
            "product": {"required": False, "help_text": "Such as Diesel. Needed unless `together_with`."},
            "limit": {"help_text": "By default the lab's default. With null, limits that keep U under 0.03 %."},
            "calibration": {"help_text": "The job that has the certificate's details, and all its flow rates."},
        }

    @extend_schema_field(serializers.URLField(allow_null=True))
    def get_certificate(self, proving: Proving) -> str | None:
        link = CalibrationSummarySerializer(context=self.context).get_certificate(proving.calibration)
        return None if proving.set_aside_because else link


def _percent(help_text: str = "") -> serializers.FloatField:
    return serializers.FloatField(read_only=True, allow_null=True, help_text=help_text)


class ApprovedFactorSerializer(serializers.Serializer):
    proving = serializers.IntegerField(source="proving.pk")
    certificate_number = serializers.CharField(source="certificate.number")
    proved_on = serializers.DateField()
    k_factor = CalculatedNumberField(help_text="Unrounded, in this proving's unit.")


class ProvingHistorySerializer(serializers.Serializer):
    mean = CalculatedNumberField(allow_null=True)
    sd = CalculatedNumberField(allow_null=True)
    within = serializers.BooleanField(allow_null=True, help_text="Of mean ± 2 sd. Null with fewer than two factors.")
    factors = ApprovedFactorSerializer(many=True)


class ProvingResultSerializer(serializers.Serializer):
    y = serializers.CharField(help_text="The K-factor as reported.")
    U = serializers.CharField(help_text="From the full budget, as reported: never below the CMC.")
    k = serializers.CharField()
    accredited = serializers.BooleanField(help_text="A CMC covers it.")


class ProvingSerializer(ProvingSummarySerializer):
    together_with = RecordReferenceField(
        queryset=Proving.objects.all(),
        required=False,
        write_only=True,
        help_text="Makes this a further flow rate on that proving's certificate, by default with the same settings.",
    )
    budget = RecordReferenceField(
        queryset=Budget.objects.all(),
        required=False,
        write_only=True,
        help_text="By default the one last used with the prover. With none, a ready one is drafted: have a quality "
        "manager approve `revision` before you submit.",
    )
    runs = RunSerializer(many=True, read_only=True)

    # The viewset adds these after the write lock is released, because calculating can be slow.
    n = serializers.IntegerField(read_only=True, help_text="The runs that count.")
    mean = CalculatedNumberField(read_only=True, allow_null=True)
    range_percent = _percent("Null, like the next two, until there are two runs.")
    limit_percent = _percent()
    U_percent = _percent("Of the runs' mean alone, at 95 %.")
    repeatable = serializers.BooleanField(read_only=True, help_text="True when you may stop.")
    runs_needed = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="Runs in all that make this range acceptable. Null if none do."
    )
    history = ProvingHistorySerializer(read_only=True)
    result = ProvingResultSerializer(read_only=True, allow_null=True)
    blocks = text_list_field("Why it cannot be submitted or approved.")
    warnings = text_list_field("What the approver must acknowledge.")
    to_justify = text_list_field("What the approver must justify in writing.")
    messages = MessageSerializer(many=True, read_only=True, help_text="The three lists above, with their codes.")
    fingerprint = serializers.CharField(read_only=True, allow_null=True, help_text="`approve` takes it.")

    class Meta(ProvingSummarySerializer.Meta):
        fields = (
            *(*ProvingSummarySerializer.Meta.fields, "together_with", "budget", "runs"),
            *("n", "mean", "range_percent", "limit_percent", "U_percent", "repeatable", "runs_needed"),
            *("history", "result", "blocks", "warnings", "to_justify", "messages", "fingerprint"),
        )

    def to_representation(self, proving: Proving) -> dict[str, Any]:
        summary = ProvingSummarySerializer(proving, context=self.context).data
        return {**summary, "runs": RunSerializer(proving.runs.all(), many=True).data}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not self.instance:
            return attrs
        for name in ("meter", "proved_on", "together_with"):
            if name in attrs and attrs.pop(name) != getattr(self.instance, name, None):
                message = "This is given at the start. The meter and the date are changed in `calibration`."
                raise serializers.ValidationError({str(name): message})
        return attrs


class PlanningQuerySerializer(Serializer):
    range_percent = NumberTextField(
        default=USUAL_RANGE, validators=[validate_positive], help_text="The expected range."
    )
    limit = RecordReferenceField(
        queryset=RunLimit.objects.all(), default=None, help_text="A run limit, in place of the default."
    )


class PlanningCellSerializer(serializers.Serializer):
    range_percent = serializers.FloatField()
    U_percent = serializers.FloatField()
    acceptable = serializers.BooleanField()


class PlanningLineSerializer(serializers.Serializer):
    n = serializers.IntegerField()
    limit_percent = serializers.FloatField()
    cells = PlanningCellSerializer(many=True)


class PlanningSerializer(serializers.Serializer):
    range_percent = serializers.FloatField()
    runs_needed = serializers.IntegerField(allow_null=True)
    lines = PlanningLineSerializer(many=True)
