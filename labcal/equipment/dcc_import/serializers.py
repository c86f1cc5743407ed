"""The serializers for entering a DCC through the API."""

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from labcal.equipment.dcc_import.column_types import ColumnType
from labcal.equipment.models import Standard
from labcal.lab.api.serializers import (
    ErrorSerializer,
    MessageSerializer,
    NumberTextField,
    RecordReferenceField,
    Serializer,
)
from labcal.lab.importexport.serializers import JsonPart

MEANINGS = [str(meaning) for meaning in ColumnType]


class DccPickSerializer(Serializer):
    result = serializers.IntegerField(help_text="Its `result` in a dry run's `results`.")
    column = serializers.IntegerField(required=False, help_text="The column with the uncertainty, from 0.")
    meaning = serializers.ChoiceField(MEANINGS, required=False, help_text="Needed unless the file makes it certain.")
    nominal = serializers.IntegerField(required=False, help_text="The column that says where the points lie.")
    parameters = serializers.ListField(child=serializers.IntegerField(), required=False, help_text="Their columns.")
    leave_out = serializers.ListField(child=serializers.IntegerField(), required=False, help_text="Points, from 1.")
    k = NumberTextField(required=False, help_text="Only where the file gives no coverage factor.")


@extend_schema_field(DccPickSerializer(many=True))
class SelectionsField(JsonPart):
    pass


class NewDccImportSerializer(Serializer):
    file = serializers.FileField(help_text="A DCC's XML, or a PDF that has it attached.")
    standard = RecordReferenceField(
        queryset=Standard.objects.all(), required=False, help_text="Or else give `identifier`."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Write nothing, and show the choices and the points.")
    results = SelectionsField(
        DccPickSerializer(many=True, max_length=500),  # type: ignore[call-arg]
        required=False,
        help_text="As JSON: the results to enter. It may be left out if there is only one.",
    )
    identifier = serializers.CharField(required=False, help_text="Starts a new standard with this identifier.")
    name = serializers.CharField(required=False, help_text="Of a new standard. By default the certificate's item.")
    unit = serializers.CharField(required=False, help_text="Of a new standard. By default the certificate's.")
    issuer = serializers.CharField(required=False, help_text="This and the fields below override the file.")
    number = serializers.CharField(required=False)
    calibrated_on = serializers.DateField(required=False)
    due_on = serializers.DateField(required=False)
    restarts_drift = serializers.BooleanField(default=None, allow_null=True)


class DccColumnSerializer(serializers.Serializer):
    column = serializers.IntegerField()
    name = serializers.CharField()
    unit = serializers.CharField(allow_null=True)
    values = serializers.ListField(child=serializers.CharField(allow_blank=True))
    meanings = serializers.ListField(
        child=serializers.ChoiceField(MEANINGS), help_text="Those it may have. Empty if it has no uncertainty."
    )
    meaning = serializers.ChoiceField(MEANINGS, allow_null=True, help_text="The one that the file makes certain.")


class DccResultSerializer(serializers.Serializer):
    result = serializers.IntegerField()
    title = serializers.CharField()
    state = serializers.CharField(allow_blank=True, help_text="As found, As left, or empty.")
    column = serializers.IntegerField(help_text="The one taken by default.")
    columns = DccColumnSerializer(many=True)


class DccPointSerializer(serializers.Serializer):
    place = serializers.CharField()
    nominal = serializers.CharField(allow_blank=True)
    value = serializers.CharField(required=False)
    correction = serializers.CharField(required=False)
    error = serializers.CharField(required=False)
    expanded = serializers.CharField()
    k = serializers.CharField()
    parameters = serializers.DictField(child=serializers.CharField())
    true_value = serializers.CharField(required=False, help_text="What a budget gets at that nominal.")


class DccImportSerializer(serializers.Serializer):
    standard = serializers.IntegerField(allow_null=True)
    standard_certificate = serializers.IntegerField(allow_null=True, help_text="Null in a dry run.")
    issuer = serializers.CharField(allow_blank=True)
    number = serializers.CharField(allow_blank=True)
    calibrated_on = serializers.DateField(allow_null=True)
    due_on = serializers.DateField(allow_null=True)
    restarts_drift = serializers.BooleanField(allow_null=True)
    results = DccResultSerializer(many=True)
    points = DccPointSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField(), help_text="What to check.")
    problems = serializers.ListField(child=serializers.CharField(), help_text="What in the file could not be read.")
    messages = MessageSerializer(many=True, read_only=True, help_text="`notes` and `problems`, with their codes.")
    errors = ErrorSerializer(many=True, help_text="What would stop the entry.")  # type: ignore[assignment]
