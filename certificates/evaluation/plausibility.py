"""Looks for signs that a point is set up wrongly. Each is only a warning, since the user may intend it."""

from collections.abc import Iterator
from decimal import Decimal

from budgets.documents.points import example_point
from certificates import snapshot
from certificates.evaluation.reported import PointValues
from labcal.equipment.parameters import name_key
from labcal.messages import Message, warning
from labcal.quantities.conversion import convert_reading

FAR_FROM_NOMINAL = Decimal("0.2")
NEAR_ZERO = Decimal("0.02")
"""How far off a point at or near zero may be, as a fraction of the section's largest nominal value."""


def plausibility_warnings(values: PointValues, printed: snapshot.ReportedPoint) -> Iterator[Message]:
    """Yield the warnings about a calculated point's sign, nominal value, limits and parameters."""
    yield from _check_sign(values)
    yield from _check_distance_from_nominal(values, printed)
    yield from _check_limits(values, printed)
    parameter_keys = set(map(name_key, values.parsed.parameters))
    for name in example_point(values.parsed.layout.revision.document).parameters:
        # With no frequency, a calibrator gives an AC point its DC values.
        if name_key(name) not in parameter_keys:
            yield warning(
                "point-parameter-missing",
                "The budget's own test point has the parameter {parameter}, and this point states none.",
                parameter=name,
            )


def _check_sign(values: PointValues) -> Iterator[Message]:
    section = values.section
    # A relative error changes its sign with the reference, so it can be checked only at a positive indication.
    if not (values.slope < 0 and (values.plain_slope or (values.indication or 0) > 0)):
        return
    if section.kind == "error":
        yield warning(
            "result-error-has-opposite-sign",
            "The result would be printed as an error, but the model gives it the opposite sign with respect to the "
            "indication {input}. Check the section's settings.",
            input=section.indication,
        )
    else:
        yield warning(
            "result-correction-has-opposite-sign",
            "The result would be printed as a correction, but the model gives it the opposite sign with respect to the "
            "indication {input}. Check the section's settings.",
            input=section.indication,
        )


def _check_distance_from_nominal(values: PointValues, printed: snapshot.ReportedPoint) -> Iterator[Message]:
    """Yield a warning if the measurement was made far from the nominal value.

    That matters because the nominal value chooses the CMC and centres the tolerance.
    """
    section, nominal = values.section, values.parsed.nominal
    if nominal is None or not (largest := values.parsed.layout.largest_nominal):
        return
    limit = FAR_FROM_NOMINAL * abs(nominal) + NEAR_ZERO * largest
    if printed.reference and abs(Decimal(printed.reference) - nominal) > limit:
        yield warning(
            "reference-far-from-nominal",
            "The reference value is far from the nominal value. "
            "Check the nominal value, its unit, and that the readings are in the right row.",
        )
    if section.kind != "value" or not (printed.tolerance or printed.accredited):
        return
    try:
        result = convert_reading(Decimal(printed.y), values.unit, section.nominal_unit)
    except ValueError:
        return
    if abs(result - nominal) > limit:
        yield warning(
            "result-far-from-nominal",
            "The result is far from the nominal value. "
            "Check the nominal value, its unit, and that the readings are in the right row. "
            "If the result is a deviation from the nominal value, say in the settings that it is an error.",
        )


def _check_limits(values: PointValues, printed: snapshot.ReportedPoint) -> Iterator[Message]:
    if not (values.is_deviation and printed.tolerance):
        return
    ends = [Decimal(end) for end in (printed.tolerance.lower, printed.tolerance.upper) if end is not None]
    y = Decimal(printed.y)
    if len(ends) == 1 and y * ends[0] < 0 and abs(y) > abs(ends[0]) and printed.verdict != "fail":
        yield warning(
            "tolerance-one-sided",
            "The limit is one-sided, and the result is larger than it on the other side of zero. For a size, write ±.",
        )
    if values.section.kind == "correction" and sum(ends, Decimal(0)):
        yield warning(
            "tolerance-asymmetric-on-correction",
            "The limits are not symmetric and apply to the correction, whose sign is opposite to the error's.",
        )
