"""The forms of a standard's certificate, with its grid of points."""

from typing import Any

from django import forms
from django.core import signing

from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.models.certificates import STATED_AS
from labcal.lab.forms.grid import Column, Grid
from labcal.lab.models import StoredFile
from labcal.lab.services.files import store_upload
from labcal.lab.ui.forms import Form
from labcal.lab.ui.widgets import DateInput

POINT_COLUMNS = (
    Column("nominal", "Nominal"),
    Column("stated", "Result", also=STATED_AS),
    Column("expanded", "U"),
    Column("k", "k", "2", "short"),
    Column("dof", "Degrees of freedom", "∞", "short"),
    Column("parameters", "Parameters", kind="text"),
)
HEADER_FIELDS = ("issuer", "number", "calibrated_on", "due_on")
UNIT_LABELS = {"nominal_unit": "Unit of the nominals", "unit": "Unit of the results", "uncertainty_unit": "Unit of U"}
FILE_SALT = "equipment.certificate-file"


class BaseCertificateForm(Form):
    """A certificate's fields, file and points.

    Its unit fields start with `points_`, so that the form of a new standard can have the standard's `unit` too.
    """

    stated_as = forms.ChoiceField(
        label="The certificate gives",
        choices=[("value", "Value"), ("correction", "Correction or deviation"), ("error", "Error of indication")],
        widget=forms.Select({"aria-label": "The certificate gives"}),
    )
    file = forms.FileField(label="The certificate as a file", required=False)
    kept_file = forms.CharField(required=False, widget=forms.HiddenInput)

    model_fields: tuple[str, ...] = HEADER_FIELDS

    def __init__(self, *args: Any, points: Any = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        widgets: Any = {"calibrated_on": DateInput, "due_on": DateInput, "notes": forms.Textarea({"rows": 2})}
        self.fields.update(forms.fields_for_model(StandardCertificate, self.model_fields, widgets=widgets))
        for name, field in forms.fields_for_model(StandardCertificate, list(UNIT_LABELS)).items():
            field.widget.attrs.update({"aria-label": UNIT_LABELS[name], "placeholder": "unit", "data-unit": True})
            field.help_text = ""
            self.fields[f"points_{name}"] = field
        self.grid = Grid("points", POINT_COLUMNS, self, points)
        self.stored_file: StoredFile | None = None

    def clean_file(self) -> Any:
        """Store the upload, or return the one that an earlier attempt stored.

        A browser forgets the chosen file when the form comes back with an error, so `kept_file` remembers it.
        """
        try:
            if upload := self.cleaned_data["file"]:
                self.stored_file = store_upload(upload)
                self.data = self.data.copy()  # type: ignore[attr-defined]
                self.data["kept_file"] = signing.dumps(self.stored_file.pk, salt=FILE_SALT)
            elif token := self.data.get("kept_file"):
                self.stored_file = StoredFile.objects.filter(pk=signing.loads(token, salt=FILE_SALT)).first()
        except signing.BadSignature:
            raise forms.ValidationError("Choose the file again.") from None
        except forms.ValidationError as error:
            raise forms.ValidationError(error.messages) from None
        return self.stored_file

    def certificate_data(self, standard: Standard) -> dict[str, Any]:
        """Return the fields for `save_certificate`. An empty unit is the standard's, whatever the other units are."""
        data = self.cleaned_data
        defaults = {"nominal_unit": standard.axis_unit, "unit": standard.unit, "uncertainty_unit": standard.unit}
        units = {name: data[f"points_{name}"] or default for name, default in defaults.items()}
        return {**{name: data[name] for name in self.model_fields}, **units}

    def points(self) -> list[dict[str, str]]:
        """Return the grid's rows for `save_certificate`, with each result under the name that the user chose."""
        stated_as = self.cleaned_data["stated_as"]
        return [{stated_as if name == "stated" else name: text for name, text in row.items()} for row in self.grid.rows]


class CertificateForm(BaseCertificateForm):
    model_fields = (*HEADER_FIELDS, "restarts_drift", "notes")


class CorrectionForm(CertificateForm):
    reason = forms.CharField(label="What was wrong")


class FileForm(Form):
    file = forms.FileField(label="The certificate as a file")


def initial_layout(certificate: StandardCertificate) -> dict[str, Any]:
    """Return the initial values that give the grid this certificate's units and kind of result."""
    first = certificate.points.first()
    units = {f"points_{name}": getattr(certificate, name) or certificate.unit for name in UNIT_LABELS}
    return {**units, "stated_as": first.stated_as if first else "value"}


def grid_rows(certificate: StandardCertificate) -> list[dict[str, str]]:
    """Return a certificate's points as rows of the grid."""
    return [
        {**{column.name: getattr(point, column.name) for column in POINT_COLUMNS}, "parameters": point.parameter_text}
        for point in certificate.points.all()
    ]
