"""A lab's first day, from an empty data folder and by keyboard alone. It starts as docs/first-certificate.md does."""

import re
from datetime import UTC, date, datetime, timedelta

import pytest
import requests
from playwright.sync_api import expect

from tests.certificates.factories import pdf_text
from tests.product.keyboard_user import PASSWORD, KeyboardUser
from tests.servers import LabServer

LAST_MONTH = date.today() - timedelta(days=30)
# EA-4/02 S2.11. The paper's U of 59 mg is 2 · √(22.5² + 15²/3 + 25²/3 + 10²/3 + 10²/3) mg.
S2 = re.compile(r"\(10\s?000\.025\s±\s0\.059\)\sg")
SHEET = "Customer,Description,Serial number\nTest customer,5 kg weight,0042\nTest customer,2 kg weight,0043\n"


@pytest.fixture
def empty_lab(tmp_path):
    with LabServer(tmp_path) as server:
        server.passwords = dict.fromkeys(("manager", "technician"), PASSWORD)
        yield server.serve()


def set_up_the_lab(manager):
    manager.open_the_printed_link()
    manager.fill({"Name of the lab": "Test laboratory", "Full name": "Test manager", "Username": "manager"})
    manager.fill({"Password": PASSWORD})
    manager.check_page("set-up")
    manager.press("Create the lab")
    manager.check_page("checklist")
    manager.take_next_step("Fill in the lab profile")
    manager.fill({"Address": "1 Test Street\n0000 Test Town", "Country": "Denmark"})
    manager.fill({"Accreditation body": "Test body", "Accreditation number": "000"})
    manager.check_page("lab-profile")
    manager.press("Save")
    manager.check_page("lab")
    manager.press("Add a colleague")
    manager.fill({"Username": "technician", "Full name": "Test technician", "Technician": True, "Password": PASSWORD})
    manager.check_page("new-user")
    manager.press("Save")


def add_the_standard(technician):
    technician.take_next_step("Add a standard")
    technician.fill({"Identifier": "M-01", "Name": "10 kg weight, class F2", "Unit": "g", "Issuer": "Test institute"})
    technician.fill({"Certificate number": "A-2", "Calibrated on": LAST_MONTH})
    technician.fill({"Result, row 1": "10000.005", "U, row 1": "45 mg"})
    technician.check_page("new-standard")
    technician.press("Save")
    technician.sees("No drift is included")
    technician.press("Add a certificate")
    earlier = LAST_MONTH - timedelta(days=365)
    technician.fill({"Issuer": "Test institute", "Certificate number": "A-1", "Calibrated on": earlier})
    technician.fill({"Result, row 1": "1", "Result, row 2": "9999.990", "U, row 2": "45 mg"})
    technician.press_key(technician.page.get_by_label("Parameters, row 1"), "ArrowRight")
    technician.page.keyboard.press("Enter")
    expect(technician.page.get_by_label("Result, row 1")).to_have_value("9999.990")
    technician.check_page("earlier-certificate")
    technician.press("Save", "M-01 10 kg weight, class F2")
    technician.sees(re.compile(r"±\s15(\.0)?\smg, rectangular"))
    technician.check_page("standard")


def write_the_budget(technician, manager):
    technician.take_next_step("Write a budget")
    technician.press("Start from an example")
    technician.check_page("examples")
    technician.press("Weight of 10 kg")
    technician.check_page("example")
    technician.press("Copy as a new budget")
    technician.sees(S2)
    technician.fill({"Measurand, by which a calibration finds its CMC": "Mass", "Method": "Substitution weighing"})
    technician.describe_input("m_S", "A stored standard", {"Standard": "M-01 10 kg weight, class F2"})
    technician.sees("adds its own drift")
    technician.check_page("drift-twice")
    technician.set_value(technician.page.get_by_label("Model"), "m_X = m_S + δm + δm_C + δB")
    drift = technician.main.get_by_role("group", name="Input δm_D", exact=True)
    technician.press_key(drift.get_by_role("button", name="Remove"), "Enter")
    technician.sees(S2)
    expect(technician.main).not_to_contain_text("adds its own drift")
    technician.press("Save draft", "Submit for approval")
    technician.sees("It awaits approval by Test manager.")
    technician.check_page("budget")

    manager.take_next_step("Approve the budget")
    manager.press("Approve")
    manager.sees(S2)
    manager.check_page("approve-budget")
    manager.sign()


def claim_the_cmc(technician, manager):
    technician.take_next_step("Claim a CMC")
    expect(technician.page.get_by_label("Measurand", exact=True)).to_have_value("Mass")
    technician.fill({"From": "10", "To": "10", "Unit": "kg", "Absolute term, a": "58", "Unit of absolute values": "mg"})
    technician.check_page("new-cmc")
    technician.press("Save draft")
    technician.sees("The budget does not support this claim.")
    technician.press("Supporting budget")
    technician.set_value(technician.page.get_by_label("Uncertainty of δm_C"), "None")
    technician.check_page("best-device")
    technician.press("Save")
    # 2 · √(22.5² + 15²/3 + 25²/3 + 10²/3) mg
    technician.sees(re.compile(r"The budget supports this claim.*57\.4\smg", re.DOTALL))
    technician.press("Submit for approval")
    technician.check_page("cmc")

    manager.take_next_step("Approve the CMC")
    manager.press("Approve")
    manager.check_page("approve-cmc")
    manager.sign()


def calibrate(technician):
    technician.take_next_step("Register an instrument")
    technician.fill({"Customer's name": "Test customer", "Address": "2 Test Road"})
    technician.fill({"Description": "10 kg weight, class M1", "Serial number": "W-1"})
    technician.check_page("new-instrument")
    technician.press("Save")
    technician.check_page("instrument")
    technician.press("Calibrate")
    technician.fill({"Decision rule": "Simple acceptance"})
    technician.check_page("new-calibration")
    technician.press("Start")
    technician.page.wait_for_selector("#grid[data-ready]")
    technician.page.keyboard.type("0.010\n0.030\n0.020")
    technician.fill({"Nominal, point 1": "10000", "Tolerance, point 1": "±500 mg"})
    technician.sees(S2)
    technician.sees("Pass")
    technician.sees("Held against the CMC")
    technician.check_page("readings")
    technician.press("Submit for approval")
    technician.sees("It awaits approval by Test manager.")


def send_back_and_approve(technician, manager):
    manager.take_next_step("Approve the job")
    manager.check_page("submitted")
    manager.press("Send back")
    manager.fill({"Reason": "State the temperature."})
    manager.check_page("send-back")
    manager.press("Send back")

    technician.take_next_step("Calibrate it")
    technician.sees("State the temperature.")
    technician.press("Edit details")
    technician.fill({"Temperature, °C": "20.3"})
    technician.check_page("details")
    technician.press("Save", "Submit for approval")
    technician.sees("It awaits approval")

    manager.take_next_step("Approve the job")
    manager.press("Approve")
    manager.check_page("approve-job")
    manager.sign("Approve and issue")
    printed = pdf_text(manager.download("Download PDF"))
    assert S2.search(printed) and all(words in printed for words in ("C-000001", "Pass", "20.3 °C")), printed
    manager.check_page("certificate")


def amend(technician, manager):
    technician.go("Certificates")
    technician.check_page("certificates")
    technician.search("W-1")
    technician.sees("10 kg weight, class M1, W-1")
    technician.check_page("found")
    technician.press("C-000001", "Amend")
    technician.fill({"What changes": "The temperature.", "Why": "It was misread."})
    technician.check_page("amend")
    technician.press("Start the amendment", "Edit details")
    technician.fill({"Temperature, °C": "20.8"})
    technician.press("Save", "Submit for approval")
    technician.sees("It awaits approval")

    manager.go("Home")
    expect(manager.main).not_to_contain_text("The way to your first certificate")
    manager.check_page("home")
    manager.press("Job 2: 10 kg weight, class M1, W-1", "Approve")
    manager.sign("Approve and issue")
    printed = pdf_text(manager.download("Download PDF"))
    assert all(words in printed for words in ("C-000002", "C-000001", "It was misread.", "20.8"))
    manager.press("C-000001")
    manager.sees("Replaced by C-000002")
    manager.check_page("superseded")


def recall(manager):
    manager.go("Standards")
    manager.check_page("standards")
    manager.press("M-01", "Trace and recall")
    manager.check_page("dependants")
    manager.press("Start a recall")
    manager.fill({"Used from": LAST_MONTH, "Used until": datetime.now(UTC).date()})
    manager.fill({"Reason": "Found 600 mg heavy.", "Value, row 1": "10000.605"})
    manager.check_page("new-recall")
    manager.press("Recompute the certificates")
    manager.sees(re.compile(r"10\s000\.625"))
    manager.sees("Verdict changes")
    manager.check_page("recall")


def import_a_spreadsheet(technician):
    technician.go("Import")
    technician.check_page("import")
    technician.press("Import Instruments")
    technician.upload("File", "weights.csv", SHEET)
    technician.check_page("upload")
    technician.press("Preview")
    technician.sees("Import 2 records")
    technician.check_page("preview")
    technician.press("Import 2 records", "Open the list")
    technician.sees("0043")
    technician.check_page("instruments")


def take_a_token(technician):
    technician.go("Test technician")
    technician.check_page("account")
    technician.press("New API token")
    technician.fill({"Name": "LIMS"})
    technician.check_page("new-token")
    technician.page.keyboard.press("Enter")
    token = technician.main.locator(".secret").inner_text()
    technician.check_page("token")
    with requests.Session() as lims:
        lims.trust_env, lims.headers["Authorization"] = False, f"Token {token}"
        found = lims.get(f"{technician.page.server.url}/api/v1/certificates/").json()["results"]
    assert {each["number"]: each["status"] for each in found} == {"C-000001": "superseded", "C-000002": "issued"}


def test_two_people_take_an_empty_lab_through_its_first_day(visit, empty_lab):
    manager = KeyboardUser(visit(server=empty_lab))
    set_up_the_lab(manager)
    technician = KeyboardUser(visit("technician", server=empty_lab))
    add_the_standard(technician)
    write_the_budget(technician, manager)
    claim_the_cmc(technician, manager)
    calibrate(technician)
    send_back_and_approve(technician, manager)
    amend(technician, manager)
    recall(manager)
    import_a_spreadsheet(technician)
    take_a_token(technician)


def test_one_person_writes_a_budget_and_issues_a_certificate(visit, empty_lab):
    owner = KeyboardUser(visit(server=empty_lab))
    owner.open_the_printed_link()
    owner.fill({"Name of the lab": "Test laboratory", "Full name": "Test owner", "Username": "owner"})
    owner.fill({"Password": PASSWORD, "I work alone, and must approve my own work": True})
    owner.press("Create the lab", "Continue")
    owner.fill({"Address": "1 Test Street", "Country": "Denmark"})
    owner.press("Save", "Add a standard with its certificate")
    owner.fill({"Identifier": "R-01", "Name": "Resistor", "Unit": "ohm", "Drift method": "None"})
    owner.fill({"Issuer": "Test institute", "Certificate number": "B-1", "Calibrated on": LAST_MONTH})
    owner.fill({"Result, row 1": "100.002", "U, row 1": "0.006"})
    owner.press("Save", "Write a budget and submit it", "New budget")

    owner.fill({"Title": "Resistance"})
    owner.set_value(owner.page.get_by_label("Model"), "R_X = R_S + ")
    owner.page.keyboard.type("\\deltaR")
    owner.describe_input("R_S", "A stored standard", {"Standard": "R-01"})
    scatter = {"Scatter from": "A pooled", "Pooled deviation": "0.008"}
    owner.describe_input("δR", "Readings", {"Readings": "0.01 0.02", "Unit": "ohm", **scatter})
    owner.sees("100.017")
    owner.press("Save draft", "Approve")
    owner.sign()

    owner.press("Register an instrument")
    owner.fill({"Customer's name": "Test customer", "Address": "2 Test Road", "Description": "Resistor"})
    owner.press("Save", "Calibrate", "Start")
    owner.page.wait_for_selector("#grid[data-ready]")
    owner.page.keyboard.type("0.050\n0.054")
    owner.press("Edit details")
    owner.fill({"Temperature, °C": "23.0"})
    owner.press("Save", "Submit for approval", "Approve")
    owner.sign("Approve and issue")
    # 100.002 + 0.052, and 2 · √(3² + 8²/2) mΩ
    owner.sees(re.compile(r"\(100\.054\s±\s0\.013\)"))
    owner.sees("Download PDF")

    owner.unfold("More")
    owner.tab_to(owner.main.get_by_role("link", name="Withdraw"))
    owner.check_page("more")
    owner.page.keyboard.press("Escape")
    expect(owner.main.locator(".more-actions > summary")).to_be_focused()
    owner.go("Audit trail")
    owner.sees(re.compile("approved own work", re.IGNORECASE))
    owner.check_page("audit-trail")
