"""The model fields that the apps share, and the form field for a number."""

import re
from functools import cache
from typing import Any

from babel import Locale
from django import forms
from django.db import models

from labcal.lab.core.actor import current_actor
from labcal.lab.core.errors import errors_at
from labcal.quantities import units
from labcal.quantities.numbers import DecimalMark, read_number

NOT_COUNTRIES = {"EU", "EZ", "QO", "UN", "XA", "XB", "ZZ"}
UNSTORABLE = re.compile("[\0\ud800-\udfff]")
"""Finds what a database cannot store: a null character, or half of a surrogate pair."""


def preferred_mark() -> DecimalMark | None:
    """Return the decimal mark by which the acting user's `1,500` is read, or None if they have chosen none."""
    actor = current_actor()
    # A user's preference is about their keyboard; a program that borrows their token writes a point.
    if actor.via != "page":
        return None
    return getattr(actor.user, "decimal_mark", None) or None


def read_typed_number(text: str) -> str:
    """Return a number that the acting user typed, as it is stored. Raises ValidationError."""
    with errors_at():
        return read_number(text, if_ambiguous=preferred_mark())


class NumberFormField(forms.CharField):
    """A form field whose value is the typed number as it is stored, or ""."""

    def to_python(self, value: Any) -> str:
        text = super().to_python(value)
        return read_typed_number(text) if text else ""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {**super().widget_attrs(widget), "class": "number", "autocomplete": "off"}


class NumberField(models.CharField):
    """A number stored as typed: a float would lose its trailing zeros, and SQLite's decimals lose digits."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 60, **kwargs})

    def clean(self, value: Any, model_instance: models.Model | None) -> Any:
        return super().clean(value if value in (None, "") else read_typed_number(str(value)), model_instance)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": NumberFormField, **kwargs})


def validate_unit(unit: str) -> None:
    with errors_at():
        units.check(unit)


class UnitField(models.CharField):
    """A unit, stored as typed."""

    default_validators = [validate_unit]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 40, **kwargs})


@cache
def countries() -> list[tuple[str, str]]:
    """Return the (code, name) of each country, in the order of their English names."""
    names: dict[Any, str] = dict(Locale("en").territories)
    codes = [code for code in names if code.isalpha() and code not in NOT_COUNTRIES]
    return [(code, names[code]) for code in sorted(codes, key=lambda code: names[code].replace("Å", "A"))]


class CountryField(models.CharField):
    """An ISO 3166-1 two-letter code, which a Digital Calibration Certificate needs for each address."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 2, "choices": countries, **kwargs})
