"""The API for calibrations, from the first reading to approval."""

from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.resolver.resolve import standard_inputs
from certificates.api import calibration_serializers
from certificates.api.results import BudgetsQuery, message_fields, results_of
from certificates.api.sections import fill_points, standard_ids
from certificates.api.sheets import PlanViewSet
from certificates.evaluation import evaluate, evaluation_as_issued
from certificates.evaluation.layout import load_layouts
from certificates.filters import CalibrationFilter
from certificates.models import Calibration, Certificate
from certificates.plan import PlanSection
from certificates.services import approval, calibrations, defaults
from certificates.services.fingerprints import changes_since_submission, fingerprint
from certificates.services.plans import require_edited_in_grid, save_plan
from certificates.services.rendering import preview_pdf
from labcal.lab.api.base import DestroyMixin, no_body
from labcal.lab.api.serializers import ReasonSerializer
from labcal.lab.core.access import Right
from labcal.lab.ui.downloads import download, download_stored

PDF = {(200, "application/pdf"): bytes}
WITH_RESULTS = (
    *("retrieve", "create", "update", "partial_update"),
    *("submit", "take_back", "send_back", "approve", "attachments"),
)
CREATE_EXAMPLES = {
    "One point, from a budget": {"instrument": 1, "budget": 1, "readings": {"δm": ["0.010", "0.030", "0.020"]}},
    "Several points, from a budget": {
        "instrument": 3,
        "budget": 3,
        "decision_rule": 1,
        "points": [
            {"nominal": "50", "tolerance": "±0.10", "readings": {"l_iX": "50.05"}},
            {"nominal": "150", "tolerance": "±0.15", "readings": {"l_iX": "150.10"}},
        ],
    },
    "From a procedure": {
        "instrument": 3,
        "procedure": 1,
        "temperature": "20.2",
        "points": [{"readings": {"l_iX": "10.00"}}],
    },
}


def examples(bodies: dict[str, Any]) -> list[OpenApiExample]:
    """Return the named request bodies as OpenAPI examples."""
    return [OpenApiExample(name, body, request_only=True) for name, body in bodies.items()]


@extend_schema_view(
    list=extend_schema(responses=calibration_serializers.CalibrationSummarySerializer),
    create=extend_schema(examples=examples(CREATE_EXAMPLES)),
)
class CalibrationViewSet(DestroyMixin, PlanViewSet):
    """Create a calibration with its readings, `submit` it, have a manager `approve` it, and follow `certificate`."""

    queryset = Calibration.objects.select_related("certificate").defer(
        *(f"certificate__{n}" for n in Certificate.BULKY)
    )
    serializer_class = calibration_serializers.CalibrationSerializer
    filterset_class = CalibrationFilter

    def get_queryset(self) -> Any:
        queryset = super().get_queryset()
        return queryset.defer("sections", "submitted_summary") if self.action == "list" else queryset

    def get_serializer_class(self) -> Any:
        return calibration_serializers.CalibrationSummarySerializer if self.action == "list" else self.serializer_class

    def get_query_class(self) -> Any:
        return BudgetsQuery if self.action in WITH_RESULTS else super().get_query_class()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.action in ("submit", "approve") and (
            calibration := self.get_queryset().filter(pk=kwargs["pk"]).first()
        ):
            approval.calculate_ahead(calibration)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        data = getattr(response, "data", None)
        if (
            isinstance(data, dict)
            and "sections" in data
            and (calibration := self.get_queryset().filter(pk=data["id"]).first())
        ):
            response.data = data | self._calculated_fields(calibration)
        return super().finalize_response(request, response, *args, **kwargs)

    def _calculated_fields(self, calibration: Calibration) -> dict[str, Any]:
        """Return the results, messages and fingerprint, which are added after the write lock is released."""
        if calibration.status == Calibration.Status.APPROVED:
            results = results_of(evaluation_as_issued(calibration.certificate), self.validated_query)
            return {"results": results, **message_fields([]), "changes": [], "fingerprint": None}
        evaluation = evaluate(calibration)
        return {
            "results": results_of(evaluation, self.validated_query),
            **message_fields(evaluation.messages),
            "changes": changes_since_submission(evaluation),
            "fingerprint": fingerprint(evaluation) if evaluation.is_complete else None,
        }

    def perform_update(self, serializer: Any) -> None:
        sent = serializer.validated_data
        if "sections" in sent:
            sent["new_sections"] = sent.pop("sections")
        if serializer.instance is None:
            sent.setdefault("decision_rule", defaults.usual_rule(sent["instrument"].customer))
            if not sent.keys() & {"budget", "new_sections"}:
                sent.setdefault("procedure", defaults.usual_procedure(sent["instrument"]))
        super().perform_update(serializer)

    def save(self, record: Calibration, **others: Any) -> Any:
        sections = others.pop("new_sections", None)
        if not record.pk:
            budget = others.pop("budget", None)
            calibrations.start_calibration(calibration=record, budget=budget, sections=sections, by=self.user)
            sections = None
        if others or sections is not None:
            require_edited_in_grid(record)
            sections = record.get_sections() if sections is None else sections
            _fill_sections(sections, **others)
        return save_plan(plan=record, sections=sections, point_paths=_point_paths(others), by=self.user)

    def perform_destroy(self, instance: Calibration) -> None:
        calibrations.delete_calibration(calibration=instance, by=self.user)

    @no_body
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Submit the calibration for approval. This is refused while it has `blocks`."""
        return self.respond(approval.submit_calibration(calibration=self.get_object(), by=self.user))

    @no_body
    @action(detail=True, methods=["post"], url_path="take-back")
    def take_back(self, request: Request, pk: str) -> Response:
        """Make your own submitted calibration a draft again."""
        return self.respond(approval.take_back_calibration(calibration=self.get_object(), by=self.user))

    @extend_schema(request=ReasonSerializer, examples=examples({"Send back": {"reason": "Repeat point 3."}}))
    @action(detail=True, methods=["post"], url_path="send-back", write_right=Right.APPROVE)
    def send_back(self, request: Request, pk: str) -> Response:
        """Return it to the technician."""
        body = self.validated_body(ReasonSerializer)
        return self.respond(approval.send_back_calibration(calibration=self.get_object(), **body, by=self.user))

    @extend_schema(
        request=calibration_serializers.ApprovalSerializer,
        examples=examples({"Approve": {"acknowledge_warnings": True}}),
    )
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def approve(self, request: Request, pk: str) -> Response:
        """Freeze it and take the next certificate number. Then poll `certificate` until its `pdf` is there."""
        calibration = self.get_object()
        approval.approve_calibration(
            calibration=calibration, **self.validated_body(calibration_serializers.ApprovalSerializer), by=self.user
        )
        return self.respond(calibration)

    @extend_schema(responses=PDF)
    @action(detail=True)
    def preview(self, request: Request, pk: str) -> Any:
        """Download the certificate as it would be issued now, marked as a draft."""
        return download(preview_pdf(self.get_object()), f"draft-{pk}.pdf", "application/pdf")

    @extend_schema(request=calibration_serializers.UploadSerializer)
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def attachments(self, request: Request, pk: str) -> Response:
        """Attach a file to an open calibration."""
        calibration = self.get_object()
        calibrations.attach(
            calibration=calibration,
            upload=self.validated_body(calibration_serializers.UploadSerializer)["file"],
            by=self.user,
        )
        return self.respond(calibration)

    @extend_schema(operation_id="calibrations_attachment_download", responses={(200, "*/*"): bytes})
    @action(detail=True, url_path="attachments/(?P<attachment_id>[0-9]+)")
    def attachment(self, request: Request, pk: str, attachment_id: str) -> Any:
        """Download an attachment."""
        return download_stored(get_object_or_404(self.get_object().attachments, pk=attachment_id).file)

    @extend_schema(operation_id="calibrations_attachment_destroy", responses={204: None})
    @attachment.mapping.delete
    def detach(self, request: Request, pk: str, attachment_id: str) -> Response:
        """Take an attachment off an open calibration."""
        calibrations.detach(attachment=get_object_or_404(self.get_object().attachments, pk=attachment_id), by=self.user)
        return Response(status=204)


def _point_paths(sent: dict[str, Any]) -> list[str]:
    """Return the path in the request of each point that was sent as `readings` or in `points`."""
    if "readings" in sent:
        return [""]
    return [f"points.{position}" for position in range(len(sent.get("points", ())))]


def _fill_sections(
    sections: list[PlanSection], readings: Any = None, points: Any = None, standards: Any = None
) -> None:
    """Put the request's `readings`, `points` and `standards` into the sections."""
    if readings is not None:
        if sum(len(section.points) for section in sections) != 1:
            raise ValidationError({"readings": "This is for a job with one point. Give each point's under `points`."})
        points = [{"readings": readings}]
    if points:
        fill_points(sections, points)
    if not standards:
        return
    unused = chosen = standard_ids(standards)
    for layout in load_layouts(sections):
        names = {standard_input.name for standard_input in standard_inputs(layout.revision.document)}
        layout.section.standards |= {name: key for name, key in chosen.items() if name in names}
        unused = {name: key for name, key in unused.items() if name not in names}
    if unused:
        raise ValidationError({"standards": f"No budget of this job takes a standard for {', '.join(unused)}."})
