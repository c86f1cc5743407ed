"""The OpenAPI schema, and Schemathesis checking the API against it."""

import os
import subprocess
import sys

from django.core.management import call_command
from playwright.sync_api import expect

from labcal.lab.models import User
from labcal.lab.services.tokens import issue_token
from labcal.operations.archive import restore

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,"
    "response_schema_conformance,unsupported_method"
)


def test_the_schema_is_valid_and_free_of_warnings(db, tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")
    assert "/api/v1/certificates/{id}/pdf/" in (tmp_path / "schema.yaml").read_text(encoding="utf-8")


def test_the_browsable_reference_needs_no_other_host(visit):
    page = visit()
    page.goto("/api/v1/docs/")
    page.locator("[data-tag=calibrations]").click()
    expect(page.get_by_text("/api/v1/calibrations/{id}/approve/")).to_be_visible()


def test_schemathesis_finds_no_server_error_and_no_departure_from_the_schema(
    live_server, built_demo, settings, tmp_path
):
    """`live_server` runs no jobs, so nothing is ever sent to a webhook target that Schemathesis makes up."""
    settings.MEDIA_ROOT, settings.API_REQUESTS_PER_MINUTE = tmp_path / "files", 10**6
    settings.KEY_FOLDER = tmp_path / "keys"
    restore(built_demo.archive)
    call_command("migrate", verbosity=0)
    # An id that is not guessed, or the user would be edited out of their own token.
    user = User.objects.create(pk=987654, username="fuzz", name="Fuzz", roles=["manager", "administrator"])
    # From a file, since Schemathesis would wait only ten seconds for a busy machine to serve it.
    call_command("spectacular", format="openapi-json", file=tmp_path / "schema.json")
    command = [
        *(sys.executable, "-c", "from schemathesis.cli import schemathesis; schemathesis()"),
        *("run", "schema.json", "--url", live_server.url, "--checks", CHECKS, "--seed", "1", "--max-redirects", "0"),
        *("--max-examples", os.environ.get("LABCAL_TEST_EXAMPLES", "5"), "--generation-database", "none"),
        *("--phases", os.environ.get("LABCAL_TEST_PHASES", "examples,fuzzing")),
        *("--suppress-health-check", "all", "--request-timeout", "120", "--no-shrink"),
    ]
    for part in (["--exclude-path-regex", "/(users|tokens)/"], ["--include-path-regex", "/(users|tokens)/"]):
        header = ["--header", f"Authorization: Token {issue_token(user=user, name='fuzz')}"]
        done = subprocess.run([*command, *part, *header], cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout[-30000:] + done.stderr
        assert " generated, " in done.stdout
