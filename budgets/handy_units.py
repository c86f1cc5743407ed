"""The budget table in the units that a metrologist would write it in: 34.3 nm, not 0.000 034 3 mm."""

from typing import Any

from labcal.quantities import units
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import handy_unit

_SMALL = 0.1


def _table_unit(unit: str, uncertainty: float | None) -> str:
    """Return the unit with a smaller prefix if the uncertainty would otherwise be mostly leading zeros."""
    if not uncertainty or abs(uncertainty) >= _SMALL:
        return unit
    return handy_unit(unit, exact_decimal(uncertainty))


def in_handy_units(output: dict[str, Any]) -> dict[str, Any]:
    """Return the output with a `shown` key on itself and on each row. It holds (number, unit) pairs for the table."""
    unit = _table_unit(output["unit"], output["u"])
    scale = units.factor(output["unit"], unit)
    rows = [row | {"shown": _row_values(row, unit, scale)} for row in output["contributions"]]
    return output | {"contributions": rows, "shown": {"u": (output["u"] * scale, unit)}}


def _row_values(row: dict[str, Any], unit: str, scale: float) -> dict[str, Any]:
    """Return one row's u, sensitivity and contribution. `scale` is the factor from the output's unit to `unit`."""

    def scaled(field: str, factor: float) -> float | None:
        return None if row[field] is None else row[field] * factor

    input_unit = _table_unit(row["unit"], row["u"])
    if units.parse(unit).dimension and units.compatible(row["unit"], unit):
        sensitivity = scaled("sensitivity", scale * units.factor(unit, row["unit"])), ""
    else:
        sensitivity = scaled("sensitivity", scale), str(units.parse(unit) / units.parse(row["unit"]))
    return {
        "u": (scaled("u", units.factor(row["unit"], input_unit)), input_unit),
        "sensitivity": sensitivity,
        "contribution": (scaled("contribution", scale), unit),
    }
