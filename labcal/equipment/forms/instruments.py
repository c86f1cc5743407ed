"""The forms of customers, instrument types and instruments."""

from typing import Any

from django import forms

from labcal.equipment.models import Customer, Instrument, InstrumentType
from labcal.lab.models import Lab
from labcal.lab.ui.forms import RecordForm

NEW_CUSTOMER_FIELDS = ("name", "address", "country", "language")


class CustomerForm(RecordForm):
    class Meta:
        model = Customer
        fields = (
            *("name", "country", "address", "contact", "email", "phone", "language", "due_dates_agreed"),
            *("external_id", "notes"),
        )


class InstrumentTypeForm(RecordForm):
    class Meta:
        model = InstrumentType
        fields = ("name", "external_id", "description")


class InstrumentForm(RecordForm):
    class Meta:
        model = Instrument
        fields = (
            *("customer", "description", "serial_number", "instrument_type", "manufacturer", "model", "asset_number"),
            *("interval_months", "due_on", "external_id", "is_active", "notes"),
        )


class NewInstrumentForm(RecordForm):
    """A new instrument, for a customer who is on record or for a new one."""

    class Meta:
        model = Instrument
        fields = tuple(name for name in InstrumentForm.Meta.fields if name not in ("is_active", "notes"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["customer"].required = self.fields["customer"].widget.is_required = False
        for name, field in forms.fields_for_model(Customer, NEW_CUSTOMER_FIELDS).items():
            field.required = False
            self.fields[f"new_{name}"] = field
        self.fields["new_name"].label = "Customer's name"
        self.fields["new_address"].widget.attrs["rows"] = 2
        self.fields["new_country"].initial = Lab.get().country
        self.offers_new_customer = bool(self.data.get("new_name")) or not Customer.objects.exists()

    def clean(self) -> Any:
        has_errors = self.has_error("customer") or self.has_error("new_name")
        if not has_errors and bool(self.cleaned_data.get("customer")) == bool(self.cleaned_data.get("new_name")):
            self.add_error("customer", "Choose a customer or give a new one's name: one of the two.")
        return super().clean()

    def new_customer(self) -> Customer | None:
        """Return the unsaved new customer, or None if an existing one was chosen."""
        fields = {name: value for name in NEW_CUSTOMER_FIELDS if (value := self.cleaned_data[f"new_{name}"])}
        return Customer(**fields) if "name" in fields else None
