"""Chromium pages for the tests, and the checks of layout and accessibility that every page must pass."""

import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

DESKTOP = {"width": 1440, "height": 900}
TABLET = {"width": 820, "height": 1180}
NEXT_FRAME_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
# Only what is reported comes back from the browser, since copying axe-core's whole result is slow.
SERIOUS_VIOLATIONS = """async () => {
    const { violations } = await axe.run({ preload: false, resultTypes: ["violations"] });
    return violations
        .filter(violation => ["serious", "critical"].includes(violation.impact))
        .map(violation => [violation.id, violation.nodes.slice(0, 3).map(node => node.html.slice(0, 200))]);
}"""
expect.set_options(timeout=90_000)


class Visitor:
    """One user's browser page. It records console errors, and requests to any host but the server."""

    def __init__(self, browser, server, viewport=DESKTOP):
        self.server, self.browser_errors = server, []
        self.context = browser.new_context(base_url=server.url, viewport=viewport)
        self.page = self.context.new_page()
        self.page.set_default_timeout(90_000)
        self.page.on("console", self._record_console_error)
        self.page.on("pageerror", lambda error: self.browser_errors.append(str(error)))
        self.page.on("request", self._record_outside_request)

    def _record_console_error(self, message):
        if message.type == "error":
            self.browser_errors.append(message.text)

    def _record_outside_request(self, request):
        if not request.url.startswith((self.server.url, "data:", "blob:")):
            self.browser_errors.append(f"Request to {request.url}")

    def sign_in(self, username):
        self.page.goto("/sign-in/")
        self.page.get_by_label("Username").fill(username)
        self.page.get_by_label("Password").fill(self.server.passwords[username])
        self.page.get_by_role("button", name="Sign in").click()
        expect(self.page.get_by_role("button", name="Sign out")).to_be_visible()
        return self.page


def inspect(page, name, *, axe=True):
    """Fail if the page is wider than its window, or if axe-core reports a serious violation.

    If LABCAL_TEST_SCREENSHOTS names a folder, a screenshot is saved there.
    """
    page.wait_for_load_state()
    # Scripts adapt a page to its width just before a frame is painted, so what lies between two frames is never seen.
    page.evaluate(NEXT_FRAME_PAINTED)
    if folder := os.environ.get("LABCAL_TEST_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{name} is wider than the window"
    if not axe:
        return
    if not page.evaluate("Boolean(window.axe?.run)"):
        page.evaluate(Axe().axe_script)
    violations = page.evaluate(SERIOUS_VIOLATIONS)
    assert not violations, f"{name}: {violations}"
