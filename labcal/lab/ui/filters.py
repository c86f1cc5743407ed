"""The bases of filter sets. One filter set serves both a list page and its API list."""

from typing import Any

import django_filters as filters
from django import forms
from django.db import models
from django.db.models import QuerySet

from labcal.lab.core.search import search
from labcal.lab.ui.widgets import DateInput, RecordSelect


class BaseFilterSet(filters.FilterSet):
    """A filter set that uses labcal's widgets."""

    api_only: tuple[str, ...] = ()
    """The filters that a page accepts in its address but shows no field for."""

    @classmethod
    def filter_for_lookup(cls, field: Any, lookup_type: str) -> tuple[Any, dict[str, Any]]:
        filter_class, options = super().filter_for_lookup(field, lookup_type)
        if isinstance(field, models.ForeignKey) and lookup_type == "exact":
            options["widget"] = RecordSelect
        elif type(field) is models.DateField and lookup_type != "isnull":
            options["widget"] = DateInput
        elif filter_class is filters.BooleanFilter:
            return YesNoFilter, {}
        return filter_class, options


class YesNoField(forms.TypedChoiceField):
    """A choice of "true", "false" or nothing, in any case of letters."""

    def __init__(self, **options: Any) -> None:
        choices = [("", "Any"), ("true", "Yes"), ("false", "No")]
        super().__init__(choices=choices, coerce=lambda word: word == "true", empty_value=None, **options)

    def to_python(self, value: Any) -> Any:
        return super().to_python(value).lower()


class YesNoFilter(filters.BooleanFilter):
    """A boolean filter that refuses a misspelt value. django-filter's own would read it as "any"."""

    field_class = YesNoField


class RecordFilter(BaseFilterSet):
    """The filters that every list of records has."""

    q = filters.CharFilter(method="search_words", label="Search", widget=forms.SearchInput, help_text="Words to find.")
    external_id = filters.CharFilter()
    updated_since = filters.IsoDateTimeFilter("updated_at", "gte", help_text="Changed at or after this ISO 8601 time.")

    api_only: tuple[str, ...] = ("external_id", "updated_since")

    def search_words(self, records: QuerySet, name: str, text: str) -> QuerySet:
        return search(records, text)
