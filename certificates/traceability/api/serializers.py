"""The serializers for traceability chains, dependent certificates and recalls."""

from typing import Any

from rest_framework import serializers

from certificates.models import Certificate
from certificates.models.certificates import VERDICTS
from certificates.models.recalls import Recall, RecallOutcome
from certificates.traceability.dependants import Dependant
from certificates.traceability.sheets import DEPENDANT_SHEETS, OUTCOMES, RECALL_SHEETS
from labcal.equipment.api.serializers import parameters_field
from labcal.equipment.models import Standard, StandardCertificate
from labcal.lab.api.queries import PageQuery
from labcal.lab.api.serializers import (
    RECORD_FIELDS,
    ModelSerializer,
    RecordReferenceField,
    Serializer,
    TextOrNumberField,
    text_or_null,
)
from labcal.lab.ui.downloads import SHEET_FORMATS


def _text_field(help_text: str) -> TextOrNumberField:
    return TextOrNumberField(help_text=help_text, required=False, allow_blank=True, max_length=100)


def _outcome(**options: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField([(slug, outcome.label) for slug, outcome in OUTCOMES.items()], **options)


class SpanQuery(Serializer):
    since = serializers.DateField(required=False, help_text="The first day of the standard's use, if there is a limit.")
    until = serializers.DateField(required=False, help_text="The last such day.")


class DependantsQuery(SpanQuery, PageQuery):
    pass


class RecallSheetQuery(Serializer):
    export = serializers.ChoiceField(SHEET_FORMATS, help_text="The file's format.")
    sheet = serializers.ChoiceField(list(RECALL_SHEETS), default=next(iter(RECALL_SHEETS)), help_text="What a row is.")


class DependantsSheetQuery(SpanQuery, RecallSheetQuery):
    sheet = serializers.ChoiceField(
        list(DEPENDANT_SHEETS), default=next(iter(DEPENDANT_SHEETS)), help_text="What a row is."
    )


class RecallItemsQuery(PageQuery):
    outcome = _outcome(required=False)


class LinkSerializer(serializers.Serializer):
    level = serializers.IntegerField(help_text="1 for the standards that the certificate used itself.")
    certificate = serializers.IntegerField(source="certificate_id", help_text="The lab's certificate that used it.")
    standard = serializers.IntegerField(source="entry.standard_id")
    identifier = serializers.CharField(source="entry.standard.identifier")
    name = serializers.CharField(source="entry.standard.name")
    standard_certificate = serializers.IntegerField(source="entry.pk")
    number = serializers.CharField(source="entry.number")
    issuer = serializers.CharField(source="entry.issuer")
    calibrated_on = serializers.DateField(source="entry.calibrated_on")
    status = serializers.ChoiceField(
        StandardCertificate.Status.choices,
        source="entry.status",
        help_text="That of the standard's certificate, today.",
    )
    own_certificate = serializers.IntegerField(
        source="entry.own_certificate_id", allow_null=True, help_text="Null if it was issued outside."
    )


class ChainSerializer(serializers.Serializer):
    links = LinkSerializer(many=True, help_text="Depth first. Each of the lab's certificates is followed once.")


class DependantSerializer(serializers.Serializer):
    certificate = serializers.IntegerField(source="certificate.pk")
    number = serializers.CharField(source="certificate.number")
    status = serializers.ChoiceField(Certificate.Status.choices, source="certificate.status")
    calibrated_on = serializers.DateField(source="certificate.calibrated_on")
    instrument = serializers.IntegerField(source="certificate.instrument_id")
    customer = serializers.IntegerField(source="certificate.instrument.customer_id")
    customer_name = serializers.CharField(source="certificate.instrument.customer.name")
    direct = serializers.BooleanField(source="is_direct", help_text="It used the standard itself, within the span.")
    through = serializers.SerializerMethodField(help_text="The working standards that it used and that rest on it.")

    def get_through(self, dependant: Dependant) -> list[int]:
        return [standard.pk for standard in dependant.through]


class DependantPageSerializer(serializers.Serializer):
    results = DependantSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class WorkingStandardSerializer(Serializer):
    standard = RecordReferenceField(
        queryset=Standard.objects.all(), required=False, help_text="By default the one that the instrument is known as."
    )
    identifier = serializers.CharField(required=False, max_length=50, help_text="Or that of a new standard.")
    sections = serializers.ListField(
        child=serializers.IntegerField(min_value=0),
        required=False,
        help_text="Positions from 0. By default all as-left results in the standard's quantity.",
    )


class CorrectedPointSerializer(Serializer):
    nominal = _text_field("A standard with one point needs none.")
    range = _text_field("Or the name of one of its ranges, with a correction or error that may be a formula in x.")
    value = _text_field("The value that it really had.")
    correction = _text_field("Or value − nominal.")
    error = _text_field("Or nominal − value.")
    expanded = _text_field("The corrected value's U. With none, the U that was used is kept.")
    k = _text_field("By default 2.")
    dof = _text_field("By default infinite.")
    parameters = parameters_field("1 kHz")


class RecallSerializer(ModelSerializer):
    points = CorrectedPointSerializer(
        many=True, required=False, help_text="By default the values as found on the standard's latest certificate."
    )
    counts = serializers.SerializerMethodField(help_text="Certificates by outcome. Complete once it has run.")
    job = serializers.IntegerField(source="job.pk", read_only=True, allow_null=True, help_text="While it is running.")

    class Meta:
        model = Recall
        fields = (
            *(*RECORD_FIELDS, "standard", "since", "until", "reason", "points"),
            *("status", "job", "counts", "started_by", "conclusion"),
        )
        extra_kwargs = {"since": {"required": False}, "until": {"required": False}}

    def get_counts(self, recall: Recall) -> dict[str, int]:
        counts = recall.counts()
        return {outcome.slug: counts.get(outcome, 0) for outcome in RecallOutcome}


class RecallSummarySerializer(ModelSerializer):
    class Meta:
        model = Recall
        fields = (*RECORD_FIELDS, "standard", "since", "until", "reason", "status")


class RecomputedPointSerializer(serializers.Serializer):
    """The new values are null where the point was not recomputed."""

    point = serializers.IntegerField(help_text="Its number on the certificate, from 1.")
    section_title = serializers.CharField(source="section", allow_null=True, allow_blank=True)
    place = text_or_null("Its label, nominal and parameters, in words.")
    unit = text_or_null("The unit of y, U, the shift and the limits.")
    lower = text_or_null()
    upper = text_or_null()
    old_y = text_or_null()
    old_U = text_or_null()
    old_verdict = serializers.ChoiceField(list(VERDICTS.items()), allow_null=True)
    new_y = text_or_null()
    new_U = text_or_null()
    new_verdict = serializers.ChoiceField(list(VERDICTS.items()), allow_null=True)
    shift = text_or_null("new_y − old_y.")
    shift_over_U = text_or_null("The shift's size over old_U.")
    outcome = _outcome()
    note = text_or_null()


class RecallItemSerializer(serializers.Serializer):
    certificate = serializers.IntegerField(source="certificate_id")
    number = serializers.CharField(source="certificate.number")
    status = serializers.ChoiceField(
        Certificate.Status.choices, source="certificate.status", help_text="The certificate's, today."
    )
    customer = serializers.IntegerField(source="customer_id")
    through_in_words = serializers.CharField(
        source="through", allow_blank=True, help_text="The working standards that carried it."
    )
    outcome = _outcome(source="recall_outcome.slug")
    points = RecomputedPointSerializer(many=True)


class CustomerToTellSerializer(serializers.Serializer):
    customer = serializers.IntegerField()
    customer_name = serializers.CharField(source="customer__name")
    email = serializers.CharField(source="customer__email", allow_blank=True)
    certificate_count = serializers.IntegerField(source="certificates")
    verdict_changes = serializers.IntegerField(help_text="How many of those certificates have a verdict that changes.")


class ConclusionSerializer(Serializer):
    conclusion = serializers.CharField()
