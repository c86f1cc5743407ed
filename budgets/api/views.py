"""The API views of budgets and their revisions."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiResponse, extend_schema, extend_schema_view
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.api import serializers
from budgets.api.serializers import BudgetRevisionSerializer as RevisionSerializer
from budgets.filters import BudgetFilter, RevisionFilter
from budgets.models import Budget, Revision
from budgets.resolver.evaluation import BudgetEvaluation
from budgets.services import descriptions, importexport, revisions
from budgets.services.outcome import BudgetOutcome
from budgets.services.simulations import start_simulation
from budgets.services.sweep import sweep
from budgets.views.budgets import budgets_with_revisions
from budgets.views.exports import report_file
from labcal.gum import InputError
from labcal.lab.api.base import UpdateViewSet, ViewSet, no_body
from labcal.lab.api.pagination import SinglePagePagination
from labcal.lab.api.serializers import ErrorsSerializer, ReasonSerializer
from labcal.lab.api.views import JobSerializer
from labcal.lab.core.access import Right
from labcal.lab.models import Lab

DOCUMENT = {
    "model": "m_X = m_S + δm + δB",
    "outputs": [{"name": "m_X", "unit": "g"}],
    "inputs": [
        {"name": "m_S", "from_standard": {"identifier": "M-01"}},
        {"name": "δm", "unit": "g", "readings": ["0.010", "0.030", "0.020"], "pooled_sd": "25 mg"},
        {"name": "δB", "unit": "g", "half_width": "10 mg"},
    ],
}
NEW_BUDGET = {"title": "10 kg weight", "measurand": "Mass", "method": "Substitution weighing", "document": DOCUMENT}
NOT_SIMULATED = OpenApiResponse(ErrorsSerializer, "U comes from a long simulation that has not been run: see simulate.")


def _example(name: str, body: dict[str, Any]) -> list[OpenApiExample]:
    return [OpenApiExample(name, body, request_only=True)]


@contextmanager
def _errors_in_document() -> Iterator[None]:
    """Put `document.` before the path of each InputError that is raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(
            [entry | {"path": f"document.{entry['path']}".rstrip(".")} for entry in error.errors]
        ) from None


@extend_schema_view(
    create=extend_schema(
        examples=[*_example("On a stored standard", NEW_BUDGET), *_example("From an example", {"example": "ea-s2"})]
    )
)
class BudgetViewSet(ViewSet):
    """Uncertainty budgets. A new one gets a draft, which is changed and approved in `budget-revisions`."""

    queryset = budgets_with_revisions()
    serializer_class = serializers.BudgetSerializer
    filterset_class = BudgetFilter

    def get_serializer_class(self) -> Any:
        return serializers.NewBudgetSerializer if self.action == "create" else self.serializer_class

    def save(self, record: Budget, **others: Any) -> Budget:
        if record.pk:
            return revisions.save_budget(budget=record, by=self.user)
        document = others.get("document")
        if document is None:
            document = importexport.example_document(others["example"])
        defaults = importexport.budget_for(document)
        record.title, record.description = record.title or defaults.title, record.description or defaults.description
        with _errors_in_document():
            return revisions.create_budget(budget=record, document=document, by=self.user).budget

    @extend_schema(responses=serializers.BudgetExampleSerializer(many=True), filters=False)
    @action(detail=False, pagination_class=SinglePagePagination)
    def examples(self, request: Request) -> Response:
        """List the published examples. Create a budget with `example` to copy one."""
        return self.respond_with_list(importexport.library_examples(), serializers.BudgetExampleSerializer)


@extend_schema_view(
    partial_update=extend_schema(examples=_example("A draft", {"document": DOCUMENT, "note": "New balance."}))
)
class RevisionViewSet(mixins.DestroyModelMixin, UpdateViewSet):
    """The revisions of budgets. Only a draft, which may be unfinished, can be changed or deleted."""

    queryset = Revision.objects.select_related("budget")
    serializer_class = RevisionSerializer
    filterset_class = RevisionFilter

    def save(self, record: Revision, **others: Any) -> Revision:
        with _errors_in_document():
            return revisions.save_draft(revision=record, document=record.document, note=record.note, by=self.user)

    def perform_destroy(self, instance: Revision) -> None:
        revisions.delete_draft(revision=instance, by=self.user)

    def date_and_point(self, revision: Revision) -> tuple[date, int]:
        """Return the date and the point's index from 0 that the query asks for."""
        if self.validated_query["point"] > max(1, len(revision.document.get("points") or ())):
            raise ValidationError({"point": "The budget has no such point."})
        return self.validated_query.get("on") or Lab.today(), self.validated_query["point"] - 1

    @no_body
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Put a finished draft on the quality managers' home page. They may approve it without this."""
        with _errors_in_document():
            return self.respond(revisions.submit_revision(revision=self.get_object(), by=self.user))

    @no_body
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def approve(self, request: Request, pk: str) -> Response:
        """Approve a finished draft that others wrote. The revision that was in force is retired."""
        with _errors_in_document():
            return self.respond(revisions.approve_revision(revision=self.get_object(), by=self.user))

    @extend_schema(request=ReasonSerializer, examples=_example("A reason", {"reason": "The balance was replaced."}))
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def retire(self, request: Request, pk: str) -> Response:
        """Take the revision in force out of use."""
        revision = self.get_object()
        return self.respond(
            revisions.retire_revision(revision=revision, **self.validated_body(ReasonSerializer), by=self.user)
        )

    @extend_schema(responses={201: RevisionSerializer})
    @no_body
    @action(detail=True, methods=["post"])
    def revise(self, request: Request, pk: str) -> Response:
        """Start the budget's next revision from this one."""
        return self.respond(revisions.start_revision(revision=self.get_object(), by=self.user), 201)

    @extend_schema(
        request=serializers.BudgetCopySerializer,
        responses={201: RevisionSerializer},
        examples=_example("With a title", {"title": "20 kg weight"}),
    )
    @action(detail=True, methods=["post"])
    def copy(self, request: Request, pk: str) -> Response:
        """Make a new budget from this revision. Returns its first draft."""
        revision, data = self.get_object(), self.validated_body(serializers.BudgetCopySerializer)
        return self.respond(revisions.copy_budget(revision=revision, **data, by=self.user), 201)

    @extend_schema(request=serializers.DaySerializer, responses={202: JobSerializer}, examples=_example("Today", {}))
    @action(detail=True, methods=["post"])
    def simulate(self, request: Request, pk: str) -> Response:
        """Run the Monte Carlo simulation as a job. When that is done, `result` and `report` include it."""
        revision, on = self.get_object(), self.validated_body(serializers.DaySerializer).get("on") or Lab.today()
        evaluation, link = BudgetEvaluation(revision.document, on), revision.get_absolute_url()
        job = start_simulation(evaluation=evaluation, title=str(revision), link=link, by=self.user)
        return Response(JobSerializer(job, context=self.get_serializer_context()).data, 202)

    @extend_schema(
        responses={200: serializers.BudgetResultSerializer, 409: NOT_SIMULATED},
    )
    @action(detail=True, filterset_class=None, query=serializers.DateAndPointSerializer)
    def result(self, request: Request, pk: str) -> Response:
        """Calculate the result with the budget's own example values."""
        revision = self.get_object()
        on, point = self.date_and_point(revision)
        with _errors_in_document():
            outcome = BudgetOutcome(BudgetEvaluation(revision.document, on), point).require_final()
        return Response(serializers.BudgetResultSerializer(outcome).data)

    @extend_schema(
        responses={(200, "application/pdf"): OpenApiTypes.BINARY, 409: NOT_SIMULATED},
    )
    @action(detail=True, filterset_class=None, query=serializers.DateAndPointSerializer)
    def report(self, request: Request, pk: str) -> Any:
        """Download the budget report as a PDF."""
        revision = self.get_object()
        with _errors_in_document():
            return report_file(revision, *self.date_and_point(revision))

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True, filterset_class=None, query=serializers.ExportSerializer)
    def export(self, request: Request, pk: str) -> Response:
        """Get the document with its title, in a form that another lab can import."""
        revision = self.get_object()
        if not self.validated_query["stand_alone"]:
            return Response(importexport.export_document(revision))
        with _errors_in_document():
            return Response(importexport.stand_alone_document(revision, *self.date_and_point(revision)))

    @extend_schema(responses=serializers.BudgetChangeSerializer(many=True))
    @action(
        detail=True, filterset_class=None, query=serializers.CompareSerializer, pagination_class=SinglePagePagination
    )
    def changes(self, request: Request, pk: str) -> Response:
        """List what differs from another revision of the same budget."""
        revision, number = self.get_object(), self.validated_query["against"]
        if not (other := Revision.objects.filter(budget=revision.budget, number=number).first()):
            raise ValidationError({"against": f"The budget has no revision {number}."})
        differences = descriptions.document_changes(other.document, revision.document)
        return self.respond_with_list(differences, serializers.BudgetChangeSerializer)

    @extend_schema(responses=serializers.SweepStepSerializer(many=True))
    @action(detail=True, filterset_class=None, query=serializers.SweepSerializer, pagination_class=SinglePagePagination)
    def sweep(self, request: Request, pk: str) -> Response:
        """Calculate the result over a range of one input."""
        revision, options = self.get_object(), {"on": Lab.today(), **self.validated_query}
        options |= {"name": options.pop("input"), "start": Decimal(options["start"]), "stop": Decimal(options["stop"])}
        with _errors_in_document():
            steps = sweep(document=revision.document, **options)
        return self.respond_with_list(steps, serializers.SweepStepSerializer)
