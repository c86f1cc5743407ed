"""The filter backend of API lists."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.request import Request

from labcal.lab.api.serializers import invalid_choice_message


class StrictFilterBackend(DjangoFilterBackend):
    """Applies a list page's filter set, with ISO dates only and with error messages that suit a program."""

    def get_filterset(self, request: Request, queryset: QuerySet, view: Any) -> Any:
        if view.action != "list":
            return None
        filter_set = super().get_filterset(request, queryset, view)
        if filter_set is None:
            return None
        for field in filter_set.form.fields.values():
            # A copy, since the pages share the original.
            messages = field.error_messages = dict(field.error_messages)
            if isinstance(field, forms.DateField):
                field.input_formats, messages["invalid"] = ["%Y-%m-%d"], "Give a date as YYYY-MM-DD."
            elif isinstance(field, forms.DateTimeField):
                messages["invalid"] = "Give a time such as 2026-03-02T09:14:00Z. In an address, + is written %%2B."
            elif isinstance(field, forms.ModelChoiceField):
                messages["invalid_choice"] = "There is no record with this id."
            elif isinstance(field, forms.ChoiceField):
                messages["invalid_choice"] = invalid_choice_message(value for value, _ in field.widget.choices)
        return filter_set
