"""Finding every kind of page by following links."""

import re
from collections import Counter, deque
from urllib.parse import parse_qs, urldefrag, urljoin, urlsplit

import lxml.html


def page_kind(address):
    """Return a key that is the same for addresses that differ only in an id, a key or a filter's value."""
    parts = urlsplit(address)
    query = parse_qs(parts.query)
    route = re.sub(r"/(points|sections|examples|verify|notes)/[\w-]+", r"/\1/KEY", re.sub(r"/\d+", "/N", parts.path))
    return route, *query.get("export", []), *sorted(set(query) - {"sort", "page"})


def crawl(fetch, *, of_each_kind):
    """Follow links from the home page to at most `of_each_kind` pages of each kind, and return the routes visited.

    `fetch(address)` must return the page's HTML, or None for a file.
    """
    waiting, seen, counts = deque(["/"]), {"/"}, Counter()
    while waiting:
        address = waiting.popleft()
        if not (html := fetch(address)):
            continue
        for link in lxml.html.fromstring(html).xpath("//a/@href | //@hx-get"):
            target = urldefrag(urljoin(address, link)).url
            if target.startswith("/") and target not in seen and counts[page_kind(target)] < of_each_kind:
                seen.add(target)
                counts[page_kind(target)] += 1
                waiting.append(target)
    return {kind[0] for kind in counts}
