"""The filter sets of users, the audit trail and jobs."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import django_filters as filters
from django import forms
from django.db.models import QuerySet

from labcal.lab.models import AuditEntry, Job, Lab, User
from labcal.lab.ui.filters import BaseFilterSet, RecordFilter
from labcal.lab.ui.widgets import DateInput


class UserFilter(RecordFilter):
    class Meta:
        model = User
        fields = ["is_active"]


class AuditFilter(BaseFilterSet):
    q = filters.CharFilter("record_label", "icontains", label="Record", widget=forms.SearchInput)
    username = filters.CharFilter(label="Who")
    action = filters.CharFilter(lookup_expr="icontains", label="Action")
    since = filters.DateFilter(method="by_day", label="From", widget=DateInput)
    until = filters.DateFilter(method="by_day", label="To", widget=DateInput)
    updated_since = filters.IsoDateTimeFilter("at", "gte")

    api_only = ("owner_type", "owner_id", "updated_since")

    class Meta:
        model = AuditEntry
        fields = ["via", "owner_type", "owner_id"]

    def by_day(self, entries: QuerySet, end: str, day: date) -> QuerySet:
        """Return the entries from or until a day in the lab's time zone.

        It compares times, since a query on the column's date could not use its index.
        """
        # A time zone could take the first and the last possible day out of datetime's range.
        day, zone = min(max(day, date(1, 1, 2)), date(9999, 12, 30)), ZoneInfo(Lab.get().time_zone)
        if end == "since":
            return entries.filter(at__gte=datetime.combine(day, time.min, zone))
        return entries.filter(at__lt=datetime.combine(day + timedelta(1), time.min, zone))


class JobFilter(BaseFilterSet):
    q = filters.CharFilter("title", "icontains", label="Search", widget=forms.SearchInput)

    class Meta:
        model = Job
        fields = ["status"]
