from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection

from budgets.cmc.models import IssuedValue
from certificates.evaluation import evaluate
from certificates.evaluation.extensions import READINGS_SOURCES, ReadingsSource
from certificates.models import Calibration, Certificate
from certificates.services.approval import (
    approve_calibration,
    send_back_calibration,
    submit_calibration,
    take_back_calibration,
)
from certificates.services.fingerprints import fingerprint
from certificates.services.grid_edits import CellChange, change_cells
from certificates.services.plans import save_plan
from labcal.lab.core.errors import Conflict
from labcal.lab.services.records import history
from labcal.messages import to_justify
from tests.certificates.factories import approved, weight_calibration
from tests.cmc.factories import approved_cmc
from tests.equipment.factories import days_ago, make_certificate, make_customer, make_instrument, take_out_of_service


@pytest.fixture
def submitted(weighing, technician):
    return submit_calibration(calibration=weighing, by=technician)


def retype(calibration, by, text="0.011"):
    point = calibration.sections[0]["points"][0]["key"]
    return change_cells(
        plan=calibration, changes=[CellChange(point=point, cell="reading:δm:0", old="0.010", new=text)], by=by
    )


def recertify(standard):
    make_certificate(
        standard, [{"nominal": "10 kg", "value": "10000.012", "expanded": "45 mg"}], calibrated_on=days_ago(2)
    )


def test_an_empty_row_blocks_submission(technician, weight_budget):
    with pytest.raises(ValidationError, match="There is no U yet"):
        submit_calibration(calibration=weight_calibration(technician, weight_budget, readings={}), by=technician)


def test_a_submitted_job_changes_only_once_it_is_taken_back_or_sent_back(submitted, technician, manager):
    with pytest.raises(Conflict):
        retype(submitted, technician)
    take_back_calibration(calibration=submitted, by=technician)
    submit_calibration(calibration=submitted, by=technician)
    send_back_calibration(calibration=submitted, reason="Weigh again.", by=manager)
    assert (submitted.status, submitted.sent_back_reason) == ("sent-back", "Weigh again.")
    assert retype(submitted, technician).stored


def test_a_copy_read_before_the_approval_cannot_be_saved_after_it(weighing, technician, manager):
    stale = Calibration.objects.get(pk=weighing.pk)
    approved(weighing, manager)
    with pytest.raises(Conflict):
        save_plan(plan=stale, by=technician)


def test_whoever_typed_a_reading_cannot_approve_except_in_a_one_person_lab(weighing, technician, manager, lab):
    retype(weighing, manager)
    submit_calibration(calibration=weighing, by=technician)
    with pytest.raises(PermissionDenied):
        approve_calibration(calibration=weighing, by=manager)
    lab.one_person = True
    lab.save()
    approve_calibration(calibration=weighing, by=manager)
    assert history(weighing).filter(action="approved own work").exists()


def test_a_new_certificate_of_the_standard_after_submission_is_told_and_not_signed(
    submitted, reference_weight, manager
):
    recertify(reference_weight)
    with pytest.raises(Conflict, match=r"the result was 10000\.025 and is now 10000\.032"):
        approve_calibration(calibration=submitted, acknowledge_warnings=True, by=manager)
    assert not Certificate.objects.exists()

    seen = fingerprint(evaluate(submitted))
    certificate = approve_calibration(calibration=submitted, seen=seen, acknowledge_warnings=True, by=manager)
    assert certificate.snapshot.sections[0].points[0].y == "10000.032"
    assert "Since submission" in history(submitted).get(action="approved").note


def test_a_cmc_approved_after_the_approver_looked_is_told_and_not_signed(meter_job, technician, manager):
    job = submit_calibration(calibration=meter_job({"1": "1.01"}), by=technician)
    seen = fingerprint(evaluate(job))
    approved_cmc(technician, manager, absolute="50", absolute_unit="mV")
    with pytest.raises(Conflict, match=r"since you looked at it.*U was 0\.020 and is now 0\.050"):
        approve_calibration(calibration=job, seen=seen, acknowledge_warnings=True, by=manager)


def test_a_changed_address_is_told_too(submitted, manager):
    customer = submitted.instrument.customer
    customer.address = "3 Other Road"
    customer.save()
    with pytest.raises(Conflict, match="changes in: customer"):
        approve_calibration(calibration=submitted, by=manager)


def test_a_standard_taken_out_of_service_after_submission_blocks_approval(submitted, reference_weight, manager):
    take_out_of_service(reference_weight)
    with pytest.raises(ValidationError, match="M-01"):
        approve_calibration(calibration=submitted, by=manager)


def test_warnings_must_be_acknowledged_and_enter_the_trail(meter_job, technician, manager):
    cmc = approved_cmc(technician, manager, absolute="50", absolute_unit="mV")
    job = submit_calibration(calibration=meter_job({"1": "1.01"}), by=technician)
    with pytest.raises(ValidationError, match="below the CMC"):
        approve_calibration(calibration=job, by=manager)
    certificate = approve_calibration(calibration=job, acknowledge_warnings=True, by=manager)
    assert "below the CMC" in history(job).get(action="approved").note
    value = IssuedValue.objects.get()
    assert (value.cmc, value.raised, value.certificate_number) == (cmc, True, certificate.number)


def test_another_apps_check_can_demand_a_justification(weighing, technician, manager, request):
    message = to_justify("far-from-last-year", "It is far from last year's.")
    READINGS_SOURCES.append(ReadingsSource(check=lambda _: [message], copy_to_amendment=lambda _: None))
    request.addfinalizer(READINGS_SOURCES.pop)
    submit_calibration(calibration=weighing, by=technician)
    with pytest.raises(ValidationError, match="far from last year"):
        approve_calibration(calibration=weighing, by=manager)
    assert approve_calibration(calibration=weighing, justification="Repainted.", by=manager).calibration.justification


def test_approval_indexes_the_standard_and_its_certificate(weighing, reference_weight, manager):
    use = approved(weighing, manager).standard_uses.get()
    assert (use.standard, use.standard_certificate) == (
        reference_weight,
        reference_weight.certificates.latest("calibrated_on"),
    )
    assert [(each["section"], each["point"], each["input"]) for each in use.points] == [(0, 0, "m_S")]


@pytest.mark.parametrize(("agreed", "printed"), [(True, date(2025, 2, 28)), (False, None)])
def test_the_due_date_moves_on_and_is_printed_only_if_agreed(meter_job, manager, agreed, printed):
    instrument = make_instrument(interval_months=6, customer=make_customer(due_dates_agreed=agreed))
    latest, earlier = (
        meter_job({"1": "1"}, {"instrument": instrument, "calibrated_on": date(year, 8, 31)}) for year in (2024, 2023)
    )
    assert approved(latest, manager).snapshot.due_on == printed
    approved(earlier, manager)
    instrument.refresh_from_db()
    assert instrument.due_on == date(2025, 2, 28)


def test_approvals_at_once_give_one_certificate_each_with_no_gap(transactional_db, meter_job, technician, manager):
    keys = [submit_calibration(calibration=meter_job({"1": "1"}), by=technician).pk for _ in range(4)]

    def approve(key):
        try:
            return approve_calibration(calibration=Calibration.objects.get(pk=key), by=manager).number
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        numbers = list(pool.map(approve, keys * 2))
    assert numbers[:4] == numbers[4:]
    assert sorted(numbers[:4]) == ["C-000001", "C-000002", "C-000003", "C-000004"]
