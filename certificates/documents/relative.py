"""The expanded uncertainty relative to the value measured."""

import re
from decimal import ROUND_CEILING, Context, Decimal

from certificates.snapshot import Point, Section
from labcal.pdf.budget import printed_unit
from labcal.quantities import units

# On these scales zero is a convention, so a ratio means nothing.
_NO_TRUE_ZERO = re.compile("°[CF]|dB.*")
_TAKES_MICRO = ("V", "A", "Ω", "Ω", "F", "H", "Hz", "W", "m", "g", "s", "N", "Pa", "K")


def relative_uncertainties(section: Section) -> tuple[list[str | None], str]:
    """U over the value at each point, to two digits and never rounded down, and their unit."""
    of_y = section.kind in ("value", "k-factor")
    unit = section.unit if of_y else section.given_unit
    factor = None if _NO_TRUE_ZERO.fullmatch(printed_unit(unit)) else _factor(section.unit, unit)
    ratios = [_ratio(point, factor, of_y) for point in section.points]
    small = max(filter(None, ratios), default=1) < Decimal("1e-4")
    scaled = [None if ratio is None else f"{ratio.scaleb(6 if small else 2):f}" for ratio in ratios]
    return scaled, _parts_per_million(printed_unit(unit)) if small else "%"


def _ratio(point: Point, factor: Decimal | None, of_y: bool) -> Decimal | None:
    base = Decimal(point.y if of_y else point.reference or point.nominal or point.indication or 0)
    if not base or factor is None or point.interval:
        return None
    ratio = Context(prec=2, rounding=ROUND_CEILING).divide(Decimal(point.U) * factor, abs(base))
    return ratio.quantize(Decimal(1).scaleb(ratio.adjusted() - 1))


def _factor(source: str, target: str) -> Decimal | None:
    """None where the dimensions differ, as when the error is itself given in %."""
    if source == target:
        return Decimal(1)
    return Decimal(f"{units.factor(source, target):.12g}") if units.compatible(source, target) else None


def _parts_per_million(unit: str) -> str:
    base = unit if unit in _TAKES_MICRO else re.sub("^[pnµμmckMG]", "", unit)
    return f"µ{base}/{base}" if base in _TAKES_MICRO else "10⁻⁶"
