"""The filters of the lists of CMCs and comparisons."""

from datetime import date, timedelta

import django_filters as filters
from django.db.models import Q, QuerySet

from budgets.cmc.models import Cmc, Comparison, SupportCheck
from budgets.cmc.models.cmc import not_ended
from labcal.lab.models import Lab
from labcal.lab.ui.filters import RecordFilter, YesNoFilter
from labcal.lab.ui.widgets import DateInput

REVIEW_NOTICE = timedelta(days=30)
STATUSES = [*Cmc.Stage.choices, *Cmc.Ending.choices]


def due_for_review(today: date) -> Q:
    """Return the condition for CMCs whose periodic review is overdue or due soon."""
    return not_ended(today) & Q(next_review_on__lte=today + REVIEW_NOTICE)


def in_doubt(today: date) -> Q:
    """Return the condition for approved claims that their budget does not support, or can no longer check."""
    verdicts = SupportCheck.Verdict.NOT_SUPPORTED, SupportCheck.Verdict.UNDETERMINED
    return not_ended(today) & Q(stage=Cmc.Stage.APPROVED, support__verdict__in=verdicts)


class CmcFilter(RecordFilter):
    status = filters.ChoiceFilter(choices=STATUSES, method="by_status", label="Status", empty_label="Any")
    in_force_on = filters.DateFilter(method="by_date", label="In force on", widget=DateInput)
    review_due = YesNoFilter(method="by_rule", label="Review due", help_text="Overdue, or due within 30 days.")
    in_doubt = YesNoFilter(
        method="by_rule", label="In doubt", help_text="Its budget does not support it, or cannot check it."
    )

    api_only = (*RecordFilter.api_only, "code", "budget", "instrument_type")

    class Meta:
        model = Cmc
        fields = ["code", "budget", "instrument_type"]

    def by_status(self, cmcs: QuerySet, name: str, status: str) -> QuerySet:
        return cmcs.filter(Q(ending=status) | Q(ending="", stage=status))

    def by_date(self, cmcs: QuerySet, name: str, on: date) -> QuerySet:
        return cmcs & Cmc.in_force(on)

    def by_rule(self, cmcs: QuerySet, name: str, wanted: bool) -> QuerySet:
        rule = (due_for_review if name == "review_due" else in_doubt)(Lab.today())
        return cmcs.filter(rule) if wanted else cmcs.exclude(rule)


class ComparisonFilter(RecordFilter):
    code = filters.CharFilter("cmc__code", help_text="The code of a CMC, for the comparisons of all its revisions.")

    class Meta:
        model = Comparison
        fields = ["cmc"]
