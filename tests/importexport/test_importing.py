from datetime import date, timedelta
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from labcal.equipment.models import Customer, Instrument, InstrumentType
from labcal.lab.core.errors import Conflict
from labcal.lab.importexport import plan, services, tasks
from labcal.lab.importexport.services import confirm_import
from labcal.lab.models import AuditEntry, Import, StoredFile
from labcal.sheets.writing import write_xlsx
from tests.equipment.factories import make_customer, make_instrument
from tests.importexport.factories import errors, exported, imported, previewed, settled

INSTRUMENTS = """Instruments, spring 2026

KUNDE;Description;Category;S/N;Interval (months);Due date
Demo Ærø A/S;Calliper;Calliper;00123;12;24.03.2027
demo  ærø a/s;Weight;;007;24;3.4.2027
"""


def test_a_sheet_as_people_save_it_is_imported_with_the_customers_and_types_that_it_names(technician):
    assert imported("instruments", INSTRUMENTS.encode("cp1252"), technician) == (2, 0, 0)
    assert list(Instrument.objects.order_by("pk").values_list("serial_number", "interval_months", "due_on")) == [
        ("00123", 12, date(2027, 3, 24)),
        ("007", 24, date(2027, 4, 3)),
    ]
    assert (Customer.objects.get().name, InstrumentType.objects.get().name) == ("Demo Ærø A/S", "Calliper")


def test_a_preview_writes_nothing_and_names_what_would_be_added(technician):
    entries = AuditEntry.objects.count()
    report = previewed("instruments", INSTRUMENTS, technician).report
    assert "The import also creates 1 customer: Demo Ærø A/S" in report["notes"]
    assert (report["created"], AuditEntry.objects.count(), StoredFile.objects.count()) == (2, entries, 0)


def test_notes_come_with_their_codes_and_a_report_from_before_the_codes_still_shows(technician, api, pages):
    record = previewed("instruments", INSTRUMENTS, technician)
    url = f"/api/v1/imports/{record.pk}/"
    report = api(technician).get(url).json()["report"]
    assert {message["code"] for message in report["messages"]} == {"import-creates-related"}
    assert [message["message"] for message in report["messages"]] == report["notes"]
    del record.report["messages"]
    record.save()
    assert api(technician).get(url).json()["report"] == report | {"messages": []}
    assert report["notes"][1] in pages(technician).get(record.get_absolute_url()).text
    assert confirm_import(record=record, by=technician).status == "imported"


def test_the_audit_trail_has_each_record_and_the_file_under_the_importers_name(technician):
    imported("instruments", INSTRUMENTS, technician)
    done = set(AuditEntry.objects.filter(username="technician").values_list("record_type", "action"))
    assert {("equipment.instrument", "created"), ("lab.storedfile", "imported")} <= done
    assert Import.objects.get().file.read() == INSTRUMENTS.encode()


def test_importing_twice_changes_nothing_whatever_the_case_and_spacing(technician):
    imported("customers", "Name,Phone\nDemo One,1\n", technician)
    entries = AuditEntry.objects.count()
    assert imported("customers", "NAME,Phone\n demo  ONE,1\n", technician) == (0, 0, 1)
    assert AuditEntry.objects.count() == entries


def test_an_absent_column_leaves_its_field_and_an_empty_cell_empties_it(technician):
    customer = make_customer(name="Demo", phone="1", contact="Demo contact", language="da", external_id="K1")
    assert imported("customers", "Name,Phone,Language,External ID\nDemo,,,\n", technician) == (0, 1, 0)
    customer.refresh_from_db()
    assert (customer.phone, customer.contact, customer.language, customer.external_id) == (
        "",
        "Demo contact",
        "da",
        "K1",
    )


def test_an_external_id_renames_and_is_taken_up_by_a_record_that_has_none(technician):
    make_customer(name="Old", external_id="K1"), make_customer(name="Plain")
    assert imported("customers", "Name,External ID\nNew,K1\nplain,K2\n", technician) == (0, 2, 0)
    assert dict(Customer.objects.values_list("external_id", "name")) == {"K1": "New", "K2": "Plain"}


def test_one_serial_number_of_two_makers_is_two_instruments(technician):
    sheet = "Customer,Description,Manufacturer,Serial\nDemo,Gauge,A,1\nDemo,Gauge,B,1\nDemo,Rule,,n/a\nDemo,Tape,,n/a\n"
    assert imported("instruments", sheet, technician) == (4, 0, 0)
    assert imported("instruments", sheet, technician) == (0, 0, 4)


def test_an_instrument_known_by_its_asset_number_gains_its_serial_number(technician):
    make_instrument(serial_number="", asset_number="A-1")
    assert imported("instruments", "Customer,Asset,Serial\nTest customer,a-1,77\n", technician) == (0, 1, 0)


def test_stored_twins_export_and_import_back_but_a_change_to_one_must_say_which(technician):
    for _ in range(2):
        make_instrument(serial_number="", customer=make_customer())
    assert imported("customers", exported("customers"), technician) == (0, 0, 2)
    assert imported("instruments", exported("instruments"), technician) == (0, 0, 2)
    assert "matches 2 stored customers" in errors("customers", "Name,Phone\nTest customer,5\n", technician)["2"]
    assert "Several have" in errors("instruments", "Customer,Description\nTest customer,New\n", technician)["A2"]


def test_every_error_is_listed_at_its_cell_and_nothing_is_imported(technician):
    sheet = "Name,E-mail,Country\nGood,,Danmark\nBad mail,x,DK\nBad land,,Atlantis\n,a@example.com,\ngood,,\n"
    found = errors("customers", sheet, technician)
    assert list(found) == ["B3", "C4", "A5", "6"]
    assert "same customer as in row 2" in found["6"]
    with pytest.raises(Conflict):
        confirm_import(record=Import.objects.get(), by=technician)
    assert not Customer.objects.exists()


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Interval [years]", "2", "cannot be given in"),
        ("Interval", "1.5", "not a whole number"),
        ("Serial", "1.23457E+11", "shortened"),
        ("Due", "46085", "46085"),
    ],
)
def test_a_cell_that_would_be_misread_is_refused(technician, heading, cell, cause):
    [message] = errors("instruments", f"Customer,Description,{heading}\nDemo,Gauge,{cell}\n", technician).values()
    assert cause in message


def test_a_null_character_in_a_workbook_is_refused(technician):
    write_xlsx(["Name"], [["a\0b"]], file := BytesIO(), title="Customers")
    assert "null character" in errors("customers", file.getvalue(), technician)["A2"]


def test_a_failure_while_writing_takes_back_the_rows_before_it(technician):
    # Each row is sound alone, and the second is refused only once the first is stored.
    InstrumentType.objects.create(name="Old", external_id="1")
    record = previewed("instrument-types", "Name,External ID\nNew,1\nnew,2\n", technician)
    assert confirm_import(record=record, by=technician).status == "refused"
    assert list(InstrumentType.objects.values_list("name", flat=True)) == ["Old"]


def test_a_preview_that_is_out_of_date_is_shown_again_and_not_imported(technician):
    record = previewed("customers", "Name,Phone\nDemo,1\n", technician)
    make_customer(name="Demo", phone="2")
    record = confirm_import(record=record, by=technician)
    assert (record.status, record.report["changed"], Customer.objects.get().phone) == ("ready", 1, "2")
    assert confirm_import(record=record, by=technician).status == "imported"


def test_a_record_made_while_the_file_is_checked_is_not_made_again(technician, monkeypatch):
    monkeypatch.setattr(plan.Plan, "check", lambda *_: make_customer(name="Demo"))
    services.start_import(kind="customers", name="a.csv", content=b"Name\nDemo\n", dry_run=False, by=technician)
    assert Customer.objects.count() == 1


def test_only_who_uploaded_a_file_confirms_it_and_only_once(technician, manager):
    record = previewed("customers", "Name\nDemo\n", technician)
    with pytest.raises(PermissionDenied):
        confirm_import(record=record, by=manager)
    confirm_import(record=record, by=technician)
    with pytest.raises(Conflict):
        confirm_import(record=record, by=technician)


def test_a_large_file_is_a_job(technician):
    sheet = "Name\n" + "".join(f"Demo {number}\n" for number in range(services.QUICK_ROWS + 1))
    record = services.start_import(kind="customers", name="a.csv", content=sheet.encode(), dry_run=False, by=technician)
    assert (record.status, record.job.status, Customer.objects.count()) == ("importing", "queued", 0)
    assert (settled(record).status, Customer.objects.count()) == ("imported", services.QUICK_ROWS + 1)


def test_the_limit_counts_only_what_is_written(technician, monkeypatch):
    monkeypatch.setattr(plan, "MAX_WRITTEN", 2)
    assert "at most 2" in errors("customers", "Name\nA\nB\nC\n", technician)[""]
    make_customer(name="A")
    assert imported("customers", "Name\nA\nB\nC\n", technician) == (2, 0, 1)


def test_old_previews_are_deleted_and_imports_kept(technician):
    previewed("customers", "Name\nA\n", technician), imported("customers", "Name\nB\n", technician)
    Import.objects.update(created_at=timezone.now() - timedelta(days=8))
    tasks.delete_old_previews(None)
    assert Import.objects.get().status == "imported"
