"""The API for procedures and decision rules."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.api.calibrations import examples
from certificates.api.sections import StoredReference, sections_field
from certificates.api.sheets import PlanViewSet
from certificates.filters import DecisionRuleFilter, ProcedureFilter
from certificates.models import DecisionRule, Plan, Procedure
from certificates.services import defaults
from certificates.services.plans import save_plan
from labcal.equipment.models import Customer, InstrumentType
from labcal.lab.api.base import DestroyMixin, ViewSet
from labcal.lab.api.serializers import RECORD_FIELDS, ModelSerializer, RecordReferenceField, Serializer
from labcal.lab.core.access import Right

PROCEDURE_EXAMPLE = {
    "name": "Callipers up to 150 mm",
    "temperature_lower": "19",
    "temperature_upper": "21",
    "sections": [
        {"budget": 3, "title": "Outside jaws", "tolerance": "±0.10", "points": [{"nominal": "50"}, {"nominal": "150"}]}
    ],
}


def _default_for(model: Any, help_text: str) -> serializers.ListField:
    return serializers.ListField(
        child=StoredReference(queryset=model.objects.all()), required=False, help_text=help_text
    )


class ProcedureSerializer(ModelSerializer):
    sections = sections_field()
    instrument_types = _default_for(InstrumentType, "The types whose new jobs start with this procedure.")

    class Meta:
        model = Procedure
        fields = (*RECORD_FIELDS, "name", "is_active", "instrument_types", *Plan.COPIED, "sections")


@extend_schema_view(create=extend_schema(examples=examples({"A procedure": PROCEDURE_EXAMPLE})))
class ProcedureViewSet(DestroyMixin, PlanViewSet):
    """Approved budgets with test points and tolerances. A calibration copies its procedure when it starts."""

    queryset = Procedure.objects.prefetch_related("usual_for")
    serializer_class = ProcedureSerializer
    filterset_class = ProcedureFilter

    def perform_update(self, serializer: Any) -> None:
        serializer.validated_data["new_sections"] = serializer.validated_data.pop("sections", None)
        super().perform_update(serializer)

    def save(self, record: Procedure, **others: Any) -> Procedure:
        save_plan(plan=record, sections=others["new_sections"], by=self.user)
        if (types := others.get("instrument_types")) is not None:
            record.usual_for.exclude(instrument_type__in=types).delete()
            for instrument_type in types:
                defaults.set_usual_procedure(instrument_type=instrument_type, procedure=record, by=self.user)
        return record


class DecisionRuleSerializer(ModelSerializer):
    customers = _default_for(Customer, "The customers whose new jobs start with this rule.")

    class Meta:
        model = DecisionRule
        fields = (*RECORD_FIELDS, *DecisionRule.SETTINGS, "customers")


class UsualRuleSerializer(Serializer):
    decision_rule = RecordReferenceField(
        source="rule",
        queryset=DecisionRule.objects.all(),
        allow_null=True,
        help_text="With null, no statement of conformity.",
    )


@extend_schema_view(
    create=extend_schema(examples=examples({"A rule": {"name": "w = 1.5 U", "rule": "guarded", "guard_band": "1.5"}}))
)
class DecisionRuleViewSet(ViewSet):
    """Named rules that turn a result, its U and a tolerance into a verdict."""

    queryset = DecisionRule.objects.prefetch_related("usual_for")
    serializer_class = DecisionRuleSerializer
    filterset_class = DecisionRuleFilter
    write_right = Right.APPROVE

    def save(self, record: DecisionRule, **others: Any) -> DecisionRule:
        return defaults.save_rule(record=record, customers=others.get("customers"), by=self.user)

    @extend_schema(
        parameters=[OpenApiParameter("customer", int, OpenApiParameter.PATH)],
        request=UsualRuleSerializer,
        responses=UsualRuleSerializer,
    )
    @action(detail=False, methods=["get", "put"], url_path="for-customer/(?P<customer>[0-9]+)", write_right=Right.ENTER)
    def for_customer(self, request: Request, customer: str) -> Response:
        """Get or set the rule that a customer's new calibrations start with. A technician may set it."""
        record = get_object_or_404(Customer, pk=customer)
        if request.method == "PUT":
            defaults.set_usual_rule(customer=record, **self.validated_body(UsualRuleSerializer), by=self.user)
        return Response(UsualRuleSerializer({"rule": defaults.usual_rule(record)}).data)
