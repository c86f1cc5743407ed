"""Fixtures for every area: users in each role, their clients, a served demo lab and a browser."""

import gc

import pytest
from django.core.cache import cache
from django.db import connection
from django.test import Client
from playwright.sync_api import sync_playwright
from rest_framework.test import APIClient

from certificates.models import DecisionRule
from labcal.lab.core import guards
from labcal.lab.models import Lab, User
from labcal.lab.services.tokens import issue_token
from tests.browsing import DESKTOP, Visitor
from tests.chromium import CHROMIUM_ARGUMENTS, find_chromium
from tests.prebuilt import build_once, shared_folder
from tests.servers import POSTGRES, LabServer

PASSWORD = "correct horse battery"


def pytest_collection_finish():
    """Keep the garbage collector from scanning the imported modules and the collected tests again and again."""
    gc.freeze()
    gc.set_threshold(10_000)


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Make the flush after a transactional test get past the triggers, and keep the rows that migrations add."""
    with django_db_blocker.unblock():
        usual_rules = list(DecisionRule.objects.all())
    flush = connection.ops.execute_sql_flush

    def flush_to_a_new_lab(statements):
        guards.remove()
        flush(statements)
        DecisionRule._base_manager.bulk_create(usual_rules)

    connection.ops.execute_sql_flush = flush_to_a_new_lab


@pytest.fixture
def lab(db, settings, tmp_path):
    cache.clear()
    settings.MEDIA_ROOT = tmp_path / "files"
    return Lab.objects.create(pk=1, name="Test laboratory", address="1 Test Street\n0000 Test Town", country="DK")


@pytest.fixture
def make_user(lab):
    def make(username, *roles):
        user = User(username=username, name=f"Test {username}", email=f"{username}@example.com", roles=list(roles))
        user.set_password(PASSWORD)
        user.save()
        return user

    return make


@pytest.fixture
def technician(make_user):
    return make_user("technician", "technician")


@pytest.fixture
def manager(make_user):
    return make_user("manager", "manager")


@pytest.fixture
def auditor(make_user):
    return make_user("auditor", "auditor")


@pytest.fixture
def administrator(make_user):
    return make_user("admin", "administrator")


@pytest.fixture
def pages():
    """Return a function: `pages(user)` gives a client that is signed in as that user."""

    def sign_in(user):
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def api():
    """Return a function: `api(user)` gives an API client with a token of that user."""
    return lambda user, **options: APIClient(
        HTTP_AUTHORIZATION=f"Token {issue_token(user=user, name='test', **options)}"
    )


@pytest.fixture(scope="session")
def built_demo(tmp_path_factory):
    """Return the demo lab on SQLite, with its `archive` and `passwords`. Copy it, and never change it."""

    def build(lab):
        lab.fill_demo().run("backup", lab.archive)
        return {"passwords": lab.passwords}

    return build_once(shared_folder(tmp_path_factory) / "demo", build)


@pytest.fixture(scope="session")
def demo_template(built_demo, tmp_path_factory):
    """Yield the demo lab on the kind of database that this run tests, for servers to copy."""
    if not POSTGRES:
        yield built_demo
        return
    with LabServer(tmp_path_factory.mktemp("restored"), redis=False) as lab:
        lab.run("restore", built_demo.archive)
        lab.passwords = built_demo.passwords
        yield lab


@pytest.fixture(scope="module")
def demo_server(demo_template, tmp_path_factory):
    """Yield `labcal serve` on a copy of the demo lab. Each file of tests has its own, so their order never matters."""
    with LabServer(tmp_path_factory.mktemp("served"), copy_of=demo_template, LABCAL_PUBLIC_RATE="10000") as server:
        yield server.serve()


@pytest.fixture(scope="module")
def browser():
    path = find_chromium()
    assert path, "Chromium is missing: `./run test` installs it or says how, and CHROMIUM can name it."
    with sync_playwright() as playwright, pytest.MonkeyPatch.context() as patch:
        # Playwright runs an event loop in this thread, which Django would take for asynchronous code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_ARGUMENTS)


@pytest.fixture
def visit(browser, request):
    """Yield a function: `visit("technician")` gives a signed-in page of the demo lab.

    A console error, or a request to another host, fails the test.
    """
    visitors = []

    def open_page(username=None, *, server=None, viewport=DESKTOP):
        visitor = Visitor(browser, server or request.getfixturevalue("demo_server"), viewport)
        visitors.append(visitor)
        visitor.page.browser_errors, visitor.page.server = visitor.browser_errors, visitor.server
        return visitor.sign_in(username) if username else visitor.page

    yield open_page
    for visitor in visitors:
        visitor.context.close()
    errors = [error for visitor in visitors for error in visitor.browser_errors]
    assert not errors, "\n".join(errors)
