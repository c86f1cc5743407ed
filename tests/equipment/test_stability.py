"""En, forecasts, checks and what comes due. Expected values are worked by hand in the comments."""

import json
from datetime import date, timedelta

import pytest

from labcal.equipment.models import IntermediateCheck
from labcal.equipment.services.checks import delete_check, save_check
from labcal.equipment.tasks import announce_due
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.stability import certificate_agreements, forecasts
from labcal.equipment.valuation.values import StandardValues
from labcal.lab.dashboard import dashboard_cards
from labcal.lab.models import Job, Webhook
from tests.equipment.factories import days_ago, make_certificate, make_instrument, make_reference_weight, make_standard

pytestmark = pytest.mark.usefixtures("lab")
START = date(2016, 1, 1)


def drifting(value="100.2", **fields):
    settings = {"drift_method": "stated", "drift_rate": "0.1", "drift_half_width": "0.03", **fields}
    point = {"nominal": "100", "value": value, "expanded": "0.04"}
    return make_standard([point], calibrated_on=START, due_on=date(2017, 1, 1), **settings)


@pytest.mark.parametrize(("value", "en", "flagged"), [("100.73", 1.0, False), ("100.34", -2.0, True)])
def test_a_new_certificate_is_held_against_the_prediction(value, en, flagged):
    # After four years: 100.6 predicted, with √(0.04² + 0.12² + 0.03²) = 0.13 for the difference.
    point = {"nominal": "100", "value": value, "expanded": "0.03"}
    certificate = make_certificate(standard := drifting(), [point], calibrated_on=date(2020, 1, 1))
    (found,) = certificate_agreements(certificate)
    assert (found.en, found.disagrees) == (pytest.approx(en), flagged)
    assert ("En = −2.00" in standard.concern) == flagged


def test_the_first_certificate_and_one_after_an_adjustment_have_no_en():
    standard = drifting()
    make_certificate(standard, [{"nominal": "100", "value": "90", "expanded": "0.03"}], restarts_drift=True)
    assert [
        agreement.en for certificate in standard.certificates.all() for agreement in certificate_agreements(certificate)
    ] == [None, None]


@pytest.mark.parametrize(("origin", "room"), [("certificate", 0.5), ("nominal", 0.3)])
def test_the_forecast_is_when_the_line_and_its_band_pass_the_limit(origin, room):
    (forecast,) = forecasts(Evidence.read(drifting(drift_limit="0.5", limit_from=origin)))
    assert forecast.passes_on(with_band=False) == START + timedelta(int(room / 0.1 * 365.25) + 1)
    assert forecast.passes_on(with_band=True) == START + timedelta(int(room / 0.13 * 365.25) + 1)


def test_only_a_limit_that_may_be_passed_before_the_due_date_is_a_concern():
    assert "may pass its allowed drift from 2016-10-08" in drifting(drift_limit="0.1").concern
    assert drifting(drift_limit="0.2").concern == ""
    assert forecasts(Evidence.read(drifting(drift_limit="50")))[0].passes_on(with_band=True) is None


def test_the_api_gives_a_concern_with_its_code(api, technician):
    standard = drifting(drift_limit="0.1")
    sent = api(technician).get(f"/api/v1/standards/{standard.pk}/").json()
    [message] = sent["messages"]
    assert (message["code"], message["params"]["date"]) == ("drift-beyond-limit", "2016-10-08")
    assert message["message"] == sent["concern"]


def test_a_failed_check_warns_from_its_day_until_one_passes(technician):
    weight = make_reference_weight()

    def check(days, value):
        record = IntermediateCheck(standard=weight, checked_on=days_ago(days), value=value, expanded="30 mg")
        return save_check(record=record, by=technician)

    failed = check(30, "10.000065 kg")
    # √(45² + 15² + 30²) = 56.1249 mg.
    assert (failed.difference, failed.limit, failed.passed) == ("0.06", "0.0561249", False)
    assert "failed its intermediate check" in weight.concern
    passed = check(10, "10000.010")
    assert weight.concern == ""
    assert [days for days in (31, 30, 11, 10) if StandardValues(days_ago(days)).value(weight).warnings] == [30, 11]
    delete_check(record=passed, by=technician)
    assert weight.concern


def test_a_standard_is_announced_once_when_it_comes_due_and_retired_ones_never():
    Webhook.objects.create(name="LIMS", target="https://lims.example.com/", events=["standard.due"])
    due = make_reference_weight(due_on=days_ago(-30))
    make_reference_weight(due_on=days_ago(-31))
    make_reference_weight(due_on=days_ago(3), retired_on=days_ago(1))
    make_instrument(due_on=days_ago(-3))
    assert announce_due(None) == announce_due(None) == {"standards_due": 1, "instruments_due": 1}
    body = json.loads(Job.objects.get(kind="lab.webhook").arguments["body"])
    assert (body["event"], body["data"]["id"], body["data"]["status"]) == ("standard.due", due.pk, "due soon")


def test_the_home_cards_show_what_is_due_or_drifting(technician, manager):
    def statuses(user, title):
        return [
            notice.status for card in dashboard_cards(user) if card.definition.title == title for notice in card.notices
        ]

    for days, active in ((-31, True), (-30, True), (1, True), (1, False), (400, True)):
        make_instrument(due_on=days_ago(days), is_active=active)
    make_reference_weight()
    make_reference_weight(due_on=days_ago(1))
    make_reference_weight(drift_limit="10 mg")
    assert statuses(technician, "Instruments due") == ["overdue", "due soon"]
    assert statuses(manager, "Standards due or drifting") == ["overdue", "drifting"]
