"""The forms of the workflow's steps, of a comparison, and of the scope's date."""

from typing import Any

from django import forms

from budgets.cmc.models import Comparison
from labcal.equipment.parameters import name_key
from labcal.lab.fields import NumberFormField
from labcal.lab.ui.forms import Form, RecordForm, SignatureForm
from labcal.quantities import units


def _text_area(label: str, *, required: bool = True) -> forms.CharField:
    return forms.CharField(label=label, widget=forms.Textarea, max_length=4000, required=required)


class CommentForm(Form):
    text = _text_area("Comment")


class SendBackForm(Form):
    reason = _text_area("Reason")


class ApprovalForm(SignatureForm):
    effective_from = forms.DateField(label="In force from", help_text="Calibrations from this date on use it.")
    next_review_on = forms.DateField(label="Next review")
    comment = _text_area("Comment", required=False)

    field_order = ["effective_from", "next_review_on", "comment", "password"]


class WithdrawalForm(SignatureForm):
    ends_on = forms.DateField(label="Withdrawn from", help_text="The first day on which it is outside the scope.")
    reason = _text_area("Reason")

    field_order = ["ends_on", "reason", "password"]


class ReviewForm(Form):
    comment = _text_area("What the review found")
    next_review_on = forms.DateField(label="Next review")


class ScopeForm(Form):
    on = forms.DateField(label="As of")


class ComparisonForm(RecordForm):
    """An interlaboratory comparison, with one more field for each parameter of the CMC."""

    report_file = forms.FileField(label="Report", required=False)

    class Meta:
        model = Comparison
        fields = (
            *("name", "organiser", "measured_on", "nominal", "value", "expanded"),
            *("reference_value", "reference_expanded", "unit", "remarks"),
        )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        record = self.instance
        unit = record.nominal_unit if record.pk else record.cmc.unit
        self.fields["nominal"].help_text = f"Where in the range it lies, {units.parse(unit).in_words}."
        cmc_parameters = {
            name_key(name): {"name": name, "value": "", "unit": span.unit}
            for name, span in record.cmc.cells[0].parameters.items()
        }
        stored_parameters = {name_key(parameter["name"]): parameter for parameter in record.parameters}
        self.parameters = list((cmc_parameters | stored_parameters).values())
        parameter_fields = {
            f"parameter_{position}": NumberFormField(
                label=f"{parameter['name']} / {units.display(parameter['unit']) or 1}",
                initial=parameter["value"],
                required=False,
            )
            for position, parameter in enumerate(self.parameters)
        }
        self.fields |= parameter_fields
        self.order_fields(["name", "organiser", "measured_on", "nominal", *parameter_fields])

    def clean(self) -> dict[str, Any]:
        self.instance.parameters = [
            parameter | {"value": value}
            for position, parameter in enumerate(self.parameters)
            if (value := self.cleaned_data.get(f"parameter_{position}"))
        ]
        return self.cleaned_data
