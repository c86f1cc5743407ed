"""The API serializers of a CMC's review and of the look-up. Every x and U is in the unit of the CMC's range."""

from typing import Any

from rest_framework import serializers

from budgets.cmc.api.serializers import (
    CmcSizeSerializer,
    ComparisonSerializer,
    StatedParameters,
    optional_text,
)
from budgets.cmc.issued import latest_issued
from budgets.cmc.lookup import CmcMatch
from budgets.cmc.models import Cmc, SupportCheck
from budgets.cmc.review.proposals import KINDS, proposals_for
from budgets.cmc.services.comparisons import comparisons_of
from budgets.cmc.services.support import check_support
from labcal.equipment.models import InstrumentType
from labcal.lab.api.queries import PageQuery
from labcal.lab.api.serializers import (
    CalculatedNumberField,
    MessageSerializer,
    NumberTextField,
    RecordReferenceField,
    Serializer,
)
from labcal.lab.fields import validate_unit
from labcal.messages import Message
from labcal.quantities.formatting import decimal_text


class CmcReviewPointSerializer(serializers.Serializer):
    x = CalculatedNumberField()
    parameters = StatedParameters(source="stated_parameters")
    claimed = CalculatedNumberField()
    computed = CalculatedNumberField(help_text="The supporting budget's U today.")
    supported = serializers.BooleanField(source="is_supported")


class CmcProposalSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(KINDS.items()))
    statement = serializers.CharField(source="cmc.claim_text")
    margin = serializers.FloatField(help_text="How far it lies above the budget on average: 0.1 is 10 %.")
    changes = CmcSizeSerializer(source="cmc", help_text="Send these to `revise`, or PATCH them into a draft.")


class CmcIssuedSerializer(serializers.Serializer):
    x = CalculatedNumberField()
    expanded = CalculatedNumberField()
    parameters = StatedParameters(source="record.parameters")
    raised_to_cmc = serializers.BooleanField(source="record.raised")
    certificate_number = serializers.CharField(source="record.certificate_number")
    calibrated_on = serializers.DateField(source="record.calibrated_on")


class CmcEvidenceSerializer(serializers.Serializer):
    comparison = ComparisonSerializer()
    en_with_claim = serializers.FloatField(allow_null=True, help_text="En with the claimed U in place of ours.")


class CmcReviewSerializer(serializers.Serializer):
    on = serializers.DateField()
    verdict = serializers.ChoiceField(SupportCheck.Verdict.choices)
    summary = serializers.CharField()
    notes = serializers.ListField(child=serializers.CharField())
    messages = MessageSerializer(many=True, read_only=True, help_text="`summary` if it is a warning, then `notes`.")
    unit = serializers.CharField(allow_blank=True, help_text="The unit of every x and U here.")
    budget_revision = serializers.IntegerField(allow_null=True, help_text="The id of the revision that was computed.")
    points = CmcReviewPointSerializer(many=True)
    proposals = CmcProposalSerializer(many=True)
    issued = CmcIssuedSerializer(many=True, help_text="The latest 500 on valid certificates.")
    comparisons = CmcEvidenceSerializer(many=True)


def review_data(cmc: Cmc) -> dict[str, Any]:
    """Return today's review of the CMC, as CmcReviewSerializer takes it."""
    review = check_support(cmc)
    return vars(review) | {
        "messages": review.messages,
        "unit": cmc.unit,
        "budget_revision": review.budget_revision.pk if review.budget_revision else None,
        "proposals": list(proposals_for(review)),
        "issued": latest_issued(cmc),
        "comparisons": [
            {"comparison": comparison, "en_with_claim": comparison.en_with_claim(cmc)}
            for comparison in comparisons_of(cmc)
        ],
    }


class ScopeDateSerializer(Serializer):
    on = serializers.DateField(required=False, help_text="Today if left out.")


class ScopePageSerializer(ScopeDateSerializer, PageQuery):
    pass


class CmcQuestionSerializer(ScopeDateSerializer):
    measurand = serializers.CharField(max_length=200)
    method = optional_text()
    instrument_type = RecordReferenceField(queryset=InstrumentType.objects.all(), required=False, allow_null=True)
    value = NumberTextField(max_length=60)
    unit = serializers.CharField(default="", allow_blank=True, max_length=40, validators=[validate_unit])
    parameters = StatedParameters(required=False)


class CmcAnswerSerializer(serializers.Serializer):
    cmc = serializers.IntegerField(allow_null=True, help_text="The revision's id; null outside the scope.")
    expanded = serializers.CharField(allow_null=True, help_text="The CMC at the point, in `unit`.")
    unit = serializers.CharField(allow_null=True, allow_blank=True)
    reason = serializers.CharField(allow_blank=True, help_text="Why the point is outside the scope.")
    messages = MessageSerializer(many=True, read_only=True, help_text="`reason`, with its code.")


def answer_data(match: CmcMatch | Message) -> dict[str, Any]:
    """Return the response body for the result of `Scope.look_up`."""
    if isinstance(match, Message):
        return {"cmc": None, "expanded": None, "unit": None, "reason": match.text, "messages": [match.as_dict()]}
    return {
        "cmc": match.revision.pk,
        "expanded": decimal_text(match.expanded.normalize()),
        "unit": match.revision.unit,
        "reason": "",
        "messages": [],
    }
