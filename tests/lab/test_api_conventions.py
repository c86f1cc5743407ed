from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from django.db import connection
from django.utils import timezone
from rest_framework import serializers
from rest_framework.test import APIClient

from labcal.lab.api.parsers import JSONParser
from labcal.lab.api.serializers import NumberTextField, Serializer
from labcal.lab.filtersets import AuditFilter
from labcal.lab.models import AuditEntry, Token, User, Webhook
from labcal.lab.services.tokens import issue_token

HOOK = {"name": "LIMS", "target": "https://lims.example/hook", "events": ["certificate.issued"]}
WEBHOOKS = "/api/v1/webhooks/"


@pytest.fixture
def client(api, administrator):
    return api(administrator)


def status_and_paths(response):
    assert set(response.json()) == {"errors"}
    return response.status_code, [error["path"] for error in response.json()["errors"]]


def test_every_kind_of_error_has_the_same_shape(client, api, technician):
    assert status_and_paths(APIClient().get(WEBHOOKS)) == (401, [""])
    assert status_and_paths(api(technician).get(WEBHOOKS)) == (403, [""])
    assert status_and_paths(client.get(f"{WEBHOOKS}99999999999999999999/")) == (404, [""])
    assert status_and_paths(client.get("/api/v1/nothing/")) == (404, [""])
    assert status_and_paths(client.delete(WEBHOOKS)) == (405, [""])
    assert status_and_paths(client.generic("QUERY", f"{WEBHOOKS}?q=x")) == (405, [""])
    assert status_and_paths(client.post(WEBHOOKS, "name=x", content_type="text/plain")) == (415, [""])
    assert status_and_paths(client.post(WEBHOOKS, {**HOOK, "events": ["nothing"]})) == (400, ["events.0"])


@pytest.mark.parametrize(
    "body", ["{", '{"name": NaN}', '{"name": 1e999}', '{"name": "\\u0000"}', '{"a": 1, "a": 2}', "[" * 5000, "[]"]
)
def test_a_body_that_cannot_be_stored_is_refused(client, body):
    assert status_and_paths(client.post(WEBHOOKS, body, content_type="application/json")) == (400, [""])


def test_an_unknown_field_or_filter_is_an_error(client):
    assert status_and_paths(client.post(WEBHOOKS, {**HOOK, "is_activ": False})) == (400, ["is_activ"])
    assert status_and_paths(client.get(WEBHOOKS, {"nmae": "x"})) == (400, ["nmae"])
    assert status_and_paths(client.get("/api/v1/users/", {"is_active": "flase"})) == (400, ["is_active"])


@pytest.mark.parametrize(
    "address",
    [
        "webhooks/?external_id=",
        "webhooks/?page_size=many",
        "webhooks/?page_size=501",
        "jobs/?status=failed&status=done",
        "audit/?since=01/02/2026",
        "lab/1/?fields=name",
        "cmcs/scope/?in_force_on=2026-03-02",
        "budget-revisions/1/export/?stand_alone=yes",
        "certificates/1/?budgets=1",
    ],
)
def test_a_query_that_could_be_misread_is_refused(client, address):
    assert status_and_paths(client.get(f"/api/v1/{address}")) == (400, [address.partition("?")[2].partition("=")[0]])


def test_a_read_only_field_is_an_error_outside_a_fetched_record(client):
    assert status_and_paths(client.post(WEBHOOKS, {**HOOK, "secret": "mine"})) == (400, ["secret"])


def test_a_number_sent_for_a_text_keeps_its_digits(client):
    changed = client.patch("/api/v1/lab/1/", '{"accreditation_number": 1.10}', content_type="application/json")
    assert changed.json()["accreditation_number"] == "1.10"


def test_numbers_inside_lists_and_mappings_keep_their_digits(db):
    class Readings(Serializer):
        series = serializers.DictField(child=serializers.ListField(child=NumberTextField()))
        weights = serializers.ListField(child=serializers.FloatField())

    body = JSONParser().parse(BytesIO(b'{"series": {"x": [0.010, 2, "3.0"]}, "weights": [0.50]}'))
    assert Readings().run_validation(body) == {"series": {"x": ["0.010", "2", "3.0"]}, "weights": [0.5]}


def test_an_error_says_what_to_send_instead(client):
    for response, phrase in (
        (client.post(WEBHOOKS.rstrip("/"), HOOK), "with a slash"),
        (APIClient().get(WEBHOOKS, headers={"Authorization": "Bearer abc"}), "Authorization: Token"),
        (client.post(WEBHOOKS, HOOK, format="multipart"), "application/json"),
        (client.post("/api/v1/lab/1/pictures/", {}, format="multipart"), "Send a logo"),
        (client.delete(WEBHOOKS), "takes GET, POST."),
        (client.patch("/api/v1/lab/1/", {"country": "Denmark"}), "“AF”"),
        (client.get("/api/v1/jobs/?status=lost"), "“failed”"),
        (client.get(f"{WEBHOOKS}?updated_since=2026-03-02T09:14:00+01:00"), "+ is written %2B."),
    ):
        assert phrase in response.json()["errors"][0]["message"]


def test_the_audit_trail_is_filtered_by_the_labs_days_with_its_index(client, lab, monkeypatch):
    lab.time_zone = "Asia/Tokyo"
    lab.save()
    with monkeypatch.context() as patch:
        # Tokyo is nine hours ahead, so its 2 March runs from 15:00 on the first to 15:00 on the second.
        for day, hour in ((1, 14), (1, 15), (2, 14), (2, 15)):
            patch.setattr(timezone, "now", lambda moment=datetime(2020, 3, day, hour, tzinfo=UTC): moment)
            AuditEntry.append(lab, "probed", note=f"{day} {hour}")

    def notes(since, until):
        page = client.get("/api/v1/audit/", {"action": "probed", "since": since, "until": until}).json()
        return [entry["note"] for entry in page["results"]]

    assert notes("2020-03-02", "2020-03-02") == ["1 15", "2 14"]
    assert len(notes("0001-01-01", "9999-12-31")) == 4
    assert 'WHERE "lab_auditentry"."at" >=' in str(AuditFilter({"since": "2020-03-02"}).qs.query)


def test_a_record_can_be_sent_back_as_it_was_fetched(client):
    fetched = client.post(WEBHOOKS, {**HOOK, "external_id": "A-1"}).json()
    assert client.put(fetched["url"], fetched).json() == fetched
    assert client.get(WEBHOOKS, {"external_id": "A-1"}).json() == {"results": [fetched], "next": None}
    assert status_and_paths(client.post(WEBHOOKS, {**HOOK, "external_id": "A-1"})) == (400, ["external_id"])


def test_paging_neither_skips_nor_repeats_while_records_come_and_go(client):
    created_ids = [client.post(WEBHOOKS, HOOK).json()["id"] for _ in range(5)]
    page = client.get(WEBHOOKS, {"page_size": 2}).json()
    seen = [record["id"] for record in page["results"]]
    Webhook.objects.get(pk=created_ids[0]).delete()
    created_ids.append(client.post(WEBHOOKS, HOOK).json()["id"])
    while page["next"]:
        page = client.get(page["next"]).json()
        seen += [record["id"] for record in page["results"]]
    assert seen == created_ids


def test_updated_since_finds_only_what_has_changed(client):
    first, _ = (client.post(WEBHOOKS, HOOK).json() for _ in range(2))
    moment = timezone.now().isoformat()
    client.patch(first["url"], {"name": "Changed"})
    assert [record["id"] for record in client.get(WEBHOOKS, {"updated_since": moment}).json()["results"]] == [
        first["id"]
    ]


def test_if_match_stops_a_lost_update(client):
    created = client.post(WEBHOOKS, HOOK)
    url, stale = created["Location"], {"If-Match": created["ETag"]}
    assert client.patch(url, {"name": "First"}, headers=stale).status_code == 200
    assert status_and_paths(client.patch(url, {"name": "Second"}, headers=stale)) == (412, [""])
    assert client.get(url).json()["name"] == "First"


def test_a_post_with_an_idempotency_key_is_safe_to_repeat(client):
    key = {"Idempotency-Key": "one"}
    first, again = (client.post(WEBHOOKS, HOOK, headers=key) for _ in range(2))
    assert (again.status_code, again.json(), Webhook.objects.count()) == (201, first.json(), 1)
    assert status_and_paths(client.post(WEBHOOKS, {**HOOK, "name": "Other"}, headers=key)) == (409, [""])


def test_repeats_at_the_same_moment_make_one_record(transactional_db, administrator):
    headers = {"Authorization": f"Token {issue_token(user=administrator, name='test')}", "Idempotency-Key": "one"}

    def post(_):
        try:
            return APIClient().post(WEBHOOKS, HOOK, headers=headers).json()["id"]
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(post, range(8))) == {Webhook.objects.get().pk}


def test_a_read_only_token_reads_and_calculates_but_changes_nothing(api, administrator):
    client = api(administrator, read_only=True)
    assert client.get(WEBHOOKS).status_code == 200
    assert client.post("/api/v1/calc/proving/", {"runs": [1000, 1000.01]}).json()["n"] == 2
    assert status_and_paths(client.post(WEBHOOKS, HOOK)) == (403, [""])


def test_a_token_stops_working_when_it_expires_or_is_revoked(api, technician):
    expiring, revoked = api(technician), api(technician)
    first, second = Token.objects.order_by("id")
    first.expires_at = timezone.now() - timedelta(seconds=1)
    first.save()
    assert revoked.post(f"/api/v1/tokens/{second.pk}/revoke/").json()["status"] == "revoked"
    assert "expired" in expiring.get("/api/v1/").json()["errors"][0]["message"]
    assert "revoked" in revoked.get("/api/v1/").json()["errors"][0]["message"]


def test_a_token_over_its_rate_is_told_to_wait(client, settings):
    settings.API_REQUESTS_PER_MINUTE = 2
    answers = [client.get("/api/v1/") for _ in range(6)]
    assert answers[0].status_code == 200
    assert {answer["Retry-After"] for answer in answers if answer.status_code == 429} == {"60"}


def test_a_request_over_the_size_limit_is_refused(client, settings):
    settings.MAX_UPLOAD_BYTES = 1000
    for size in (1500, 5000):
        assert status_and_paths(client.post(WEBHOOKS, {**HOOK, "name": "x" * size})) == (413, [""])


def test_the_last_administrator_cannot_be_taken_away(client, administrator):
    assert status_and_paths(client.patch(f"/api/v1/users/{administrator.pk}/", {"roles": ["auditor"]})) == (
        400,
        ["roles"],
    )
    assert User.objects.get().roles == ["administrator"]


def test_the_calculation_route_gives_results_and_names_bad_input(client):
    document = {"model": "y = a + b", "inputs": [{"name": "a", "standard": 3.0}, {"name": "b", "standard": 4.0}]}
    assert client.post("/api/v1/calc/budget/", document).json()["outputs"][0]["u"] == 5
    document["inputs"][1]["standard"] = -4.0
    assert status_and_paths(client.post("/api/v1/calc/budget/", document)) == (400, ["inputs.1.standard"])


@pytest.mark.parametrize("position", ["x", "9" * 5000], ids=["no number", "too long for int"])
def test_a_cursor_that_was_never_given_out_is_not_found(client, position):
    cursor = b64encode(f"p={position}".encode()).decode()
    assert status_and_paths(client.get(WEBHOOKS, {"cursor": cursor})) == (404, [""])
