import math

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from budgets.cmc.models import IssuedValue
from budgets.services.revisions import approve_revision
from certificates.proving.services.provings import submit_proving
from certificates.proving.services.runs import add_runs, leave_out
from certificates.services.grid_edits import add_points
from labcal.lab.core.errors import Conflict
from labcal.lab.jobs import run_pending
from tests.budgets.factories import approved_budget
from tests.certificates.factories import pdf_text
from tests.cmc.factories import approved_cmc
from tests.equipment.factories import make_standard, take_out_of_service
from tests.proving.factories import RUNS, findings, standing

ROOT_3 = math.sqrt(3)


def contributions(proving):
    return {row["name"]: abs(row["contribution"]) for row in standing(proving).result.output["contributions"]}


def test_the_ready_budget_agrees_with_a_calculation_by_hand(bench):
    proving = bench.start(RUNS)
    by_hand = {
        "K_r": 0.4 / (2.325929 * math.sqrt(5)),
        "δK": 0.1 / math.sqrt(6),
        "P_S": 3500 * 0.10 / 1000.20,
        "δP_S_drift": 3500 * 0.10 / ROOT_3 / 1000.20,
        "δt": 3500 * 0.00085 * 0.1 / ROOT_3,
        "δt_S": 3500 * 0.000048 * 0.5 / ROOT_3,
        "δp": 3500 * 0.0008 * 0.020 / ROOT_3,
    }
    output = standing(proving).result.output
    assert {name: size for name, size in contributions(proving).items() if size} == pytest.approx(by_hand, rel=1e-6)
    assert (output["y"], output["u"]) == pytest.approx((3500, math.hypot(*by_hand.values())), rel=1e-6)
    assert findings(proving).messages == []


def test_one_count_in_a_run_is_its_resolution(bench):
    proving = bench.start()
    add_runs(proving=proving, runs=[{"pulses": "7000", "volume": "2000", "volume_unit": "L"}] * 2, by=bench.technician)
    assert contributions(proving)["δK"] == pytest.approx(0.5 / math.sqrt(6))


def test_runs_worked_out_with_the_provers_nominal_volume_are_corrected_to_its_certificate(bench):
    proving = bench.start(RUNS, prover_value="1000")
    assert standing(proving).result.output["y"] == pytest.approx(3500 * 1000 / 1000.20)
    assert "its certificate gives 1000.20 L" in findings(proving).warnings[0].text


def test_a_master_meter_is_read_at_the_flow_rate_and_its_factor_multiplies(bench):
    points = [{"nominal": rate, "value": value, "expanded": "0.4"} for rate, value in (("50", "2002"), ("100", "2001"))]
    master = make_standard(points, unit="pulses/m³", nominal_unit="m³/h", drift_method="none")
    proving = bench.start(RUNS, prover=master, prover_value="2000")
    assert standing(proving).result.output["y"] == pytest.approx(3500 * 2001 / 2000)
    assert contributions(proving)["P_S"] == pytest.approx(3500 * 0.2 / 2000)
    assert bench.start(prover=master, flow_rate="50").prover_value == "2002"


def test_runs_can_be_made_while_the_ready_budget_awaits_approval(bench):
    proving = bench.start(RUNS, approve_budget=False)
    assert bench.start(approve_budget=False).revision == proving.revision
    with pytest.raises(ValidationError, match="awaits a quality manager"):
        submit_proving(proving=proving, by=bench.technician)
    approve_revision(revision=proving.revision, by=bench.manager)
    assert "Submit it from the proving" in findings(proving).blockers[-1].text
    assert bench.approve(proving).snapshot.sections[0].points[0].y == "3500.00"


def test_a_budget_with_no_range_estimator_is_refused(bench):
    with pytest.raises(ValidationError, match="range estimator"):
        bench.start(budget=approved_budget(bench.technician, bench.manager).budget)


@pytest.mark.parametrize(
    "span", [{"lower": "1000", "upper": "2000", "unit": "L/min"}, {"lower": "1", "upper": "5", "unit": "pulses/L"}]
)
def test_u_is_raised_to_a_cmc_over_flow_rates_or_over_k_factors(bench, span):
    claim = {"measurand": "K-factor", "form": "relative", "relative": "0.04", "relative_unit": "%"}
    approved_cmc(bench.technician, bench.manager, **claim, **span)
    (point,) = bench.approve(bench.start(RUNS)).snapshot.sections[0].points
    assert (point.y, point.U, point.accredited) == ("3500.0", "1.4", True)
    issued = IssuedValue.objects.get()
    assert float(issued.expanded) / float(issued.value) == pytest.approx(0.0004)


def test_several_flow_rates_give_one_certificate_with_the_curve_and_every_run(bench):
    first = bench.start(f"{RUNS} 3512.3", line_pressure="350")
    leave_out(run=first.runs.last(), reason="Air in the line", by=bench.technician)
    bench.start("3503.0 3503.1", flow_rate="500", flow_unit="L/min", together_with=first)
    certificate = bench.approve(first)
    run_pending()
    certificate.refresh_from_db()
    assert [point.parameters[0].value for point in certificate.snapshot.sections[0].points] == ["30", "100"]
    text = pdf_text(certificate.pdf.read())
    for words in ("curve", "3499.8", "3512.3", "Air in the line", "Pipe prover", "Diesel", "Line pressure"):
        assert words in text


def test_an_unfit_prover_blocks_and_whoever_made_a_run_cannot_approve(bench):
    proving = bench.start(RUNS)
    add_runs(proving=proving, runs=[{"k_factor": "3500.0"}], by=bench.manager)
    with pytest.raises(PermissionDenied):
        bench.approve(proving)
    take_out_of_service(bench.prover)
    assert "out of service" in findings(proving).blockers[0].text


def test_the_calibrations_readings_cannot_be_changed_apart_from_the_runs(bench, api):
    proving = bench.start(RUNS)
    job, client = proving.calibration, api(bench.technician)
    for change in ({"readings": {"K_r": ["1", "2"]}}, {"sections": []}, {"standards": {"P_S": bench.prover.pk}}):
        assert client.patch(f"/api/v1/calibrations/{job.pk}/", change, format="json").status_code == 409
    with pytest.raises(Conflict):
        add_points(plan=job, key=job.sections[0]["key"], count=1, by=bench.technician)


def test_a_submitted_proving_takes_no_more_runs(bench):
    proving = submit_proving(proving=bench.start(RUNS), by=bench.technician)
    with pytest.raises(Conflict):
        bench.run(proving, "3500.0")
    with pytest.raises(Conflict):
        leave_out(run=proving.runs.first(), reason="Late", by=bench.technician)
