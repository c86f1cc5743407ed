"""The API views for provings and run limits."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.api.calibration_serializers import ApprovalSerializer
from certificates.api.calibrations import examples
from certificates.api.results import message_fields
from certificates.proving.api import serializers
from certificates.proving.filters import ProvingFilter
from certificates.proving.models import Proving, RunLimit
from certificates.proving.planning import plan
from certificates.proving.services import provings, runs
from certificates.proving.services.limits import save_limit, usual_limit
from certificates.proving.status import ProvingStatus
from certificates.proving.views.provings import LISTED, PROVINGS
from certificates.services import approval
from certificates.services.fingerprints import fingerprint
from labcal.lab.api.base import DestroyMixin, ViewSet, no_body
from labcal.lab.api.serializers import CalculatedNumberField, ReasonSerializer
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict

CREATE_EXAMPLES = {
    "A meter at one flow rate": {"meter": 8, "prover": 9, "product": "Diesel", "flow_rate": "120", "flow_unit": "m³/h"},
    "A further flow rate on the same certificate": {"together_with": 1, "flow_rate": "240"},
}
RUN_EXAMPLES = {
    "A K-factor": {"k_factor": "3500.1"},
    "Pulses": {"pulses": "35001", "volume": "10000.0", "volume_unit": "L"},
}
ONE_RUN = "runs/(?P<number>[0-9]+)"


def _with_reason(reason: str) -> Any:
    return extend_schema(request=ReasonSerializer, examples=examples({"A reason": {"reason": reason}}))


def _calculated_fields(proving_status: ProvingStatus) -> dict[str, Any]:
    """Return the calculated fields of a proving, which are added after the write lock is released."""
    series, control, evaluation = proving_status.series, proving_status.control, proving_status.evaluation
    row = proving_status.result
    is_final = proving_status.is_approved or proving_status.proving.set_aside_because
    return {
        "n": series.n,
        "mean": None if series.mean is None else CalculatedNumberField().to_representation(series.mean),
        **{name: series.result.get(name) for name in ("range_percent", "limit_percent", "U_percent")},
        "repeatable": series.repeatable,
        "runs_needed": series.runs_needed,
        "history": serializers.ProvingHistorySerializer(control.result | {"factors": control.history}).data,
        "result": serializers.ProvingResultSerializer(row.reported).data if row else None,
        **message_fields([] if is_final else evaluation.messages),
        "fingerprint": fingerprint(evaluation) if evaluation.is_complete and not is_final else None,
    }


@extend_schema_view(
    list=extend_schema(responses=serializers.ProvingSummarySerializer),
    create=extend_schema(examples=examples(CREATE_EXAMPLES)),
)
class ProvingViewSet(DestroyMixin, ViewSet):
    """Create one, post its `runs` until it is `repeatable`, `submit` it, and have a manager `approve` it."""

    queryset = PROVINGS
    serializer_class = serializers.ProvingSerializer
    filterset_class = ProvingFilter

    def get_queryset(self) -> Any:
        return LISTED.all() if self.action == "list" else super().get_queryset()

    def get_serializer_class(self) -> Any:
        return serializers.ProvingSummarySerializer if self.action == "list" else self.serializer_class

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.action in ("submit", "approve") and (proving := PROVINGS.filter(pk=kwargs["pk"]).first()):
            approval.calculate_ahead(proving.calibration)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        data = getattr(response, "data", None)
        if isinstance(data, dict) and "runs" in data and (proving := PROVINGS.filter(pk=data["id"]).first()):
            response.data = data | _calculated_fields(ProvingStatus.of(proving))
        return super().finalize_response(request, response, *args, **kwargs)

    def perform_create(self, serializer: Any) -> None:
        sent = serializer.validated_data
        if "together_with" in sent:
            for name in provings.SHARED_FIELDS:
                sent.setdefault(name, getattr(sent["together_with"], name))
        sent.setdefault("limit", usual_limit())
        super().perform_create(serializer)

    def save(self, record: Proving, **others: Any) -> Proving:
        if record.pk:
            return provings.save_proving(proving=record, **others, by=self.user)
        return provings.start_proving(proving=record, **others, by=self.user)

    def perform_destroy(self, instance: Proving) -> None:
        provings.delete_proving(proving=instance, by=self.user)

    @extend_schema(
        request=serializers.RunSerializer,
        responses={201: serializers.ProvingSerializer},
        examples=examples(RUN_EXAMPLES),
    )
    @action(detail=True, methods=["post"], url_path="runs")
    def add_run(self, request: Request, pk: str) -> Response:
        """Record one run. The answer is the proving, which says whether you may stop."""
        proving = self.get_object()
        runs.add_runs(proving=proving, runs=[self.validated_body(serializers.RunSerializer)], by=self.user)
        return self.respond(proving, 201)

    def _mark_run(self, mark: Any, number: str) -> Response:
        proving = self.get_object()
        mark(run=get_object_or_404(proving.runs, number=number), **self.validated_body(ReasonSerializer), by=self.user)
        return self.respond(proving)

    @_with_reason("Air in the line.")
    @action(detail=True, methods=["post"], url_path=f"{ONE_RUN}/leave-out")
    def leave_out(self, request: Request, pk: str, number: str) -> Response:
        """Leave a run out of the result. It stays on record, and is printed with the reason."""
        return self._mark_run(runs.leave_out, number)

    @_with_reason("The wrong run was left out.")
    @action(detail=True, methods=["post"], url_path=f"{ONE_RUN}/count-again")
    def count_again(self, request: Request, pk: str, number: str) -> Response:
        """Count a run that was left out."""
        return self._mark_run(runs.count_again, number)

    @_with_reason("The four-way valve leaked.")
    @action(detail=True, methods=["post"], url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        """Keep it on record, but off the certificate and out of the meter's history."""
        return self.respond(
            provings.set_aside(proving=self.get_object(), **self.validated_body(ReasonSerializer), by=self.user)
        )

    @no_body
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Submit it for approval, with the other flow rates of its certificate. Refused while it has `blocks`."""
        return self.respond(provings.submit_proving(proving=self.get_object(), by=self.user))

    def _step(self, step: Any, **arguments: Any) -> Response:
        """Call an approval service on the proving's calibration, and respond with the proving."""
        proving = self.get_object()
        if proving.set_aside_because:
            raise Conflict("This proving has been set aside, and is no part of its calibration's certificate.")
        step(calibration=proving.calibration, **arguments, by=self.user)
        return self.respond(proving)

    @no_body
    @action(detail=True, methods=["post"], url_path="take-back")
    def take_back(self, request: Request, pk: str) -> Response:
        """Make your own submitted proving a draft again."""
        return self._step(approval.take_back_calibration)

    @_with_reason("Repeat the lowest flow rate.")
    @action(detail=True, methods=["post"], url_path="send-back", write_right=Right.APPROVE)
    def send_back(self, request: Request, pk: str) -> Response:
        """Return it to the technician."""
        return self._step(approval.send_back_calibration, **self.validated_body(ReasonSerializer))

    @extend_schema(request=ApprovalSerializer, examples=examples({"Approve": {"justification": "New bearings."}}))
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def approve(self, request: Request, pk: str) -> Response:
        """Approve its calibration, with all its flow rates. Then poll `certificate` until its `pdf` is there."""
        return self._step(approval.approve_calibration, **self.validated_body(ApprovalSerializer))

    @extend_schema(responses=serializers.PlanningSerializer)
    @action(detail=False, query=serializers.PlanningQuerySerializer)
    def planning(self, request: Request) -> Response:
        """Get a table of U against the number of runs and their range."""
        planned = plan(float(self.validated_query["range_percent"]), self.validated_query["limit"])
        return Response(serializers.PlanningSerializer(planned).data)


@extend_schema_view(
    create=extend_schema(examples=examples({"Fixed": {"name": "Custody", "fewest_runs": 5, "range_percent": "0.05"}}))
)
class RunLimitViewSet(ViewSet):
    """What a regulator or a contract demands of a proving's runs. Its figures cannot change once it has been used."""

    queryset = RunLimit.objects.all()
    serializer_class = serializers.RunLimitSerializer
    write_right = Right.APPROVE

    def save(self, record: RunLimit, **others: Any) -> RunLimit:
        return save_limit(record=record, by=self.user)
