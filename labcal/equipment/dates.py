"""Due dates and validators of dates. Released migrations import the validators from here."""

import calendar
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator

from labcal.lab.models import Lab

NOTICE_PERIOD = timedelta(days=30)
"""How long before its due date a standard or an instrument counts as due soon."""
INTERVAL_VALIDATORS = [MinValueValidator(1), MaxValueValidator(600)]


def add_months(day: date, months: int) -> date:
    """Return the day that many months later. A month after 31 January is the last day of February."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def due_status(due_on: date | None, today: date) -> str:
    """Return "overdue", "due soon", or "" if the date is not near. The due date itself is the last valid day."""
    if due_on is None or due_on > today + NOTICE_PERIOD:
        return ""
    return "overdue" if due_on < today else "due soon"


def validate_year(day: date) -> None:
    if not 1900 <= day.year <= 2200:
        raise ValidationError(f"Check the year of {day.isoformat()}.")


def validate_past(day: date) -> None:
    """Raise ValidationError if the day is after today, or its year is implausible."""
    validate_year(day)
    if day > Lab.today():
        raise ValidationError(f"{day} is in the future.")
