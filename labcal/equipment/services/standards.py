"""Adding and changing standards and their ranges."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.models import Standard, StandardRange
from labcal.equipment.services.certificates import save_certificate
from labcal.equipment.services.summary import update_summary
from labcal.equipment.services.validation import require_coverage_factor
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.specifications import lowest_parameters, range_ends, row_in_range
from labcal.errors import InputError
from labcal.lab.core.access import Right
from labcal.lab.core.errors import ErrorCollector, error_text, errors_at
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.quantity import join_unit

RANGE_FIELDS = ("name", "low", "high", "specification", "distribution", "k", "parameters")
"""A range's fields, in the order in which a spreadsheet cell lists them."""
MAX_RANGES = 200


@service(Right.ENTER)
def save_standard(
    *,
    record: Standard,
    ranges: Sequence[Mapping[str, Any]] | None = None,
    certificate: Mapping[str, Any] | None = None,
    by: User,
) -> Standard:
    """Save a standard, and return it.

    `ranges`, if given, replace all its ranges. `certificate` is one to add: its fields, its `points` and its `file`.
    """
    record.full_clean()
    _check_settings(record)
    record.save()
    if ranges is not None:
        _replace_ranges(record, ranges)
    _check_unit_fits(record)
    if certificate is not None:
        fields, errors = dict(certificate), ErrorCollector()
        points, file = fields.pop("points", []), fields.pop("file", None)
        with errors.at("certificate"):
            save_certificate(standard=record, fields=fields, points=points, file=file, by=by)
        errors.raise_any()
    update_summary(record)
    return record


def _check_settings(standard: Standard) -> None:
    """Raise ValidationError if the standard's fields contradict each other, or one of its formulas fails."""
    errors = ErrorCollector()
    if standard.nominal_unit and units.compatible(standard.nominal_unit, standard.unit):
        errors.add("nominal_unit", "Leave this empty: the nominals are the same quantity as the values.")
    if standard.drift_method == Standard.Drift.STATED and not standard.drift_half_width:
        errors.add("drift_half_width", "Stated drift needs its limits for one year. Give 0 if there are none.")
    for name in Standard.FORMULA_FIELDS:
        if text := getattr(standard, name):
            # Only the rate may be negative.
            evaluate = standard.evaluate_formula if name == "drift_rate" else standard.half_width
            with errors.at(name):
                evaluate(text, Decimal(1), Decimal(1))
    errors.raise_any()


def _check_unit_fits(standard: Standard) -> None:
    """Raise ValidationError if a certificate, a range or a check cannot be converted to the standard's units."""
    evidence = Evidence.read(standard)
    try:
        for curves in evidence.certificates:
            _ = curves.points
        for span in evidence.ranges:
            _clean_range(span)
        for unit in set(standard.checks.values_list("unit", flat=True)):
            convert_difference(Decimal(1), unit, standard.unit)
    except (ValidationError, InputError) as error:
        raise ValidationError({"unit": f"Its certificates, ranges or checks do not fit. {error_text(error)}"}) from None


def _clean_range(span: StandardRange) -> None:
    """Put a range's fields into their stored form, and raise ValidationError if one is wrong."""
    standard = span.standard
    with errors_at("parameters"):
        span.parameters = parameters.normalise_parameters(span.parameters or {}, parameters.normalise_span)
    span.full_clean()
    # The ends are stored with their unit, so that they keep their meaning if the standard's unit changes.
    unit = standard.axis_unit
    span.low, span.high = (end if " " in end else join_unit(end, unit) for end in (span.low, span.high))
    with errors_at("high"):
        low, high = range_ends(standard, span)
        if high < low:
            raise ValidationError("The range ends below its start.")
    if (span.distribution == StandardRange.Distribution.NORMAL) != bool(span.k):
        raise ValidationError({"k": "Give k for a normal distribution, and none for a rectangular one."})
    if span.k:
        require_coverage_factor(span.k)
    with errors_at("specification"):
        for end in (low, high):
            row_in_range(standard, span, end, end, lowest_parameters(span))


def _replace_ranges(standard: Standard, ranges: Sequence[Mapping[str, Any]]) -> None:
    if len(ranges) > MAX_RANGES:
        raise ValidationError({"ranges": f"A standard has at most {MAX_RANGES} ranges."})
    stored, errors = list(StandardRange.objects.filter(standard=standard)), ErrorCollector()
    for position, fields in enumerate(ranges):
        if fields.get("k"):
            fields = {"distribution": StandardRange.Distribution.NORMAL, **fields}
        # The stored rows are overwritten, so that the audit trail shows only what differs.
        span = StandardRange(pk=stored[position].pk if position < len(stored) else None, standard=standard, **fields)
        span._state.adding = span.pk is None
        with errors.at(f"ranges.{position}"):
            _clean_range(span)
            span.save()
    errors.raise_any()
    for span in stored[len(ranges) :]:
        span.delete()
