"""The editor as its user meets it, in Chromium on the demo lab."""

import json
import re

from playwright.sync_api import expect

from budgets.documents.stored_form import stored_form
from tests.browsing import TABLET, inspect
from tests.budgets.cases import budget_cases, outcome_of
from tests.budgets.factories import WEIGHT

S2 = re.compile(r"\(10\s000\.025 ± 0\.059\) g, k = 2\.00")


def row(page, name):
    return page.get_by_role("group", name=f"Input {name}", exact=True)


def known(page, name, way, **fields):
    row(page, name).get_by_label("How it is known").select_option(way)
    for field, text in fields.items():
        row(page, name).locator(f"[data-field='{field}']:visible").fill(text)


def statement(page):
    return page.locator(".result").first


def settled(page):
    expect(page.locator("#outcome")).to_have_attribute("aria-busy", "false")


def imported(page, document, name="budget"):
    page.goto("/budgets/import/")
    file = {"name": f"{name}.json", "mimeType": "application/json", "buffer": json.dumps(document).encode()}
    page.get_by_label("File").set_input_files(file)
    page.get_by_role("button", name="Import").click()
    settled(page)
    return page


def save(page):
    page.get_by_role("button", name="Save draft").click()
    expect(page.get_by_role("heading", name="Revisions")).to_be_visible()


def test_a_technician_types_the_weight_budget_and_a_manager_approves_it(visit):
    page = visit("technician")
    page.goto("/budgets/new/")
    inspect(page, "editor-empty")
    page.get_by_label("Title").fill("Typed weight")
    page.get_by_label("Model").press_sequentially("m_X = m_S + \\deltam + \\deltam_C + ")
    page.get_by_role("button", name="δ", exact=True).click()
    page.keyboard.type("B")
    expect(page.get_by_label("Model")).to_have_value("m_X = m_S + δm + δm_C + δB")
    expect(page.locator("#inputs .entry")).to_have_count(4)
    expect(page.locator("#typeset sub").first).to_have_text("X")

    known(page, "m_S", "from_standard")
    row(page, "m_S").locator("[data-field='from_standard.id']").select_option(label="M-01 10 kg weight, class F2")
    expect(row(page, "m_S").get_by_label("Half-width")).to_be_hidden()
    known(page, "δm", "readings", readings="0,010 0,030 0,020", unit="g")
    row(page, "δm").get_by_label("Scatter from").select_option(label="A pooled deviation")
    row(page, "δm").get_by_label("Pooled deviation", exact=True).fill("25 mg")
    # 2 · √(22.5² + 15²/3 + 25²/3) mg
    expect(statement(page)).to_contain_text("± 0.056")
    expect(page.get_by_text("Incomplete: this leaves out")).to_be_visible()
    inspect(page, "editor-unfinished")
    known(page, "δm_C", "half_width", half_width="10", unit="mg")
    known(page, "δB", "half_width", half_width="1e-6 * 10 kg", unit="g")
    expect(statement(page)).to_contain_text(S2)
    expect(page.locator("#outcome tr[data-name='δm_S_drift']")).to_contain_text("rectangular")
    expect(statement(page)).to_be_in_viewport()
    page.evaluate("scrollTo(0, 0)")
    inspect(page, "editor")
    page.set_viewport_size(TABLET)
    expect(statement(page)).to_be_in_viewport()
    inspect(page, "editor-tablet")

    save(page)
    page.get_by_role("button", name="Submit for approval").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Submitted")
    inspect(page, "budget-tablet")

    page = visit("manager")
    page.get_by_role("link", name="Typed weight, revision 1").click()
    page.get_by_role("link", name="Approve").click()
    expect(statement(page)).to_contain_text(S2)
    page.get_by_label("Your password").fill(page.server.passwords["manager"])
    page.get_by_role("button", name="Approve").click()
    expect(page.locator("h1 .badge")).to_have_text("Approved")
    inspect(page, "budget")


def test_an_error_shows_beside_its_field_and_neither_it_nor_a_half_typed_model_loses_anything(visit):
    page = imported(visit("technician"), WEIGHT)
    size = row(page, "δm_C").get_by_label("Half-width", exact=True)
    size.fill("10 mV")
    size.press("ArrowLeft")
    expect(row(page, "δm_C").locator(".error")).to_contain_text("mV")
    expect(size).to_have_attribute("aria-invalid", "true")
    expect(size).to_be_focused()
    assert size.evaluate("field => field.selectionStart") == 4
    expect(page.locator("#outcome")).to_have_class("stale")
    inspect(page, "editor-error")
    size.fill("10 mg")

    model = page.get_by_label("Model")
    for half_typed in ("m_X = m_S + (", "m_X = m_S + q"):
        model.fill(half_typed)
        settled(page)
    expect(row(page, "δm").get_by_text("Not in the model")).to_be_visible()
    inspect(page, "editor-unused")
    model.fill(WEIGHT["model"])
    row(page, "δB").get_by_label("How it is known").select_option("exact")
    row(page, "δB").get_by_label("How it is known").select_option("half_width")
    settled(page)
    expect(page.locator("#inputs .entry")).to_have_count(5)
    expect(statement(page)).to_contain_text(S2)


def test_an_answer_that_comes_late_does_not_replace_a_newer_one(visit):
    page, held = imported(visit("technician"), WEIGHT), []
    page.route("**/preview/", lambda route: held.append(route), times=1)
    size = row(page, "δm_C").get_by_label("Half-width", exact=True)
    with page.expect_request("**/preview/"):
        size.fill("10 g")
    size.fill("10 mg")
    settled(page)
    with page.expect_response("**/preview/") as late:
        held[0].continue_()
    assert "± 9.5" in late.value.json()["html"]
    page.evaluate("new Promise(requestAnimationFrame)")
    expect(statement(page)).to_contain_text(S2)


def test_a_second_editor_is_told_of_the_first_and_keeps_what_they_typed(visit):
    first, second = imported(visit("technician"), WEIGHT), visit("manager")
    second.goto(first.url)
    row(second, "δB").get_by_label("Description").fill("buoyancy")
    row(first, "δB").get_by_label("Description").fill("air")
    save(first)
    second.get_by_role("button", name="Save draft").click()
    expect(second.get_by_role("alert").filter(has_text="technician changed this")).to_be_visible()
    expect(row(second, "δB").get_by_label("Description")).to_have_value("buoyancy")
    save(second)
    expect(second.get_by_role("cell", name="buoyancy", exact=True)).to_be_visible()


def test_what_was_typed_outlasts_an_ended_session_and_a_reload(visit):
    page = imported(visit("technician"), WEIGHT)
    cookies = page.context.cookies()
    page.context.clear_cookies(name=re.compile("session"))
    row(page, "δB").get_by_label("Description").fill("air")
    expect(page.get_by_role("heading", name="Your session has ended")).to_be_visible()
    page.context.add_cookies(cookies)
    page.get_by_role("button", name="I have signed in").click()
    expect(page.locator("#outcome th[title='air']")).to_be_visible()
    page.browser_errors[:] = [fault for fault in page.browser_errors if "401" not in fault]

    page.once("dialog", lambda dialog: dialog.accept())
    page.reload()
    page.get_by_role("button", name="Bring them back").click()
    expect(row(page, "δB").get_by_label("Description")).to_have_value("air")


def test_correlations_outputs_tolerances_points_and_monte_carlo_are_reached_from_the_editor(visit):
    inputs = [{"name": "a", "value": 10, "standard": 3}, {"name": "b", "value": 4, "standard": 4}]
    page = imported(visit("technician"), {"model": "d = a - b\ns = a + b", "inputs": inputs})
    expect(statement(page)).to_contain_text("14 ± 10")
    page.get_by_role("heading", name="Correlations").click()
    page.get_by_role("button", name="Add a correlation").click()
    for name in "ab":
        page.get_by_role("checkbox", name=name, exact=True).check()
    page.get_by_label("Coefficient r").fill("1")
    expect(statement(page)).to_contain_text("14 ± 14")

    page.get_by_role("button", name="Add an output").click()
    difference = page.get_by_role("group", name="Output d")
    difference.get_by_text("CMC and tolerance").click()
    difference.get_by_label("Upper tolerance limit").fill("7")
    difference.get_by_label("Decision rule").select_option("guarded")
    expect(statement(page)).to_contain_text("6.0 ± 2.0")
    expect(page.locator("#outcome .badge")).to_have_text("Fail")

    page.get_by_role("heading", name="Points", exact=True).click()
    page.get_by_role("button", name="Add the column").click()
    page.keyboard.type("9\n8,5")
    expect(page.locator("#outcome")).to_contain_text("4.5 ± 2.0")

    page.get_by_role("heading", name="Monte Carlo").click()
    page.get_by_label("Simulate, and validate").check()
    page.get_by_label("Number of trials").fill("3000000")
    page.get_by_role("button", name="Run the simulation").click()
    expect(page.locator("#outcome")).to_contain_text("The simulation validates")
    inspect(page, "editor-everything")
    save(page)
    expect(page.get_by_role("img", name=re.compile("Histogram")).first).to_be_visible()
    inspect(page, "budget-everything")


def test_another_budgets_result_is_chosen_as_an_input_and_cancels_against_its_own_standard(visit):
    page = visit("technician")
    page.goto("/budgets/new/")
    page.get_by_label("Model").fill("d = m_1 - m_ref")
    known(page, "m_1", "from_budget")
    row(page, "m_1").locator("[data-field='from_budget.revision']").select_option(
        label="Weight by substitution (EA-4/02 S2), revision 1"
    )
    known(page, "m_ref", "from_standard")
    row(page, "m_ref").locator("[data-field='from_standard.id']").select_option(label="M-01 10 kg weight, class F2")
    # 2 · √(25²/3 + 10²/3 + 10²/3) mg is 33 mg: the reference weight and its drift are gone.
    expect(statement(page)).to_contain_text("(0.020 ± 0.033) g")
    inspect(page, "editor-linked")


def test_every_case_gives_the_same_result_after_passing_through_the_editor(visit):
    page, cases = visit("technician"), budget_cases()
    page.goto("/budgets/new/")
    settled(page)
    through = """async (documents) => {
        const folder = document.querySelector("script[src*='budget/editor']").src;
        const { readDocument, writeDocument } = await import(new URL("form.js", folder));
        return documents.map((stated) => (writeDocument(stated), readDocument()));
    }"""
    stored = [json.loads(json.dumps(stored_form(document), sort_keys=True)) for document in cases.values()]
    for (name, document), edited in zip(cases.items(), page.evaluate(through, stored), strict=True):
        assert outcome_of(stored_form(edited), stored=True) == outcome_of(document), name


def test_a_published_example_is_opened_copied_and_saved(visit):
    page = visit("technician")
    page.get_by_role("link", name="Examples").click()
    inspect(page, "examples")
    page.locator(".example", has_text="S4").first.get_by_role("link").click()
    inspect(page, "example")
    page.get_by_role("button", name="Copy as a new budget").click()
    settled(page)
    inspect(page, "editor-example")
    save(page)
    expect(statement(page)).to_contain_text(re.compile(r"49\.999\s926 ± 0\.000\s069"))


def test_the_list_the_comparison_the_sweep_and_the_fit_can_be_read(visit):
    page = visit("auditor")
    page.goto("/budgets/?q=thermometer")
    inspect(page, "budgets")
    page.get_by_role("link", name="Thermometer in a liquid bath").click()
    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_role("row", name="Added")).to_contain_text("immersion")
    inspect(page, "compare")
    page.goto("/budgets/?q=S9 specification")
    page.get_by_role("link", name="Multimeter, DC voltage").click()
    page.get_by_role("link", name="Sweep an input").click()
    page.get_by_role("button", name="Plot").click()
    expect(page.locator(".sweep svg")).to_be_visible()
    expect(page.get_by_role("row").nth(1)).to_contain_text("(0.100 ± 0.048) V")
    inspect(page, "sweep")
    page.goto("/examples/gum-h3/")
    expect(page.get_by_role("row", name="at x = 10")).to_contain_text("−0.149")
    inspect(page, "fit")
