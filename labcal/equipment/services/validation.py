"""Validation that certificates, ranges and recalls share."""

from decimal import Decimal

from django.core.exceptions import ValidationError

from labcal.lab.core.errors import errors_at
from labcal.lab.fields import preferred_mark
from labcal.quantities.quantity import read_magnitude


def require_coverage_factor(k: str) -> None:
    """Raise ValidationError unless `k` is a plausible coverage factor."""
    with errors_at():
        number = Decimal(read_magnitude(k, if_ambiguous=preferred_mark()))
    if not 1 <= number <= 300:
        raise ValidationError({"k": f"A coverage factor is between 1 and 300, usually 2, not {k}."})
