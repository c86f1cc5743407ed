"""The forms that start, edit, approve and amend a calibration, and those that edit a procedure."""

from typing import Any

from django import forms
from django.db.models import Q

from budgets.models import Budget, Revision
from certificates.corrections.apply import recalls_for, recalls_of, usual_recalls
from certificates.evaluation import Evaluation
from certificates.evaluation.layout import load_layouts
from certificates.models import CONDITIONS, Calibration, Certificate, DecisionRule, Plan, Procedure, Recall
from labcal.lab.ui.forms import Form, RecordForm, SignatureForm


def approved_budgets() -> Any:
    return Budget.objects.filter(revisions__status=Revision.Status.APPROVED)


class RuleChoosingForm(RecordForm):
    """A form that offers the active decision rules, and the one that the record already has."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["decision_rule"]
        field.empty_label = "No statement of conformity"
        field.queryset = DecisionRule.objects.filter(Q(is_active=True) | Q(pk=self.instance.decision_rule_id))


class StartForm(RuleChoosingForm):
    procedure = forms.ModelChoiceField(
        Procedure.objects.filter(is_active=True).defer("sections"),
        required=False,
        help_text="It brings its test points and tolerances.",
    )
    budget = forms.ModelChoiceField(
        approved_budgets(), required=False, help_text="In place of a procedure: one point, and you can add more."
    )

    class Meta:
        model = Calibration
        fields = ("instrument", "calibrated_on", "procedure", "budget", "decision_rule", "order_number")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.has_procedures = Procedure.objects.filter(is_active=True).exists()
        if self.has_procedures:
            return
        self.budgets = list(approved_budgets().values_list("pk", flat=True)[:2])
        self.fields["procedure"].widget = forms.HiddenInput()
        budget: Any = self.fields["budget"]
        budget.required, budget.empty_label = True, "Choose…"
        budget.help_text = "The job starts with one point, and you can add more."
        if len(self.budgets) == 1:
            budget.initial = self.budgets[0]

    def clean(self) -> Any:
        # The procedure may have been filled in for the user, but a budget is always their own choice.
        if self.cleaned_data.get("budget"):
            self.cleaned_data["procedure"] = None
        return super().clean()


class RecallsField(forms.TypedMultipleChoiceField):
    """Checkboxes for the recalls whose corrected values a calibration uses."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, recalls: list[Recall]) -> None:
        super().__init__(
            choices=[(recall.pk, f"{recall}, {recall.since} to {recall.until}") for recall in recalls],
            coerce=int,
            required=False,
            label="Take the corrected values of",
            help_text="They take the place of the standard's certified values, and the certificate says so.",
        )


class DetailsForm(RuleChoosingForm):
    headings = {
        "The amendment": ("amendment_changes", "amendment_reason"),
        "Recalled standards": ("recalls",),
        "The job": ("decision_rule", "order_number", "place", "received_on", "calibrated_on", "calibrated_until"),
        "Ambient conditions": (*CONDITIONS, *(f"{name}_to" for name in CONDITIONS)),
        "Printed on the certificate": (*Calibration.TEXTS, "method", "method_description", *Plan.OPTIONS),
    }

    class Meta:
        model = Calibration
        fields = ("amendment_changes", "amendment_reason", *Calibration.DETAILS)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.headings["The amendment"]:
            self.fields[name].required = True
            if not self.instance.amends_id:
                del self.fields[name]
        standards = [standard for layout in load_layouts(self.instance.get_sections()) for standard in layout.standards]
        del self.fields["recalls"]
        if recalls := recalls_for(self.instance, standards):
            self.fields["recalls"] = RecallsField(recalls)


class ApprovalForm(SignatureForm):
    """The approver's signature. `seen` is the fingerprint of the results that were on the page."""

    seen = forms.CharField()
    acknowledge_warnings = forms.BooleanField(label="I have read the warnings, and accept the results with them")
    justification = forms.CharField(widget=forms.Textarea, help_text="It is kept with the calibration.")

    def __init__(self, *args: Any, evaluation: Evaluation, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not evaluation.warnings:
            del self.fields["acknowledge_warnings"]
        if not evaluation.to_justify:
            del self.fields["justification"]
        self.order_fields(["acknowledge_warnings", "justification", "password"])


class FileForm(Form):
    file = forms.FileField()


class AmendmentForm(Form):
    changes = forms.CharField(label="What changes", widget=forms.Textarea, help_text="Printed on the new certificate.")
    reason = forms.CharField(label="Why", widget=forms.Textarea, help_text="Printed on the new certificate.")

    def __init__(self, *args: Any, certificate: Certificate, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if recalls := recalls_of(certificate):
            self.fields["recalls"] = RecallsField(recalls)
            self.initial["recalls"] = usual_recalls(recalls)


class ProcedureForm(RecordForm):
    class Meta:
        model = Procedure
        fields = ("name", *Plan.COPIED, "is_active")


class NewProcedureForm(ProcedureForm):
    budget = forms.ModelChoiceField(approved_budgets(), help_text="For its first section. More can be added.")

    field_order = ["name", "budget"]
