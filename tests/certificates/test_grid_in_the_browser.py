import pytest
from playwright.sync_api import expect

from tests.browsing import DESKTOP, TABLET, inspect

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.fixture(scope="module")
def lims(demo_server):
    session = demo_server.api("technician")

    def call(path, body=None):
        url = f"{demo_server.url}/api/v1/{path}"
        response = session.post(url, json=body) if body else session.get(url)
        assert response.ok, response.text
        return response.json()

    return call


@pytest.fixture
def calliper_job(lims):
    instrument = lims("instruments/", {"customer": lims("customers/")["results"][0]["id"], "description": "Calliper"})
    points = [{"nominal": nominal, "tolerance": "±0.10"} for nominal in (50, 100, 150)]
    budget, rule = (lims(path)["results"][0]["id"] for path in ("budgets/?q=calliper", "decision-rules/?q=simple"))
    return lims(
        "calibrations/", {"instrument": instrument["id"], "budget": budget, "decision_rule": rule, "points": points}
    )


def opened(page, path):
    page.goto(path)
    page.wait_for_selector("#grid[data-ready]")
    return page


def cell(page, name, point):
    return page.get_by_label(f"{name}, point {point}", exact=True)


def row(page, point):
    return page.locator("[data-point]").nth(point - 1)


def saved(page):
    expect(page.locator("#grid-state")).to_have_text("Saved")


def stored(lims, job):
    points = lims(f"calibrations/{job['id']}/")["sections"][0]["points"]
    return ["".join(point["readings"].get("l_iX", [])) for point in points]


def test_readings_are_typed_and_pasted_by_keyboard_and_each_row_answers(visit, lims, calliper_job):
    page = opened(visit("technician"), f"/calibrations/{calliper_job['id']}/")
    page.keyboard.type("50,05\n100.15\n15o.1")
    expect(row(page, 1).locator(".marks")).to_contain_text("Pass")
    expect(row(page, 2).locator(".marks")).to_contain_text("Fail")
    expect(row(page, 3)).to_contain_text("“15o.1” is not a number.")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Control+Enter")
    expect(row(page, 2).locator(".budget-result")).to_contain_text("mechanical effects")
    page.keyboard.press("ArrowLeft")
    expect(cell(page, "Tolerance", 2)).to_be_focused()
    inspect(page, "grid")
    expect(cell(opened(page, page.url), "l_iX", 3)).to_have_value("15o.1")

    cell(page, "Nominal", 3).evaluate(PASTE, "150\t±0,2\t150,10\r\n25\t±0,1\t25,00\r\n")
    expect(row(page, 4).locator(".marks")).to_contain_text("Pass")
    cell(page, "l_iX", 1).evaluate(PASTE, "Nominal\tl_iX [µm]\n50\t50100\n")
    expect(cell(page, "l_iX", 1)).to_have_value("50.100")
    cell(page, "l_iX", 1).evaluate(PASTE, "1\t2\n")
    expect(page.locator("#grid-notices")).to_contain_text("Nothing was pasted")

    cell(page, "l_iX", 2).fill("100.05")
    page.get_by_role("button", name="Submit for approval").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Submitted")
    assert stored(lims, calliper_job) == ["50.100", "100.05", "150.10", "25.00"]


def test_the_second_editor_is_told_and_loses_nothing(visit, lims, calliper_job):
    first, second = (opened(visit(user), f"/calibrations/{calliper_job['id']}/") for user in ("technician", "manager"))
    first.keyboard.type("50.05\n100.05\n")
    saved(first)

    cell(second, "l_iX", 2).fill("100.10")
    expect(second.locator("#grid-notices")).to_contain_text("technician has put “100.05” in l_iX, point 2")
    expect(cell(second, "l_iX", 1)).to_have_value("50.05")
    expect(cell(second, "l_iX", 2)).to_have_value("100.10")
    assert stored(lims, calliper_job) == ["50.05", "100.05", ""]
    inspect(second, "grid-second-editor")
    second.get_by_role("button", name="Keep mine").click()
    saved(second)
    assert stored(lims, calliper_job) == ["50.05", "100.10", ""]


def test_a_pasted_sheet_waits_until_the_other_editors_change_has_been_seen(visit, lims, calliper_job):
    first, second = (opened(visit(user), f"/calibrations/{calliper_job['id']}/") for user in ("technician", "manager"))
    first.keyboard.type("50.05\n")
    saved(first)
    cell(second, "l_iX", 1).evaluate(PASTE, "Nominal\tl_iX\n50\t50.10\n")
    expect(second.locator("#grid-notices")).to_contain_text("Nothing was pasted. technician changed this")
    expect(cell(second, "l_iX", 1)).to_have_value("50.05")
    second.get_by_role("button", name="Paste it anyway").click()
    expect(cell(second, "l_iX", 1)).to_have_value("50.10")


def test_an_upload_waits_until_the_other_editors_change_has_been_told(visit, lims, calliper_job):
    first, second = (opened(visit(user), f"/calibrations/{calliper_job['id']}/") for user in ("technician", "manager"))
    second.get_by_role("link", name="Upload a sheet").click()
    second.wait_for_url("**/upload/")
    first.keyboard.type("50.05\n")
    saved(first)

    def upload():
        sheet = {"name": "readings.csv", "mimeType": "text/csv", "buffer": b"Nominal,l_iX\n50,50.10\n"}
        second.get_by_label("File").set_input_files(sheet)
        second.get_by_role("button", name="Read it").click()

    upload()
    expect(second.get_by_role("main")).to_contain_text("technician changed this calibration after you opened it")
    assert stored(lims, calliper_job) == ["50.05", "", ""]
    upload()
    expect(cell(second, "l_iX", 1)).to_have_value("50.10")


def test_readings_typed_after_the_session_has_ended_are_saved_on_signing_in_again(visit, lims, calliper_job):
    page = opened(visit("technician"), f"/calibrations/{calliper_job['id']}/")
    page.context.clear_cookies()
    cell(page, "l_iX", 1).fill("50.05")
    with page.context.expect_page() as new:
        page.get_by_role("link", name="Sign in in a new tab").click()
    new.value.get_by_label("Username").fill("technician")
    new.value.get_by_label("Password").fill(page.server.passwords["technician"])
    new.value.get_by_role("button", name="Sign in").click()
    expect(new.value.get_by_role("button", name="Sign out")).to_be_visible()
    page.evaluate("window.dispatchEvent(new Event('focus'))")
    saved(page)
    page.browser_errors[:] = [fault for fault in page.browser_errors if "401" not in fault and "403" not in fault]
    assert stored(lims, calliper_job) == ["50.05", "", ""]


def test_far_down_a_job_of_200_points_the_headings_show_and_typing_goes_on(visit, lims, calliper_job):
    page = opened(visit("technician"), f"/calibrations/{calliper_job['id']}/")
    cell(page, "Nominal", 1).evaluate(PASTE, "100\t±0.1\t100.00\n" * 200)
    expect(row(page, 200).locator(".marks")).to_contain_text("Pass")
    cell(page, "l_iX", 150).select_text()
    page.keyboard.type("100.05\n100.15\n")
    expect(row(page, 151).locator(".marks")).to_contain_text("Fail")
    expect(page.get_by_role("columnheader", name="Verdict")).to_be_in_viewport()
    assert stored(lims, calliper_job)[148:152] == ["100.00", "100.05", "100.15", "100.00"]


def test_what_is_typed_while_the_server_cannot_be_reached_is_saved_when_it_can(visit, lims, calliper_job):
    page = opened(visit("technician"), f"/calibrations/{calliper_job['id']}/")
    page.context.set_offline(True)
    page.keyboard.type("50.05")
    expect(page.locator("#grid-state")).to_have_text("Not saved")
    page.context.set_offline(False)
    saved(page)
    page.browser_errors[:] = [fault for fault in page.browser_errors if "DISCONNECTED" not in fault]
    assert stored(lims, calliper_job) == ["50.05", "", ""]


def test_choosing_an_instrument_brings_its_defaults_but_keeps_a_chosen_procedure(visit):
    page = visit("technician")
    page.goto("/calibrations/new/")
    instrument, procedure, rule = (page.locator(f"#id_{name}") for name in ("instrument", "procedure", "decision_rule"))
    instrument.select_option(label="Vernier calliper, 150 mm, 004711")
    expect(procedure.locator("option:checked")).to_contain_text("callipers")
    expect(rule.locator("option:checked")).to_have_text("Simple acceptance")
    procedure.select_option(label="Gauge blocks of grade 0, 50 mm")
    instrument.select_option(label="10 kg weight, class M1, W10-0042")
    expect(rule.locator("option:checked")).to_contain_text("four verdicts")
    expect(procedure.locator("option:checked")).to_contain_text("Gauge blocks")


def test_a_procedure_is_written_in_its_grid(visit, lims):
    page = visit("technician")
    page.goto("/procedures/new/")
    page.get_by_label("Name").fill("Pasted procedure")
    page.get_by_label("Budget", exact=True).select_option(label="Multimeter, AC voltage")
    page.get_by_role("button", name="Save").click()
    page.wait_for_selector("#grid[data-ready]")
    cell(page, "Nominal", 1).evaluate(PASTE, "1\t0,055\t1 % of reading\n10\t1\t1 % of it\n")
    expect(row(page, 2)).to_contain_text("“% of it” is not understood")
    inspect(page, "procedure")
    page.get_by_role("link", name="Settings", exact=True).click()
    page.get_by_label("Title").fill("AC voltage")
    inspect(page, "section-settings")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="AC voltage")).to_be_visible()
    (section,) = lims("procedures/?q=pasted")["results"][0]["sections"]
    assert [(each["nominal"], each["parameters"]) for each in section["points"]] == [
        ("1", {"frequency": "0.055"}),
        ("10", {"frequency": "1"}),
    ]


@pytest.mark.parametrize(("viewport", "size"), [(DESKTOP, "desktop"), (TABLET, "tablet")])
def test_the_demo_labs_pages_pass_inspection(visit, lims, viewport, size):
    sent_back = lims("calibrations/?status=sent-back")["results"][0]
    certificate = lims(f"certificates/?instrument={sent_back['instrument']}")["results"][0]
    meter = lims("certificates/?q=DMM-88120")["results"][0]
    page = visit("manager", viewport=viewport)
    paths = {
        "calibrations": "/calibrations/",
        "sent-back": f"/calibrations/{sent_back['id']}/",
        "adjusted": f"/certificates/{certificate['id']}/",
        "instrument": f"/instruments/{meter['instrument']}/",
        "public": certificate["public_url"],
        "certificate-settings": "/certificate-settings/",
    }
    for name, path in paths.items():
        page.goto(path)
        inspect(page, f"{name}-{size}")
