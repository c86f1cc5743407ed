"""The base table and the columns for lists of records."""

from typing import Any

import django_tables2 as tables
from django.db import models

from labcal.lab.fields import NumberField
from labcal.lab.ui import display
from labcal.quantities.formatting import format_number

ONE_LINE = {"td": {"class": "nowrap"}}


class ValueColumn(tables.Column):
    """Shows a date in ISO form, yes or no in words, and a related record as a link."""

    def render(self, value: Any) -> str:
        return display.format_value(value)

    def value(self, value: Any) -> Any:
        return value


class StatusColumn(ValueColumn):
    """Shows a status as a badge, whose tone comes from the stored code and whose words come from the label."""

    def render(self, value: Any, record: Any, bound_column: Any) -> str:  # type: ignore[override]
        # For a field with choices, django-tables2 gives the label as the value.
        field = bound_column.accessor.get_field(record)
        if getattr(field, "choices", None):
            holder, name = bound_column.accessor.penultimate(record)
            return display.status_badge(getattr(holder, name), value)
        return display.status_badge(value)


class NumberColumn(ValueColumn):
    """Shows a number with its digits grouped, aligned to the right."""

    attrs = {"cell": {"class": "num"}}

    def render(self, value: Any) -> str:
        return format_number(value)


@tables.columns.library.register
class _ColumnForField(tables.Column):
    """Chooses one of the columns above for a model field that a table only names in its `Meta`."""

    @classmethod
    def from_field(cls, field: Any, **kwargs: Any) -> tables.Column | None:
        if isinstance(field, NumberField):
            return NumberColumn(orderable=False, **kwargs)
        if getattr(field, "name", "") == "status":
            return StatusColumn(**kwargs)
        if isinstance(field, models.DateField):
            return ValueColumn(attrs=ONE_LINE, **kwargs)
        return ValueColumn(**kwargs) if isinstance(field, models.BooleanField | models.ForeignKey) else None


class RecordTable(tables.Table):
    """The base of every table of records. Give the column that names the record `linkify=True`."""
