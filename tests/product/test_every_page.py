"""Each kind of page of the demo lab, in Chromium: no console error, no outside request, no serious axe-core finding."""

import re

from tests.browsing import DESKTOP, TABLET, inspect
from tests.product.crawling import crawl, page_kind

FILE = re.compile(r"export=|/(pdf|dcc|label|snapshot|report|preview|file|export|sheet)/|\.(csv|xlsx|pdf)\b|^/api/")


def walk(page, name, skipped=frozenset()):
    def fetch(address):
        if FILE.search(address) or page_kind(address)[0] in skipped - {"/"}:
            return None
        answer = page.request.get(address)
        assert answer.ok, address
        if not answer.text().lstrip().startswith("<!doctype"):
            return None
        page.goto(address)
        label = re.sub(r"\W+", "-", f"{name}{address}").strip("-")[:80]
        try:
            page.set_viewport_size(DESKTOP)
            inspect(page, label)
            page.set_viewport_size(TABLET)
            inspect(page, f"{label}-tablet", axe=False)
        except AssertionError as error:
            page.browser_errors.append(str(error))
        return answer.text()

    return crawl(fetch, of_each_kind=1)


def test_every_page_is_sound_at_desktop_and_tablet_width(visit):
    seen = walk(visit("manager"), "manager")
    seen |= walk(visit("admin"), "admin", seen - {"/lab/", "/users/", "/users/N/"})
    assert {"/budgets/new/", "/standards/N/", "/cmcs/N/", "/certificates/N/", "/users/new/", "/lab/edit/"} <= seen
