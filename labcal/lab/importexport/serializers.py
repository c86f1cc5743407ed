"""The serializers for imports, their reports and the kinds of record that can be imported."""

import json
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from labcal.lab.api.serializers import ErrorSerializer, MessageSerializer, ModelSerializer, Serializer
from labcal.lab.core.registry import IMPORT_LAYOUTS
from labcal.lab.models import Import
from labcal.quantities.numbers import MARK_NAMES
from labcal.sheets.dates import ORDERS


class JsonPart(serializers.Field):
    """A part of a multipart body that holds JSON. `shape` is the field or serializer that validates it."""

    def __init__(self, shape: Any, **options: Any) -> None:
        super().__init__(**options)
        self.shape = shape

    def to_internal_value(self, data: Any) -> Any:
        try:
            return self.shape.run_validation(json.loads(data))
        except (ValueError, TypeError, RecursionError):
            raise serializers.ValidationError("This is not valid JSON.") from None


@extend_schema_field({"type": "object", "additionalProperties": {"type": "string"}})
class ColumnChoices(JsonPart):
    def to_internal_value(self, data: Any) -> dict[str, str]:
        chosen = super().to_internal_value(data)
        return {serializers.CharField().run_validation(column): name for column, name in chosen.items()}


class NewImportSerializer(Serializer):
    kind = serializers.ChoiceField(list(IMPORT_LAYOUTS))
    file = serializers.FileField(help_text="The file to import: CSV, TSV, xlsx, xls or ods.")
    dry_run = serializers.BooleanField(
        default=False, help_text="If true, no record is created or changed, and the report says what would be done."
    )
    decimal_mark = serializers.ChoiceField(
        list(MARK_NAMES),
        required=False,
        help_text="The file's decimal mark. It decides whether 1,500 means 1.5 or 1500.",
    )
    date_order = serializers.ChoiceField(
        list(ORDERS),
        required=False,
        help_text="The order of day, month and year. It decides whether 03/04/2026 is in April or in March.",
    )
    encoding = serializers.CharField(
        required=False, max_length=40, help_text="The character encoding of a text file, such as cp1250."
    )
    sheet = serializers.CharField(
        required=False, max_length=200, help_text="The name of the sheet to read from a workbook."
    )
    header_row = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=10**7,
        help_text="The number of the row that holds the headings, from 1. Give 0 if there are no headings.",
    )
    columns = ColumnChoices(
        serializers.DictField(child=serializers.CharField(allow_blank=True)),
        required=False,
        help_text="A JSON object that maps a column's letter or heading to the name of a field. A column that is "
        "mapped to an empty name is ignored.",
    )


class AnswerSerializer(serializers.Serializer):
    value = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]


class QuestionSerializer(serializers.Serializer):
    option = serializers.CharField(help_text="The field of the request that takes the answer.")
    prompt = serializers.CharField()
    choices = AnswerSerializer(many=True)


class MatchedColumnSerializer(serializers.Serializer):
    letter = serializers.CharField()
    heading = serializers.CharField(allow_blank=True)
    field = serializers.CharField(
        allow_blank=True, help_text="The field that the column fills. It is empty if the column is not imported."
    )


class ImportedValueSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField(allow_blank=True)
    new = serializers.CharField(allow_blank=True)


class ImportedRecordSerializer(serializers.Serializer):
    row = serializers.IntegerField()
    action = serializers.ChoiceField(["create", "change"])
    label = serializers.CharField(allow_blank=True)  # type: ignore[assignment]
    changes = ImportedValueSerializer(many=True)


class ImportReportSerializer(serializers.Serializer):
    created = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    error_count = serializers.IntegerField()
    errors = ErrorSerializer(many=True, help_text="The first 200 errors. `error_count` counts them all.")  # type: ignore[assignment]
    questions = QuestionSerializer(
        many=True, help_text="Questions that the file does not answer, such as which decimal mark it uses."
    )
    assumptions = QuestionSerializer(
        many=True, help_text="Questions for which an answer was assumed. The assumed answer is the first choice."
    )
    notes = serializers.ListField(child=serializers.CharField())
    messages = serializers.SerializerMethodField(
        help_text="The warnings in `notes`, with their codes. It is empty for an import made before there were codes."
    )
    columns = MatchedColumnSerializer(many=True)
    records = ImportedRecordSerializer(
        many=True, help_text="The first 200 records that the import changes or creates. Changed records come first."
    )

    @extend_schema_field(MessageSerializer(many=True))
    def get_messages(self, report: dict[str, Any]) -> list[dict[str, Any]]:
        return report.get("messages", [])


class ImportSerializer(ModelSerializer):
    started_by = serializers.IntegerField(source="by_id", read_only=True)
    report = ImportReportSerializer(read_only=True)

    class Meta:
        model = Import
        fields = ("id", "url", "kind", "name", "status", "started_by", "created_at", "job", "report")


class KindColumnSerializer(serializers.Serializer):
    name = serializers.CharField()
    headings = serializers.ListField(
        child=serializers.CharField(),
        help_text="The headings that an import recognises for this column. An export uses the first.",
    )
    help_text = serializers.CharField(allow_blank=True)  # type: ignore[assignment]


class KindSerializer(serializers.Serializer):
    kind = serializers.CharField()
    description = serializers.CharField()
    matched_by = serializers.CharField(help_text="How a row with no external ID is matched to a stored record.")
    columns = KindColumnSerializer(many=True, source="fields")
