"""The filters of the lists of calibrations, certificates, procedures and decision rules."""

import django_filters as filters
from django.db.models import QuerySet

from certificates.models import Calibration, Certificate, DecisionRule, Procedure
from labcal.equipment.models import Customer
from labcal.lab.ui.filters import RecordFilter, YesNoFilter
from labcal.lab.ui.widgets import DateInput, RecordSelect


class CustomerAndDateFilter(RecordFilter):
    customer = filters.ModelChoiceFilter(
        "instrument__customer", queryset=Customer.objects.all(), label="Customer", widget=RecordSelect
    )
    since = filters.DateFilter("calibrated_on", "gte", label="Calibrated from", widget=DateInput)
    until = filters.DateFilter("calibrated_on", "lte", label="Calibrated to", widget=DateInput)


class CalibrationFilter(CustomerAndDateFilter):
    status = filters.ChoiceFilter(choices=Calibration.Status.choices)
    mine = YesNoFilter(method="filter_mine", label="Mine")

    api_only = (*RecordFilter.api_only, "instrument", "procedure", "technician")

    class Meta:
        model = Calibration
        fields = ["status", "instrument", "procedure", "technician"]

    def filter_mine(self, calibrations: QuerySet, name: str, value: bool) -> QuerySet:
        if value:
            return calibrations.filter(technician=self.request.user)
        return calibrations.exclude(technician=self.request.user)


class CertificateFilter(CustomerAndDateFilter):
    api_only = (*RecordFilter.api_only, "instrument", "calibration", "number")

    class Meta:
        model = Certificate
        fields = ["status", "verdict", "instrument", "calibration", "number"]


class ProcedureFilter(RecordFilter):
    class Meta:
        model = Procedure
        fields = ["is_active"]


class DecisionRuleFilter(RecordFilter):
    class Meta:
        model = DecisionRule
        fields = ["is_active"]
