"""The keys, buttons and labels of the grids in forms, which a standard's certificate and a CMC share."""

from playwright.sync_api import expect

from tests.browsing import inspect
from tests.equipment.test_in_the_browser import PASTE


def sent(page, name):
    return page.evaluate("(name) => new FormData(document.getElementsByName(name)[0].form).getAll(name)", name)


def test_a_row_of_points_is_removed_by_keyboard_and_the_others_are_numbered_again(visit):
    page = visit("technician")
    page.goto("/standards/new/")
    page.locator("#id_unit").fill("g")
    expect(page.get_by_label("Unit of the results")).to_have_attribute("placeholder", "g")
    page.get_by_label("Nominal, row 1").evaluate(PASTE, "1\t1.1\n2\t2.2\n\t\n4\t4.4\n")
    assert sent(page, "points-nominal") == ["1", "2", "", "4", ""]
    inspect(page, "grid-points", axe=False)
    page.get_by_label("Parameters, row 1").press("ArrowDown")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    assert sent(page, "points-stated") == ["1.1", "", "4.4", ""]
    expect(page.get_by_label("Nominal, row 2")).to_be_focused()
    expect(page.get_by_label("Result, row 3")).to_have_value("4.4")


def test_the_grids_of_a_cmc_grow_by_their_buttons_and_by_pasting(visit):
    page = visit("technician")
    page.goto("/cmcs/new/")
    page.get_by_label("U is stated as").select_option("matrix")
    page.get_by_label("Name of parameter 2").evaluate(PASTE, "load\tlow\tΩ\nfrequency\t50\tHz\tmains\n")
    assert (sent(page, "parameters-1"), sent(page, "parameters-2")) == (
        ["load", "low", "Ω"],
        ["frequency", "50", "Hz; mains"],
    )
    expect(page.get_by_label("Range of parameter 3")).to_have_value("50")

    matrix = page.locator(".matrix")
    matrix.get_by_label("U in row 3, column 3").fill("0.3")
    matrix.get_by_role("button", name="Add a row").click()
    matrix.get_by_role("button", name="Add a column").click()
    matrix.get_by_label("U in row 3, column 4").press("Enter")
    expect(matrix.get_by_label("U in row 4, column 4")).to_be_focused()
    page.keyboard.type("0.4")
    matrix.get_by_label("Range of x in row 4").fill("1 to 2")
    matrix.get_by_label("Range of the parameter in column 4").fill("50")
    assert [sent(page, f"matrix-{row}") for row in (0, 3, 4)] == [
        ["", "", "", "", "50"],
        ["", "", "", "0.3", ""],
        ["1 to 2", "", "", "", "0.4"],
    ]
    inspect(page, "grid-matrix", axe=False)
