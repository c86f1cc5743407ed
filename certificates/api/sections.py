"""The serializers and fields for sections and their points."""

from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from rest_framework import serializers

from budgets.models import Budget, Revision
from certificates import tolerances
from certificates.plan import KINDS, MAX_POINTS, MAX_READINGS, MAX_SECTIONS, STAGES, PlanPoint, PlanSection
from certificates.services.sections import new_section, revision_in_force
from labcal.equipment.models import Standard
from labcal.lab.api.schema import TEXT_OR_NUMBER
from labcal.lab.api.serializers import NumberTextField, RecordReferenceField, Serializer, TextOrNumberField
from labcal.lab.fields import validate_unit


def text(help_text: str = "", **options: Any) -> serializers.CharField:
    return serializers.CharField(
        **{"max_length": 300, **options}, required=False, allow_blank=True, help_text=help_text
    )


def number(help_text: str) -> NumberTextField:
    return NumberTextField(max_length=60, required=False, allow_blank=True, help_text=help_text)


class Series(serializers.ListField):
    child = NumberTextField(max_length=60, allow_blank=True)

    def to_internal_value(self, data: Any) -> list[str]:
        return super().to_internal_value(data if isinstance(data, list) else [data])


class SeriesSchema(OpenApiSerializerFieldExtension):
    target_class = Series

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        if direction == "request":
            return {"oneOf": [{"type": "array", "items": TEXT_OR_NUMBER}, *TEXT_OR_NUMBER["oneOf"]]}
        return {"type": "array", "items": {"type": "string"}}


class StoredReference(RecordReferenceField):
    """A record that a section holds by its id."""

    def use_pk_only_optimization(self) -> bool:
        return False

    def to_representation(self, value: Any) -> Any:
        return value


def readings_field(**options: Any) -> serializers.DictField:
    return serializers.DictField(
        child=Series(),
        required=False,
        help_text="By the name of the budget's input, in that input's unit: a list of readings, or one value.",
        **options,
    )


def standards_field(**options: Any) -> serializers.DictField:
    return serializers.DictField(
        child=StoredReference(queryset=Standard.objects.all()),
        required=False,
        help_text="By the name of the budget's input: the standard that serves in place of the budget's own.",
        **options,
    )


def _check_tolerance(tolerance: str) -> None:
    try:
        tolerances.parse(tolerance)
    except ValueError as error:
        raise ValidationError(str(error)) from None


def tolerance_field(help_text: str) -> TextOrNumberField:
    return TextOrNumberField(
        max_length=300, required=False, allow_blank=True, validators=[_check_tolerance], help_text=help_text
    )


class TestPointSerializer(Serializer):
    label = text("What the point is called, if its nominal value does not say it.")  # type: ignore[assignment]
    nominal = number("In the section's `nominal_unit`. It chooses the standard's point and the CMC.")
    parameters = serializers.DictField(
        child=TextOrNumberField(max_length=300, allow_blank=True),
        required=False,
        help_text="By the section's parameters.",
    )
    tolerance = tolerance_field(f"In place of the section's. Such as {tolerances.EXAMPLES}.")
    readings = readings_field()
    remark = text()


class SectionParameterSerializer(Serializer):
    name = serializers.CharField(max_length=60)
    unit = text("With none, the values may be words.", max_length=40, validators=[validate_unit])

    def validate(self, attrs: dict[str, str]) -> dict[str, str]:
        # In a PATCH no field counts as required, however deep it lies.
        if "name" not in attrs:
            raise ValidationError({"name": "A parameter needs a name."})
        return attrs


class SectionSerializer(Serializer):
    budget = RecordReferenceField(
        queryset=Budget.objects.all(), required=False, write_only=True, help_text="Stands for its approved revision."
    )
    revision = StoredReference(queryset=Revision.objects.all(), required=False, help_text="In place of `budget`.")
    output = text("The budget's output that is reported; by default its first.")
    title = text("The function or range.")
    stage = serializers.ChoiceField(list(STAGES.items()), required=False)
    kind = serializers.ChoiceField(list(KINDS.items()), required=False, help_text="What the result is.")
    quantity = text("The heading over the results.")
    nominal_unit = text("Of nominal, indication, range and resolution.", max_length=40, validators=[validate_unit])
    indication = text("The input that is read off the instrument.")
    parameters = SectionParameterSerializer(many=True, required=False, max_length=10)  # type: ignore[call-arg]
    repeats = serializers.IntegerField(min_value=1, max_value=MAX_READINGS, required=False, allow_null=True)
    abba = text("The input whose readings come in fours: standard, unknown, unknown, standard.")
    presets = serializers.DictField(
        child=NumberTextField(max_length=60),
        required=False,
        help_text="Entered inputs that are the same at every point.",
    )
    standards = standards_field()
    tolerance = tolerance_field(f"Such as {tolerances.EXAMPLES}.")
    specification = text("Where the tolerances come from, such as a standard and a class.")
    range = number("For a tolerance in % of range.")
    resolution = number("For a tolerance in digits.")
    resolution_input = text("The budget's input, known by a resolution, that takes the section's in place of its own.")
    remark = text(max_length=5000)
    points = TestPointSerializer(many=True, required=False, max_length=MAX_POINTS)  # type: ignore[call-arg]

    def validate(self, attrs: dict[str, Any]) -> Any:
        budget, revision = attrs.pop("budget", None), attrs.pop("revision", None)
        if (budget is None) == (revision is None):
            raise ValidationError({"budget": "Give either the budget or one of its revisions."})
        revision = revision or revision_in_force(budget)
        if revision.is_draft:
            raise ValidationError({"revision": f"{revision} is a draft. Have it approved first."})
        return new_section(revision, **attrs | {"standards": standard_ids(attrs.get("standards", {}))})


def sections_field() -> SectionSerializer:
    return SectionSerializer(  # type: ignore[call-arg]
        many=True, required=False, max_length=MAX_SECTIONS, help_text="Sending these replaces them all."
    )


def standard_ids(chosen: dict[str, Standard]) -> dict[str, int]:
    return {name: standard.pk for name, standard in chosen.items()}


def fill_points(sections: list[PlanSection], sent: list[dict[str, Any]]) -> None:
    """Update the points with the sent fields, in the certificate's order. Extra points join the last section."""
    if not sections:
        raise ValidationError({"points": "There is no section to put the points in."})
    points = [point for section in sections for point in section.points]
    added = [PlanPoint() for _ in sent[len(points) :]]
    sections[-1].points += added
    for point, fields in zip(points + added, sent, strict=False):
        for name, value in fields.items():
            setattr(point, name, getattr(point, name) | value if isinstance(value, dict) else value)
