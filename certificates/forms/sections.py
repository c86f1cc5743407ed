"""The forms that add a section, edit its settings and upload its readings."""

from typing import Any

from django import forms
from django.utils.text import capfirst

from budgets.resolver.resolve import standard_inputs
from budgets.resolver.splice import output_names
from certificates import tolerances
from certificates.evaluation.layout import SectionLayout
from certificates.forms.calibrations import approved_budgets
from certificates.plan import KINDS, MAX_READINGS, STAGES
from labcal.equipment.models import Standard
from labcal.lab.fields import NumberFormField, validate_unit
from labcal.lab.ui.forms import Form
from labcal.lab.ui.widgets import RecordSelect
from labcal.sheets.headings import split_heading

MAX_PARAMETERS = 10


class NewSectionForm(Form):
    budget = forms.ModelChoiceField(approved_budgets())
    title = forms.CharField(required=False, max_length=300, help_text="The function or range: DC voltage, 10 V range.")


def _text(label: str, help_text: str = "", **options: Any) -> forms.CharField:
    return forms.CharField(label=label, required=False, help_text=help_text, **{"max_length": 300, **options})


def _choice(label: str, help_text: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, help_text=help_text)


class SectionForm(Form):
    """A section's settings. Which fields it has depends on the inputs of the section's budget."""

    title = _text("Title", "The function or range.")
    stage = forms.ChoiceField(choices=STAGES.items(), help_text="Printed only if some results are as left.")
    tolerance = _text("Tolerance", f"For points that have none of their own. Such as {tolerances.EXAMPLES}.")
    specification = _text("Specification", "Where the tolerances come from: ISO 3650, grade 0. It is printed.")
    nominal_unit = _text("Unit of the nominal values", max_length=40, validators=[validate_unit])
    range = NumberFormField(required=False, max_length=60, help_text="In that unit, for a tolerance in % of range.")
    resolution = NumberFormField(required=False, max_length=60, help_text="In that unit, for a tolerance in digits.")
    resolution_input = _choice("The resolution also goes into", "That input takes it in place of the budget's own.")
    repeats = forms.IntegerField(
        required=False, min_value=1, max_value=MAX_READINGS, help_text="Readings, or ABBA cycles, at each point."
    )
    abba = _choice("Read as ABBA cycles", "Standard, unknown, unknown, standard: each four give one difference.")
    parameters = _text("Parameters", "Settings that get a column each: frequency [Hz]; lead.")
    output = forms.ChoiceField(label="Result")
    kind = forms.ChoiceField(label="The result is", choices=KINDS.items())
    indication = _choice("The indication is", "The input that is read off the instrument.")
    quantity = _text("Heading over the results", "Such as Conventional mass.")
    remark = _text("Remark", "Printed under the section's table.", max_length=5000, widget=forms.Textarea)

    def __init__(self, *args: Any, layout: SectionLayout, **kwargs: Any) -> None:
        section = layout.section
        listed = "; ".join(
            f"{parameter.name} [{parameter.unit}]" if parameter.unit else parameter.name
            for parameter in section.parameters
        )
        initial = section.model_dump(exclude={"points"}) | {"parameters": listed}
        super().__init__(*args, initial=initial, **kwargs)
        self.layout = layout
        series = [name for name in layout.inputs if layout.is_series(name)]
        self._set_choices("output", output_names(layout.revision.document))
        for name, names in (("abba", series), ("indication", layout.inputs), ("resolution_input", layout.resolutions)):
            self._set_choices(name, ["", *names])
        if not series:
            del self.fields["repeats"]
        self._add_inputs()
        self.order_fields(["title", "stage", *(name for name in self.fields if name.startswith("standard:"))])

    def _set_choices(self, name: str, names: list[str]) -> None:
        """Set the field's choices, or remove the field if there is nothing to choose."""
        if names == [""]:
            del self.fields[name]
        else:
            self.fields[name].choices = [(choice, choice or "None") for choice in names]  # type: ignore[attr-defined]

    def _add_inputs(self) -> None:
        """Add a field for each standard, and for each input that can have one value at every point."""
        layout, section = self.layout, self.layout.section
        for standard_input in standard_inputs(layout.revision.document):
            self.fields[f"standard:{standard_input.name}"] = forms.ModelChoiceField(
                Standard.objects.all(),
                label=f"Standard for {standard_input.name}",
                required=False,
                empty_label=f"The budget's own: {standard_input.standard}",
                initial=section.standards.get(standard_input.name),
                help_text=capfirst(standard_input.description),
                widget=RecordSelect,
            )
        for name in layout.inputs:
            if layout.is_series(name) or name == section.indication:
                continue
            self.fields[f"preset:{name}"] = NumberFormField(
                label=", ".join(filter(None, [f"{name} at every point", layout.unit_of(name)])),
                required=False,
                max_length=60,
                initial=section.presets.get(name),
                help_text="Left empty, it is typed at each point.",
            )

    def clean_parameters(self) -> list[dict[str, str]]:
        headings = [split_heading(part.strip()) for part in self.cleaned_data["parameters"].split(";") if part.strip()]
        if len(headings) > MAX_PARAMETERS or not all(name for name, _ in headings):
            raise forms.ValidationError(f"Give at most {MAX_PARAMETERS}, each with a name.")
        for _, unit in headings:
            validate_unit(unit or "")
        return [{"name": name, "unit": unit or ""} for name, unit in headings]

    def settings(self) -> dict[str, Any]:
        """Return the cleaned data as the settings that `change_section` takes."""
        settings: dict[str, Any] = {
            "abba": "",
            "indication": "",
            "resolution_input": "",
            "standards": {},
            "presets": {},
        }
        for field, value in self.cleaned_data.items():
            group, _, name = field.partition(":")
            if not name:
                settings[field] = value
            elif value:
                settings[f"{group}s"][name] = getattr(value, "pk", value)
        return settings | {"revision": self.layout.revision.pk}


class SheetForm(Form):
    file = forms.FileField(help_text="CSV, TSV, xlsx, xls or ods.")
    decimal_mark = forms.ChoiceField(
        required=False, choices=[("", "As the file shows"), (".", "Point: 1.5"), (",", "Comma: 1,5")]
    )
    sheet = _text("Sheet", "Its name, if the workbook has several that would fit.")
