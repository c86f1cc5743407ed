"""A person at a page, who knows only the words on it, and works by keyboard alone."""

import re
from datetime import date
from itertools import count

from playwright.sync_api import expect

from tests.browsing import DESKTOP, TABLET, inspect
from tests.servers import wait_for

PASSWORD = "a long test password"
MOST_KEYS = 150
NEXT_KEY = """control => {
    const focus = document.activeElement;
    if (control === focus) return null;
    if (focus.matches(".skip") && control.closest("main")) return "Enter";
    const isAhead = focus.compareDocumentPosition(control) & Node.DOCUMENT_POSITION_FOLLOWING;
    const stops = [...document.querySelectorAll("a, button, input, select, textarea, summary")]
        .filter(each => each.tabIndex >= 0 && each.checkVisibility());
    const distance = stops.includes(focus) ? Math.abs(stops.indexOf(control) - stops.indexOf(focus)) : 0;
    // Tab is held down for half of the way, which saves asking after each stop.
    return (isAhead ? "Tab" : "Shift+Tab") + "+Tab".repeat(distance / 2);
}"""
_pictures = count(1)


class Person:
    def __init__(self, page):
        self.page, self.main = page, page.locator("main")

    def reach(self, control):
        element = control.element_handle()
        for _ in range(MOST_KEYS):
            if not (key := element.evaluate(NEXT_KEY)):
                return
            self.page.keyboard.press(key)
        raise AssertionError(f"Tab does not reach {control}")

    def strike(self, control, key):
        self.reach(control)
        self.page.keyboard.press(key)

    def follow(self, control):
        self.reach(control)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def put(self, field, value):
        if value is True:
            self.strike(field, "Space")
        elif isinstance(value, date):
            # Shift+Tab enters a date at its end.
            self.reach(field)
            while field.evaluate("field => field === document.activeElement"):
                self.page.keyboard.press("Shift+Tab")
            self.reach(field)
            self.page.keyboard.type(f"{value:%m%d%Y}")
        elif field.evaluate("field => field.matches('select')"):
            self.reach(field)
            self.page.keyboard.type(value)
        else:
            self.strike(field, "ControlOrMeta+A")
            self.page.keyboard.insert_text(value)

    def control(self, name):
        button, link = (self.main.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
        return button.or_(link).first

    def press(self, *names):
        for name in names:
            self.follow(self.control(name))

    def unfold(self, name):
        self.strike(self.main.locator("summary", has_text=name), "Enter")

    def download(self, name):
        self.reach(self.control(name))
        with self.page.expect_download() as download:
            self.page.keyboard.press("Enter")
        return download.value.path().read_bytes()

    def upload(self, label, name, text):
        with self.page.expect_file_chooser() as chooser:
            self.strike(self.main.get_by_label(label, exact=True), "Space")
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})

    def go(self, name):
        """Through the bars around the page."""
        self.follow(self.page.locator(".top, .side").get_by_role("link", name=name, exact=True))

    def search(self, words):
        self.put(box := self.page.get_by_label("Search the lab"), words)
        self.follow(box)

    def fill(self, values):
        for label, value in values.items():
            self.put(self.main.get_by_label(label, exact=True).locator("visible=true").first, value)

    def describe(self, name, way, values):
        """Say in the budget editor how an input is known."""
        row = self.main.get_by_role("group", name=f"Input {name}", exact=True)
        for label, value in {"How it is known": way, **values}.items():
            self.put(
                row.get_by_role("combobox", name=label, exact=True).or_(
                    row.get_by_role("textbox", name=label, exact=True)
                ),
                value,
            )

    def sees(self, words):
        expect(self.main).to_contain_text(words)

    def take_next_step(self, label):
        self.go("Home")
        expect(self.main.locator("[aria-current=step]")).to_contain_text(label)
        self.press("Continue")

    def sign(self, button="Approve"):
        self.fill({"Your password": PASSWORD})
        self.press(button)

    def look(self, name):
        number = next(_pictures)
        for viewport, size in ((TABLET, "tablet"), (DESKTOP, "desktop")):
            self.page.set_viewport_size(viewport)
            inspect(self.page, f"walk-{number:02}-{name}-{size}")

    def open_the_printed_link(self):
        self.page.goto(wait_for(lambda: re.search(r"http\S+/setup/\S+", self.page.server.log()), "the link")[0])
