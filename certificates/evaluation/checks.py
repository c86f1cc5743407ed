"""The warnings and blockers about a calibration as a whole."""

from collections.abc import Iterator
from decimal import Decimal

from certificates.models import CONDITIONS, Calibration, Certificate
from labcal.lab.models import Lab
from labcal.messages import Message, blocker, warning


def check_calibration(calibration: Calibration) -> list[Message]:
    """Return the warnings and blockers about the calibration's dates, its conditions and what it amends."""
    return [*_check_dates(calibration), *_check_conditions(calibration), *_check_amendment(calibration)]


def _check_dates(calibration: Calibration) -> Iterator[Message]:
    if calibration.last_day > Lab.today():
        yield blocker(
            "calibration-in-future",
            "The calibration is dated {date}, which is still to come.",
            date=calibration.last_day,
        )


def _check_conditions(calibration: Calibration) -> Iterator[Message]:
    # A value outside the limits is a deviation from the method, which must be stated (ISO/IEC 17025 7.8.2.1 n).
    is_explained = bool(calibration.deviations.strip())
    for name, unit in CONDITIONS.items():
        lower, upper = calibration.limits_of(name)
        values = [value for value in (getattr(calibration, name), getattr(calibration, f"{name}_to")) if value]
        if (lower or upper) and not values:
            yield warning(
                "condition-not-recorded",
                "The procedure sets limits for the {condition}, and it is not recorded.",
                condition=name,
            )
        for value in values:
            if lower and Decimal(value) < Decimal(lower):
                yield _below_limit(is_explained, condition=name, value=value, unit=unit, limit=lower)
            elif upper and Decimal(value) > Decimal(upper):
                yield _above_limit(is_explained, condition=name, value=value, unit=unit, limit=upper)


def _below_limit(is_explained: bool, **params: str) -> Message:
    if is_explained:
        return warning(
            "condition-below-limit",
            "The {condition}, {value} {unit}, is below the procedure's limit of {limit} {unit}.",
            **params,
        )
    return blocker(
        "condition-below-limit-unexplained",
        "The {condition}, {value} {unit}, is below the procedure's limit of {limit} {unit}. "
        "Say so under deviations from the method.",
        **params,
    )


def _above_limit(is_explained: bool, **params: str) -> Message:
    if is_explained:
        return warning(
            "condition-above-limit",
            "The {condition}, {value} {unit}, is above the procedure's limit of {limit} {unit}.",
            **params,
        )
    return blocker(
        "condition-above-limit-unexplained",
        "The {condition}, {value} {unit}, is above the procedure's limit of {limit} {unit}. "
        "Say so under deviations from the method.",
        **params,
    )


def _check_amendment(calibration: Calibration) -> Iterator[Message]:
    if not (amended := calibration.amends):
        return
    if not (calibration.amendment_changes.strip() and calibration.amendment_reason.strip()):
        yield blocker("amendment-unexplained", "An amendment must say what it changes, and why.")
    if amended.status == Certificate.Status.SUPERSEDED:
        yield blocker(
            "amendment-of-replaced-certificate",
            "Certificate {certificate} has been replaced already.",
            certificate=amended,
        )
