"""The API serializers of CMCs, the steps of their workflow, and comparisons."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.reverse import reverse

from budgets.cmc.filters import STATUSES
from budgets.cmc.models import Cmc, Comment, Comparison, SupportCheck
from budgets.cmc.models.claim import UNCERTAINTY_FIELDS
from budgets.cmc.models.cmc import CONTENT_FIELDS, SUPPORT_FIELDS
from budgets.cmc.review.device import UncertaintyKind
from budgets.models import Budget
from labcal.errors import InputError
from labcal.lab.api.serializers import (
    RECORD_FIELDS,
    ModelSerializer,
    NumberTextField,
    RecordReferenceField,
    Serializer,
    TextOrNumberField,
)
from labcal.lab.core.errors import error_text
from labcal.lab.fields import preferred_mark
from labcal.quantities.quantity import join_unit, normalise_quantity


def optional_text(help_text: str = "", max_length: int = 200) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=max_length, help_text=help_text)


class CmcRangeSerializer(Serializer):
    lower = NumberTextField()
    upper = NumberTextField()
    lower_inclusive = serializers.BooleanField(default=True)
    upper_inclusive = serializers.BooleanField(default=True)


class CmcParameterSerializer(CmcRangeSerializer):
    name = serializers.CharField()
    unit = optional_text()


class CmcMatrixRowSerializer(CmcRangeSerializer):
    cells = serializers.ListField(child=NumberTextField(allow_null=True), help_text="U for each column; null is a gap.")


class CmcMatrixSerializer(Serializer):
    parameter = serializers.CharField(help_text="The name of the parameter whose ranges are the columns.")
    unit = optional_text("That parameter's unit.")
    columns = serializers.ListField(child=CmcRangeSerializer())
    rows = serializers.ListField(child=CmcMatrixRowSerializer(), help_text="Ranges of x, in the CMC's unit.")


class BestDeviceInputSerializer(Serializer):
    input = serializers.CharField(help_text="One of the budget's own inputs; never a standard.")
    estimate = optional_text("A formula over x and the parameters. Empty keeps the budget's.")
    way = serializers.ChoiceField(UncertaintyKind.choices, required=False, help_text="How its uncertainty is known.")
    size = optional_text("A size as in a budget: 1 µV.")


class SupportCheckSerializer(ModelSerializer):
    class Meta:
        model = SupportCheck
        fields = ("verdict", "summary", "checked_on")


class CmcContentSerializer(ModelSerializer):
    parameters = serializers.ListField(child=CmcParameterSerializer(), required=False)
    matrix = CmcMatrixSerializer(required=False, allow_null=True)

    class Meta:
        model = Cmc
        fields: tuple[str, ...] = CONTENT_FIELDS


class CmcChangesSerializer(CmcContentSerializer):
    class Meta(CmcContentSerializer.Meta):
        extra_kwargs = {name: {"required": False} for name in ("measurand", "lower", "upper")}


class CmcSizeSerializer(ModelSerializer):
    matrix = CmcMatrixSerializer(allow_null=True)

    class Meta:
        model = Cmc
        fields = ("form", *UNCERTAINTY_FIELDS)


class CmcSerializer(CmcContentSerializer):
    code = optional_text("Its line in your scope, shared by its revisions. If left out, one is given.", 30)
    revision = serializers.IntegerField(read_only=True)
    status = serializers.ChoiceField(
        STATUSES, read_only=True, help_text="A superseded or withdrawn revision is in force until `ends_on`."
    )
    statement = serializers.CharField(source="claim_text", read_only=True, help_text="U in words, as it is printed.")
    best_device = serializers.ListField(child=BestDeviceInputSerializer(), required=False)
    support = SupportCheckSerializer(read_only=True, allow_null=True, help_text="The latest check against the budget.")

    class Meta(CmcContentSerializer.Meta):
        fields = (
            *(*RECORD_FIELDS, "code", "revision", "status", "statement", *CONTENT_FIELDS, *SUPPORT_FIELDS, "support"),
            *("effective_from", "ends_on", "next_review_on", "approved_by", "approved_at"),
        )
        validators: list[Any] = []


class CmcSupportSerializer(Serializer):
    budget = RecordReferenceField(queryset=Budget.objects.all(), allow_null=True)
    budget_output = optional_text("If left out, the first.", 100)
    best_device = serializers.ListField(child=BestDeviceInputSerializer(), required=False)


class CmcSubmissionSerializer(Serializer):
    comment = optional_text(max_length=4000)


class CmcApprovalSerializer(CmcSubmissionSerializer):
    effective_from = serializers.DateField(required=False, help_text="Today if left out.")
    next_review_on = serializers.DateField(required=False, help_text="In a year if left out.")


class CmcWithdrawalSerializer(Serializer):
    reason = serializers.CharField(max_length=4000)
    ends_on = serializers.DateField(required=False, help_text="The first day outside the scope; today if left out.")


class CmcConfirmationSerializer(Serializer):
    comment = serializers.CharField(max_length=4000, help_text="What the review found.")
    next_review_on = serializers.DateField(required=False, help_text="In a year if left out.")


class CmcCommentSerializer(ModelSerializer):
    class Meta:
        model = Comment
        fields = ("id", "author", "at", "event", "text")
        read_only_fields = ("author", "at", "event")


class StatedParameters(serializers.DictField):
    """A point's parameters. The API gives each as one text by name, and evidence stores its value and unit apart."""

    child = TextOrNumberField(max_length=100)

    def __init__(self, **options: Any) -> None:
        super().__init__(help_text='By name: {"frequency": "1 kHz"}.', **options)

    def to_internal_value(self, data: Any) -> Any:
        stated = []
        for name, text in super().to_internal_value(data).items():
            try:
                value, _, unit = normalise_quantity(text, if_ambiguous=preferred_mark()).partition(" ")
            except InputError as error:
                raise serializers.ValidationError({name: [error_text(error)]}) from None
            stated.append({"name": name, "value": value, "unit": unit})
        return stated

    def to_representation(self, stated: Any) -> dict[str, str]:
        return {parameter["name"]: join_unit(parameter["value"], parameter["unit"]) for parameter in stated}


class ComparisonSerializer(ModelSerializer):
    parameters = StatedParameters(required=False)
    en = serializers.FloatField(read_only=True, help_text="The normalised error; satisfactory from −1 to 1.")
    report = serializers.SerializerMethodField(help_text="The download link of the report, if there is one.")

    class Meta:
        model = Comparison
        fields = (
            *(*RECORD_FIELDS, "cmc", "name", "organiser", "measured_on", "nominal", "nominal_unit", "parameters"),
            *("unit", "value", "expanded", "reference_value", "reference_expanded", "en", "report", "remarks"),
        )

    @extend_schema_field(serializers.URLField(allow_null=True))
    def get_report(self, record: Comparison) -> str | None:
        return reverse("api:comparison-report", [record.pk], request=self.context["request"]) if record.report else None


class ComparisonReportSerializer(Serializer):
    report = serializers.FileField()
