from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from certificates.plan import Parameter, PlanPoint
from certificates.services.approval import submit_calibration
from certificates.services.issuing import amend_certificate, withdraw_certificate
from certificates.services.sections import new_section
from labcal.equipment.models import Standard
from labcal.equipment.services import certificates as entries
from labcal.equipment.valuation.values import StandardValues
from labcal.lab.core.errors import Conflict
from tests.budgets.factories import approved_budget
from tests.certificates.factories import approved, issued, weight_calibration
from tests.equipment.factories import days_ago, make_instrument, make_standard
from tests.traceability.factories import VOLTMETER, kilogram, old_standard, thermometer


def value_of(standard, nominal=None):
    standard.refresh_from_db()
    return StandardValues(days_ago(0)).value(standard, nominal and Decimal(nominal))


def test_a_weight_gets_its_value_u_k_degrees_of_freedom_and_the_issued_pdf(bench):
    document = {"model": "m_X = m", "inputs": [{"name": "m", "unit": "g", "readings": ["1", "2", "3"]}]}
    revision = approved_budget(bench.technician, bench.manager, document | {"outputs": [{"name": "m_X", "unit": "g"}]})
    job = weight_calibration(bench.technician, revision, {"m": ["100.01", "100.02", "100.03"]})
    certificate = issued(job, bench.manager)

    entry = bench.adopt(certificate, standard=make_standard(unit="kg"))

    # t = 4.53 for 2 degrees of freedom, and s/√3 = 5.77 mg.
    value = value_of(entry.standard)
    assert (value.value, value.expanded, value.k, value.dof) == ("0.100020", "0.000026", "4.53", "2")
    assert (entry.number, entry.issuer, entry.own_certificate_id) == (
        certificate.number,
        "Test laboratory",
        certificate.pk,
    )
    assert entry.file.read().startswith(b"%PDF")
    assert entry.standard.instrument == certificate.instrument


def test_an_error_is_taken_off_the_reading_and_only_the_results_as_left_count(bench):
    reference = thermometer({"0": "0", "100": "0"})
    found = bench.comparison(reference, {"0": "0.50", "100": "100.50"})
    left = bench.comparison(reference, {"0": "0.10", "100": "100.20"}, stage="as-left")

    entry = bench.adopt(bench.issue(bench.draft([found, left], adjustment="Zeroed")))

    assert [Decimal(value_of(entry.standard, at).value) for at in ("0.10", "50.15", "100.20")] == [0, 50, 100]
    assert entry.restarts_drift


def test_a_correction_is_added_and_a_standard_used_only_at_its_points_has_it_at_the_nominal(bench):
    inputs = [{"name": "t_iX", "value": "50", "unit": "°C", "entered": True, "standard": "0.02"}]
    inputs.append({"name": "t_iS", "value": "50", "unit": "°C", "entered": True})
    document = {"model": "C = t_iS + δt_S - t_iX", "outputs": [{"name": "C", "unit": "mK"}], "inputs": inputs}
    reference = thermometer({"0": "0", "100": "0"})
    bench.budget(document | {"test_point": {"nominal": "50 °C"}}, "δt_S", reference, nominal="t_iS", correction=True)
    certificate = bench.compare(reference, {"50": "50.20"}, kind="correction")

    entry = bench.adopt(certificate, standard=make_standard(unit="°C"))

    assert Decimal(value_of(entry.standard, "50").value) == Decimal("49.8")


def test_of_several_quantities_the_standard_takes_its_own_and_overlapping_results_must_be_chosen(bench):
    source = old_standard([{"nominal": "10", "value": "10", "expanded": "0.001"}], unit="V")
    volts = [bench.voltages(source, ["10"], title=title) for title in ("Low range", "High range")]
    certificate = bench.issue(bench.draft([bench.weighing(kilogram()), *volts]))
    meter = make_standard(unit="V")
    with pytest.raises(ValidationError, match="At 10 V: This nominal is given twice"):
        bench.adopt(certificate, standard=meter)
    with pytest.raises(ValidationError, match="has its values in V, not in g"):
        bench.adopt(certificate, standard=meter, sections=[0, 1])
    assert bench.adopt(certificate, standard=meter, sections=[2]).points.count() == 1


def test_what_cannot_serve_is_refused(bench):
    weight = kilogram()
    certificate = bench.weigh(weight)
    with pytest.raises(ValidationError, match="cannot calibrate itself"):
        bench.adopt(certificate, standard=weight)
    with pytest.raises(ValidationError, match="another item"):
        bench.adopt(certificate, standard=make_standard(instrument=make_instrument()))
    bench.adopt(certificate)
    with pytest.raises(Conflict, match="already"):
        bench.adopt(certificate)
    with pytest.raises(Conflict, match="is rendering"):
        bench.adopt(approved(bench.draft([bench.weighing(weight)]), bench.manager))


def test_withdrawal_blocks_the_working_standard_until_someone_falls_back_on_the_older_certificate(bench):
    weight = kilogram()
    working = bench.adopt(older := bench.weigh(weight)).standard
    newer = bench.weigh(weight, "0.020", days=200, instrument=older.instrument)
    entry = bench.adopt(newer, standard=None)
    job = bench.draft([bench.weighing(working)], days=10)

    withdraw_certificate(certificate=newer, reason="Wrong balance", by=bench.manager)

    assert Standard.objects.get(pk=working.pk).status == "no certificate"
    with pytest.raises(ValidationError, match=f"Standard {working} has no valid certificate .* {newer} was withdrawn"):
        submit_calibration(calibration=job, by=bench.technician)
    with pytest.raises(Conflict, match="revoked"):
        entries.correct_certificate(certificate=entry, fields={}, reason="Revive it", by=bench.technician)
    entries.withdraw_certificate(certificate=entry, reason="The older one holds.", by=bench.technician)
    assert (value_of(working).value, value_of(working).blockers) == ("1000.010", ())


def test_an_amendment_blocks_the_working_standard_until_the_new_certificate_is_taken(bench):
    first = bench.weigh(kilogram())
    working = bench.adopt(first).standard
    amendment = amend_certificate(certificate=first, changes="The date", reason="Mistyped", by=bench.technician)
    amendment.calibrated_on = days_ago(301)
    amendment.save()
    second = bench.issue(amendment)

    with pytest.raises(ValidationError, match=f"{first} was superseded"):
        value_of(working)
    bench.adopt(second, standard=None)
    assert (value_of(working).certificate.number, value_of(working).blockers) == (second.number, ())


def test_a_relative_error_with_no_unit_is_not_read_in_the_standards_unit(bench):
    source = old_standard([{"nominal": "10", "value": "9.990", "expanded": "0.001"}], unit="V")
    bench.budget(VOLTMETER | {"model": "E_X = (V_iX - V_S) / V_iX", "outputs": [{"name": "E_X"}]}, "V_S", source)
    certificate = bench.issue(bench.draft([bench.voltages(source, ["10"], kind="error", indication="V_iX")]))
    assert Decimal(value_of(bench.adopt(certificate).standard, "10").value) == Decimal("9.990")


def test_a_master_meter_gets_its_k_factors_against_the_flow_rate(bench):
    inputs = [{"name": "k", "value": "1", "unit": "1/m^3", "entered": True, "standard": "0.1"}]
    document = {"model": "K = k", "outputs": [{"name": "K", "unit": "1/m^3"}], "inputs": inputs}
    points = [
        PlanPoint(parameters={"flow rate": rate, "liquid": "Diesel"}, readings={"k": [factor]})
        for rate, factor in (("100", "5000.0"), ("200", "5002.0"))
    ]
    parameters = [Parameter(name="flow rate", unit="m^3/h"), Parameter(name="liquid")]
    revision = approved_budget(bench.technician, bench.manager, document)
    section = new_section(revision, kind="k-factor", parameters=parameters, points=points)
    meter = bench.adopt(bench.issue(bench.draft([section]))).standard
    assert Decimal(value_of(meter, "150").value) == 5001
