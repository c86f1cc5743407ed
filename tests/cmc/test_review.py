"""The claim against its budget. Expected uncertainties are worked out here from the inputs."""

from datetime import date
from decimal import Decimal
from math import hypot, sqrt

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from budgets.cmc.issued import latest_issued, mark_issued, record_issued
from budgets.cmc.models import Comparison, SupportCheck
from budgets.cmc.review.proposals import proposals_for
from budgets.cmc.services.comparisons import save_comparison
from budgets.cmc.services.support import adopt_proposal, check_support, set_support
from labcal.lab.dashboard import dashboard_cards
from labcal.lab.jobs import enqueue, run_pending
from labcal.lab.services.records import history
from tests.budgets.factories import approved_budget, weight_document
from tests.cmc.factories import ac_matrix, approved_cmc, approved_revision, draft_cmc, voltage_budget
from tests.equipment.factories import (
    days_ago,
    make_calibrator,
    make_certificate,
    make_reference_weight,
    make_standard,
    take_out_of_service,
)

TEN_KILOGRAMS = {"measurand": "Mass", "lower": "10", "upper": "10", "unit": "kg", "absolute_unit": "mg"}
COLUMNS = {"columns": [{"lower": "50", "upper": "1000"}, {"lower": "2000", "upper": "5000"}]}
IDEAL_VOLTMETER = [{"input": "V_X", "estimate": "x"}, {"input": "δV", "way": "none"}]


@pytest.fixture
def weight(lab):
    return make_reference_weight()


@pytest.fixture
def mass_cmc(technician, manager, weight):
    budget = approved_budget(technician, manager, weight_document(weight)).budget
    return lambda absolute, **others: approved_cmc(
        technician, manager, **TEN_KILOGRAMS | {"absolute": absolute, "budget": budget} | others
    )


def flagged(manager):
    return [n.status for card in dashboard_cards(manager) if "no longer" in card.definition.title for n in card.notices]


@pytest.mark.parametrize(
    ("change", "repeatability"),
    [
        (None, 25 / sqrt(3)),
        ({"way": "pooled_sd", "size": "10 mg"}, 10 / sqrt(3)),
        ({"way": "none"}, 0),
        ({"way": "standard", "size": "0.004"}, 4),
        ({"way": "half_width", "size": "6 mg"}, 6 / sqrt(3)),
        ({"way": "resolution", "size": "10 mg"}, 10 / sqrt(12)),
    ],
)
def test_the_best_device_takes_the_place_of_the_example_in_ea_4_02_s2(mass_cmc, change, repeatability):
    (point,) = check_support(mass_cmc("60", best_device=change and [{"input": "δm", **change}])).points
    expected = 2 * hypot(22.5, 15 / sqrt(3), repeatability, 10 / sqrt(3), 10 / sqrt(3))
    assert float(point.computed) == pytest.approx(expected * 1e-6)
    assert point.output["y"] == pytest.approx(10000.025, abs=1e-9)


def test_a_standard_that_comes_back_with_a_larger_u_flags_the_claim_by_itself(mass_cmc, weight, manager):
    cmc = mass_cmc("59")
    run_pending()
    assert (SupportCheck.objects.get().verdict, flagged(manager)) == ("supported", [])
    make_certificate(
        weight, [{"nominal": "10000", "value": "10000.005", "expanded": "60 mg"}], calibrated_on=days_ago(1)
    )
    run_pending()
    assert flagged(manager) == ["not-supported"]
    assert history(cmc).first().action == "budget check: not supported"


def test_the_daily_check_renews_the_stored_verdict(mass_cmc, manager):
    mass_cmc("58")
    run_pending()
    SupportCheck.objects.update(verdict="supported")
    enqueue("cmc.daily", title="Daily")
    run_pending()
    assert flagged(manager) == ["not-supported"]


def test_a_claim_is_not_confirmed_by_a_standard_that_may_not_be_used(mass_cmc, weight):
    take_out_of_service(weight)
    review = check_support(mass_cmc("60"))
    assert review.verdict == "undetermined"
    assert weight.identifier in str(review.summary)


def test_one_weight_does_not_confirm_a_range_beyond_it(mass_cmc):
    review = check_support(mass_cmc("60", upper="20"))
    assert (review.verdict, [point.x for point in review.points]) == ("undetermined", [10])


def test_a_set_is_computed_at_its_nominals(technician, manager):
    points = [{"nominal": size, "value": size, "expanded": f"{size}e-4"} for size in (1, 2, 5, 10, 100)]
    budget = voltage_budget(technician, manager, make_standard(points, unit="V", drift_method="none"))
    review = check_support(draft_cmc(technician, budget=budget, best_device=IDEAL_VOLTMETER))
    assert [(point.x, point.computed) for point in review.points] == [(x, Decimal(x) / 10000) for x in (1, 2, 5, 10)]
    assert review.verdict == "supported"


def test_the_step_at_a_calibrators_range_change_is_found_between_the_even_samples(technician, manager):
    ranges = [
        {"low": "0", "high": "3.3", "specification": "0.1 mV"},
        {"low": "3.3", "high": "3.31", "specification": "5 mV"},
        {"low": "3.31", "high": "100", "specification": "0.1 mV"},
    ]
    calibrator = make_standard([{"nominal": "100", "value": "100", "expanded": "1e-5"}], ranges=ranges, unit="V")
    budget = voltage_budget(technician, manager, calibrator)
    review = check_support(draft_cmc(technician, budget=budget, best_device=IDEAL_VOLTMETER))
    assert review.verdict == "not-supported"
    assert float(review.tightest.computed) == pytest.approx(0.95 * 0.005)


def test_a_root_sum_of_squares_is_caught_where_it_dips_under_a_sum_near_zero(technician, manager):
    ranges = [{"low": "-1000", "high": "1000", "specification": "0.01 % * x + 10 µV"}]
    calibrator = make_standard([{"nominal": "100", "value": "100", "expanded": "1e-5"}], ranges=ranges, unit="V")
    claim = {"form": "rss", "upper": "1000", "absolute": "11e-6", "relative": "0.011", "relative_unit": "%"}
    budget = voltage_budget(technician, manager, calibrator)
    worst = check_support(draft_cmc(technician, **claim, budget=budget, best_device=IDEAL_VOLTMETER)).tightest
    assert (worst.x, float(worst.ratio)) == (Decimal("0.1"), pytest.approx(0.95 * 20 / hypot(11, 11)))


def test_a_range_that_the_standard_does_not_reach_is_not_confirmed(technician, manager):
    budget = voltage_budget(technician, manager, make_calibrator())
    review = check_support(draft_cmc(technician, budget=budget, upper="1200", absolute="1"))
    assert review.verdict == "undetermined"
    assert "At just above 1000\u00a0V" in str(review.summary)


@pytest.mark.parametrize("reporting", [{"probability": "0.99"}, {"coverage": "3"}])
def test_the_budget_is_taken_at_95_percent_and_without_a_cmc_of_its_own(technician, manager, weight, reporting):
    document = weight_document(weight) | reporting | {"outputs": [{"name": "m_X", "unit": "g", "cmc": "1 g"}]}
    budget = approved_budget(technician, manager, document).budget
    assert check_support(draft_cmc(technician, **TEN_KILOGRAMS, absolute="59", budget=budget)).verdict == "supported"


def test_a_claim_in_kelvin_is_checked_by_a_budget_in_degrees_celsius(technician, manager):
    inputs = [{"name": "t", "unit": "°C", "value": "50", "standard": "1e-3 * t"}]
    document = {"model": "y = t", "inputs": inputs, "test_point": {"nominal": "50 °C"}}
    claim = {"lower": "293.15", "upper": "373.15", "unit": "K", "absolute": "0.2"}
    budget, device = approved_budget(technician, manager, document).budget, [{"input": "t", "estimate": "x"}]
    points = check_support(draft_cmc(technician, **claim, budget=budget, best_device=device)).points
    assert (points[0].computed, points[-1].computed) == (Decimal("0.04"), Decimal("0.2"))


def test_each_proposal_makes_a_draft_that_the_budget_supports(technician, manager):
    budget = voltage_budget(technician, manager, make_calibrator())
    for claim in ({"lower": "-50", "upper": "50"}, ac_matrix() | {"matrix": ac_matrix()["matrix"] | COLUMNS}):
        cmc = approved_cmc(technician, manager, **claim, budget=budget, best_device=IDEAL_VOLTMETER)
        review = check_support(cmc)
        assert review.verdict == "not-supported"
        for proposal in proposals_for(review):
            cmc = adopt_proposal(cmc=cmc, proposal=proposal, by=technician)
            assert (cmc.label[-6:], check_support(cmc).verdict) == ("rev. 2", "supported")
    # 0.95 × (0.05 % + 2 mV) at 0.1 V is 1.95 %, and just above 1 V it is 0.238 %.
    assert [row["cells"] for row in cmc.matrix["rows"]] == [["20000", "20000"], ["2400", None]]


def test_the_linear_proposal_is_the_calibrators_specification_at_95_percent(technician, manager):
    budget = voltage_budget(technician, manager, make_calibrator())
    review = check_support(draft_cmc(technician, lower="-50", upper="50", budget=budget, best_device=IDEAL_VOLTMETER))
    assert next(proposals_for(review)).cmc.claim_text.replace("\u00a0", " ") == "0.95 mV + 95 × 10⁻⁶ · |x|"


def test_after_approval_only_a_manager_changes_the_support_and_never_a_standard(mass_cmc, technician, manager):
    cmc = mass_cmc("55")
    with pytest.raises(PermissionDenied):
        set_support(cmc=cmc, budget=None, by=technician)
    with pytest.raises(ValidationError, match="none of the budget's own inputs"):
        set_support(cmc=cmc, budget=cmc.budget, best_device=[{"input": "m_S", "way": "none"}], by=manager)
    set_support(cmc=cmc, budget=cmc.budget, best_device=[{"input": "δm", "way": "none"}], by=manager)
    assert check_support(cmc).verdict == "supported"


def test_issued_values_of_valid_certificates_follow_a_cmc_through_its_revisions(technician, manager):
    cmc = approved_cmc(technician, manager)
    for number, value, size, unit in (("A", "500", "2", "mV"), ("B", "4000", "0.1", "%"), ("C", "1", "2", "mV")):
        point = {"value": value, "unit": "mV", "expanded": size, "expanded_unit": unit}
        record_issued(revision=cmc, **point, calibrated_on=date(2020, 1, 1), certificate_number=number, link="/")
    mark_issued(certificate_number="C", status="superseded")
    second = approved_revision(cmc, technician, manager, None, unit="mV", upper="10000")
    assert sorted((point.x, point.expanded) for point in latest_issued(second)) == [(500, 2), (4000, 4)]


def test_a_comparison_has_en_with_our_u_and_with_the_claimed_one(technician, manager):
    cmc = approved_cmc(technician, manager, absolute="4", absolute_unit="mV")
    results = {"value": "4994", "expanded": "7.2", "reference_value": "5000", "reference_expanded": "3", "unit": "mV"}
    record = Comparison(cmc=cmc, name="Test", measured_on=days_ago(3), nominal="5", **results)
    save_comparison(record=record, by=technician)
    assert (float(record.en), record.is_satisfactory) == (pytest.approx(-6 / 7.8), True)
    assert record.en_with_claim(cmc) == Decimal("-1.2")
