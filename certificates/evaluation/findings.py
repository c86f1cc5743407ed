"""What the technician and the approver must be told about a calibration as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum

from certificates.models import CONDITIONS, Calibration, Certificate
from labcal.lab.models import Lab


class Level(Enum):
    BLOCK = "block"
    """It cannot be submitted or approved."""
    WARNING = "warning"
    """The approver must acknowledge it."""
    JUSTIFY = "justify"
    """The approver must say in writing why it is acceptable."""


@dataclass(frozen=True)
class Finding:
    level: Level
    message: str


def _dates(calibration: Calibration) -> Iterator[Finding]:
    if calibration.last_day > Lab.today():
        yield Finding(Level.BLOCK, f"The calibration is dated {calibration.last_day}, which is still to come.")


def _conditions(calibration: Calibration) -> Iterator[Finding]:
    for name, unit in CONDITIONS.items():
        lower, upper = calibration.limits_of(name)
        found = [value for value in (getattr(calibration, name), getattr(calibration, f"{name}_to")) if value]
        if (lower or upper) and not found:
            yield Finding(Level.WARNING, f"The procedure sets limits for the {name}, and it is not recorded.")
        for value in found:
            is_low = lower and Decimal(value) < Decimal(lower)
            if not (is_low or (upper and Decimal(value) > Decimal(upper))):
                continue
            side, limit = ("below", lower) if is_low else ("above", upper)
            message = f"The {name}, {value} {unit}, is {side} the procedure's limit of {limit} {unit}."
            if calibration.deviations.strip():
                yield Finding(Level.WARNING, message)
            else:
                # ISO/IEC 17025 7.8.2.1 n)
                yield Finding(Level.BLOCK, f"{message} Say so under deviations from the method.")


def _amendment(calibration: Calibration) -> Iterator[Finding]:
    if not (earlier := calibration.amends):
        return
    if not (calibration.amendment_changes.strip() and calibration.amendment_reason.strip()):
        yield Finding(Level.BLOCK, "An amendment must say what it changes, and why.")
    if earlier.status == Certificate.Status.SUPERSEDED:
        yield Finding(Level.BLOCK, f"Certificate {earlier} has been replaced already.")


def check_calibration(calibration: Calibration) -> list[Finding]:
    """Return the warnings and blockers about the calibration's dates, its conditions and what it amends."""
    return [*_dates(calibration), *_conditions(calibration), *_amendment(calibration)]
