"""Reading query strings. An unknown parameter is an error, since ignoring it would answer another question."""

from collections.abc import Iterable
from typing import Any

from django.http import QueryDict
from rest_framework import serializers

from labcal.lab.api.pagination import CursorPagination
from labcal.lab.api.serializers import Serializer
from labcal.lab.core.errors import ErrorCollector


class StrictBooleanField(serializers.BooleanField):
    """Accepts only `true` and `false`, as the filters of lists do."""

    TRUE_VALUES = {"true"}
    FALSE_VALUES = {"false"}
    default_error_messages = {"invalid": "Give true or false."}


class PageQuery(Serializer):
    cursor = serializers.CharField(required=False, help_text="Follow `next`, which has it.")
    page_size = serializers.IntegerField(
        default=CursorPagination.page_size, min_value=1, max_value=CursorPagination.max_page_size
    )


def read_query(params: QueryDict, serializer_class: Any, filters: Iterable[str] = ()) -> dict[str, Any]:
    """Return the query's values, validated by the serializer. Raise for an unknown, repeated or empty parameter.

    `filters` are further names that are allowed. Their filter set checks their values.
    """
    field_names = serializer_class().fields.keys()
    known = sorted({*field_names, *filters})
    errors = ErrorCollector()
    for name, values in params.lists():
        if name not in known:
            errors.add(name, f"There is no such parameter. This address takes: {', '.join(known) or 'none'}.")
        elif len(values) > 1:
            errors.add(name, "Give this once.")
        elif not values[0].strip() and name != "q":
            errors.add(name, "Give this a value, or leave it out.")
    errors.raise_any()
    serializer = serializer_class(data={name: params[name] for name in params if name in field_names})
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data
