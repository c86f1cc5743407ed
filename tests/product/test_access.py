"""Every route and method, for every role and for a stranger, against the policy as written out here."""

import re

import pytest
from django.test import Client
from django.urls import get_resolver, path
from rest_framework.test import APIClient

from labcal.lab.core.access import required_right

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
TECHNICIAN, MANAGER, AUDITOR, ADMIN = STAFF = ("technician", "manager", "auditor", "admin")
EVERYBODY = (*STAFF, "stranger")

# The first line that matches "METHOD /path/" says who is let in. Ids in paths are 999999.
POLICY = [
    (r"\w+ /(health|setup/x|sign-in|sign-out|session|password-reset(/x/x)?|verify/x)/$", EVERYBODY),
    (r"GET /api/v1/(schema|docs)/$", EVERYBODY),
    (r"\w+ (/account|/api/v1/tokens)/", STAFF),
    (r"\w+ (/api/v1)?/webhooks/", [ADMIN]),
    (r"GET (/api/v1)?/users/(999999/)?$", [MANAGER, AUDITOR, ADMIN]),
    (r"GET (/api/v1)?/lab/(?!edit)", STAFF),
    (r"\w+ (/api/v1)?/(users|lab)/", [ADMIN]),
    (r"\w+ (/api/v1)?/certificate-settings/", [MANAGER, ADMIN]),
    (r"POST (/api/v1)?/jobs/999999/retry/$", [TECHNICIAN, MANAGER, ADMIN]),
    # These only calculate.
    (r"POST (/api/v1/calc/x|/api/v1/cmcs/look-up|/examples/fit)/$", STAFF),
    # A quality manager's decisions, and the forms for them.
    (r"\w+ .*/(approve|retire|confirm-review|close)/$", [MANAGER]),
    (r"\w+ (/api/v1)?/(certificates|cmcs)/999999/withdraw/$", [MANAGER]),
    (r"\w+ (/api/v1)?/(calibrations|provings)/999999/send-back/$", [MANAGER]),
    (r"\w+ /cmcs/comparisons/999999/delete/$", [MANAGER]),
    (r"DELETE /api/v1/cmc-comparisons/", [MANAGER]),
    (
        r"(POST|PUT|PATCH|DELETE) (/api/v1)?/(validations|decision-rules|run-limits|provings/limits)/(?!for-customer)",
        [MANAGER],
    ),
    # Whatever else changes a record is the work of technicians and quality managers.
    (r"(POST|PUT|PATCH|DELETE) ", [TECHNICIAN, MANAGER]),
]


def routes(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        text = prefix + str(pattern.pattern).lstrip("^").rstrip("$")
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, text)
        else:
            yield re.sub(r"<.*?>", "x", re.sub(r"<int:\w+>|\(\?P<\w+>\[0-9\]\+\)", "999999", text)), pattern.callback


def admitted(method, address, view):
    """A page that is only a form is for those who may send it. Everything else, all staff may read."""
    for pattern, who in POLICY:
        if re.match(pattern, f"{method} {address}"):
            return set(who)
    is_form = not address.startswith("/api/") and required_right(view, "GET") is required_right(view, "POST")
    return admitted("POST", address, view) if is_form else set(STAFF)


def is_refused(response):
    return response.status_code in (401, 403) or response.get("Location", "").startswith("/sign-in/?next=")


def test_every_route_states_its_rule():
    assert [address for address, view in routes() if not any(required_right(view, each) for each in METHODS)] == []


def test_a_route_with_no_rule_is_closed_to_all(technician, pages, settings):
    settings.ROOT_URLCONF = (path("forgotten/", lambda request: pytest.fail("It was reached")),)
    assert pages(technician).get("/forgotten/").status_code == 405


@pytest.mark.slow
def test_each_role_gets_in_exactly_where_the_policy_says(
    technician, manager, auditor, administrator, pages, api, settings
):
    settings.PUBLIC_REQUESTS_PER_MINUTE = 10**6
    users = {user.username: user for user in (technician, manager, auditor, administrator)}
    browsers = {"stranger": Client(), **{name: pages(user) for name, user in users.items()}}
    programs = {"stranger": APIClient(), **{name: api(user) for name, user in users.items()}}
    departures, walked = [], 0
    for address, view in sorted(routes(), key=lambda route: route[0] == "/sign-out/"):
        clients = programs if address.startswith("/api/") else browsers
        for method in METHODS:
            answers = {name: client.generic(method, address) for name, client in clients.items()}
            if answers[MANAGER].status_code == answers[ADMIN].status_code == 405:
                assert all(answer.status_code in (401, 405) for answer in answers.values()), (method, address)
                continue
            walked += 1
            found = {name for name, answer in answers.items() if not is_refused(answer)}
            if found != admitted(method, address, view):
                departures.append((method, address, sorted(found)))
    assert not departures, "\n".join(map(str, departures))
    assert walked > 300


def test_a_browsers_session_does_not_open_the_api_nor_a_token_the_pages(manager, pages, api):
    assert is_refused(pages(manager).get("/api/v1/certificates/"))
    assert is_refused(api(manager).get("/certificates/"))


def test_pages_forbid_inline_and_outside_content(technician, pages):
    policy = pages(technician).get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
