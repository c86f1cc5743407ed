"""The filters of the lists of budgets and revisions."""

import django_filters as filters
from django.db.models import Exists, OuterRef, QuerySet

from budgets.models import Budget, Revision
from labcal.lab.ui.filters import RecordFilter

STATES = {
    "approved": "In force",
    "submitted": "Submitted",
    "draft": "With a draft",
    "retired": "Retired",
}


def awaiting_approval() -> QuerySet[Revision]:
    """Return the drafts that have been submitted."""
    return Revision.objects.filter(status=Revision.Status.DRAFT, submitted_at__isnull=False)


class BudgetFilter(RecordFilter):
    status = filters.ChoiceFilter(method="in_state", choices=list(STATES.items()), label="Status", empty_label="Any")
    measurand = filters.CharFilter(lookup_expr="iexact", label="Measurand")

    class Meta:
        model = Budget
        fields = ["measurand"]

    def in_state(self, budgets: QuerySet, name: str, state: str) -> QuerySet:
        """Return the budgets that have a revision in that state. A budget is retired only if all its revisions are."""
        revisions = Revision.objects.filter(budget=OuterRef("pk"))
        if state == "retired":
            return budgets.exclude(Exists(revisions.exclude(status=state)))
        if state == "submitted":
            return budgets.filter(Exists(revisions & awaiting_approval()))
        return budgets.filter(Exists(revisions.filter(status=state)))


class RevisionFilter(RecordFilter):
    class Meta:
        model = Revision
        fields = ["budget", "status", "number"]
