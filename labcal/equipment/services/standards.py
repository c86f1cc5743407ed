"""Adding and changing standards and their ranges."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.models import Standard, StandardRange
from labcal.equipment.quantities import convert_difference, spelt
from labcal.equipment.services.certificates import save_certificate
from labcal.equipment.services.evidence import Evidence
from labcal.equipment.services.points import blaming
from labcal.equipment.services.specifications import ends, lowest_parameters, row_of
from labcal.equipment.services.stability import review
from labcal.equipment.services.validation import Faults, require_coverage_factor
from labcal.lab.access import Right
from labcal.lab.errors import error_text
from labcal.lab.models import User
from labcal.lab.writing import service
from labcal.quantities import units

RANGE_FIELDS = ("name", "low", "high", "specification", "distribution", "k", "parameters")
"""In the order in which a spreadsheet cell lists them."""
MOST_RANGES = 200


@service(Right.ENTER)
def save_standard(
    *,
    record: Standard,
    ranges: Sequence[Mapping[str, Any]] | None = None,
    certificate: Mapping[str, Any] | None = None,
    by: User,
) -> Standard:
    """`ranges` take the place of all its ranges. `certificate` is one to add: its fields, `points` and `file`."""
    record.full_clean()
    _check_settings(record)
    record.save()
    if ranges is not None:
        _replace_ranges(record, ranges)
    _check_history(record)
    if certificate is not None:
        fields, faults = dict(certificate), Faults()
        points, file = fields.pop("points", []), fields.pop("file", None)
        with faults.at("certificate"):
            save_certificate(standard=record, fields=fields, points=points, file=file, by=by)
        faults.raise_any()
    review(record)
    return record


def _check_settings(standard: Standard) -> None:
    faults = Faults()
    with faults.at("nominal_unit"):
        if standard.nominal_unit and units.compatible(standard.nominal_unit, standard.unit):
            raise ValidationError("Leave this empty: the nominals are the same quantity as the values.")
    with faults.at("drift_half_width"):
        if standard.drift_method == Standard.Drift.STATED and not standard.drift_half_width:
            raise ValidationError("Stated drift needs its limits for one year. Give 0 if there are none.")
    for name in Standard.SIZES:
        with faults.at(name):
            if text := getattr(standard, name):
                (standard.size if name == "drift_rate" else standard.half_width)(text, Decimal(1), Decimal(1))
    faults.raise_any()


def _check_history(standard: Standard) -> None:
    """A change of unit must leave every certificate, range and check readable."""
    evidence = Evidence.read(standard)
    try:
        for curves in evidence.certificates:
            _ = curves.points
        for span in evidence.ranges:
            _check_range(span)
        for unit in set(standard.checks.values_list("unit", flat=True)):
            convert_difference((Decimal(1), unit), standard.unit)
    except ValidationError as error:
        raise ValidationError({"unit": f"Its certificates, ranges or checks do not fit. {error_text(error)}"}) from None


def _check_range(span: StandardRange) -> None:
    standard = span.standard
    with blaming("parameters"):
        span.parameters = parameters.tidy(span.parameters or {}, parameters.tidy_span)
    span.full_clean()
    # With their units spelt out, the ends survive a change of the standard's unit.
    span.low, span.high = (end if " " in end else spelt(end, standard.axis_unit) for end in (span.low, span.high))
    with blaming("high"):
        low, high = ends(standard, span)
        if high < low:
            raise ValidationError("The range ends below its start.")
    if (span.distribution == StandardRange.Distribution.NORMAL) != bool(span.k):
        raise ValidationError({"k": "Give k for a normal distribution, and none for a rectangular one."})
    if span.k:
        require_coverage_factor(span.k)
    with blaming("specification"):
        for end in (low, high):
            row_of(standard, span, end, end, lowest_parameters(span))


def _replace_ranges(standard: Standard, given: Sequence[Mapping[str, Any]]) -> None:
    if len(given) > MOST_RANGES:
        raise ValidationError({"ranges": f"A standard has at most {MOST_RANGES} ranges."})
    stored, faults = list(StandardRange.objects.filter(standard=standard)), Faults()
    for position, fields in enumerate(given):
        given_k = {"distribution": StandardRange.Distribution.NORMAL} if fields.get("k") else {}
        fields = {**given_k, **fields}
        # Written over the stored rows, so that the audit trail shows only what differs.
        span = StandardRange(pk=stored[position].pk if position < len(stored) else None, standard=standard, **fields)
        span._state.adding = span.pk is None
        with faults.at(f"ranges.{position}"):
            _check_range(span)
            span.save()
    faults.raise_any()
    for span in stored[len(given) :]:
        span.delete()
