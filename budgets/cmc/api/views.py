"""The API views of CMCs, the scope and comparisons."""

from datetime import date
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.cmc.api import examples, review_serializers, serializers
from budgets.cmc.api.serializers import CmcCommentSerializer, CmcSerializer
from budgets.cmc.filters import CmcFilter, ComparisonFilter
from budgets.cmc.lookup import Scope
from budgets.cmc.models import Cmc, Comparison
from budgets.cmc.services import drafts, workflow
from budgets.cmc.services.comparisons import delete_comparison, save_comparison
from budgets.cmc.services.support import set_support
from budgets.cmc.views.scope import scope_file
from labcal.lab.api.base import DestroyMixin, ViewSet
from labcal.lab.api.queries import PageQuery
from labcal.lab.api.serializers import ReasonSerializer
from labcal.lab.core.access import Right
from labcal.lab.models import Lab
from labcal.lab.ui.downloads import XLSX, download_stored


@extend_schema_view(create=extend_schema(examples=examples.CLAIMS))
class CmcViewSet(DestroyMixin, ViewSet):
    """Calibration and measurement capabilities. Each entry is one revision; the revisions of a CMC share its `code`.

    Create a draft, `submit` it, and have a second person `approve` it. Only a draft can be changed or deleted.
    """

    queryset = Cmc.objects.select_related("support")
    serializer_class = CmcSerializer
    filterset_class = CmcFilter

    def save(self, record: Cmc, **others: Any) -> Cmc:
        return drafts.save_cmc(record=record, by=self.user)

    def perform_destroy(self, instance: Cmc) -> None:
        drafts.delete_cmc(cmc=instance, by=self.user)

    def _step(self, service: Any, serializer_class: Any) -> Response:
        """Call a service with this CMC and the validated request body, and respond with the CMC."""
        return self.respond(service(cmc=self.get_object(), **self.validated_body(serializer_class), by=self.user))

    def _date(self) -> date:
        return self.validated_query.get("on") or Lab.today()

    @extend_schema(request=serializers.CmcSubmissionSerializer, examples=[examples.SUBMISSION])
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Put a draft in review."""
        return self._step(workflow.submit_cmc, serializers.CmcSubmissionSerializer)

    @extend_schema(request=ReasonSerializer, examples=[examples.SENDING_BACK])
    @action(detail=True, methods=["post"], url_path="send-back")
    def send_back(self, request: Request, pk: str) -> Response:
        """Make a CMC in review a draft again."""
        return self._step(workflow.send_back_cmc, ReasonSerializer)

    @extend_schema(request=serializers.CmcApprovalSerializer, examples=[examples.APPROVAL])
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def approve(self, request: Request, pk: str) -> Response:
        """Put it in force from a date, in place of the revision before it. An overlap with another CMC is a 400."""
        return self._step(workflow.approve_cmc, serializers.CmcApprovalSerializer)

    @extend_schema(request=serializers.CmcWithdrawalSerializer, examples=[examples.WITHDRAWAL])
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take the capability out of the scope from a date, in all its revisions."""
        return self._step(workflow.withdraw_cmc, serializers.CmcWithdrawalSerializer)

    @extend_schema(request=serializers.CmcConfirmationSerializer, examples=[examples.CONFIRMATION])
    @action(detail=True, methods=["post"], url_path="confirm-review", write_right=Right.APPROVE)
    def confirm_review(self, request: Request, pk: str) -> Response:
        """Record the periodic review of a claim that stays as it is."""
        return self._step(workflow.confirm_review, serializers.CmcConfirmationSerializer)

    @extend_schema(request=serializers.CmcSupportSerializer, examples=[examples.SUPPORT])
    @action(detail=True, methods=["post"])
    def support(self, request: Request, pk: str) -> Response:
        """Name the supporting budget and the best existing device. After approval, only a quality manager may."""
        return self._step(set_support, serializers.CmcSupportSerializer)

    @extend_schema(
        request=serializers.CmcChangesSerializer, responses={201: CmcSerializer}, examples=[examples.REVISION]
    )
    @action(detail=True, methods=["post"])
    def revise(self, request: Request, pk: str) -> Response:
        """Start the next revision as a draft: a copy of this one, with the fields that are sent."""
        cmc, changes = self.get_object(), self.validated_body(serializers.CmcChangesSerializer)
        return self.respond(drafts.revise_cmc(cmc=cmc, changes=changes, by=self.user), 201)

    @extend_schema(responses=CmcSerializer(many=True), filters=False)
    @action(detail=True, query=PageQuery)
    def revisions(self, request: Request, pk: str) -> Response:
        """List all the revisions of this CMC."""
        return self.respond_with_list(self.get_queryset().filter(code=self.get_object().code), CmcSerializer)

    @extend_schema(responses=CmcCommentSerializer(many=True), filters=False)
    @action(detail=True, query=PageQuery)
    def comments(self, request: Request, pk: str) -> Response:
        """List the comments on this revision, with those made at each step."""
        return self.respond_with_list(self.get_object().comments.all(), CmcCommentSerializer)

    @extend_schema(request=CmcCommentSerializer, responses={201: CmcCommentSerializer}, examples=[examples.COMMENT])
    @comments.mapping.post
    def add_comment(self, request: Request, pk: str) -> Response:
        """Add a comment."""
        comment = drafts.add_comment(cmc=self.get_object(), **self.validated_body(CmcCommentSerializer), by=self.user)
        return Response(CmcCommentSerializer(comment).data, 201)

    @extend_schema(responses=review_serializers.CmcReviewSerializer)
    @action(detail=True)
    def review(self, request: Request, pk: str) -> Response:
        """Compare the claim with its supporting budget today. Also gives proposals, issued values and comparisons."""
        data = review_serializers.review_data(self.get_object())
        return Response(review_serializers.CmcReviewSerializer(data, context=self.get_serializer_context()).data)

    @extend_schema(responses=CmcSerializer(many=True), filters=False)
    @action(detail=False, query=review_serializers.ScopePageSerializer)
    def scope(self, request: Request) -> Response:
        """List the revisions in force on a date."""
        return self.respond_with_list(Cmc.in_force(self._date()).select_related("support"), CmcSerializer)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=False, url_path="scope/pdf", query=review_serializers.ScopeDateSerializer)
    def scope_pdf(self, request: Request) -> Any:
        """Download the scope on a date as a PDF."""
        return scope_file(self._date(), "pdf")

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=False, url_path="scope/xlsx", query=review_serializers.ScopeDateSerializer)
    def scope_xlsx(self, request: Request) -> Any:
        """Download the scope on a date as an Excel workbook."""
        return scope_file(self._date(), "xlsx")

    @extend_schema(
        request=review_serializers.CmcQuestionSerializer,
        responses=review_serializers.CmcAnswerSerializer,
        examples=[examples.QUESTION],
    )
    @action(detail=False, methods=["post"], url_path="look-up", write_right=Right.READ, changes_nothing=True)
    def look_up(self, request: Request) -> Response:
        """Find the CMC that applies at a point, or learn why none does."""
        query = self.validated_body(review_serializers.CmcQuestionSerializer)
        subject = query["measurand"], query.get("method", ""), query.get("instrument_type")
        parameters = {
            parameter["name"]: (parameter["value"], parameter["unit"]) for parameter in query.get("parameters", ())
        }
        match = Scope(query.get("on") or Lab.today()).look_up(*subject, query["value"], query["unit"], parameters)
        return Response(review_serializers.answer_data(match))


@extend_schema_view(create=extend_schema(examples=[examples.COMPARISON]))
class ComparisonViewSet(DestroyMixin, ViewSet):
    """Points of interlaboratory comparisons, each recorded against a CMC. Only a quality manager deletes one."""

    queryset = Comparison.objects.select_related("report")
    serializer_class = serializers.ComparisonSerializer
    filterset_class = ComparisonFilter
    delete_right = Right.APPROVE

    def save(self, record: Comparison, **others: Any) -> Comparison:
        return save_comparison(record=record, by=self.user)

    def perform_destroy(self, instance: Comparison) -> None:
        delete_comparison(comparison=instance, by=self.user)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True, parser_classes=[MultiPartParser])
    def report(self, request: Request, pk: str) -> Any:
        """Download the comparison's report."""
        if (file := self.get_object().report) is None:
            raise NotFound("This comparison has no report.")
        return download_stored(file)

    @extend_schema(request=serializers.ComparisonReportSerializer)
    @report.mapping.post
    def attach_report(self, request: Request, pk: str) -> Response:
        """Attach the comparison's report."""
        data = self.validated_body(serializers.ComparisonReportSerializer)
        return self.respond(save_comparison(record=self.get_object(), **data, by=self.user))
