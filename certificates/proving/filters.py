"""The filters of the list of provings."""

import django_filters as filters
from django.db.models import QuerySet

from certificates.models import Calibration
from certificates.proving.models import Proving
from labcal.equipment.models import Instrument
from labcal.lab.ui.filters import RecordFilter
from labcal.lab.ui.widgets import RecordSelect

STATUSES = [*Calibration.Status.choices, ("set-aside", "Set aside")]


class ProvingFilter(RecordFilter):
    meter = filters.ModelChoiceFilter(
        "calibration__instrument", queryset=Instrument.objects.all(), label="Meter", widget=RecordSelect
    )
    status = filters.ChoiceFilter(choices=STATUSES, method="with_status", label="Status")

    api_only = (*RecordFilter.api_only, "prover", "calibration")

    class Meta:
        model = Proving
        fields = ["meter", "status", "prover", "calibration"]

    def with_status(self, provings: QuerySet, name: str, status: str) -> QuerySet:
        if status == "set-aside":
            return provings.exclude(set_aside_because="")
        return provings.filter(calibration__status=status, set_aside_because="")
