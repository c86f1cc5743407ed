"""Signs that a point is set up to say something other than was meant. Each is a warning, since it may be meant."""

from collections.abc import Iterator
from decimal import Decimal

from budgets.documents.points import example_point
from certificates import snapshot
from certificates.evaluation.printing import Values
from labcal.equipment.parameters import folded
from labcal.messages import Message, warning
from labcal.quantities.conversion import convert_reading

FAR_FROM_NOMINAL = Decimal("0.2")
NEAR_ZERO = Decimal("0.02")
"""Of the section's largest nominal value: what a point at or near zero may be off by."""


def plausibility_warnings(values: Values, printed: snapshot.Point) -> Iterator[Message]:
    yield from _sign(values)
    yield from _distance(values, printed)
    yield from _limits(values, printed)
    given = set(map(folded, values.reading.parameters))
    for name in example_point(values.reading.layout.revision.document).parameters:
        # With no frequency, a calibrator gives an AC point its DC values.
        if folded(name) not in given:
            yield warning(
                "point-parameter-missing",
                "The budget's own test point has the parameter {parameter}, and this point states none.",
                parameter=name,
            )


def _sign(values: Values) -> Iterator[Message]:
    section = values.section
    # A relative error changes its sign with the reference, so only a positive one tells.
    if not (values.slope < 0 and (values.unit_slope or (values.indication or 0) > 0)):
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


def _distance(values: Values, printed: snapshot.Point) -> Iterator[Message]:
    """The nominal value chooses the CMC and centres the tolerance, so it must be where the measurement was made."""
    section, nominal = values.section, values.reading.nominal
    if nominal is None or not (largest := values.reading.layout.largest_nominal):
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


def _limits(values: Values, printed: snapshot.Point) -> Iterator[Message]:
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
