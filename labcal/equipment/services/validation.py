"""Validation that certificates, ranges and recalls share."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from labcal.lab.errors import errors_at
from labcal.lab.fields import preferred_mark
from labcal.quantities.quantity import read_magnitude


class Faults(dict[str, list[str]]):
    @contextmanager
    def at(self, path: str = "") -> Iterator[None]:
        """Note what is raised inside under that dotted path, and go on."""
        try:
            yield
        except ValidationError as error:
            by_field = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
            for field, messages in by_field.items():
                place = ".".join(filter(None, [path, field.removeprefix(NON_FIELD_ERRORS)])) or NON_FIELD_ERRORS
                self.setdefault(place, []).extend(messages)

    def raise_any(self) -> None:
        if self:
            raise ValidationError(dict(self))


def require_coverage_factor(k: str) -> None:
    """Raise ValidationError unless `k` is a plausible coverage factor."""
    with errors_at():
        number = Decimal(read_magnitude(k, if_ambiguous=preferred_mark()))
    if not 1 <= number <= 300:
        raise ValidationError({"k": f"A coverage factor is between 1 and 300, usually 2, not {k}."})
