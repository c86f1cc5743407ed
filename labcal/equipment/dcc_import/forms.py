"""The forms of the page that enters a DCC."""

import base64
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core import signing

from labcal.equipment.dcc_import.results import ResultTable
from labcal.equipment.dcc_import.selection import Selection
from labcal.equipment.dcc_import.upload import Upload
from labcal.equipment.models import Standard
from labcal.lab.fields import NumberFormField
from labcal.lab.ui.filters import YesNoField
from labcal.lab.ui.forms import Form

SALT = "labcal.dcc"
FROM_THE_FILE = "As the file shows"


class FileForm(Form):
    file = forms.FileField(
        help_text="The XML, of version 2.4 to 3.3, or a PDF that has it attached.",
        widget=forms.FileInput({"accept": ".xml,.pdf"}),
    )


def pack_upload(upload: Upload) -> str:
    """Return the file as signed text. It travels with the form, so that nothing is stored until it is confirmed."""
    return signing.dumps([upload.name, base64.b64encode(upload.xml).decode()], salt=SALT, compress=True)


def unpack_upload(text: str) -> Upload:
    """Return the file that `pack_upload` packed."""
    try:
        name, content = signing.loads(text, salt=SALT)
    except signing.BadSignature:
        raise forms.ValidationError("The file was lost on the way. Upload it again.") from None
    return Upload(base64.b64decode(content), name)


class CertificateForm(Form):
    """The certificate's own fields, which start with what the file says."""

    issuer = forms.CharField()
    number = forms.CharField(label="Certificate number")
    calibrated_on = forms.DateField()
    due_on = forms.DateField(required=False, help_text="Left empty, it follows from the standard's interval.")
    restarts_drift = YesNoField(
        label="Adjusted or repaired", required=False, help_text="Its drift history starts again."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, use_required_attribute=False, **kwargs)
        flag: Any = self.fields["restarts_drift"]
        flag.choices = [("", FROM_THE_FILE), *flag.choices[1:]]


class StandardForm(Form):
    """The fields of a new standard."""

    identifier = forms.CharField(help_text="The lab's own mark on it: M-01.")
    name = forms.CharField()
    manufacturer = forms.CharField(required=False)
    model = forms.CharField(required=False)
    serial_number = forms.CharField(required=False)
    unit = forms.CharField(required=False, help_text="Left empty, it is that of the certificate.")
    interpolation = forms.ChoiceField(
        label="Use", choices=[("", FROM_THE_FILE), *Standard.Interpolation.choices], required=False
    )

    def values(self) -> dict[str, str]:
        """Return the cleaned values, without those that were left for the file to decide."""
        automatic = ("unit", "interpolation")
        return {name: value for name, value in self.cleaned_data.items() if value or name not in automatic}


class SelectionForm(Form):
    """The questions about one result.

    The fields are named after the chosen column, so that their answers are dropped when another column is chosen.
    """

    def __init__(self, table: ResultTable, data: Mapping[str, Any]) -> None:
        chosen = data.get(f"r{table.index}-column", "")
        self.table, self.column = (
            table,
            next((index for index in table.uncertainty_columns if str(index) == chosen), table.main_column),
        )
        prefix = f"r{table.index}c{self.column}"
        super().__init__(data if f"{prefix}-asked" in data else None, prefix=prefix)
        other_columns = [(index, table.label(index)) for index in table.other_columns(self.column)]
        numbers = range(1, len(table.columns[self.column].values) + 1)
        self.fields |= {
            "meaning": forms.CharField(required=False),
            "nominal": forms.TypedChoiceField(
                label="The points lie at",
                choices=[("", FROM_THE_FILE), *other_columns],
                coerce=int,
                empty_value=None,
                required=False,
            ),
            "parameters": forms.TypedMultipleChoiceField(
                label="Parameters of each point",
                choices=other_columns,
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            ),
            "leave_out": forms.TypedMultipleChoiceField(
                label="Points to leave out",
                choices=zip(numbers, numbers, strict=True),
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            ),
            "k": NumberFormField(label="Coverage factor", required=False, help_text="Only where the file gives none."),
        }
        self.is_valid()
        self.selection = Selection(table, self.column, **getattr(self, "cleaned_data", {}))
        if self.selection.option is None:
            self.selection.meaning = None
        self.initial["parameters"] = self.selection.parameter_columns

    def columns(self) -> list[tuple[int, str]]:
        """Return the index and the label of each column that may be chosen."""
        return [(index, self.table.label(index)) for index in self.table.uncertainty_columns]

    def is_adjusted_by_hand(self) -> bool:
        """Return whether the user has used any of the fields that the page folds away."""
        return bool(self.selection.nominal is not None or self.selection.leave_out or self.selection.k or self.errors)
