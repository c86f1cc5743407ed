"""The budget table in the units that a metrologist would write it in: 34.3 nm, not 0.000 034 3 mm."""

from typing import Any

from labcal.errors import InputError
from labcal.quantities import units
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import handy_unit

Entry = dict[str, Any]

_SMALL = 0.1


def _table_unit(unit: str, uncertainty: float | None) -> str:
    """Return the unit with a smaller prefix if the uncertainty would otherwise be mostly leading zeros."""
    if not uncertainty or abs(uncertainty) >= _SMALL:
        return unit
    try:
        return handy_unit(unit, exact_decimal(uncertainty))
    except InputError:
        # pH looks like a prefixed henry, but is not one.
        return unit


def in_handy_units(output: Entry) -> Entry:
    """The output with `shown` on itself and on each row: pairs of a number and its unit."""
    unit = _table_unit(output["unit"], output["u"])
    scale = units.factor(output["unit"], unit)
    rows = [row | {"shown": _row(row, unit, scale)} for row in output["contributions"]]
    return output | {"contributions": rows, "shown": {"u": (output["u"] * scale, unit)}}


def _row(row: Entry, unit: str, scale: float) -> Entry:
    def scaled(field: str, factor: float) -> float | None:
        return None if row[field] is None else row[field] * factor

    own = _table_unit(row["unit"], row["u"])
    if units.parse(unit).dimension and units.compatible(row["unit"], unit):
        sensitivity = scaled("sensitivity", scale * units.factor(unit, row["unit"])), ""
    else:
        sensitivity = scaled("sensitivity", scale), str(units.parse(unit) / units.parse(row["unit"]))
    return {
        "u": (scaled("u", units.factor(row["unit"], own)), own),
        "sensitivity": sensitivity,
        "contribution": (scaled("contribution", scale), unit),
    }
