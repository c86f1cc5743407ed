"""The budget table in the units that a metrologist would write it in: 34.3 nm, not 0.000 034 3 mm."""

import math
import re
from typing import Any

from labcal.quantities import units

Entry = dict[str, Any]

_PREFIXES = ("G", "M", "k", "", "m", "µ", "n", "p")
_PREFIXED = re.compile(rf"({'|'.join(_PREFIXES)})(m|g|s|A|K|V|Ω|W|J|N|Pa|Hz|F|H|l|L)")
_SMALL = 0.1


def handy_unit(unit: str, size: float | None) -> str:
    """The same unit with a smaller prefix, where `size` would otherwise be mostly leading zeros."""
    match = _PREFIXED.fullmatch(units.display(unit))
    if not match or not size or abs(size) >= _SMALL:
        return unit
    steps = math.ceil(-math.log10(abs(size)) / 3)
    return _PREFIXES[min(_PREFIXES.index(match[1]) + steps, len(_PREFIXES) - 1)] + match[2]


def in_handy_units(output: Entry) -> Entry:
    """The output with `shown` on itself and on each row: pairs of a number and its unit."""
    unit = handy_unit(output["unit"], output["u"])
    scale = units.factor(output["unit"], unit)
    rows = [row | {"shown": _row(row, unit, scale)} for row in output["contributions"]]
    return output | {"contributions": rows, "shown": {"u": (output["u"] * scale, unit)}}


def _row(row: Entry, unit: str, scale: float) -> Entry:
    def scaled(field: str, factor: float) -> float | None:
        return None if row[field] is None else row[field] * factor

    own = handy_unit(row["unit"], row["u"])
    if units.parse(unit).dimension and units.compatible(row["unit"], unit):
        sensitivity = scaled("sensitivity", scale * units.factor(unit, row["unit"])), ""
    else:
        sensitivity = scaled("sensitivity", scale), str(units.parse(unit) / units.parse(row["unit"]))
    return {
        "u": (scaled("u", units.factor(row["unit"], own)), own),
        "sensitivity": sensitivity,
        "contribution": (scaled("contribution", scale), unit),
    }
