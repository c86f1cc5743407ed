"""The forms of a budget's details, an import, a sweep and a fit. The editor has no Django form."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from budgets.documents import Fields
from budgets.models import Budget
from budgets.services.sweep import MAX_STEPS, NOMINAL
from labcal.gum import limits
from labcal.lab.fields import NumberFormField, read_typed_number
from labcal.lab.models import Lab
from labcal.lab.ui.forms import Form, RecordForm
from labcal.quantities import units


class BudgetForm(RecordForm):
    class Meta:
        model = Budget
        fields = ("title", "measurand", "method", "external_id", "description")


class ImportForm(Form):
    file = forms.FileField(help_text="A budget document in YAML or JSON, such as one exported from labcal.")


class DateAndPointForm(Form):
    """The date and the point that a page shows."""

    on = forms.DateField(required=False)
    point = forms.IntegerField(required=False, min_value=1)

    def date_and_point(self) -> tuple[date, int]:
        """Return the date and the point's index from 0. A value that cannot be read gives today or the first point."""
        self.is_valid()
        return self.cleaned_data.get("on") or Lab.today(), (self.cleaned_data.get("point") or 1) - 1


class SweepForm(Form):
    input = forms.ChoiceField(label="Sweep")
    start = NumberFormField(label="From", help_text="In the unit of what is swept.")
    stop = NumberFormField(label="To")
    steps = forms.IntegerField(initial=21, min_value=2, max_value=MAX_STEPS)
    logarithmic = forms.BooleanField(label="In logarithmic steps", required=False)

    def __init__(self, *args: Any, quantities: dict[str, Fields], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["input"].widget.choices = self.fields["input"].choices = [  # type: ignore[attr-defined]
            (name, _label(fields)) for name, fields in quantities.items()
        ]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        return data | {end: Decimal(data[end]) for end in ("start", "stop") if end in data}


def _label(fields: Fields) -> str:
    name = "The test point’s nominal" if fields["name"] == NOMINAL else fields["name"]
    return name + (f", in {units.display(fields['unit'])}" if fields.get("unit") else "")


class FitForm(Form):
    pairs = forms.CharField(
        label="Points",
        widget=forms.Textarea({"rows": 12, "spellcheck": "false"}),
        help_text="One a line: x, then a space or a tab, then y. Two columns pasted from a spreadsheet will do.",
    )
    degree = forms.IntegerField(initial=1, min_value=0, max_value=limits.FIT_DEGREE)
    predict = forms.CharField(label="Predict y at", required=False, help_text="Values of x, with spaces between.")

    def clean_pairs(self) -> list[list[str]]:
        pairs = []
        for number, line in enumerate(self.cleaned_data["pairs"].splitlines(), 1):
            separator = r"[\t;]" if re.search(r"[\t;]", line) else r",? +"
            cells = [cell for cell in re.split(separator, line) if cell.strip()]
            if not cells:
                continue
            if len(cells) != 2:
                raise forms.ValidationError(f"Line {number} does not hold two numbers, x and y.")
            try:
                pairs.append([read_typed_number(cell) for cell in cells])
            except forms.ValidationError as error:
                raise forms.ValidationError(f"Line {number}: {error.messages[0]}") from None
        return pairs

    def clean_predict(self) -> list[str]:
        return [read_typed_number(cell) for cell in re.split(r",?[\s;]+", self.cleaned_data["predict"]) if cell]

    def document(self) -> dict[str, Any]:
        """Return the fit's document for the calculation service."""
        data = self.cleaned_data
        return {
            "x": [x for x, _ in data["pairs"]],
            "y": [y for _, y in data["pairs"]],
            "degree": data["degree"],
            "predict": data["predict"],
        }
