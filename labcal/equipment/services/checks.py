"""Intermediate checks: a measured value, compared with what the certificate and the drift predict for that day."""

import math

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.models import IntermediateCheck
from labcal.equipment.services.summary import update_summary
from labcal.equipment.valuation.evidence import Evidence
from labcal.lab.core.access import Right
from labcal.lab.core.errors import errors_at
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.quantities.conversion import convert_relative, convert_value
from labcal.quantities.decimals import clean_decimal
from labcal.quantities.formatting import decimal_text
from labcal.quantities.quantity import split_quantity

STORED_DIGITS = 6
"""The significant digits of a check's difference and of its calculated limit."""


@service(Right.ENTER)
def save_check(*, record: IntermediateCheck, by: User) -> IntermediateCheck:
    """Save a check with its difference from the predicted value, and the limit that decides whether it passes."""
    with errors_at("parameters"):
        record.parameters = parameters.normalise_parameters(record.parameters or {})
    record.full_clean(exclude=["point", "difference", "limit"])
    standard = record.standard
    standard.refresh_from_db()
    evidence = Evidence.read(standard, record.checked_on)
    if not evidence.certificates:
        raise ValidationError({"checked_on": f"{standard} has no certificate on {record.checked_on} to check against."})
    with errors_at("nominal"):
        nominal = None
        if record.nominal:
            nominal = convert_value(*split_quantity(record.nominal, standard.axis_unit), standard.axis_unit)
        estimate = evidence.estimate(nominal, parameters.read_stored(record.parameters), record.checked_on)
    with errors_at("value"):
        value = convert_value(*split_quantity(record.value, standard.unit), standard.unit)
    with errors_at("expanded"):
        expanded = convert_relative(
            *split_quantity(record.expanded or "0", standard.unit), standard.unit, of=abs(value)
        )
        if expanded < 0:
            raise ValidationError("An expanded uncertainty is not negative.")
    if standard.check_limit:
        limit = standard.half_width(standard.check_limit, estimate.point.nominal, estimate.point.value)
    else:
        limit = clean_decimal(math.hypot(estimate.expanded, expanded), STORED_DIGITS)
    record.point, record.unit = estimate.point.label(standard)[:200], standard.unit
    record.difference = decimal_text(clean_decimal(value - estimate.predicted, STORED_DIGITS))
    record.limit = decimal_text(limit)
    record.clean_fields(exclude=["point"])
    record.save()
    update_summary(standard)
    return record


@service(Right.ENTER)
def delete_check(*, record: IntermediateCheck, by: User) -> None:
    """Delete a check that was entered by mistake. The audit trail keeps it."""
    record.delete()
    update_summary(record.standard)
