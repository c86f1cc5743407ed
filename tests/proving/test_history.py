import pytest
from django.core.exceptions import ValidationError

from certificates.proving.services.provings import delete_proving, submit_proving
from certificates.proving.services.runs import leave_out
from certificates.services.approval import approve_calibration
from certificates.services.issuing import amend_certificate, withdraw_certificate
from certificates.services.verification import certificate_errors
from certificates.traceability.recall.services import start_recall
from labcal.lab.core.errors import Conflict
from labcal.lab.jobs import run_pending
from labcal.messages import texts
from tests.equipment.factories import days_ago, make_instrument
from tests.proving.factories import RUNS, findings, standing

# Their mean is 3500 and their s is 1, so the control limits are 3498 and 3502.
EARLIER = ("3499.0", "3500.0", "3501.0")


def factors(proving):
    return [each.k_factor for each in standing(proving).control.history]


def test_a_factor_on_the_control_limit_is_within_and_one_beyond_must_be_justified(bench):
    bench.history(*EARLIER)
    assert findings(bench.start("3502.0 3502.0")).to_justify == []
    (message,) = texts(findings(bench.start("3502.1 3502.1")).to_justify)
    assert "3502.1 pulses/m³, is outside 3498 to 3502 pulses/m³" in message


def test_the_same_product_and_flow_rate_are_known_in_other_spellings_and_units(bench):
    bench.history("3499.0", product="Jet A-1")
    bench.history("3.5010", product="JET  a1", flow_rate="1667", flow_unit="l/min", unit="pulses/L")
    bench.history("3600.0", product="Jet A")
    bench.history("3700.0", product="Jet A-1", flow_rate="105")
    bench.history("3800.0", product="Jet A-1", meter=make_instrument())
    assert factors(bench.start(product="jet A1", flow_rate="100.0", flow_unit="m3/h")) == [3499, 3501]


def test_only_earlier_factors_on_certificates_that_stand_enter_the_history(bench):
    withdrawn = bench.history(*EARLIER)[0]
    withdraw_certificate(certificate=withdrawn, reason="Leak", by=bench.manager)
    submit_proving(proving=bench.start(RUNS, ago=2), by=bench.technician)
    bench.start(RUNS, ago=1)
    assert factors(bench.start()) == [3500, 3501]
    assert factors(bench.start(ago=49)) == [3500]


@pytest.mark.parametrize("collection", ["provings", "calibrations"])
def test_either_collection_refuses_approval_with_no_justification(bench, api, collection):
    bench.history(*EARLIER)
    proving = submit_proving(proving=bench.start("3503.0 3503.0"), by=bench.technician)
    url = f"/api/v1/{collection}/{proving.pk if collection == 'provings' else proving.calibration_id}/approve/"
    client = api(bench.manager)
    refused = client.post(url, {"acknowledge_warnings": True, "justification": " "}, format="json")
    assert (refused.status_code, refused.json()["errors"][0]["path"]) == (400, "justification")
    approved = client.post(url, {"acknowledge_warnings": True, "justification": "New rotor"}, format="json")
    assert approved.json()["status"] == "approved"
    assert standing(proving).proving.calibration.justification == "New rotor"


def test_a_history_that_changes_after_submission_is_not_approved_unseen(bench):
    bench.history("3500.0")
    proving = submit_proving(proving=bench.start("3503.0 3503.0"), by=bench.technician)
    bench.history("3500.2")
    with pytest.raises(Conflict):
        approve_calibration(calibration=proving.calibration, acknowledge_warnings=True, by=bench.manager)


def test_an_amendment_has_the_runs_to_mend_and_takes_the_originals_place_in_the_history(bench):
    original = bench.start("3500.0 3500.2 3500.4", ago=5)
    first = bench.approve(original)
    run_pending()
    amend = {"certificate": first, "changes": "Run 3", "reason": "Mistyped", "by": bench.technician}
    delete_proving(proving=amend_certificate(**amend).provings.get(), by=bench.technician)
    amendment = amend_certificate(**amend)
    copy = amendment.provings.get()
    assert (amendment.readings_url, findings(copy).blockers, factors(copy)) == (copy.get_absolute_url(), [], [])
    leave_out(run=copy.runs.last(), reason="Mistyped", by=bench.technician)
    second = bench.approve(bench.run(copy, "3500.1"))
    assert (second.replaces, float(second.snapshot.sections[0].points[0].y)) == (first, 3500.1)
    assert standing(original).series.factors == ["3500.0", "3500.2", "3500.4"]
    assert factors(bench.start()) == [3500.1]
    assert list(certificate_errors()) == []


def test_an_amendment_after_the_provers_recall_has_the_corrected_k_factor(bench):
    first = bench.approve(bench.start(RUNS, ago=5))
    span = {"since": days_ago(10), "until": days_ago(0)}
    start_recall(standard=bench.prover, reason="Scored", points=[{"value": "1001.20"}], **span, by=bench.manager)
    run_pending()
    amendment = amend_certificate(certificate=first, changes="K", reason="Recall", by=bench.technician)
    second = bench.approve(amendment.provings.get())
    # 3500.0 × 1000.20 / 1001.20 = 3496.504
    assert float(second.snapshot.sections[0].points[0].y) == pytest.approx(3496.504, abs=0.05)


def test_a_certificate_has_each_flow_rate_once(bench):
    with pytest.raises(ValidationError, match="already"):
        bench.start(flow_rate="1667", flow_unit="L/min", together_with=bench.start())
