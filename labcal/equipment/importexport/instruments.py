"""The spreadsheet layouts of customers, instrument types and instruments."""

from collections.abc import Hashable, Iterable, Mapping

from babel import Locale

from labcal.equipment.models import Customer, Instrument, InstrumentType
from labcal.lab.fields import countries
from labcal.lab.importexport.fields import ChoiceField, make_field
from labcal.lab.importexport.layout import Layout
from labcal.lab.importexport.related import RelatedField, RelatedIdField

SERIAL_NUMBER = ("Serial number", "Serial no", "Serial", "S/N", "Seriennummer", "Serienummer")
MANUFACTURER = ("Manufacturer", "Make", "Brand", "Hersteller")
INTERVAL = ("Interval in months", "Interval", "Calibration interval", "Cal interval")
NOTES = ("Notes", "Note", "Remarks", "Comments", "Comment")
# What people type where there is no number.
NO_NUMBER = ("", "-", "--", "–", "—", "?", "n/a", "na", "none", "unknown")
RELATED_HELP = "By name. One that does not exist yet is created."
CUSTOMER = RelatedField(
    Instrument, "customer", "Customer", "Customer name", "Owner", "Client", "Kunde", help_text=RELATED_HELP
)


def _country_codes_by_name() -> dict[str, str]:
    """Return each country's code by its name in the other languages of certificates, and by its everyday name."""
    languages = ("da", "de", "hu", "nb", "sv")
    names = {Locale(language).territories[code]: code for language in languages for code, _ in countries()}
    return names | {"UK": "GB", "Great Britain": "GB", "USA": "US", "Czech Republic": "CZ", "The Netherlands": "NL"}


class CustomerLayout(Layout):
    kind, model = "customers", Customer
    description = "One row a customer."
    matched_by = "name"
    required_fields = ("name",)
    fields = (
        make_field(Customer, "name", "Name", "Customer", "Customer name", "Company", "Client", "Kunde"),
        make_field(Customer, "address", "Address", "Postal address", "Adresse"),
        ChoiceField(Customer, "country", "Country", "Country code", "Land", aliases=_country_codes_by_name()),
        make_field(Customer, "contact", "Contact person", "Contact name"),
        make_field(Customer, "email", "E-mail", "E-mail address", "Mail"),
        make_field(Customer, "phone", "Phone", "Telephone", "Tel", "Phone number", "Telefon"),
        make_field(Customer, "language", "Language of certificates", aliases={"Norwegian": "nb", "no": "nb"}),
        make_field(Customer, "due_dates_agreed"),
        make_field(Customer, "notes", *NOTES),
        make_field(Customer, "external_id", "External ID", "Customer number", "Customer no", "Customer ID"),
    )


class InstrumentTypeLayout(Layout):
    kind, model = "instrument-types", InstrumentType
    description = "One row a type."
    matched_by = "name"
    required_fields = ("name",)
    fields = (
        make_field(InstrumentType, "name", "Name", "Instrument type", "Type"),
        make_field(InstrumentType, "description"),
        make_field(InstrumentType, "external_id"),
    )


class InstrumentLayout(Layout):
    kind, model = "instruments", Instrument
    description = "One row an instrument. Customers and types that are new are created with them."
    matched_by = "customer with serial number, asset number or, lacking both, description"
    key_fields = ("customer", "serial_number", "asset_number", "description")
    distinguishing_fields = ("serial_number", "asset_number", "manufacturer", "model")
    required_fields = ("customer", "description")
    fields = (
        CUSTOMER,
        make_field(Instrument, "description", "Description", "Instrument", "Name", "Item", "Equipment"),
        RelatedField(Instrument, "instrument_type", "Instrument type", "Category", help_text=RELATED_HELP),
        make_field(Instrument, "manufacturer", *MANUFACTURER),
        make_field(Instrument, "model", "Model", "Model number", "Model no"),
        make_field(Instrument, "serial_number", *SERIAL_NUMBER),
        make_field(Instrument, "asset_number", "Asset number", "Asset no", "Asset", "Asset ID", "Inventory number"),
        make_field(Instrument, "interval_months", *INTERVAL),
        make_field(Instrument, "due_on", "Due on", "Due", "Due date", "Next calibration", "Next due"),
        make_field(Instrument, "is_active", "In use", "Active"),
        make_field(Instrument, "notes", *NOTES),
        make_field(Instrument, "external_id"),
        RelatedIdField(CUSTOMER),
    )

    def natural_keys(self, parts: Mapping[str, str]) -> Iterable[Hashable]:
        """Return a key for each number that the instrument has, or one for its description if it has none."""
        numbers = [name for name in ("serial_number", "asset_number") if parts[name] not in NO_NUMBER]
        return [(parts["customer"], name, parts[name]) for name in numbers or ["description"]]
