"""The form in which a CMC's range, parameters and uncertainty are entered."""

from typing import Any

from django import forms

from budgets.cmc.claims.validation import MAX_PARAMETERS
from budgets.cmc.forms import grid_rows
from budgets.cmc.models import Cmc
from budgets.cmc.models.claim import FIELDS_OF_FORM, empty_uncertainty_fields
from budgets.cmc.models.cmc import CONTENT_FIELDS
from budgets.models import Budget
from labcal.lab.forms.grid import GridField, GridWidget, MatrixWidget
from labcal.lab.ui.forms import RecordForm

RANGE_HELP = "Write a range as “1 to 10”, “>1 to 10” or “1 to <10”, or give a single value."
PARAMETER_LABELS = {heading: heading + " of parameter {row}" for heading in ("Name", "Range", "Unit")}
MATRIX_LABELS = {
    "row_heading": "Range of x in row {row}",
    "column_heading": "Range of the parameter in column {column}",
    "cell": "U in row {row}, column {column}",
}
MATRIX_HEADER_FIELDS = ("matrix_parameter", "matrix_unit")
MAX_SUGGESTIONS = 200
SUGGESTED_FROM: dict[str, type[Cmc | Budget]] = {"field": Cmc, "measurand": Budget, "method": Budget}
"""The fields that suggest values, each with the model whose values it suggests."""


class CmcForm(RecordForm):
    parameters = GridField(
        label="Secondary parameters",
        widget=GridWidget(PARAMETER_LABELS, min_rows=2, attrs={"class": "cmc-grid"}),
        help_text=f"Up to {MAX_PARAMETERS}. A point must state each of them to be covered. {RANGE_HELP}",
    )
    matrix_parameter = forms.CharField(label="Parameter of the columns", required=False, help_text="Such as frequency.")
    matrix_unit = forms.CharField(label="Unit of that parameter", required=False)
    matrix = GridField(
        widget=MatrixWidget(MATRIX_LABELS, min_rows=4, attrs={"class": "cmc-grid"}),
        help_text=f"Ranges of x go down, and ranges of the parameter across. {RANGE_HELP} An empty cell is outside "
        "the scope. You can paste from a spreadsheet.",
    )

    class Meta:
        model = Cmc
        fields = ("code", *CONTENT_FIELDS, "budget")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        matrix = self.instance.matrix or {}
        self.initial = {
            **self.initial,
            "parameters": grid_rows.parameter_rows(self.instance.parameters),
            "matrix": grid_rows.matrix_rows(matrix),
            "matrix_parameter": matrix.get("parameter"),
            "matrix_unit": matrix.get("unit"),
        }
        self.fields["code"].disabled = self.instance.revision > 1
        for name in SUGGESTED_FROM:
            self.fields[name].widget.attrs["list"] = f"known-{name}"

    def suggestions(self) -> dict[str, list[str]]:
        """Return the values to suggest in each field. A budget finds its CMC by the same measurand and method."""
        return {
            name: list(model._default_manager.order_by(name).values_list(name, flat=True).distinct()[:MAX_SUGGESTIONS])
            for name, model in SUGGESTED_FROM.items()
        }

    def uncertainty_fields(self) -> list[tuple[forms.BoundField, str]]:
        """Return each field that states U, with the forms of claim that use it, separated by spaces."""
        names = ("absolute", "at_lower", "at_upper", "absolute_unit", "relative", "relative_unit", "formula")
        model_fields = {
            name: "matrix" if name in MATRIX_HEADER_FIELDS else name
            for name in (*names, *MATRIX_HEADER_FIELDS, "matrix")
        }
        return [
            (self[name], " ".join(form for form, used in FIELDS_OF_FORM.items() if model_field in used))
            for name, model_field in model_fields.items()
        ]

    def clean_parameters(self) -> list[dict[str, Any]]:
        return grid_rows.read_parameters(self.cleaned_data["parameters"])

    def clean_matrix(self) -> dict[str, Any] | None:
        if "matrix" not in FIELDS_OF_FORM.get(self.cleaned_data.get("form", ""), ()):
            return None
        header = {name.removeprefix("matrix_"): self.data.get(name, "") for name in MATRIX_HEADER_FIELDS}
        return header | grid_rows.read_matrix(self.cleaned_data["matrix"])

    def clean(self) -> dict[str, Any]:
        # The page hides the fields that the chosen form does not use, so anything left in them is ignored.
        if used := FIELDS_OF_FORM.get(self.cleaned_data.get("form", "")):
            for name, empty in empty_uncertainty_fields().items():
                if name not in used:
                    self.errors.pop(name, None)
                    self.cleaned_data[name] = empty
        return self.cleaned_data
