"""The serializers of what the API calculates for a standard: its value on a date, and its drift."""

from typing import Any

from rest_framework import serializers

from labcal.equipment.dates import validate_year
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.stability import HORIZON_YEARS, Forecast, forecasts, point_history
from labcal.lab.api.serializers import CalculatedNumberField, MessageSerializer, Serializer


class ValueQuerySerializer(Serializer):
    on = serializers.DateField(required=False, validators=[validate_year], help_text="By default, today.")
    nominal = serializers.CharField(default="", max_length=100, help_text="With its unit, if it is not the standard's.")
    parameters = serializers.CharField(default="", max_length=400, help_text="Like `frequency = 1 kHz; current = 2 A`.")


class StandardRowSerializer(serializers.Serializer):
    suffix = serializers.ChoiceField(["drift", "interp", "fit", "spec"])
    description = serializers.CharField()
    input = serializers.DictField(source="fields", help_text="As an input of a budget document, without its name.")


class StandardValueSerializer(serializers.Serializer):
    standard_certificate = serializers.IntegerField(source="certificate.pk")
    value = CalculatedNumberField()
    unit = serializers.CharField(allow_blank=True)
    expanded = CalculatedNumberField(allow_null=True, help_text="Null where only a specification applies.")
    k = serializers.CharField(allow_null=True)
    dof = serializers.CharField(allow_null=True)
    rows = StandardRowSerializer(many=True, help_text="Further inputs, each added to the value.")
    blocks = serializers.ListField(
        source="blockers", child=serializers.CharField(), help_text="Why it may not be used on that date."
    )
    warnings = serializers.ListField(child=serializers.CharField())
    messages = MessageSerializer(many=True, read_only=True, help_text="The `blocks` and `warnings`, with their codes.")


class DriftEntrySerializer(serializers.Serializer):
    standard_certificate = serializers.IntegerField(source="certificate.pk")
    calibrated_on = serializers.DateField(source="certificate.calibrated_on")
    value = CalculatedNumberField(source="agreement.point.value")
    expanded = CalculatedNumberField(source="agreement.point.expanded")
    predicted = CalculatedNumberField(source="agreement.predicted", allow_null=True)
    en = serializers.FloatField(source="agreement.en", allow_null=True)


class PointDriftSerializer(serializers.Serializer):
    place = serializers.CharField(allow_blank=True, help_text="Its nominal and parameters, in words.")
    method = serializers.ChoiceField(["largest-change", "line", "stated", "none"], help_text="The one that is in use.")
    rate = CalculatedNumberField(allow_null=True, help_text="A year's drift.")
    passes_limit_on = serializers.DateField(allow_null=True, help_text=f"Null if not within {HORIZON_YEARS} years.")
    may_pass_limit_on = serializers.DateField(allow_null=True, help_text="The same for the edge of the drift band.")
    history = DriftEntrySerializer(many=True)


class StandardDriftSerializer(serializers.Serializer):
    unit = serializers.CharField(allow_blank=True)
    points = PointDriftSerializer(many=True)


def serialize_drift(evidence: Evidence) -> Any:
    """Return the response of a standard's `drift` route."""

    def point_drift(forecast: Forecast) -> dict[str, Any]:
        return {
            "place": forecast.label,
            "method": forecast.method,
            "rate": forecast.rate,
            "passes_limit_on": forecast.passes_on(with_band=False),
            "may_pass_limit_on": forecast.passes_on(with_band=True),
            "history": point_history(evidence, forecast.point),
        }

    points = [point_drift(forecast) for forecast in forecasts(evidence)]
    return StandardDriftSerializer({"unit": evidence.standard.unit, "points": points}).data
