import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from labcal.equipment.models import Customer, Instrument
from labcal.lab.core.registry import IMPORT_LAYOUTS
from labcal.lab.jobs import run_pending
from labcal.sheets import read_table
from tests.equipment.factories import make_customer

SHEET = "Customer,Description,Tag,Due\nDemo,Gauge,007,03/04/2027\n"


def send(client, text=SHEET, kind="instruments", **fields):
    file = SimpleUploadedFile("list.csv", text.encode())
    return client.post("/api/v1/imports/", {"kind": kind, "file": file, **fields}, format="multipart")


def test_pasted_cells_are_asked_about_matched_and_imported(pages, technician):
    client = pages(technician)
    page = client.post("/imports/instruments/", {"pasted": SHEET.replace(",", "\t")}, follow=True)
    assert "03/04/2027 is 3 April 2027" in page.text
    url, columns = page.request["PATH_INFO"], {"column_A": "customer", "column_B": "description", "column_D": "due_on"}
    choices = columns | {"date_order": "dmy", "column_C": "asset_number"}
    page = client.post(url, choices | {"confirm": ""}, follow=True)
    assert not Instrument.objects.exists()
    page = client.post(url, choices | {"confirm": page.context["report"]["fingerprint"]}, follow=True)
    assert [str(value) for value in Instrument.objects.values_list("asset_number", "due_on").get()] == [
        "007",
        "2027-04-03",
    ]
    assert b"".join(client.get(f"{url}file/")).decode("utf-8-sig") == SHEET.replace(",", "\t")


@pytest.mark.parametrize("content", [b"%PDF-1.7", b"PK\x03\x04 broken", b"Unknown,Words\n1,2\n", b"Name\n", b"\0\1\2"])
def test_a_file_that_is_of_no_use_gets_a_page_that_says_so(pages, technician, content):
    page = pages(technician).post("/imports/customers/", {"file": SimpleUploadedFile("a.csv", content)}, follow=True)
    assert "nothing can be imported yet" in page.text


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", IMPORT_LAYOUTS)
def test_a_template_has_every_column(pages, auditor, kind, file_format):
    table = read_table(b"".join(pages(auditor).get(f"/imports/{kind}/template.{file_format}")))
    assert list(table.match_columns({each.name: each.headings for each in IMPORT_LAYOUTS[kind].fields})) == list(
        IMPORT_LAYOUTS[kind].by_name
    )


def test_a_list_offers_import_and_exports_what_is_filtered_in_the_importable_layout(pages, technician, auditor):
    make_customer(name="Demo one"), make_customer(name="Other")
    assert "/imports/customers/" in pages(technician).get("/customers/").text
    assert "/imports/customers/" not in pages(auditor).get("/customers/").text
    table = read_table(b"".join(pages(auditor).get("/customers/?q=demo&export=csv")))
    assert (table.headers, len(table.rows)) == (IMPORT_LAYOUTS["customers"].header, 1)


def test_an_auditor_and_a_read_only_token_cannot_import(pages, api, auditor, technician):
    assert pages(auditor).post("/imports/customers/", {"pasted": "Name\nA"}).status_code == 403
    assert send(api(auditor)).status_code == send(api(technician, read_only=True)).status_code == 403


def test_a_dry_run_asks_and_is_confirmed_through_the_api(api, technician):
    client = api(technician)
    asked = send(client, dry_run=True).json()
    assert (asked["status"], asked["report"]["questions"][0]["option"]) == ("refused", "date_order")
    ready = send(client, dry_run=True, date_order="mdy", columns=json.dumps({"Tag": "asset_number"})).json()
    assert (ready["status"], ready["report"]["created"], Instrument.objects.count()) == ("ready", 1, 0)
    assert client.post(f"{ready['url']}confirm/").json()["status"] == "imported"
    assert Instrument.objects.get().due_on.month == 3


def test_an_import_with_no_preview_refuses_a_column_that_it_would_drop(api, technician):
    refused = send(api(technician), date_order="dmy")
    assert (refused.status_code, refused.json()["errors"][0]["path"]) == (400, "C1")
    assert send(api(technician), date_order="dmy", columns='{"C": ""}').json()["status"] == "imported"


@pytest.mark.parametrize(
    "fields",
    [
        {"columns": "["},
        {"columns": "[1]"},
        {"columns": '{"A": "nothing"}'},
        {"columns": '{"\\u0000": ""}'},
        {"columns": '{"Z": "notes"}'},
        {"encoding": "nothing"},
        {"header_row": 9},
        {"kind": "certificates"},
    ],
)
def test_bad_options_are_refused(api, technician, fields):
    assert send(api(technician), "Name\nA\n", **{"kind": "customers", **fields}).status_code == 400


def test_a_large_file_is_accepted_and_polled(api, technician):
    client = api(technician)
    answer = send(client, "Name\n" + "".join(f"Demo {number}\n" for number in range(300)), "customers", dry_run=True)
    assert (answer.status_code, answer.json()["status"]) == (202, "checking")
    run_pending()
    assert client.get(answer.json()["url"]).json()["report"]["created"] == 300
    assert not Customer.objects.exists()


def test_the_api_exports_and_describes_each_kind(api, auditor):
    make_customer(name="=1+1")
    client = api(auditor)
    assert [each["kind"] for each in client.get("/api/v1/imports/kinds/").json()["results"]] == list(IMPORT_LAYOUTS)
    assert "'=1+1" in b"".join(client.get("/api/v1/exports/customers.csv")).decode()
    assert client.get("/api/v1/exports/users.csv").status_code == 404
    assert client.get("/api/v1/exports/customers.csv?q=a").status_code == 400
