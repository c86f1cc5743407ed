"""The form of a CMC's supporting budget and best existing device, with a row for each of the budget's own inputs."""

from typing import Any

from django import forms

from budgets.cmc.models import Cmc
from budgets.cmc.review.device import UncertaintyKind, changeable_inputs
from budgets.models import Budget
from budgets.resolver.splice import is_primary_key, output_names
from labcal.gum.formula.tokens import canonical_name
from labcal.lab.ui.forms import Form

COLUMNS = {"estimate": "Estimate", "way": "Uncertainty", "size": "Size"}
UNCERTAINTY_LABELS = {
    "standard": "u",
    "expanded": "U",
    "half_width": "±",
    "lower": "from",
    "upper": "to",
    "resolution": "resolution",
    "pooled_sd": "s",
}


def _describe_input(fields: dict[str, Any]) -> str:
    """Return a short text that says how the budget gives an input, such as `0.5, ± 0.1`."""
    parts = []
    if "readings" in fields:
        parts.append(f"{len(fields['readings'])} readings")
    if "value" in fields:
        parts.append(str(fields["value"]))
    if "from_point" in fields:
        parts.append(f"the point's {fields['from_point']}")
    parts += [f"{label} {fields[name]}" for name, label in UNCERTAINTY_LABELS.items() if name in fields]
    return ", ".join(parts)


class SupportForm(Form):
    """Choosing another budget loads the form again through htmx, with the rows of that budget."""

    budget = forms.ModelChoiceField(
        Budget.objects.all(), required=False, help_text="Its latest approved revision is computed."
    )

    def __init__(self, *args: Any, cmc: Cmc, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        request: Any = self.request
        key = (self.data if self.is_bound else request.GET).get("budget", cmc.budget_id)
        budget = Budget.objects.filter(pk=key).first() if is_primary_key(key) else None
        self.initial = {**self.initial, "budget": budget, "budget_output": cmc.budget_output}
        self.fields["budget"].widget.attrs |= {
            "hx-get": request.path,
            "hx-target": "#device",
            "hx-select": "#device",
            "hx-swap": "outerHTML",
        }
        revision = budget.approved if budget else None
        self.inputs = changeable_inputs(revision.document) if revision else []
        outputs = output_names(revision.document) if revision else []
        self.fields["budget_output"] = forms.ChoiceField(
            label="Output", required=False, choices=[("", "The first"), *((name, name) for name in outputs)]
        )
        stored = {canonical_name(change["input"]): change for change in cmc.best_device} if budget == cmc.budget else {}
        for position, fields in enumerate(self.inputs):
            self._add_row(position, fields["name"], stored.get(canonical_name(fields["name"]), {}))

    def _add_row(self, position: int, name: str, change: dict[str, str]) -> None:
        for column, heading in COLUMNS.items():
            field = (
                forms.ChoiceField(choices=UncertaintyKind.choices)
                if column == "way"
                else forms.CharField(max_length=200)
            )
            field.required, field.initial = False, change.get(column)
            field.widget.attrs["aria-label"] = f"{heading} of {name}"
            self.fields[f"{column}_{position}"] = field

    def rows(self) -> list[tuple[dict[str, Any], str, list[forms.BoundField]]]:
        """Return for each input its fields in the budget, a description of them, and its form fields."""
        return [
            (fields, _describe_input(fields), [self[f"{column}_{position}"] for column in COLUMNS])
            for position, fields in enumerate(self.inputs)
        ]

    def support(self) -> dict[str, Any]:
        """Return the arguments of `set_support`."""
        data = self.cleaned_data
        changes = [
            {"input": fields["name"], **{column: data[f"{column}_{position}"] for column in COLUMNS}}
            for position, fields in enumerate(self.inputs)
        ]
        return {"budget": data["budget"], "budget_output": data["budget_output"], "best_device": changes}
