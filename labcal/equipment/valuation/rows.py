"""The rows that a standard adds to a budget beside its own value."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from scipy.special import ndtr, stdtrit

from labcal.quantities.formatting import decimal_text


@dataclass(frozen=True)
class ExtraRow:
    """A budget input that is added to the standard's value: its drift, interpolation, fit or specification."""

    suffix: str
    """The end of the input's name in the budget: `drift`, `interp`, `fit` or `spec`."""
    description: str
    fields: dict[str, Any]
    """The input as a budget document has it, without a name."""

    @classmethod
    def create(cls, suffix: str, description: str, unit: str, **fields: Any) -> "ExtraRow":
        """Return a row whose value is zero unless one is given. Decimals become text, and None is left out."""
        all_fields = {"value": Decimal(0), "unit": unit or None, **fields}
        document_fields = {
            name: decimal_text(value) if isinstance(value, Decimal) else value
            for name, value in all_fields.items()
            if value is not None
        }
        return cls(suffix, description, document_fields)

    @property
    def correction(self) -> Decimal:
        return Decimal(self.fields["value"])

    @property
    def magnitude(self) -> Decimal:
        """Return the half-width, the expanded uncertainty or the standard uncertainty, whichever the row has."""
        return Decimal(
            next(self.fields[name] for name in ("half_width", "expanded", "standard") if name in self.fields)
        )

    @property
    def coverage_half_width(self) -> float:
        """Return how far the row may be from its value: its limits, or its expanded uncertainty at about 95 %."""
        if "half_width" in self.fields:
            return float(self.magnitude)
        if "expanded" in self.fields:
            return 2 * float(self.magnitude) / float(self.fields["k"])
        return float(self.magnitude) * float(stdtrit(self.fields.get("dof", math.inf), ndtr(2)))
