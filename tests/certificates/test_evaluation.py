from copy import deepcopy

import pytest

from certificates.evaluation import evaluate
from certificates.models import DecisionRule
from certificates.plan import PlanPoint
from certificates.services.plans import add_as_left, save_plan
from certificates.services.sections import new_section
from labcal.messages import texts
from tests.budgets.factories import approved_budget
from tests.certificates import factories
from tests.certificates.factories import (
    METER,
    make_calibration,
    make_procedure,
    make_rule,
    meter_section,
    weight_calibration,
)
from tests.cmc.factories import approved_cmc
from tests.equipment.factories import days_ago, make_reference_weight, take_out_of_service

# EA-4/02 S2.8, each cycle in the order standard, unknown, unknown, standard.
ABBA = "0.010 0.020 0.025 0.015 0.025 0.050 0.055 0.020 0.025 0.045 0.040 0.020"


def printed(calibration):
    return [row.reported for row in evaluate(calibration).results]


def abba_job(technician, revision, readings):
    section = new_section(revision, abba="δm", points=[PlanPoint(readings={"δm": readings})])
    return make_calibration(technician, [section])


def test_the_abba_cycles_of_ea_4_02_s2_give_its_differences_and_result(technician, weight_budget):
    (row,) = evaluate(abba_job(technician, weight_budget, ABBA.split())).results
    differences = next(each["readings"] for each in row.calculation.document["inputs"] if each["name"] == "δm")
    assert differences == ["0.010", "0.030", "0.020"]
    assert (row.reported.y, row.reported.U, row.reported.k) == ("10000.025", "0.059", "2.00")


def test_half_an_abba_cycle_gives_no_result(technician, weight_budget):
    evaluation = evaluate(abba_job(technician, weight_budget, ABBA.split()[:6]))
    assert texts(evaluation.blockers) == ["There is no U yet. Enter the rest of an ABBA cycle of δm."]


def test_the_budgets_example_readings_never_stand_in(technician, weight_budget, meter_job):
    assert printed(weight_calibration(technician, weight_budget, readings={})) == [None]
    assert texts(evaluate(meter_job({"1": None, "2": "2.0", "3": None})).blockers) == [
        "Points 1, 3: There is no U yet. Enter V_iX."
    ]


def test_a_cell_that_is_no_number_is_named_and_is_not_skipped(technician, weight_budget):
    (row,) = evaluate(weight_calibration(technician, weight_budget, {"δm": ["0.010", "0.O30", "0.020"]})).results
    assert (row.reported, {cell: message.text for cell, message in row.cell_errors.items()}) == (
        None,
        {"reading:δm:1": "“0.O30” is not a number."},
    )


def test_reference_indication_and_error_add_up(meter_job):
    (point,) = printed(meter_job({"10": "10.050"}))
    assert (point.nominal, point.reference, point.indication, point.y) == ("10", "10.000", "10.050", "0.050")


def test_an_error_called_a_correction_is_warned_of(meter_job):
    evaluation = evaluate(meter_job({"10": "10.050"}, kind="correction"))
    assert "opposite sign" in evaluation.warnings[0].text
    assert evaluation.results[0].reported.reference is None


def test_the_sections_resolution_goes_into_the_budget(meter_job):
    # U = k·u with u² = 0.010² + 1²/12, and k = 0.95·√3 for the dominant rectangle: 0.475 V.
    (point,) = printed(meter_job({"100": "101"}, resolution="1"))
    assert (point.U, point.coverage.method) == ("0.48", "rectangular")


def test_a_formulas_limits_are_printed_as_they_are_applied(meter_job):
    job = meter_job({"10": "10.123"}, {"decision_rule": make_rule()}, tolerance="1.2345 % of reading")
    (row,) = evaluate(job).results  # 1.2345 % of 10.123 V is 0.124968… V
    assert (row.reported.tolerance.lower, row.reported.tolerance.upper) == ("-0.1249", "0.1249")
    assert row.output["conformity"]["tolerance"] == {"lower": -0.1249, "upper": 0.1249}


# With U = 0.020 and T = 0.100: the limit is 0.080 for w = U, 0.0834 for 0.83 U, √(T² − U²) = 0.09798 for rss, and
# T − 1.645·U/2 = 0.0836 for 95 %. Dobbert's multiplier is below zero at a TUR of 5, so there is no band.
@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("Simple acceptance", "pass pass pass pass pass fail fail"),
        ("Guard band w = U, pass or fail", "pass fail fail fail fail fail fail"),
        ("Guard band w = 0.83 U", "pass pass fail fail fail fail fail"),
        ("Probability of conformity at least 95 %", "pass pass fail fail fail fail fail"),
        ("Guard band by root sum of squares", "pass pass pass pass fail fail fail"),
        ("Guard band by Dobbert", "pass pass pass pass pass fail fail"),
        ("Guard band w = U, four verdicts", "pass" + " conditional-pass" * 4 + " conditional-fail fail"),
    ],
)
def test_each_usual_rule_draws_its_line_where_it_should(meter_job, usual_rules, name, verdicts):
    errors = ("080", "083", "084", "097", "100", "120", "121")
    indications = {str(volts): f"{volts}.{error}" for volts, error in enumerate(errors)}
    job = meter_job(indications, {"decision_rule": DecisionRule.objects.get(name=name)}, tolerance="±0.1")
    assert [point.verdict for point in printed(job)] == verdicts.split()


def test_without_a_rule_or_a_tolerance_there_is_no_verdict(technician, manager, meter_job):
    (point,) = printed(meter_job({"1": "1.5"}, tolerance="±0.1"))
    assert (point.tolerance.upper, point.verdict) == ("0.100", None)
    example = deepcopy(METER)
    example["outputs"][0]["conformity"] = {"lower": "-1", "upper": "1"}
    section = meter_section(approved_budget(technician, manager, example), {"1": "1.5"})
    assert printed(make_calibration(technician, [section], decision_rule=make_rule()))[0].verdict is None


def test_u_is_raised_to_the_cmc_inside_the_scope_and_marked_outside_it(technician, manager, meter_job):
    approved_cmc(technician, manager, absolute="50", absolute_unit="mV")
    inside, outside = evaluate(meter_job({"10": "10.010", "11": "11.010"})).results
    assert (inside.reported.U, inside.is_raised, inside.reported.accredited) == ("0.050", True, True)
    assert (outside.reported.U, outside.is_raised, outside.reported.accredited) == ("0.020", False, False)


def test_an_overdue_standard_blocks_and_is_named(technician, manager):
    overdue = make_reference_weight(identifier="M-09", due_on=days_ago(1))
    (block,) = texts(
        evaluate(weight_calibration(technician, factories.weight_budget(technician, manager, overdue))).blockers
    )
    assert "M-09" in block


def test_a_standard_must_be_fit_on_the_last_day_of_work_too(technician, weight_budget, reference_weight):
    take_out_of_service(reference_weight, days_ago(1))
    assert not evaluate(weight_calibration(technician, weight_budget, calibrated_on=days_ago(3))).blockers
    job = weight_calibration(technician, weight_budget, calibrated_on=days_ago(3), calibrated_until=days_ago(0))
    assert "M-01" in evaluate(job).blockers[0].text


def test_a_day_before_the_standards_first_certificate_has_no_result(technician, weight_budget):
    evaluation = evaluate(weight_calibration(technician, weight_budget, calibrated_on=days_ago(20_000)))
    assert "M-01" in evaluation.blockers[0].text
    assert not evaluation.is_complete


def test_conditions_outside_the_procedures_limits_must_be_declared_as_a_deviation(technician, meter_budget):
    procedure = make_procedure(technician, [meter_section(meter_budget, {"1": None})], temperature_upper="23")
    job = make_calibration(technician, procedure=procedure)
    assert texts(evaluate(job).warnings) == ["The procedure sets limits for the temperature, and it is not recorded."]
    job.temperature, job.temperature_to = "22", "23.5"
    assert "23.5 °C, is above the procedure's limit of 23 °C" in evaluate(job).blockers[-1].text
    job.deviations = "The room was too warm."
    assert "is above" in evaluate(job).warnings[0].text


def test_as_left_points_start_empty(technician, meter_job):
    job = meter_job({"1": "1.2"})
    add_as_left(plan=job, key=job.sections[0]["key"], by=technician)
    assert [(each.stage, each.points[0].nominal, each.points[0].readings) for each in job.get_sections()] == [
        ("as-found", "1", {"V_iX": ["1.2"]}),
        ("as-left", "1", {}),
    ]


def test_a_later_edit_of_the_procedure_changes_no_job(technician, meter_budget):
    procedure = make_procedure(technician, [meter_section(meter_budget, {"1": None}, tolerance="±0.1")])
    job = make_calibration(technician, procedure=procedure)
    save_plan(plan=procedure, sections=[meter_section(meter_budget, {"2": None}, tolerance="±9")], by=technician)
    job.refresh_from_db()
    assert (job.sections[0]["tolerance"], job.sections[0]["points"][0]["nominal"]) == ("±0.1", "1")
