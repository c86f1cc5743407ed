"""The serializers for entering a DCC through the API."""

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from labcal.equipment.dcc_import.column_types import ColumnMeaning
from labcal.equipment.models import Standard
from labcal.lab.api.serializers import (
    ErrorSerializer,
    MessageSerializer,
    NumberTextField,
    RecordReferenceField,
    Serializer,
)
from labcal.lab.importexport.serializers import JsonPart

MEANINGS = [str(meaning) for meaning in ColumnMeaning]


# The fields of one `Selection`. "Pick" is in the name only because the API's schema has published it.
class DccPickSerializer(Serializer):
    result = serializers.IntegerField(
        help_text="The number of the result to enter, as a dry run lists it in `results`."
    )
    column = serializers.IntegerField(
        required=False, help_text="The column to enter, which must have an uncertainty. Columns count from 0."
    )
    meaning = serializers.ChoiceField(
        MEANINGS,
        required=False,
        help_text="What the column's numbers are. It is required unless the file makes it certain.",
    )
    nominal = serializers.IntegerField(
        required=False, help_text="The column that holds the value at which each point was calibrated."
    )
    parameters = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text="The columns that hold the points' parameters, such as a frequency.",
    )
    leave_out = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        help_text="The numbers of the points to leave out. Points count from 1.",
    )
    k = NumberTextField(required=False, help_text="The coverage factor to use where the file gives none.")


@extend_schema_field(DccPickSerializer(many=True))
class SelectionsField(JsonPart):
    """A JSON list with a selection for each result to enter."""


class NewDccImportSerializer(Serializer):
    file = serializers.FileField(help_text="The DCC as an XML file, or a PDF that has the XML attached.")
    standard = RecordReferenceField(
        queryset=Standard.objects.all(),
        required=False,
        help_text="The standard that the certificate is for. To create a new one, give `identifier` instead.",
    )
    dry_run = serializers.BooleanField(
        default=False, help_text="If true, nothing is saved, and the response shows the choices and the points."
    )
    results = SelectionsField(
        DccPickSerializer(many=True, max_length=500),  # type: ignore[call-arg]
        required=False,
        help_text="A JSON list that selects the results to enter. It may be left out if the file has only one.",
    )
    identifier = serializers.CharField(
        required=False, help_text="The identifier of a new standard to create for the certificate."
    )
    name = serializers.CharField(
        required=False, help_text="The new standard's name. The default is the name of the certificate's item."
    )
    unit = serializers.CharField(
        required=False, help_text="The new standard's unit. The default is taken from the certificate."
    )
    issuer = serializers.CharField(
        required=False,
        help_text="Who issued the certificate. This field and those after it override what the file says.",
    )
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
        child=serializers.ChoiceField(MEANINGS),
        help_text="The meanings that the column may have. It is empty if the column has no uncertainty.",
    )
    meaning = serializers.ChoiceField(
        MEANINGS, allow_null=True, help_text="The column's meaning if the file makes it certain, and otherwise null."
    )


class DccResultSerializer(serializers.Serializer):
    result = serializers.IntegerField()
    title = serializers.CharField()
    state = serializers.CharField(allow_blank=True, help_text="The state of the item: As found, As left, or empty.")
    column = serializers.IntegerField(help_text="The column that is entered if the request chooses none.")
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
    true_value = serializers.CharField(
        required=False, help_text="The value that a budget gets from the standard at this nominal."
    )


class DccImportSerializer(serializers.Serializer):
    standard = serializers.IntegerField(allow_null=True)
    standard_certificate = serializers.IntegerField(
        allow_null=True, help_text="The id of the new certificate. It is null in a dry run."
    )
    issuer = serializers.CharField(allow_blank=True)
    number = serializers.CharField(allow_blank=True)
    calibrated_on = serializers.DateField(allow_null=True)
    due_on = serializers.DateField(allow_null=True)
    restarts_drift = serializers.BooleanField(allow_null=True)
    results = DccResultSerializer(many=True)
    points = DccPointSerializer(many=True)
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="Warnings about things that the user should check."
    )
    problems = serializers.ListField(
        child=serializers.CharField(), help_text="Warnings about parts of the file that could not be read."
    )
    messages = MessageSerializer(
        many=True, read_only=True, help_text="The warnings in `notes` and `problems`, with their codes."
    )
    errors = ErrorSerializer(many=True, help_text="The errors that would prevent the certificate from being entered.")  # type: ignore[assignment]
