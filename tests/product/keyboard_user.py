"""A simulated user, who finds controls by their visible text and works by keyboard alone."""

import re
from datetime import date
from itertools import count

from playwright.sync_api import expect

from tests.browsing import DESKTOP, TABLET, inspect
from tests.servers import wait_for

PASSWORD = "a long test password"
MAX_KEY_PRESSES = 150
NEXT_KEY = """control => {
    const focus = document.activeElement;
    if (control === focus) return null;
    if (focus.matches(".skip") && control.closest("main")) return "Enter";
    const isAhead = focus.compareDocumentPosition(control) & Node.DOCUMENT_POSITION_FOLLOWING;
    const stops = [...document.querySelectorAll("a, button, input, select, textarea, summary")]
        .filter(element => element.tabIndex >= 0 && element.checkVisibility());
    const distance = stops.includes(focus) ? Math.abs(stops.indexOf(control) - stops.indexOf(focus)) : 0;
    // Tab is held down for half of the way, which saves asking after each stop.
    return (isAhead ? "Tab" : "Shift+Tab") + "+Tab".repeat(distance / 2);
}"""
_screenshot_numbers = count(1)


class KeyboardUser:
    def __init__(self, page):
        self.page, self.main = page, page.locator("main")

    def tab_to(self, control):
        """Press Tab or Shift+Tab until the control has the focus."""
        element = control.element_handle()
        for _ in range(MAX_KEY_PRESSES):
            if not (key := element.evaluate(NEXT_KEY)):
                return
            self.page.keyboard.press(key)
        raise AssertionError(f"Tab does not reach {control}")

    def press_key(self, control, key):
        self.tab_to(control)
        self.page.keyboard.press(key)

    def follow(self, control):
        """Press Enter on the control, and wait for the next page."""
        self.tab_to(control)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def set_value(self, field, value):
        if value is True:
            self.press_key(field, "Space")
        elif isinstance(value, date):
            # Shift+Tab enters a date at its end.
            self.tab_to(field)
            while field.evaluate("field => field === document.activeElement"):
                self.page.keyboard.press("Shift+Tab")
            self.tab_to(field)
            self.page.keyboard.type(f"{value:%m%d%Y}")
        elif field.evaluate("field => field.matches('select')"):
            self.tab_to(field)
            self.page.keyboard.type(value)
        else:
            self.press_key(field, "ControlOrMeta+A")
            self.page.keyboard.insert_text(value)

    def control(self, name):
        """Return the first button or link of that name in the page's main part."""
        button, link = (self.main.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
        return button.or_(link).first

    def press(self, *names):
        """Follow each of those buttons or links in turn."""
        for name in names:
            self.follow(self.control(name))

    def unfold(self, name):
        self.press_key(self.main.locator("summary", has_text=name), "Enter")

    def download(self, name):
        """Return the content of the file that the button or link of that name gives."""
        self.tab_to(self.control(name))
        with self.page.expect_download() as download:
            self.page.keyboard.press("Enter")
        return download.value.path().read_bytes()

    def upload(self, label, name, text):
        with self.page.expect_file_chooser() as chooser:
            self.press_key(self.main.get_by_label(label, exact=True), "Space")
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})

    def go(self, name):
        """Follow a link in the top bar or the side bar."""
        self.follow(self.page.locator(".top, .side").get_by_role("link", name=name, exact=True))

    def search(self, text):
        self.set_value(box := self.page.get_by_label("Search the lab"), text)
        self.follow(box)

    def fill(self, values):
        for label, value in values.items():
            self.set_value(self.main.get_by_label(label, exact=True).locator("visible=true").first, value)

    def describe_input(self, name, input_type, values):
        """Choose an input's type in the budget editor, and fill in its fields."""
        row = self.main.get_by_role("group", name=f"Input {name}", exact=True)
        for label, value in {"How it is known": input_type, **values}.items():
            self.set_value(
                row.get_by_role("combobox", name=label, exact=True).or_(
                    row.get_by_role("textbox", name=label, exact=True)
                ),
                value,
            )

    def sees(self, text):
        expect(self.main).to_contain_text(text)

    def take_next_step(self, label):
        """Check that the home page's checklist is at that step, and continue with it."""
        self.go("Home")
        expect(self.main.locator("[aria-current=step]")).to_contain_text(label)
        self.press("Continue")

    def sign(self, button="Approve"):
        self.fill({"Your password": PASSWORD})
        self.press(button)

    def check_page(self, name):
        """Check the page's layout and accessibility at tablet and at desktop width."""
        number = next(_screenshot_numbers)
        for viewport, device in ((TABLET, "tablet"), (DESKTOP, "desktop")):
            self.page.set_viewport_size(viewport)
            inspect(self.page, f"walk-{number:02}-{name}-{device}")

    def open_the_printed_link(self):
        self.page.goto(wait_for(lambda: re.search(r"http\S+/setup/\S+", self.page.server.log()), "the link")[0])
