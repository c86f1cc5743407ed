"""The forms of a standard, its ranges, its checks and its periods out of service."""

from typing import Any

from django import forms

from labcal.equipment.forms.certificates import HEADER_FIELDS, BaseCertificateForm
from labcal.equipment.models import IntermediateCheck, Outage, Standard
from labcal.lab.forms.grid import Column, Grid
from labcal.lab.ui.forms import Form, RecordForm
from labcal.quantities import units

SECTIONS = {
    "The standard": (
        *("identifier", "name", "unit", "nominal_unit", "manufacturer", "model", "serial_number", "interval_months"),
        *("instrument", "retired_on", "external_id", "notes"),
    ),
    "Between its points": ("interpolation", "fit_degree", "interpolation_half_width"),
    "Drift and checks": ("drift_method", "drift_rate", "drift_half_width", "drift_limit", "limit_from", "check_limit"),
}
RANGE_COLUMNS = (
    Column("name", "Name"),
    Column("low", "From"),
    Column("high", "To"),
    Column("specification", "Specification, ±", kind="text"),
    Column("k", "k, if normal", kind="short"),
    Column("parameters", "Parameters", kind="text"),
)


class StandardForm(RecordForm):
    headings = SECTIONS

    class Meta:
        model = Standard
        fields = tuple(name for names in SECTIONS.values() for name in names)


class NewStandardForm(BaseCertificateForm, RecordForm):
    """The few fields that a new standard needs, and its first certificate, which may be left empty."""

    class Meta:
        model = Standard
        fields = ("identifier", "name", "unit", "serial_number", "interpolation", "drift_method", "drift_half_width")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "use_required_attribute": False})
        has_header = any(self.data.get(name) for name in (*HEADER_FIELDS, "kept_file"))
        self.has_certificate = bool(has_header or self.grid.rows or self.files)
        self.fields["interpolation"].help_text = "Whether it also serves between the points of its certificate."
        self.fields["drift_method"].required = False
        self.fields["drift_method"].help_text = "With only one certificate so far, state limits or choose None."
        self.fields["due_on"].help_text = "The last day of use. Left empty, it is a year after the calibration."

    def full_clean(self) -> None:
        """Validate the form. The certificate's fields are required only if some part of a certificate was given."""
        super().full_clean()
        if self.is_bound and not self.has_certificate:
            for name in HEADER_FIELDS:
                self.errors.pop(name, None)


class RangesForm(RecordForm):
    class Meta:
        model = Standard
        fields = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        stored = [{**vars(span), "parameters": span.parameter_text} for span in self.instance.ranges.all()]
        self.grid = Grid("ranges", RANGE_COLUMNS, self, stored)


class CheckForm(RecordForm):
    parameters = forms.CharField(required=False, help_text="If the point has any: frequency = 1 kHz.")

    class Meta:
        model = IntermediateCheck
        fields = ("checked_on", "value", "expanded", "nominal", "note")

    field_order = ("checked_on", "value", "expanded", "nominal", "parameters")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if unit := units.display(self.instance.standard.unit):
            self.fields["value"].help_text = f"In {unit}, as is its U, unless you type a unit after the number."


class OutageForm(RecordForm):
    class Meta:
        model = Outage
        fields = ("starts_on", "returned_on", "reason")


class LookUpForm(Form):
    """The day and the point at which the standard's page looks up a value."""

    on = forms.DateField(label="Date")
    nominal = forms.CharField(required=False, max_length=100)
    parameters = forms.CharField(required=False, max_length=400)
