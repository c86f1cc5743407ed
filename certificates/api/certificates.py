"""The API for issued certificates and their files."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from certificates.api.calibration_serializers import CalibrationSummarySerializer, recalls_field
from certificates.api.calibrations import PDF, examples
from certificates.api.results import BudgetsQuery, PointResultSerializer, results_of
from certificates.downloads import download_file
from certificates.evaluation import evaluation_as_issued
from certificates.filters import CertificateFilter
from certificates.models import Certificate
from certificates.models.certificates import VERDICTS
from certificates.services import issuing
from labcal.lab.api.base import ReadOnlyViewSet, no_body
from labcal.lab.api.serializers import RECORD_FIELDS, ModelSerializer, ReasonSerializer, Serializer
from labcal.lab.core.access import Right
from labcal.lab.jobs import retry_job

_LINK = serializers.URLField(allow_null=True)


class CertificateSummarySerializer(ModelSerializer):
    pdf = serializers.SerializerMethodField(help_text="The sealed PDF. Null until it is rendered.")
    dcc = serializers.SerializerMethodField(help_text="The Digital Calibration Certificate. Null until it is rendered.")
    verdict = serializers.SerializerMethodField(
        help_text="The worst verdict, by the as-left results if there are any. Null if it states none."
    )
    public_url = serializers.SerializerMethodField(help_text="The page that its QR code leads to.")

    class Meta:
        model = Certificate
        fields: tuple[str, ...] = (
            *(*RECORD_FIELDS, "number", "status", "pdf", "dcc", "public_url", "calibration", "instrument", "verdict"),
            *("calibrated_on", "issued_on", "approved_by", "snapshot_sha256"),
            *("replaces", "superseded_on", "withdrawn_on", "withdrawal_reason"),
        )
        read_only_fields = fields

    def _link(self, certificate: Certificate, name: str) -> str | None:
        link = reverse(f"api:certificate-{name}", [certificate.pk], request=self.context["request"])
        return link if certificate.pdf_id else None

    @extend_schema_field(_LINK)
    def get_pdf(self, certificate: Certificate) -> str | None:
        return self._link(certificate, "pdf")

    @extend_schema_field(_LINK)
    def get_dcc(self, certificate: Certificate) -> str | None:
        return self._link(certificate, "dcc")

    @extend_schema_field(serializers.ChoiceField(list(VERDICTS.items()), allow_null=True))
    def get_verdict(self, certificate: Certificate) -> str | None:
        return certificate.verdict or None

    def get_public_url(self, certificate: Certificate) -> str:
        return issuing.public_url(certificate.token)


class CertificateSerializer(CertificateSummarySerializer):
    pdf_sha256 = serializers.CharField(source="pdf.sha256", read_only=True, allow_null=True)
    replaced_by = serializers.IntegerField(source="replaced_by.pk", read_only=True, allow_null=True)
    render_error = serializers.SerializerMethodField(help_text="Why rendering has failed, if it has. See `retry`.")
    results = serializers.SerializerMethodField()

    class Meta(CertificateSummarySerializer.Meta):
        fields = (*CertificateSummarySerializer.Meta.fields, "pdf_sha256", "replaced_by", "render_error", "results")

    def get_render_error(self, certificate: Certificate) -> str:
        job = certificate.render_job
        return job.error if job and not job.is_open else ""

    @extend_schema_field(PointResultSerializer(many=True))
    def get_results(self, certificate: Certificate) -> list[dict[str, Any]]:
        return results_of(evaluation_as_issued(certificate), self.context["view"].validated_query)


class AmendmentSerializer(Serializer):
    changes = serializers.CharField(help_text="What the new certificate changes. It is printed there.")
    reason = serializers.CharField()
    recalls = recalls_field(
        "The recalls whose corrected values the amendment uses. By default the newest recall of each standard used."
    )


@extend_schema_view(list=extend_schema(responses=CertificateSummarySerializer))
class CertificateViewSet(ReadOnlyViewSet):
    """Approval issues a certificate.

    Its `status` goes from `rendering` to `issued`, and perhaps later to `superseded` or `withdrawn`.
    """

    queryset = Certificate.objects.defer(*Certificate.BULKY)
    serializer_class = CertificateSerializer
    filterset_class = CertificateFilter

    def get_serializer_class(self) -> Any:
        return CertificateSummarySerializer if self.action == "list" else self.serializer_class

    def get_query_class(self) -> Any:
        return BudgetsQuery if self.action in ("retrieve", "retry", "withdraw") else super().get_query_class()

    @extend_schema(responses=PDF)
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> Any:
        """The sealed PDF/A-3, byte for byte as it was issued. 404 until it is rendered."""
        return download_file(self.get_object(), "pdf")

    @extend_schema(responses={(200, "application/xml"): bytes})
    @action(detail=True)
    def dcc(self, request: Request, pk: str) -> Any:
        """The Digital Calibration Certificate, which the PDF also has embedded. 404 until it is rendered."""
        return download_file(self.get_object(), "dcc")

    @extend_schema(responses=PDF)
    @action(detail=True)
    def label(self, request: Request, pk: str) -> Any:
        """A label for the instrument. 404 unless the certificate is valid."""
        return download_file(self.get_object(), "label")

    @extend_schema(responses={(200, "application/json"): dict})
    @action(detail=True)
    def snapshot(self, request: Request, pk: str) -> Any:
        """Download all the data that was frozen at approval. The SHA-256 of these bytes is `snapshot_sha256`."""
        return download_file(self.get_object(), "snapshot")

    @no_body
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Render again, after a failure."""
        certificate = self.get_object()
        if job := certificate.render_job:
            retry_job(job=job, by=self.user)
        return self.respond(certificate)

    @extend_schema(request=ReasonSerializer, examples=examples({"Withdraw": {"reason": "The standard was damaged."}}))
    @action(detail=True, methods=["post"], write_right=Right.APPROVE)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Declare it no longer valid. The record and its files are kept."""
        body = self.validated_body(ReasonSerializer)
        return self.respond(issuing.withdraw_certificate(certificate=self.get_object(), **body, by=self.user))

    @extend_schema(
        request=AmendmentSerializer,
        responses={201: CalibrationSummarySerializer},
        examples=examples({"Amend": {"changes": "The serial number.", "reason": "It was mistyped."}}),
    )
    @action(detail=True, methods=["post"])
    def amend(self, request: Request, pk: str) -> Response:
        """Make a draft copy of its calibration. Approving that issues a certificate that supersedes this one."""
        draft = issuing.amend_certificate(
            certificate=self.get_object(), **self.validated_body(AmendmentSerializer), by=self.user
        )
        return Response(CalibrationSummarySerializer(draft, context=self.get_serializer_context()).data, 201)
