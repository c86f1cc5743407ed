"""The pages that start, list, show and close recalls."""

from typing import Any

import django_tables2 as tables
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from budgets.resolver.splice import is_primary_key
from certificates.models.recalls import Recall, RecallOutcome
from certificates.traceability.filters import RecallFilter
from certificates.traceability.forms import ConclusionForm, RecallForm
from certificates.traceability.recall import services
from certificates.traceability.recall.proposals import proposal_for
from certificates.traceability.sheets import OUTCOMES, RECALL_SHEETS, listed_items
from certificates.traceability.views.tracing import export_response
from labcal.equipment import parameters
from labcal.equipment.models import Standard
from labcal.lab.core.access import Right
from labcal.lab.core.registry import Action
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordAction, RecordDetail
from labcal.lab.ui.tables import RecordTable, ValueColumn

RECALLS = Recall.objects.select_related("standard", "started_by")
CERTIFICATES_PER_PAGE = 20
MAX_CUSTOMERS = 20


class RecallTable(RecordTable):
    id = tables.Column("Recall", linkify=True)
    standard = ValueColumn(orderable=False)
    reason = tables.Column(orderable=False)

    class Meta:
        model = Recall
        fields = ("id", "standard", "since", "until", "reason", "status")


class RecallList(RecordList):
    queryset = RECALLS.defer("points")
    table_class = RecallTable
    filterset_class = RecallFilter
    empty = "When a standard is found out of tolerance, open it and choose Trace and recall."


class RecallStart(RecordAction):
    queryset = Standard.objects.all()
    form_class = RecallForm
    title, button = "Recall", "Recompute the certificates"
    introduction = (
        "Every certificate that used the standard in this span, and every one that rests on those through a working "
        "standard, is recomputed with the corrected values. The issued certificates stay as they are."
    )
    template_name = "traceability/recall_new.html"

    def get_form(self, **options: Any) -> Any:
        query = self.request.GET
        newer = (
            self.record.certificates.filter(pk=key).first() if is_primary_key(key := query.get("certificate")) else None
        )
        proposal = proposal_for(self.record, newer)
        initial = {name: query.get(name) or getattr(proposal, name) for name in ("since", "until")}
        return super().get_form(standard=self.record, proposal=proposal, initial=initial)

    def perform(self, form: Any) -> Recall:
        try:
            return services.start_recall(standard=self.record, **form.cleaned_data, points=form.points(), by=self.user)
        except ValidationError as error:
            raise form.grid.take_errors(error) from None


class RecallDetail(RecordDetail):
    queryset = RECALLS
    facts = ("standard", "since", "until", "started_by", ("Started", "created_at"), "reason", "conclusion")
    template_name = "traceability/recall.html"

    def actions(self) -> list[Action]:
        close = Action("Close the recall", reverse("certificates:recall-close", args=[self.record.pk]))
        job = self.record.job
        return [] if self.record.status == Recall.Status.CLOSED or (job and job.is_open) else [close]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        recall = self.get_record()
        is_complete = recall.status != Recall.Status.RUNNING
        download = export_response(request, RECALL_SHEETS, recall, f"Recall {recall.pk}") if is_complete else None
        return download or super().get(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        recall, counts = self.record, self.record.counts()
        page = Paginator(listed_items(recall), CERTIFICATES_PER_PAGE).get_page(self.request.GET.get("page"))
        customers = list(services.customers_to_tell(recall)[: MAX_CUSTOMERS + 1])
        return super().get_context_data(
            **context,
            job=recall.job,
            counts=list(counts.items()),
            uncovered=counts.get(RecallOutcome.NOT_COVERED),
            page=page,
            items=[(item, [point | {"outcome": OUTCOMES[point["outcome"]]} for point in item.points]) for item in page],
            customers=customers[:MAX_CUSTOMERS],
            has_more_customers=len(customers) > MAX_CUSTOMERS,
            lines=[line | {"parameters": parameters.as_text(line["parameters"])} for line in recall.points],
        )


class RecallClose(RecordAction):
    queryset = RECALLS
    form_class = ConclusionForm
    title, button, success = "Close", "Close the recall", "Closed."
    introduction = "The recall and its list are kept. It leaves the home page."
    read_right = write_right = Right.APPROVE

    def perform(self, form: Any) -> Recall:
        return services.close_recall(recall=self.record, **form.cleaned_data, by=self.user)


def standard_panel(request: HttpRequest, standard: Standard) -> str:
    recalls = standard.recalls.defer("points")
    return render_to_string("traceability/of_standard.html", {"recalls": recalls}, request)
