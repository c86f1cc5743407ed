from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.services.resolving import standard_inputs
from certificates.api import calibration_serializers as shapes
from certificates.api.results import BudgetsQuery, message_fields, results_of
from certificates.api.sections import fill_points, standard_ids
from certificates.api.sheets import PlanCollection
from certificates.evaluation import as_issued, evaluate
from certificates.evaluation.layout import layouts
from certificates.filters import CalibrationFilter
from certificates.models import Calibration, Certificate
from certificates.plan import Section
from certificates.services import approval, calibrations, defaults
from certificates.services.fingerprints import changes_since_submission, fingerprint
from certificates.services.plans import require_own_sections, save_plan
from certificates.services.rendering import preview_pdf
from labcal.lab.access import Right
from labcal.lab.api.serializers import ReasonSerializer
from labcal.lab.api.views import Deletable, no_body
from labcal.lab.views.downloads import download, download_stored

PDF = {(200, "application/pdf"): bytes}
WITH_RESULTS = (
    *("retrieve", "create", "update", "partial_update"),
    *("submit", "take_back", "send_back", "approve", "attachments"),
)
STARTS = {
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
    return [OpenApiExample(name, body, request_only=True) for name, body in bodies.items()]


@extend_schema_view(
    list=extend_schema(responses=shapes.CalibrationSummarySerializer),
    create=extend_schema(examples=examples(STARTS)),
)
class CalibrationCollection(Deletable, PlanCollection):
    """Jobs. Create one with its readings, `submit` it, have a manager `approve` it, and follow `certificate`."""

    queryset = Calibration.objects.select_related("certificate").defer(
        *(f"certificate__{n}" for n in Certificate.BULKY)
    )
    serializer_class = shapes.CalibrationSerializer
    filterset_class = CalibrationFilter

    def get_queryset(self) -> Any:
        return (
            super().get_queryset().defer("sections", "submitted_summary")
            if self.action == "list"
            else super().get_queryset()
        )

    def get_serializer_class(self) -> Any:
        return shapes.CalibrationSummarySerializer if self.action == "list" else self.serializer_class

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
            and (found := self.get_queryset().filter(pk=data["id"]).first())
        ):
            response.data = data | self._outcome(found)
        return super().finalize_response(request, response, *args, **kwargs)

    def _outcome(self, calibration: Calibration) -> dict[str, Any]:
        if calibration.status == Calibration.Status.APPROVED:
            results = results_of(as_issued(calibration.certificate), self.asked)
            return {"results": results, **message_fields([]), "changes": [], "fingerprint": None}
        evaluation = evaluate(calibration)
        return {
            "results": results_of(evaluation, self.asked),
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
            require_own_sections(record)
            sections = record.get_sections() if sections is None else sections
            _fill(sections, **others)
        return save_plan(plan=record, sections=sections, point_paths=_point_paths(others), by=self.user)

    def perform_destroy(self, instance: Calibration) -> None:
        calibrations.delete_calibration(calibration=instance, by=self.user)

    @no_body
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Hand it in for approval. Refused while it has `blocks`."""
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
        given = self.valid(ReasonSerializer)
        return self.respond(approval.send_back_calibration(calibration=self.get_object(), **given, by=self.user))

    @extend_schema(request=shapes.ApprovalSerializer, examples=examples({"Approve": {"acknowledge_warnings": True}}))
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def approve(self, request: Request, pk: str) -> Response:
        """Freeze it and take the next certificate number. Then poll `certificate` until its `pdf` is there."""
        calibration = self.get_object()
        approval.approve_calibration(calibration=calibration, **self.valid(shapes.ApprovalSerializer), by=self.user)
        return self.respond(calibration)

    @extend_schema(responses=PDF)
    @action(detail=True)
    def preview(self, request: Request, pk: str) -> Any:
        """The certificate as it would be, marked as a draft."""
        return download(preview_pdf(self.get_object()), f"draft-{pk}.pdf", "application/pdf")

    @extend_schema(request=shapes.UploadSerializer)
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def attachments(self, request: Request, pk: str) -> Response:
        """Attach a file to an open calibration."""
        calibration = self.get_object()
        calibrations.attach(calibration=calibration, upload=self.valid(shapes.UploadSerializer)["file"], by=self.user)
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


def _fill(sections: list[Section], readings: Any = None, points: Any = None, standards: Any = None) -> None:
    if readings is not None:
        if sum(len(section.points) for section in sections) != 1:
            raise ValidationError({"readings": "This is for a job with one point. Give each point's under `points`."})
        points = [{"readings": readings}]
    if points:
        fill_points(sections, points)
    unplaced = chosen = standard_ids(standards or {})
    for layout in layouts(sections) if chosen else ():
        names = {each.name for each in standard_inputs(layout.revision.document)}
        layout.section.standards |= {name: key for name, key in chosen.items() if name in names}
        unplaced = {name: key for name, key in unplaced.items() if name not in names}
    if unplaced:
        raise ValidationError({"standards": f"No budget of this job takes a standard for {', '.join(unplaced)}."})
