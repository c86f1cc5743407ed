"""The model field for a number with an optional unit, such as `45 mg`. Released migrations import it from here."""

from typing import Any

from django.db import models

from labcal.lab.core.errors import errors_at
from labcal.lab.fields import preferred_mark
from labcal.quantities.quantity import normalise_quantity


def typed_quantity(typed: Any) -> str:
    """Return a quantity that the acting user typed, as it is stored. Raises ValidationError."""
    with errors_at():
        return normalise_quantity(str(typed), if_ambiguous=preferred_mark())


class QuantityField(models.CharField):
    """A number stored as typed, with a unit after it if one was typed."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 100, **kwargs})

    def clean(self, value: Any, model_instance: models.Model | None) -> Any:
        return super().clean(value if value in (None, "") else typed_quantity(value), model_instance)
