"""The expanded uncertainty relative to the value measured."""

import re
from decimal import ROUND_CEILING, Context, Decimal

from certificates.snapshot import ReportedPoint, ReportedSection
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.printing import print_unit

# On these scales zero is a convention, so a ratio means nothing.
_NO_TRUE_ZERO = re.compile("°[CF]|dB.*")
_TAKES_MICRO = ("V", "A", "Ω", "Ω", "F", "H", "Hz", "W", "m", "g", "s", "N", "Pa", "K")


def relative_uncertainties(section: ReportedSection) -> tuple[list[str | None], str]:
    """Return U over the value at each point, to two digits and never rounded down, and the unit of those ratios."""
    is_relative_to_y = section.kind in ("value", "k-factor")
    unit = section.unit if is_relative_to_y else section.given_unit
    # The dimensions differ where an error is given in %, and so is relative already.
    has_ratios = (section.unit == unit or units.compatible(section.unit, unit)) and not _NO_TRUE_ZERO.fullmatch(
        print_unit(unit)
    )
    ratios = [_ratio(point, section.unit, unit, is_relative_to_y) if has_ratios else None for point in section.points]
    is_small = max(filter(None, ratios), default=1) < Decimal("1e-4")
    scaled = [None if ratio is None else f"{ratio.scaleb(6 if is_small else 2):f}" for ratio in ratios]
    return scaled, _parts_per_million(print_unit(unit)) if is_small else "%"


def _ratio(point: ReportedPoint, result_unit: str, value_unit: str, is_relative_to_y: bool) -> Decimal | None:
    base = Decimal(point.y) if is_relative_to_y else _measured_value(point)
    if not base or point.interval:
        return None
    expanded = convert_difference(Decimal(point.U), result_unit, value_unit)
    ratio = Context(prec=2, rounding=ROUND_CEILING).divide(expanded, abs(base))
    return ratio.quantize(Decimal(1).scaleb(ratio.adjusted() - 1))


def _measured_value(point: ReportedPoint) -> Decimal:
    """Return the first of the reference, the nominal value and the indication that the point has, or else zero."""
    for value in (point.reference, point.nominal, point.indication):
        if value:
            return Decimal(value)
    return Decimal(0)


def _parts_per_million(unit: str) -> str:
    """Return µV/V or the like for a unit that takes the prefix µ, and otherwise 10⁻⁶."""
    base = unit if unit in _TAKES_MICRO else re.sub("^[pnµμmckMG]", "", unit)
    return f"µ{base}/{base}" if base in _TAKES_MICRO else "10⁻⁶"
