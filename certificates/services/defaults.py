"""The defaults of a new calibration: its instrument type's procedure, and its customer's decision rule."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from certificates.models import DecisionRule, Procedure, UsualProcedure, UsualRule
from labcal.equipment.models import Customer, Instrument, InstrumentType
from labcal.lab.core.access import Right
from labcal.lab.core.transactions import service
from labcal.lab.models import User


def usual_procedure(instrument: Instrument) -> Procedure | None:
    """Return the default procedure of the instrument's type, or else the procedure of its latest calibration."""
    active = Procedure.objects.filter(is_active=True).defer("sections")
    if instrument.instrument_type_id and (
        procedure := active.filter(usual_for__instrument_type=instrument.instrument_type_id).first()
    ):
        return procedure
    return active.filter(pk=instrument.calibrations.values_list("procedure", flat=True).first() or 0).first()


def usual_rule(customer: Customer) -> DecisionRule | None:
    """Return the customer's default decision rule, if it is still active."""
    return DecisionRule.objects.filter(usual_for__customer=customer, is_active=True).first()


@service(Right.ENTER)
def set_usual_procedure(*, instrument_type: InstrumentType, procedure: Procedure | None, by: User) -> None:
    """Set the instrument type's default procedure, or clear it with None."""
    if procedure is None:
        UsualProcedure.objects.filter(instrument_type=instrument_type).delete()
    else:
        UsualProcedure.objects.update_or_create(instrument_type=instrument_type, defaults={"procedure": procedure})


@service(Right.ENTER)
def set_usual_rule(*, customer: Customer, rule: DecisionRule | None, by: User) -> None:
    """Set the customer's default decision rule, or clear it with None."""
    if rule is None:
        UsualRule.objects.filter(customer=customer).delete()
    elif not rule.is_active:
        raise ValidationError(f"The decision rule “{rule}” is no longer offered for new jobs.")
    else:
        UsualRule.objects.update_or_create(customer=customer, defaults={"rule": rule})


@service(Right.APPROVE)
def save_rule(*, record: DecisionRule, customers: Sequence[Customer] | None = None, by: User) -> DecisionRule:
    """Save the decision rule. If `customers` is given, it becomes the default of exactly those customers."""
    record.full_clean()
    record.save()
    if customers is not None:
        record.usual_for.exclude(customer__in=customers).delete()
        for customer in customers:
            set_usual_rule(customer=customer, rule=record, by=by)
    return record
