"""The columns of a layout: how each is read from a cell, compared with what is stored, and written to a cell."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst

from labcal.errors import quoted
from labcal.lab.core.search import normalise_search_text
from labcal.lab.fields import NumberField, UnitField
from labcal.quantities.formatting import decimal_text
from labcal.quantities.numbers import is_plain_number
from labcal.quantities.quantity import join_unit
from labcal.sheets import Column, SheetRow, Table
from labcal.sheets.headings import heading_key
from labcal.sheets.writing import Value


def comparison_key(text: str) -> str:
    """Return a key that is equal for texts that differ only in letter case and spacing."""
    return "".join(normalise_search_text(text).split())


class Field:
    """A column of text, and the base of all other columns.

    The first of its `headings` is the one that is exported, and an import accepts any of them.
    """

    shows_conventions = False
    """Whether its cells are evidence of the file's decimal mark and date order."""

    def __init__(self, model: Any, attribute: str, *headings: str, prefix: str = "", help_text: str = "") -> None:
        self.model_field = model._meta.get_field(attribute)
        self.attribute, self.name = attribute, prefix + attribute
        self.headings = headings or (str(capfirst(self.model_field.verbose_name)),)
        self.help_text = help_text or str(self.model_field.help_text)

    @property
    def heading(self) -> str:
        return self.headings[0]

    @property
    def can_be_emptied(self) -> bool:
        """Whether an empty cell empties the field. If not, the stored value or the default stays."""
        field = self.model_field
        return field.blank and not field.unique and (not field.has_default() or not field.get_default())

    def accepts(self, column: Column) -> bool:
        """Return whether this column may be matched to the field by its heading."""
        return True

    def check_heading(self, column: Column) -> None:
        """Raise ValidationError if the heading has a unit that would change what the cells mean."""

    def read(self, table: Table, row: SheetRow, column: Column) -> Any:
        """Return the cell's value as the model holds it. Raises SheetError or ValidationError."""
        is_long = isinstance(self.model_field, models.TextField | models.JSONField)
        text = table.text(row, column) if is_long else table.identifier(row, column)
        if "\0" in text:
            raise ValidationError("The cell holds a null character.")
        return text

    def value_of(self, record: Any) -> Any:
        return getattr(record, self.attribute)

    def to_cell(self, value: Any) -> Value:
        """Return the value as it is exported."""
        return value

    def to_text(self, value: Any) -> str:
        """Return the value as a preview shows it."""
        cell = self.to_cell(value)
        if cell is None:
            return ""
        return decimal_text(cell) if isinstance(cell, Decimal) else str(cell)

    def to_key(self, value: Any) -> str:
        """Return the value as part of a natural key."""
        return comparison_key(self.to_text(value))

    def is_unchanged(self, stored: Any, given: Any) -> bool:
        """Return whether the sheet's value is the same as the stored one."""
        # Browsers end a line with CR LF, and spreadsheet programs with LF.
        return self.to_text(stored).replace("\r\n", "\n") == self.to_text(given).replace("\r\n", "\n")


class CaseSensitiveField(Field):
    """Text in which letter case matters: mΩ is not MΩ."""

    def to_key(self, value: Any) -> str:
        return self.to_text(value)


class TextWithUnitsField(CaseSensitiveField):
    """Text that includes its own units. A unit in the heading is refused, since it would be ignored."""

    def check_heading(self, column: Column) -> None:
        if column.unit:
            raise ValidationError(f"Take the unit out of the heading. {self.help_text}")


class ReadOnlyField(Field):
    """A property that is exported for information, and never imported."""

    def __init__(self, attribute: str, heading: str) -> None:
        self.attribute = self.name = attribute
        self.model_field, self.headings = models.TextField(), (heading,)
        self.help_text = "For information: an import does not change it."


class ChoiceField(Field):
    """A choice, given by its value, its label or one of its `aliases`."""

    def __init__(self, *args: Any, aliases: Mapping[str, str] = {}, **options: Any) -> None:
        super().__init__(*args, **options)
        choices = dict(self.model_field.flatchoices)
        spellings = [*aliases.items(), *((label, value) for value, label in choices.items())]
        self.known = {heading_key(word): value for word, value in [*spellings, *zip(choices, choices, strict=True)]}
        self.advice = f"One of {', '.join(choices)}." if len(choices) < 15 else "A name or a two-letter code."
        self.help_text = f"{self.help_text} {self.advice}".strip()

    def read(self, table: Table, row: SheetRow, column: Column) -> str:
        text = table.text(row, column)
        if text and heading_key(text) not in self.known:
            raise ValidationError(f"{quoted(text)} is not known. {self.advice}")
        return self.known[heading_key(text)] if text else ""


class BooleanField(Field):
    def read(self, table: Table, row: SheetRow, column: Column) -> bool | None:
        return table.flag(row, column)

    def to_text(self, value: Any) -> str:
        return "yes" if value else "no"


class DateField(Field):
    shows_conventions = True

    def read(self, table: Table, row: SheetRow, column: Column) -> date | None:
        return table.day(row, column)


class IntegerField(Field):
    def check_heading(self, column: Column) -> None:
        if column.unit and not ("months" in self.attribute and re.match("mo|må|mth|hó", column.unit.lower())):
            raise ValidationError(f"{self.heading} cannot be given in {quoted(column.unit)}.")

    def read(self, table: Table, row: SheetRow, column: Column) -> int | None:
        number = table.number(row, column)
        if number and (Decimal(number).adjusted() > 8 or Decimal(number) % 1):
            raise ValidationError(f"{number} is not a whole number of a likely size.")
        return int(Decimal(number)) if number else None


class DecimalField(Field):
    """A number that is kept as typed. A unit in the cell or the heading goes to the field `unit_field`."""

    shows_conventions = True

    def __init__(self, *args: Any, unit_field: str = "", **options: Any) -> None:
        super().__init__(*args, **options)
        self.unit_field = unit_field

    def read(self, table: Table, row: SheetRow, column: Column) -> str:
        return " ".join(filter(None, table.quantity(row, column)))

    def to_cell(self, value: Any) -> Value:
        """Return a Decimal if that is written back exactly as the number is stored, and otherwise the text."""
        if value and is_plain_number(value) and decimal_text(Decimal(value)) == value:
            return Decimal(value)
        return value

    def to_key(self, value: Any) -> str:
        return str(Decimal(value).normalize()) if value else ""

    def is_unchanged(self, stored: Any, given: Any) -> bool:
        """Return whether the numbers are the same. Trailing zeros that a spreadsheet has dropped are no change."""
        (old, _, old_unit), (new, _, new_unit) = stored.partition(" "), given.partition(" ")
        old_unit, new_unit = old_unit.strip("()"), new_unit.strip("()")
        if not (old and new and old_unit == new_unit and Decimal(old) == Decimal(new)):
            return stored == given
        return int(Decimal(new).as_tuple().exponent) >= int(Decimal(old).as_tuple().exponent)


class DecimalWithUnitField(DecimalField):
    """A number that keeps its unit beside it: `45 mg`."""

    def read(self, table: Table, row: SheetRow, column: Column) -> str:
        number, unit = table.quantity(row, column)
        return join_unit(number, unit or "") if number else ""


_FIELD_CLASSES: list[tuple[Any, type[Field]]] = [
    (NumberField, DecimalField),
    (UnitField, CaseSensitiveField),
    (models.BooleanField, BooleanField),
    (models.DateField, DateField),
    (models.IntegerField, IntegerField),
]


def make_field(model: Any, attribute: str, *headings: str, **options: Any) -> Field:
    """Return a column of the class that suits the model's field."""
    return _field_class(model._meta.get_field(attribute))(model, attribute, *headings, **options)


def _field_class(model_field: models.Field) -> type[Field]:
    for model_class, field_class in _FIELD_CLASSES:
        if isinstance(model_field, model_class):
            return field_class
    if model_field.choices:
        return ChoiceField
    return CaseSensitiveField if model_field.name == "external_id" else Field
