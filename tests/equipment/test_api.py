import json
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from labcal.equipment.api.examples import REQUESTS
from labcal.equipment.models import Standard
from tests.equipment.factories import make_calibrator, make_instrument, make_reference_weight, take_out_of_service


@pytest.fixture
def lims(api, technician):
    return api(technician)


def paths(response):
    assert response.status_code == 400, response.data
    return [error["path"] for error in response.data["errors"]]


def test_every_example_in_the_schema_is_accepted(lims):
    first = {}
    for name, bodies in REQUESTS.items():
        for body in bodies.values():
            links = {field: first[f"{field}s"] for field in ("customer", "standard") if field in body}
            route = (
                f"standard-certificates/{first['standard-certificates']}/{name}"
                if name in ("correct", "withdraw")
                else name
            )
            response = lims.post(f"/api/v1/{route}/", {**body, **links})
            assert response.status_code in (200, 201), response.data
            first.setdefault(name, response.data["id"])
            if name == "correct":
                first["standard-certificates"] = response.data["id"]
    assert response.data["status"] == "withdrawn"
    assert (response.data["number"], response.data["points"][0]["correction"]) == ("2026-0089", "12 mg")


def test_one_post_makes_a_usable_standard_and_keeps_the_digits_of_json_numbers(lims):
    body = json.dumps(REQUESTS["standards"]["A weight with its certificate"]).replace('"10000.005"', "10000.0050")
    url = lims.post("/api/v1/standards/", body, content_type="application/json").data["url"]
    found = lims.get(f"{url}value/?on=2025-06-01&nominal=10 kg").data
    assert (found["value"], found["expanded"], found["blocks"]) == ("10000.0050", "0.045", [])
    assert paths(lims.get(f"{url}value/?nominal=5 kg")) == [""]
    assert paths(lims.get(f"{url}value/?nominl=5")) == ["nominl"]


def test_a_faulty_certificate_leaves_no_standard_behind(lims):
    body = REQUESTS["standards"]["A weight with its certificate"]
    certificate = {**body["certificate"], "points": [{"value": "1 V", "expanded": "1"}]}
    assert paths(lims.post("/api/v1/standards/", {**body, "certificate": certificate})) == [
        "certificate.points.0.value"
    ]
    assert not Standard.objects.exists()


def test_a_standard_can_be_sent_back_as_it_was_read_without_changing(lims):
    url = f"/api/v1/standards/{make_calibrator().pk}/"
    read = lims.get(url).json()
    assert lims.put(url, read).json() == read
    assert paths(lims.patch(url, {"ranges": [{"low": 1, "high": 2}]})) == ["ranges.0.specification"]
    assert lims.patch(url, {"ranges": read["ranges"][1:]}).json()["ranges"] == read["ranges"][1:]


def test_drift_lists_each_certificate_with_its_en(lims):
    (point,) = lims.get(f"/api/v1/standards/{make_reference_weight().pk}/drift/").json()["points"]
    # 15 mg / √(45² + 45²) mg
    assert [entry["en"] for entry in point["history"]] == [None, pytest.approx(0.2357, abs=1e-4)]


def test_a_file_is_attached_once_and_a_certificate_is_never_edited(lims):
    url = f"/api/v1/standard-certificates/{make_reference_weight().certificates.last().pk}/"

    def attach():
        return lims.post(f"{url}file/", {"file": SimpleUploadedFile("a.pdf", b"%PDF-1.7")}, format="multipart")

    assert lims.get(f"{url}file/").status_code == 404
    assert lims.get(attach().data["file"]).getvalue() == b"%PDF-1.7"
    assert [attach().status_code, lims.patch(url, {}).status_code, lims.delete(url).status_code] == [409, 405, 405]


def test_what_is_depended_on_cannot_be_deleted(lims):
    instrument = make_instrument()
    assert lims.delete(f"/api/v1/customers/{instrument.customer_id}/").status_code == 409
    assert lims.delete(f"/api/v1/standards/{make_reference_weight().pk}/").status_code == 409
    assert lims.delete(f"/api/v1/instruments/{instrument.pk}/").status_code == 204


def test_standards_are_filtered_by_their_state_today(lims):
    usable, dropped = make_reference_weight(), make_reference_weight()
    take_out_of_service(dropped)
    for wanted, standard, status in (("true", dropped, "out-of-service"), ("false", usable, "in-service")):
        found = lims.get(f"/api/v1/standards/?out_of_service={wanted}").data["results"]
        assert [(record["id"], record["status"]) for record in found] == [(standard.pk, status)]


def test_a_standards_drift_gives_values_as_text(lims):
    standard = make_reference_weight()
    (point,) = lims.get(f"/api/v1/standards/{standard.pk}/drift/").json()["points"]
    latest = point["history"][-1]
    assert (latest["value"], latest["expanded"]) == ("10000.005", "0.045")


def test_the_example_in_the_manual_is_accepted(lims):
    manual = (Path(__file__).parents[2] / "docs/standards.md").read_text(encoding="utf-8")
    body = manual.partition("```json")[2].partition("```")[0]
    assert lims.post("/api/v1/standards/", body, content_type="application/json").data["due_on"] == "2027-03-14"
