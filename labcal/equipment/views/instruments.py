"""The pages of customers, instrument types and instruments."""

from typing import Any

from django.urls import reverse

from labcal.equipment import filters, tables
from labcal.equipment.forms.instruments import CustomerForm, InstrumentForm, InstrumentTypeForm, NewInstrumentForm
from labcal.equipment.models import Customer, Instrument, InstrumentType, Standard
from labcal.equipment.services.instruments import save_instrument
from labcal.lab.core.registry import Action
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordDelete, RecordDetail, RecordEdit

MAX_INSTRUMENTS_SHOWN = 15


def _delete_and_edit_actions(record: Any) -> list[Action]:
    name = f"equipment:{record._meta.model_name}"
    return [
        Action("Delete", reverse(f"{name}-delete", args=[record.pk]), "danger"),
        Action("Edit", reverse(f"{name}-edit", args=[record.pk])),
    ]


class DetailWithInstruments(RecordDetail):
    """The page of a customer or an instrument type, which also lists its newest instruments."""

    instrument_field: str
    """The field of Instrument that points to this record."""
    template_name = "equipment/with_instruments.html"

    @property
    def query(self) -> str:
        """Return the query string that selects this record, in the list of instruments and in the form of a new one."""
        return f"?{self.instrument_field}={self.record.pk}"

    def actions(self) -> list[Action]:
        register = Action("Register an instrument", reverse("equipment:instrument-new") + self.query, "primary")
        return [*_delete_and_edit_actions(self.record), register]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        recent = list(self.record.instruments.select_related("customer", "instrument_type")[:MAX_INSTRUMENTS_SHOWN])
        table = tables.InstrumentTable(recent, exclude=[self.instrument_field], orderable=False)
        return super().get_context_data(**context, instruments=table if recent else None)


class CustomerList(RecordList):
    queryset = Customer.objects.all()
    table_class = tables.CustomerTable
    filterset_class = filters.CustomerFilter
    empty = "Add the customer whose instrument you are about to calibrate. Their address goes on the certificate."

    def actions(self) -> list[Action]:
        return [Action("New customer", reverse("equipment:customer-new"), "primary")]


class CustomerDetail(DetailWithInstruments):
    queryset = Customer.objects.all()
    facts = ("address", "country", "contact", "email", "phone", "language", "due_dates_agreed", "external_id", "notes")
    instrument_field = "customer"


class CustomerEdit(RecordEdit):
    queryset = Customer.objects.all()
    form_class = CustomerForm


class CustomerDelete(RecordDelete):
    queryset = Customer.objects.all()


class InstrumentTypeList(RecordList):
    queryset = InstrumentType.objects.all()
    table_class = tables.InstrumentTypeTable
    empty = "A type, such as Calliper, ties instruments to the CMCs that cover them. You can calibrate without any."

    def actions(self) -> list[Action]:
        return [Action("New instrument type", reverse("equipment:instrumenttype-new"), "primary")]


class InstrumentTypeDetail(DetailWithInstruments):
    queryset = InstrumentType.objects.all()
    facts = ("description", "external_id")
    instrument_field = "instrument_type"


class InstrumentTypeEdit(RecordEdit):
    queryset = InstrumentType.objects.all()
    form_class = InstrumentTypeForm


class InstrumentTypeDelete(RecordDelete):
    queryset = InstrumentType.objects.all()


class InstrumentList(RecordList):
    queryset = Instrument.objects.select_related("customer", "instrument_type")
    table_class = tables.InstrumentTable
    filterset_class = filters.InstrumentFilter
    empty = "Register the first instrument that you will calibrate. Its customer can be added on the same page."

    def actions(self) -> list[Action]:
        return [Action("Register an instrument", reverse("equipment:instrument-new"), "primary")]


class InstrumentDetail(RecordDetail):
    queryset = Instrument.objects.select_related("customer", "instrument_type")
    facts = (
        *("customer", "instrument_type", "manufacturer", "model", "serial_number", "asset_number"),
        *("interval_months", "due_on", "external_id", "notes"),
    )

    def actions(self) -> list[Action]:
        return _delete_and_edit_actions(self.record)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if standard := Standard.objects.filter(instrument=self.record).first():
            context["facts"].append(("The lab's own standard", standard))
        return super().get_context_data(**context)


class InstrumentEdit(RecordEdit):
    queryset = Instrument.objects.all()
    form_class = InstrumentForm


class InstrumentNew(RecordEdit):
    queryset = Instrument.objects.all()
    form_class = NewInstrumentForm
    title = "Register an instrument"
    template_name = "equipment/instrument_new.html"

    def save(self, form: Any) -> Instrument:
        return save_instrument(record=form.instance, new_customer=form.new_customer(), by=self.user)


class InstrumentDelete(RecordDelete):
    queryset = Instrument.objects.all()
