"""Helpers for the columns of a result: which is the main one, and what its unit is."""

from labcal.dcc.model import DccQuantity, Role
from labcal.dcc.units import UnitError, from_dsi

_PREFERENCE: list[Role | None] = ["error", "measured", "correction", None, "reference", "nominal", "limit"]


def main_quantity(quantities: list[DccQuantity]) -> int | None:
    """Return the index of a result's main column, or None if no column has numbers.

    That is the column with an uncertainty. Among several, the error comes first, and then the measured value.
    """

    def rank(index: int) -> tuple[bool, bool, int]:
        quantity = quantities[index]
        as_found = (quantity.status or "").startswith("before")
        return not states_uncertainty(quantity), as_found, _PREFERENCE.index(quantity.role)

    return min((index for index, column in enumerate(quantities) if column.values), key=rank, default=None)


def states_uncertainty(quantity: DccQuantity) -> bool:
    """Return whether the column has an uncertainty: in any of its units, or a relative one."""
    forms = (quantity, *quantity.hybrid_alternatives)
    return any(form.has_uncertainty for form in forms) or quantity.relative_uncertainty is not None


def lab_unit(dsi_unit: str | None) -> str | None:
    """Return a D-SI unit as a lab writes it, or None if there is no unit or it is not D-SI."""
    try:
        return from_dsi(dsi_unit or "")
    except UnitError:
        return None
