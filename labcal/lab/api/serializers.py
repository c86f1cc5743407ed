"""The serializers and fields that every collection builds on."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any
from urllib.parse import urlsplit

from django.urls import Resolver404, resolve
from rest_framework import serializers

from labcal.lab import fields
from labcal.messages import Level, Message

RECORD_FIELDS = ("id", "url", "external_id", "version", "created_at", "updated_at")

MOST_CHOICES_NAMED = 12


def one_of(choices: Iterable[Any]) -> str:
    named = [f"“{choice}”" for choice in choices if choice]
    more = ", or another that the reference lists" if len(named) > MOST_CHOICES_NAMED else ""
    return f"Use one of {', '.join(named[:MOST_CHOICES_NAMED])}{more}."


class TypedText(serializers.CharField):
    """Text, such as a formula or a number with its unit. A JSON number becomes text with the digits that were sent."""

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(getattr(data, "text", data))


class NumberText(TypedText):
    """A number, sent as text or as a JSON number, and kept and returned as text with the digits that were sent."""

    def to_internal_value(self, data: Any) -> str:
        return fields.typed_number(super().to_internal_value(data))


class Figure(serializers.CharField):
    """A worked-out value that has a unit. It is text, as the stored ones are."""

    def to_representation(self, value: Any) -> str:
        return f"{Decimal(str(value)):f}"


class Reference(serializers.PrimaryKeyRelatedField):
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


class Serializer(serializers.Serializer):
    """Refuses what it would not take in, so that no value is dropped in silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            self._refuse_strays(data)
            for name in data:
                field = self.fields[name]
                if isinstance(field, serializers.ChoiceField):
                    field.error_messages = {**field.error_messages, "invalid_choice": one_of(field.choices)}
                elif isinstance(field, serializers.CharField) and hasattr(data[name], "text"):
                    # The serial number 1.10, sent as a JSON number, is not 1.1.
                    data = {**data, name: data[name].text}
        return super().to_internal_value(data)

    def _refuse_strays(self, data: Mapping[str, Any]) -> None:
        writable = [name for name, field in self.fields.items() if not field.read_only]
        is_fetched = "id" in data or "url" in data
        known = f"The fields that can be sent are: {', '.join(writable) or 'none'}."
        if strays := {
            name: [f"{'This field is read-only' if name in self.fields else 'There is no such field'}. {known}"]
            for name in data
            if name not in (self.fields if is_fetched else writable)
        }:
            raise serializers.ValidationError(strays)


class ModelSerializer(Serializer, serializers.ModelSerializer):
    serializer_related_field = Reference
    serializer_field_mapping = {**serializers.ModelSerializer.serializer_field_mapping, fields.NumberField: NumberText}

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


def messages_field(help_text: str) -> serializers.ListField:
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
