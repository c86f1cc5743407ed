"""The widgets for dates and for choosing a record."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet

MAX_CHOICES = 100


def select_label_relations(records: QuerySet) -> QuerySet:
    """Return the queryset with the related records that its labels need, so that it takes one query."""
    related = getattr(records.model, "search_related", ())
    return records.select_related(*related) if related else records


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class RecordSelect(forms.Select):
    """A drop-down of records. With more than MAX_CHOICES it lists the first, and adds a box to search the rest."""

    template_name = "lab/parts/record_select.html"

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        choices: Any = self.choices
        records = select_label_relations(choices.queryset)
        listed = list(records[: MAX_CHOICES + 1])
        searchable = len(listed) > MAX_CHOICES and hasattr(records.model, "search_fields")
        if len(listed) > MAX_CHOICES and not searchable:
            listed = list(records)
        if str(value).isdecimal() and all(str(record.pk) != str(value) for record in listed):
            listed = [*records.filter(pk=value), *listed]
        empty: Iterable[Any] = [] if choices.field.empty_label is None else [("", choices.field.empty_label)]
        select = forms.Select(self.attrs, [*empty, *map(choices.choice, listed)])
        select.is_required = self.is_required
        context = select.get_context(name, value, attrs)
        return {**context, "searchable": searchable, "record_type": records.model._meta.label_lower}
