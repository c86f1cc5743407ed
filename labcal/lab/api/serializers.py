"""The serializers and fields that every app's API builds on."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any
from urllib.parse import urlsplit

from django.urls import Resolver404, resolve
from django.utils.datastructures import MultiValueDict
from rest_framework import serializers

from labcal.lab import fields
from labcal.lab.api.parsers import TypedFloat
from labcal.messages import Level, Message
from labcal.quantities.formatting import decimal_text

RECORD_FIELDS = ("id", "url", "external_id", "version", "created_at", "updated_at")

MAX_CHOICES_NAMED = 12


def invalid_choice_message(choices: Iterable[Any]) -> str:
    """Return the error message that lists the valid choices."""
    named = [f"“{choice}”" for choice in choices if choice]
    more = ", or another that the reference lists" if len(named) > MAX_CHOICES_NAMED else ""
    return f"Use one of {', '.join(named[:MAX_CHOICES_NAMED])}{more}."


class TextOrNumberField(serializers.CharField):
    """Text that the schema also accepts as a JSON number, such as a formula or a number with its unit.

    `Serializer` keeps the digits of such a number, as it does for every text field.
    """


class NumberTextField(TextOrNumberField):
    """A number, sent as text or as a JSON number, and kept and returned as text with the digits that were sent."""

    def to_internal_value(self, data: Any) -> str:
        return fields.read_typed_number(super().to_internal_value(data))


class CalculatedNumberField(serializers.CharField):
    """A calculated number that has a unit. It is given as text, like the stored numbers."""

    def to_representation(self, value: Any) -> str:
        return decimal_text(Decimal(str(value)))


class RecordReferenceField(serializers.PrimaryKeyRelatedField):
    """A related record: given by its `id` or its `url`, and returned as its `id`."""

    queryset: Any
    default_error_messages = {
        "does_not_exist": "There is no such record here: {pk_value}.",
        "incorrect_type": "Give the record's id or its url.",
    }

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, str) and "/" in data:
            try:
                route = resolve(urlsplit(data).path)
            except (Resolver404, ValueError):
                self.fail("does_not_exist", pk_value=data)
            if route.url_name != f"{self.queryset.model._meta.model_name}-detail":
                self.fail("does_not_exist", pk_value=data)
            data = route.kwargs["pk"]
        if not str(data).isdecimal():
            self.fail("incorrect_type", data_type=type(data).__name__)
        return super().to_internal_value(data)


def _keep_digits(field: Any, value: Any) -> Any:
    """Return the value with each JSON number that is meant for a text field as the text that was sent.

    The serial number 1.10 is not 1.1, and the reading 0.010 is not 0.01.
    """
    if isinstance(field, serializers.ListField | serializers.DictField):
        if isinstance(value, list):
            return [_keep_digits(field.child, item) for item in value]
        if isinstance(value, dict):
            return {key: _keep_digits(field.child, item) for key, item in value.items()}
        # A list field may take a single value in place of a list.
        return _keep_digits(field.child, value)
    if isinstance(field, serializers.CharField) and isinstance(value, TypedFloat):
        return value.text
    return value


# The base of every serializer that reads a request. The schema prints its docstring for those that have none.
class Serializer(serializers.Serializer):
    """An unknown field in a request is an error, so that no value is silently dropped."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            self._refuse_unknown_fields(data)
            for name in data:
                field = self.fields[name]
                if isinstance(field, serializers.ChoiceField):
                    field.error_messages = {
                        **field.error_messages,
                        "invalid_choice": invalid_choice_message(field.choices),
                    }
            # A multipart form holds only text and files.
            if not isinstance(data, MultiValueDict):
                data = {name: _keep_digits(self.fields[name], value) for name, value in data.items()}
        return super().to_internal_value(data)

    def _refuse_unknown_fields(self, data: Mapping[str, Any]) -> None:
        """Raise for a field that cannot be sent. A fetched record may be sent back with its read-only fields."""
        writable = [name for name, field in self.fields.items() if not field.read_only]
        is_fetched = "id" in data or "url" in data
        known = f"The fields that can be sent are: {', '.join(writable) or 'none'}."
        errors = {}
        for name in data:
            if name not in self.fields:
                errors[name] = [f"There is no such field. {known}"]
            elif name not in writable and not is_fetched:
                errors[name] = [f"This field is read-only. {known}"]
        # DRF's own error, so that an outer serializer can put its path in front.
        if errors:
            raise serializers.ValidationError(errors)


class ModelSerializer(Serializer, serializers.ModelSerializer):
    serializer_related_field = RecordReferenceField
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        fields.NumberField: NumberTextField,
    }

    def build_url_field(self, field_name: str, model_class: Any) -> Any:
        return self.serializer_url_field, {"view_name": f"api:{model_class._meta.model_name}-detail"}


class MessageSerializer(serializers.Serializer):
    """A warning or a blocker."""

    level = serializers.ChoiceField([level.value for level in Level])
    code = serializers.CharField(help_text="What it is about. A code never changes.")
    params = serializers.DictField(help_text="The names and figures that it mentions.")
    message = serializers.CharField(help_text="In English. The wording may change.")

    def to_representation(self, instance: Message) -> dict[str, Any]:
        return instance.as_dict()


def text_list_field(help_text: str) -> serializers.ListField:
    """Return a read-only field for a list of sentences."""
    return serializers.ListField(child=serializers.CharField(), read_only=True, help_text=help_text)


def text_or_null(help_text: str = "") -> serializers.CharField:
    return serializers.CharField(allow_null=True, allow_blank=True, help_text=help_text)


class ReasonSerializer(Serializer):
    reason = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    path = serializers.CharField(allow_blank=True, help_text="The field at fault, dotted; empty for the whole request.")
    message = serializers.CharField()
    level = serializers.ChoiceField([level.value for level in Level], required=False, help_text="Given with `code`.")
    code = serializers.CharField(required=False, help_text="Where the error is a blocker or a warning: its code.")
    params = serializers.DictField(required=False, help_text="Given with `code`.")


class ErrorsSerializer(serializers.Serializer):
    errors = ErrorSerializer(many=True)  # type: ignore[assignment]
