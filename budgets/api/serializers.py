"""The API serializers of budgets, their revisions and their results."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from budgets.models import Budget, Revision
from budgets.services.sweep import MAX_STEPS, NOMINAL
from labcal.lab.api.queries import StrictBooleanField
from labcal.lab.api.serializers import RECORD_FIELDS, MessageSerializer, ModelSerializer, NumberTextField, Serializer

DOCUMENT_HELP = """A budget document, as `calc/budget/` takes it. An input may also have:

- `from_standard: {id or identifier, nominal, parameters, correction}`, to take a stored standard's value and drift;
- `from_budget: {revision, output, shared}`, to be another approved revision's result;
- `entered: true`, to be typed at each calibration, as an input with `readings` always is;
- `from_point`: `nominal`, or the name of one of the test point's parameters.

`test_point: {nominal, parameters}` is the point at which the budget is shown. Numbers are returned as text."""


@extend_schema_field({"type": "object", "additionalProperties": {}})
class DocumentField(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Give a mapping of fields, such as model and inputs.")
        return data


class BudgetSerializer(ModelSerializer):
    approved_revision = serializers.IntegerField(
        source="approved.pk", read_only=True, allow_null=True, help_text="The id of the revision in force."
    )
    draft_revision = serializers.IntegerField(
        source="draft.pk", read_only=True, allow_null=True, help_text="The id of the revision being drafted."
    )

    class Meta:
        model = Budget
        fields: tuple[str, ...] = (
            *RECORD_FIELDS,
            *("title", "measurand", "method", "description", "approved_revision", "draft_revision"),
        )


class NewBudgetSerializer(BudgetSerializer):
    document = DocumentField(write_only=True, required=False, help_text=DOCUMENT_HELP)
    example = serializers.CharField(
        write_only=True, required=False, help_text="In place of `document`: the `key` of a published example to copy."
    )

    class Meta(BudgetSerializer.Meta):
        fields = (*BudgetSerializer.Meta.fields, "document", "example")
        extra_kwargs = {"title": {"required": False, "help_text": "By default, the document's own."}}

    def validate(self, attrs: Any) -> Any:
        if ("document" in attrs) == ("example" in attrs):
            raise serializers.ValidationError({"document": "Give either a document or an example's key."})
        return attrs


class BudgetRevisionSerializer(ModelSerializer):
    document = DocumentField(required=False, help_text=DOCUMENT_HELP)

    class Meta:
        model = Revision
        fields = (
            *RECORD_FIELDS,
            *("budget", "number", "status", "format", "document", "note"),
            *("submitted_at", "approved_at", "approved_by", "retired_at"),
        )


class BudgetCopySerializer(Serializer):
    title = serializers.CharField(max_length=200, required=False)


class DaySerializer(Serializer):
    on = serializers.DateField(required=False, help_text="The day whose certificates and drift count. Default: today.")


class DateAndPointSerializer(DaySerializer):
    point = serializers.IntegerField(default=1, min_value=1, help_text="Which of the document's `points`, from 1.")


class ExportSerializer(DateAndPointSerializer):
    stand_alone = StrictBooleanField(
        default=False, help_text="With standards and other budgets filled in, as `calc/budget/` takes it."
    )


class CompareSerializer(Serializer):
    against = serializers.IntegerField(min_value=1, max_value=10**9, help_text="The other revision's number.")


class SweepSerializer(DaySerializer):
    input = serializers.CharField(help_text=f"An input's name, or `{NOMINAL}` for the test point's nominal.")
    start = NumberTextField(help_text="In the input's unit.")
    stop = NumberTextField()
    steps = serializers.IntegerField(default=21, min_value=2, max_value=MAX_STEPS)
    logarithmic = StrictBooleanField(default=False)


class SweepStepSerializer(serializers.Serializer):
    value = serializers.CharField()
    outputs = serializers.ListField(child=serializers.DictField(), help_text="As in the result of `calc/budget/`.")
    refusal = serializers.CharField(source="error", allow_blank=True, help_text="Why there is no result at this value.")


class BudgetUseSerializer(serializers.Serializer):
    input = serializers.CharField(source="name")
    standard = serializers.IntegerField(source="standard.pk")
    standard_certificate = serializers.IntegerField(source="certificate.pk")
    place = serializers.CharField(source="value.point", allow_blank=True, help_text="The standard's point, in words.")


class BudgetResultSerializer(serializers.Serializer):
    result = serializers.DictField(help_text="As from `calc/budget/`.")
    standards = BudgetUseSerializer(source="resolved.uses", many=True, help_text="At the point asked for.")
    blocks = serializers.ListField(
        source="resolved.blockers", child=serializers.CharField(), help_text="What would stop a calibration that day."
    )
    warnings = serializers.ListField(
        source="messages", child=serializers.CharField(), help_text="At the point asked for."
    )
    messages = MessageSerializer(many=True, read_only=True, help_text="`warnings`, with codes.")
    awaits_simulation = serializers.BooleanField(help_text="A long Monte Carlo validation is left out until it is run.")


class BudgetChangeSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="model, input, inputs, output, correlation, settings or point.")
    name = serializers.CharField(allow_blank=True)
    field = serializers.CharField(allow_blank=True, help_text="In words; empty where the whole was added or removed.")
    old = serializers.CharField(allow_null=True, allow_blank=True)
    new = serializers.CharField(allow_null=True, allow_blank=True)


class BudgetExampleSerializer(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    kind = serializers.CharField(help_text="`budget` or `fit`: the kind that `calc/` takes its document as.")
    document = serializers.DictField()
