"""The lab's own API: its profile, users, tokens, audit trail, jobs, webhooks and software validations."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.lab.api.base import ReadOnlyViewSet, UpdateViewSet, ViewSet, no_body
from labcal.lab.api.queries import PageQuery
from labcal.lab.api.serializers import RECORD_FIELDS, ModelSerializer, Serializer
from labcal.lab.core.access import Right, Role, has_right
from labcal.lab.filtersets import AuditFilter, JobFilter, UserFilter
from labcal.lab.jobs import retry_job
from labcal.lab.models import AuditEntry, Delivery, Job, Lab, Token, User, Validation, Webhook
from labcal.lab.services.audit import readable_entries
from labcal.lab.services.profile import save_lab
from labcal.lab.services.tokens import revoke_token
from labcal.lab.services.users import save_user
from labcal.lab.services.validation import run_validation
from labcal.lab.services.webhooks import save_webhook
from labcal.lab.views.validation import download_report


class LabSerializer(ModelSerializer):
    class Meta:
        model = Lab
        fields = (
            *RECORD_FIELDS,
            *("name", "address", "country", "email", "phone", "accreditation_body", "accreditation_number"),
            *("certificate_prefix", "time_zone", "one_person", "is_demo"),
        )


class PicturesSerializer(Serializer):
    logo = serializers.FileField(required=False)
    accreditation_mark = serializers.FileField(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs:
            raise serializers.ValidationError("Send a logo, an accreditation_mark, or both.")
        return attrs


class LabViewSet(UpdateViewSet):
    """The lab profile. The list always has exactly one."""

    queryset = Lab.objects.all()
    serializer_class = LabSerializer
    write_right = Right.ADMINISTER

    def save(self, record: Lab, **others: Any) -> Lab:
        return save_lab(record=record, by=self.user)

    @extend_schema(request=PicturesSerializer)
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def pictures(self, request: Request, pk: str) -> Response:
        """Upload the logo, the accreditation mark, or both."""
        return self.respond(
            save_lab(record=self.get_object(), pictures=self.validated_body(PicturesSerializer), by=self.user)
        )


class UserSerializer(ModelSerializer):
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices))
    password = serializers.CharField(source="new_password", write_only=True, required=False, trim_whitespace=False)

    class Meta:
        model = User
        fields = (*RECORD_FIELDS, "username", "name", "email", "roles", "is_active", "password")


class UserViewSet(ViewSet):
    """Users and their roles. A user is deactivated, never deleted."""

    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_class = UserFilter
    read_right, write_right = Right.INSPECT, Right.ADMINISTER

    def save(self, record: User, **others: Any) -> User:
        return save_user(record=record, password=others.get("new_password", ""), by=self.user)


class TokenSerializer(ModelSerializer):
    status = serializers.ChoiceField(["valid", "expired", "revoked"], read_only=True)

    class Meta:
        model = Token
        fields = (
            "id",
            "url",
            "user",
            "name",
            "prefix",
            "read_only",
            "status",
            "created_at",
            "expires_at",
            "revoked_at",
        )
        read_only_fields = ("user",)


class TokenViewSet(ReadOnlyViewSet):
    """Your own API tokens; an administrator sees everybody's. A token cannot make another, which could outlive it."""

    queryset = Token.objects.all()
    serializer_class = TokenSerializer
    filterset_class = None
    write_right = Right.READ

    def get_queryset(self) -> Any:
        tokens = super().get_queryset()
        return tokens if has_right(self.user, Right.ADMINISTER) else tokens.filter(user_id=self.user.pk)

    @no_body
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        """Revoke the token. It stops working at once."""
        token = self.get_object()
        revoke_token(token=token, by=self.user)
        return self.respond(token)


class AuditSerializer(ModelSerializer):
    changes = serializers.DictField(read_only=True, help_text="For each field that changed, its `old` and `new` value.")

    class Meta:
        model = AuditEntry
        fields = (
            *("id", "url", "at", "username", "via", "action", "record_type", "record_id", "record_label"),
            *("owner_type", "owner_id", "changes", "note", "previous_hash", "hash"),
        )


class AuditViewSet(ReadOnlyViewSet):
    """The audit trail: every change, with who made it and the old and new values."""

    queryset = AuditEntry.objects.all()
    serializer_class = AuditSerializer
    filterset_class = AuditFilter

    def get_queryset(self) -> Any:
        return readable_entries(self.user)


class JobSerializer(ModelSerializer):
    class Meta:
        model = Job
        fields = (
            "id",
            "url",
            "title",
            "status",
            "progress",
            "attempts",
            "error",
            "result",
            "created_at",
            "finished_at",
        )


class JobViewSet(ReadOnlyViewSet):
    """Background jobs: certificates being rendered, simulations, webhook deliveries and daily checks."""

    queryset = Job.objects.defer("arguments")
    serializer_class = JobSerializer
    filterset_class = JobFilter
    write_right = Right.RETRY

    @no_body
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Run a failed job again."""
        return self.respond(retry_job(job=self.get_object(), by=self.user))


class WebhookSerializer(ModelSerializer):
    events = serializers.ListField(child=serializers.ChoiceField(Webhook.Event.choices))

    class Meta:
        model = Webhook
        fields = (*RECORD_FIELDS, "name", "target", "events", "is_active", "secret")


class DeliverySerializer(ModelSerializer):
    class Meta:
        model = Delivery
        fields = ("id", "event", "event_id", "attempt", "at", "succeeded", "outcome")


class WebhookViewSet(ViewSet):
    """Webhooks: addresses to which labcal posts events."""

    queryset = Webhook.objects.all()
    serializer_class = WebhookSerializer
    read_right = write_right = Right.ADMINISTER

    def save(self, record: Webhook, **others: Any) -> Webhook:
        return save_webhook(record=record, by=self.user)

    @extend_schema(responses=DeliverySerializer(many=True), filters=False)
    @action(detail=True, query=PageQuery)
    def deliveries(self, request: Request, pk: str) -> Response:
        """The delivery log: one entry for each attempt."""
        return self.respond_with_list(self.get_object().deliveries.all(), DeliverySerializer)


class ValidationSerializer(ModelSerializer):
    status = serializers.ChoiceField(["pass", "fail"], read_only=True)
    report = serializers.DictField(read_only=True)

    class Meta:
        model = Validation
        fields = (*RECORD_FIELDS, "run_by", "status", "report")


class ValidationViewSet(ReadOnlyViewSet):
    """Runs of the published worked examples on this installation."""

    queryset = Validation.objects.all()
    serializer_class = ValidationSerializer
    write_right = Right.APPROVE

    @no_body
    def create(self, request: Request) -> Response:
        """Run the examples now, and keep the report."""
        return self.respond(run_validation(by=self.user), 201)

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> Any:
        """Download the report as a PDF."""
        return download_report(self.get_object())
