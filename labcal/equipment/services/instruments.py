"""Registering instruments and keeping their due dates."""

from datetime import date

from labcal.equipment.dates import add_months
from labcal.equipment.models import Customer, Instrument
from labcal.lab.core.access import Right
from labcal.lab.core.errors import ErrorCollector
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.lab.services.records import save_record


@service(Right.ENTER)
def save_instrument(*, record: Instrument, new_customer: Customer | None = None, by: User) -> Instrument:
    """Save an instrument. With `new_customer`, either both are saved or neither is."""
    if new_customer is not None:
        errors = ErrorCollector()
        with errors.at("new_customer"):
            record.customer = save_record(record=new_customer, by=by)
        errors.raise_any()
    return save_record(record=record, by=by)


def next_due(instrument: Instrument, calibrated_on: date) -> date | None:
    """Return when an instrument calibrated on that day is due again, or None if it has no interval."""
    return add_months(calibrated_on, instrument.interval_months) if instrument.interval_months else None
