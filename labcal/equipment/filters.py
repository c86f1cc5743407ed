"""The filters of this app's lists, on pages and in the API."""

from collections.abc import Callable
from datetime import date
from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet

from labcal.equipment.models import Customer, Instrument, IntermediateCheck, Outage, Standard, StandardCertificate
from labcal.equipment.services import due as due_queries
from labcal.lab.models import Lab
from labcal.lab.ui.filters import RecordFilter, YesNoFilter


def today_filter(condition: Callable[[date], Q], label: str, help_text: str) -> Any:
    """Return a yes-or-no filter for a condition that depends on today's date."""

    def apply(records: QuerySet, name: str, wanted: bool) -> QuerySet:
        matches = condition(Lab.today())
        return records.filter(matches if wanted else ~matches)

    return YesNoFilter(method=apply, label=label, help_text=help_text)


class CustomerFilter(RecordFilter):
    api_only = (*RecordFilter.api_only, "name")

    class Meta:
        model = Customer
        fields = ["name", "country"]


class InstrumentFilter(RecordFilter):
    due = today_filter(due_queries.instruments_due, "Due", "In use, and overdue or due within 30 days.")
    due_before = filters.DateFilter("due_on", "lt")

    api_only = (*RecordFilter.api_only, "serial_number", "due_before")

    class Meta:
        model = Instrument
        fields = ["customer", "instrument_type", "serial_number", "is_active"]


class StandardFilter(RecordFilter):
    needs_attention = today_filter(
        due_queries.standards_needing_attention, "Due or drifting", "Due, or with a `concern`."
    )
    due = today_filter(due_queries.standards_due, "Due", "Overdue, or due within 30 days.")
    out_of_service = today_filter(due_queries.out_of_service, "Out of service", "Out of service today.")
    retired = today_filter(lambda today: ~due_queries.not_retired(today), "Retired", "Retired by today.")

    api_only = (*RecordFilter.api_only, "identifier", "instrument", "due")

    class Meta:
        model = Standard
        fields = ["identifier", "instrument"]


class StandardCertificateFilter(RecordFilter):
    api_only = (*RecordFilter.api_only, "number")

    class Meta:
        model = StandardCertificate
        fields = ["standard", "number", "status"]


class CheckFilter(RecordFilter):
    class Meta:
        model = IntermediateCheck
        fields = ["standard"]


class OutageFilter(RecordFilter):
    class Meta:
        model = Outage
        fields = ["standard"]
