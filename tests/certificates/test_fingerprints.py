"""The approval fingerprint depends on no English, and what the first release submitted can still be approved."""

import json
from copy import deepcopy

import pytest

from certificates.evaluation import evaluate, point
from certificates.evaluation.extensions import READINGS_SOURCES, ReadingsSource
from certificates.models import Certificate
from certificates.services.fingerprints import fingerprint
from labcal.equipment.models import IntermediateCheck, Standard
from labcal.equipment.services.certificates import correct_certificate
from labcal.messages import warning
from tests.certificates.first_release import BUILDERS, DAY, submitted_by_first_release, with_warnings


@pytest.fixture
def extra_messages():
    """Whatever is put in this list is among every calibration's messages."""
    messages = []
    READINGS_SOURCES.append(ReadingsSource(check=lambda _: messages, copy_to_amendment=lambda _: None))
    yield messages
    READINGS_SOURCES.pop()


@pytest.fixture
def change_results(monkeypatch):
    """`change_results(function)` has that function change every result of the calculation from then on."""
    calculated = point.calculate_cached

    def install(change):
        def changed(document):
            calculation = deepcopy(calculated(document))
            change(calculation.result)
            return calculation

        monkeypatch.setattr(point, "calculate_cached", changed)

    return install


@pytest.fixture
def approve(api, manager):
    client = api(manager)

    def post(calibration, **given):
        body = {"acknowledge_warnings": True, **given}
        return client.post(f"/api/v1/calibrations/{calibration.pk}/approve/", body, format="json")

    return post


def test_a_reworded_warning_keeps_the_fingerprint_and_a_changed_parameter_does_not(weighing, extra_messages):
    def fingerprint_with(message):
        extra_messages[:] = [message]
        return fingerprint(evaluate(weighing))

    first = fingerprint_with(warning("test", "It is {days} days late.", days=3))
    assert fingerprint_with(warning("test", "Late by {days} days.", days=3)) == first
    assert fingerprint_with(warning("test", "It is {days} days late.", days=4)) != first
    assert fingerprint_with(warning("other-test", "It is {days} days late.", days=3)) != first


def test_the_english_in_a_result_is_no_part_of_the_fingerprint(technician, manager, change_results, approve):
    calibration = with_warnings(technician, manager)
    assert all(row.calculation_warnings for row in evaluate(calibration).results)

    def change_parameters(result):
        for stored in result["warnings"]:
            stored["params"]["name"] = "other"

    def reword(result):
        result["outputs"][0]["coverage"]["reason"] = "Other words."
        for stored in result["warnings"]:
            stored["message"] = "Other words."

    change_results(change_parameters)
    assert approve(calibration).status_code == 409
    change_results(reword)
    assert fingerprint(evaluate(calibration)) == calibration.submitted_fingerprint
    assert approve(calibration).status_code == 200


def test_a_new_summary_has_a_format(technician, manager):
    assert json.loads(with_warnings(technician, manager).submitted_summary)["format"] == 2


@pytest.mark.parametrize("name", BUILDERS)
def test_what_the_first_release_submitted_is_approved_with_no_fingerprint(name, technician, manager, api, approve):
    calibration = submitted_by_first_release(name, technician, manager)
    shown = api(manager).get(f"/api/v1/calibrations/{calibration.pk}/").json()
    assert (shown["changes"], bool(shown["warnings"])) == ([], True)
    assert shown["fingerprint"] != calibration.submitted_fingerprint
    assert approve(calibration).json()["status"] == "approved"


def test_a_converted_number_has_other_last_digits_than_in_the_first_release(technician, manager):
    """That release had 1.6666666666666664 here, so the test above does meet the difference."""
    (row,) = evaluate(submitted_by_first_release("with_conversions", technician, manager)).results
    assert row.calculation.document["inputs"][1]["expanded"] == "1.6666666666667"


def test_a_fingerprint_that_was_read_before_the_upgrade_still_serves(technician, manager, approve):
    calibration = submitted_by_first_release("with_conversions", technician, manager)
    assert approve(calibration, fingerprint="0" * 64).status_code == 409
    assert approve(calibration, fingerprint=calibration.submitted_fingerprint).status_code == 200


def corrected_to(value):
    """Return a change that corrects the value on the standard's certificate, and keeps the rest of it."""

    def correct(calibration):
        certificate = Standard.objects.get().certificates.get()
        point = certificate.points.values("nominal", "expanded").get() | {"value": value}
        correct_certificate(
            certificate=certificate, fields={}, points=[point], reason="Mistyped.", by=calibration.technician
        )

    return correct


def move_customer(calibration):
    customer = calibration.instrument.customer
    customer.address = "3 Other Road"
    customer.save()


def fail_a_check(calibration):
    check = {"checked_on": DAY, "value": "1700", "point": "100 m³/h", "difference": "28.3", "limit": "2"}
    IntermediateCheck.objects.create(standard=Standard.objects.get(), **check)


@pytest.mark.parametrize(
    ("name", "change", "told"),
    [
        ("with_warnings", corrected_to("100.1050"), "the result was 100.016 and is now 100.116"),
        ("with_conversions", corrected_to("1676.7"), "At point 1, the result was"),
        # This one is too small to change a reported figure.
        ("with_conversions", corrected_to("1671.7001"), "There are changes in: budgets."),
        ("with_conversions", move_customer, "There are changes in: customer."),
        ("with_conversions", fail_a_check, "warnings."),
    ],
)
def test_a_change_since_the_first_release_submitted_is_refused(name, change, told, technician, manager, api, approve):
    calibration = submitted_by_first_release(name, technician, manager)
    change(calibration)
    for given in ({}, {"fingerprint": calibration.submitted_fingerprint}):
        refused = approve(calibration, **given)
        assert refused.status_code == 409
        assert told in refused.json()["errors"][0]["message"]
    assert not Certificate.objects.exists()

    fresh = api(manager).get(f"/api/v1/calibrations/{calibration.pk}/").json()["fingerprint"]
    assert approve(calibration, fingerprint=fresh).status_code == 200
