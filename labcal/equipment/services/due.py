"""Query conditions for what is due, retired or out of service. The lists, the home page and the daily job use them."""

from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from labcal.equipment.dates import NOTICE_PERIOD
from labcal.equipment.models import Instrument, Outage


def instruments_due(today: date) -> Q:
    return Q(is_active=True, due_on__lte=today + NOTICE_PERIOD)


def not_retired(today: date) -> Q:
    return Q(retired_on=None) | Q(retired_on__gt=today)


def out_of_service(today: date) -> Q:
    open_periods = Outage.objects.filter(standard=OuterRef("pk"), starts_on__lte=today).exclude(returned_on__lte=today)
    return Q(Exists(open_periods))


def standards_due(today: date) -> Q:
    return not_retired(today) & Q(due_on__lte=today + NOTICE_PERIOD)


def standards_needing_attention(today: date) -> Q:
    return standards_due(today) | (not_retired(today) & ~Q(concern=""))


def instruments_to_expect(today: date) -> QuerySet[Instrument]:
    """Return the instruments that are due, earliest first, without those that are months overdue.

    Those have gone to another lab, and would only hide the ones that are still to come.
    """
    return Instrument.objects.filter(instruments_due(today), due_on__gte=today - 3 * NOTICE_PERIOD).order_by(
        "due_on", "id"
    )
