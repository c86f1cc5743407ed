"""The API views for recalls, and the tracing actions that are added to certificates and standards."""

from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from certificates.api.calibrations import examples
from certificates.api.certificates import CertificateViewSet
from certificates.models.recalls import Recall
from certificates.traceability.api import serializers
from certificates.traceability.chain import chain_of
from certificates.traceability.dependants import Dependants
from certificates.traceability.filters import RecallFilter
from certificates.traceability.forms import SpanForm
from certificates.traceability.recall import services
from certificates.traceability.sheets import DEPENDANT_SHEETS, OUTCOMES, RECALL_SHEETS, listed_items
from certificates.traceability.views.tracing import export_response
from certificates.traceability.working_standards import use_as_standard
from labcal.equipment.api.views import StandardCertificateViewSet, StandardViewSet
from labcal.lab.api.base import ReadOnlyViewSet
from labcal.lab.api.pagination import SinglePagePagination
from labcal.lab.api.serializers import ErrorsSerializer
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict
from labcal.lab.ui.downloads import XLSX

EntrySerializer = StandardCertificateViewSet.serializer_class
SHEET = {(200, "text/csv"): bytes, (200, XLSX): bytes}
RECALL_EXAMPLES = {
    "From the latest certificate": {"standard": 1, "reason": "It came back 47 mg lighter."},
    "By point": {
        "standard": 1,
        "since": "2025-03-14",
        "until": "2026-03-01",
        "reason": "Found damaged at a check.",
        "points": [{"nominal": "10 kg", "value": "9999.880 g", "expanded": "45 mg"}],
    },
    "A calibrator's range": {
        "standard": 5,
        "reason": "Its output was high.",
        "points": [{"range": "DC 33 V", "correction": "0.04 % * x + 1 mV"}],
    },
}


class TracedCertificateViewSet(CertificateViewSet):
    @extend_schema(responses=serializers.ChainSerializer)
    @action(detail=True)
    def chain(self, request: Request, pk: str) -> Response:
        """Get its traceability chain: its standards, and on through the lab's certificates to the outside ones."""
        return Response(serializers.ChainSerializer({"links": chain_of(self.get_object())}).data)

    @extend_schema(
        request=serializers.WorkingStandardSerializer,
        responses={201: EntrySerializer},
        examples=examples({"A new working standard": {"identifier": "M-07"}}),
    )
    @action(detail=True, methods=["post"], url_path="use-as-standard")
    def use_as_standard(self, request: Request, pk: str) -> Response:
        """Enter its results as left as a working standard's certificate."""
        body = self.validated_body(serializers.WorkingStandardSerializer)
        entry = use_as_standard(certificate=self.get_object(), **body, by=self.user)
        return Response(EntrySerializer(entry, context=self.get_serializer_context()).data, 201)


class TracedStandardViewSet(StandardViewSet):
    def _span(self) -> tuple[Dependants, Any]:
        standard, form = self.get_object(), SpanForm(self.validated_query)
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        return form.dependants(standard), form.cleaned_data["cursor"]

    @extend_schema(responses=serializers.DependantPageSerializer)
    @action(detail=True, query=serializers.DependantsQuery)
    def dependants(self, request: Request, pk: str) -> Response:
        """List the certificates that depend on it, also through working standards, oldest first."""
        dependants, after = self._span()
        page, last = dependants.page(self.validated_query["page_size"], after)
        next_url = replace_query_param(request.build_absolute_uri(), "cursor", str(last)) if last else None
        return Response(serializers.DependantPageSerializer({"results": page, "next": next_url}).data)

    @extend_schema(responses=SHEET)
    @action(detail=True, url_path="dependants/sheet", query=serializers.DependantsSheetQuery)
    def dependants_sheet(self, request: Request, pk: str) -> Any:
        """Download the certificates that depend on it, or their customers, as a spreadsheet."""
        dependants, _ = self._span()
        return export_response(request, DEPENDANT_SHEETS, dependants, dependants.standard.identifier)


@extend_schema_view(
    list=extend_schema(responses=serializers.RecallSummarySerializer),
    create=extend_schema(examples=examples(RECALL_EXAMPLES)),
)
class RecallViewSet(mixins.CreateModelMixin, ReadOnlyViewSet):
    """Certificates recomputed with a standard's corrected value. `status` is `running`, `open` or `closed`."""

    queryset = Recall.objects.all()
    serializer_class = serializers.RecallSerializer
    filterset_class = RecallFilter

    def get_serializer_class(self) -> Any:
        return serializers.RecallSummarySerializer if self.action == "list" else self.serializer_class

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.start_recall(**serializer.validated_data, by=self.user)

    def _finished(self) -> Recall:
        """Return the recall. Raise Conflict if it is still running."""
        recall = self.get_object()
        if recall.status == Recall.Status.RUNNING:
            raise Conflict("The recall is still running, so its list is incomplete. Ask again when it is open.")
        return recall

    @extend_schema(
        responses={200: serializers.RecallItemSerializer(many=True), 409: ErrorsSerializer},
        filters=False,
    )
    @action(detail=True, query=serializers.RecallItemsQuery)
    def certificates(self, request: Request, pk: str) -> Response:
        """Each certificate with its points as issued and as recomputed. 409 while the recall is running."""
        items = listed_items(self._finished())
        if wanted := self.validated_query.get("outcome"):
            items = items.filter(outcome=OUTCOMES[wanted])
        return self.respond_with_list(items, serializers.RecallItemSerializer)

    @extend_schema(
        responses={200: serializers.CustomerToTellSerializer(many=True), 409: ErrorsSerializer}, filters=False
    )
    @action(detail=True, pagination_class=SinglePagePagination)
    def customers(self, request: Request, pk: str) -> Response:
        """List the customers to tell.

        Each has a certificate whose verdict changes, that shifts by more than U, or that was not recomputed.
        """
        return self.respond_with_list(
            services.customers_to_tell(self._finished()), serializers.CustomerToTellSerializer
        )

    @extend_schema(responses={**SHEET, 409: ErrorsSerializer})
    @action(detail=True, query=serializers.RecallSheetQuery)
    def sheet(self, request: Request, pk: str) -> Any:
        """The points, with the changed verdicts first, or the customers to tell, as a spreadsheet."""
        return export_response(request, RECALL_SHEETS, self._finished(), f"Recall {pk}")

    @extend_schema(
        request=serializers.ConclusionSerializer,
        examples=examples({"Close": {"conclusion": "Both customers were told, and their certificates amended."}}),
    )
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def close(self, request: Request, pk: str) -> Response:
        """Close the recall, and record what was done about it."""
        body = self.validated_body(serializers.ConclusionSerializer)
        return self.respond(services.close_recall(recall=self.get_object(), **body, by=self.user))
