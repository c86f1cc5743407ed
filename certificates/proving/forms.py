"""The forms for provings, their runs, run limits and planning."""

from typing import Any

from django import forms
from django.db.models import Q

from budgets.models import Budget
from certificates.proving.models import Proving, RunLimit, validate_positive
from labcal.equipment.dates import validate_year
from labcal.equipment.models import Instrument
from labcal.lab.fields import NumberFormField
from labcal.lab.ui.forms import Form, RecordForm
from labcal.quantities import units

DEFAULT_LIMITS = "Default: U under 0.03 %"


class ProvingForm(RecordForm):
    budget = forms.ModelChoiceField(
        Budget.objects.all(),
        required=False,
        help_text="By default the one last used with this prover. If there is none, a ready one is drafted for you.",
    )

    class Meta:
        model = Proving
        fields = Proving.SETTINGS
        widgets = {"product": forms.TextInput({"list": "products", "autocomplete": "off"})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["limit"].queryset = RunLimit.objects.filter(Q(is_active=True) | Q(pk=self.instance.limit_id))
        fields["limit"].empty_label, fields["budget"].empty_label = DEFAULT_LIMITS, "The usual one"
        if self.instance.pk:
            fields["budget"].empty_label = f"Keep {self.instance.revision}"
            fields["budget"].help_text = "Choose a budget to take its revision in force."


class StartForm(ProvingForm):
    meter = forms.ModelChoiceField(Instrument.objects.all())
    proved_on = forms.DateField(validators=[validate_year])

    field_order = ["meter", "proved_on"]


class RunForm(Form):
    k_factor = NumberFormField(required=False)
    pulses = NumberFormField(label="Or pulses", required=False)
    volume = NumberFormField(label="Reference volume", required=False)
    volume_unit = forms.CharField(label="Its unit", required=False)

    def __init__(self, *args: Any, proving: Proving, **kwargs: Any) -> None:
        """Start with the last run's volume, because a prover's volume seldom changes between runs."""
        last = proving.runs.last()
        initial: dict[str, str | None]
        if last and last.pulses:
            first_field, initial = "pulses", {"volume": last.volume, "volume_unit": last.volume_unit}
        else:
            first_field, initial = "k_factor", {"volume": None, "volume_unit": proving.volume_unit}
        super().__init__(*args, initial=initial, **kwargs)
        self.fields["k_factor"].label = f"K-factor, {units.display(proving.unit)}"
        self.fields[first_field].widget.attrs["autofocus"] = True

    def clean(self) -> Any:
        if self.cleaned_data.get("k_factor") and not self.cleaned_data.get("pulses"):
            self.cleaned_data["volume"] = ""
        return self.cleaned_data


class PasteForm(Form):
    text = forms.CharField(label="Runs", widget=forms.Textarea({"rows": "6"}), max_length=20_000)
    holds = forms.ChoiceField(
        label="They are",
        choices={"factors": "K-factors, in one column or one row", "pulses": "Pulses and volumes, in two columns"},
        initial="factors",
        widget=forms.RadioSelect,
    )
    volume_unit = forms.CharField(label="Unit of the volumes", required=False, help_text="Unless the text names it.")

    def __init__(self, *args: Any, proving: Proving, **kwargs: Any) -> None:
        super().__init__(*args, prefix="paste", initial={"volume_unit": proving.volume_unit}, **kwargs)


class LimitForm(RecordForm):
    class Meta:
        model = RunLimit
        fields = RunLimit.SETTINGS


class PlanningForm(Form):
    range_percent = NumberFormField(label="Expected range, %", validators=[validate_positive])
    limit = forms.ModelChoiceField(RunLimit.objects.filter(is_active=True), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["limit"].empty_label = DEFAULT_LIMITS  # type: ignore[attr-defined]
