from playwright.sync_api import expect

from certificates.output import certificate_dcc
from tests.browsing import TABLET, inspect
from tests.output import samples

SHEET = """Owner,Description,Serial no.,Plant tag,Due date
Demo import works,Torque wrench,00417,TW-1,03/04/2027
Demo import works,Dial gauge,00418,DG-2,05/06/2027
"""


def test_a_technician_imports_instruments_from_a_spreadsheet(visit):
    page = visit("technician")
    page.get_by_role("navigation", name="Main").get_by_role("link", name="Import").click()
    inspect(page, "import-hub")
    page.get_by_role("link", name="Import Instruments").click()
    page.get_by_label("File").set_input_files({"name": "tools.csv", "mimeType": "text/csv", "buffer": SHEET.encode()})
    inspect(page, "import-upload")
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("03/04/2027 is 3 April 2027").check()
    page.get_by_label("Column D, Plant tag").select_option("Asset number")
    inspect(page, "import-question")
    page.get_by_role("button", name="Read it that way").click()
    expect(page.get_by_text("The import also creates 1 customer: Demo import works")).to_be_visible()
    page.set_viewport_size(TABLET)
    inspect(page, "import-preview")
    page.get_by_role("button", name="Import 2 records").click()
    page.get_by_role("link", name="Open the list").click()
    expect(page.get_by_role("row").filter(has_text="00417")).to_contain_text("2027-04-03")


def test_a_technician_starts_a_standard_from_a_suppliers_certificate(visit):
    page = visit("technician")
    page.goto("/standards/")
    page.get_by_role("link", name="New from a DCC").click()
    file = {"name": "thermometer.xml", "mimeType": "text/xml", "buffer": certificate_dcc(samples.thermometer())}
    page.get_by_label("File").set_input_files(file)
    page.get_by_role("button", name="Read the file").click()
    page.get_by_label("Identifier").fill("DCC-1")
    page.get_by_text("Nominals, parameters and points to leave out").click()
    page.get_by_role("group", name="Points to leave out").get_by_label("5").check()
    expect(page.get_by_role("cell", name="Point 5")).to_have_count(0)
    expect(page.get_by_role("row").filter(has_text="Point 1")).to_contain_text("20.02 °C")
    inspect(page, "dcc-choose")
    page.set_viewport_size(TABLET)
    inspect(page, "dcc-choose-tablet")
    page.get_by_role("button", name="Enter the certificate").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("DCC-1 Digital thermometer")
    inspect(page, "dcc-entered")
