"""One budget's result as an input of another."""

from math import hypot, sqrt

import pytest

from budgets.models import Revision
from budgets.resolver.evaluation import BudgetEvaluation
from budgets.services.revisions import retire_revision
from labcal.gum import InputError, examples
from tests.budgets.factories import approved_budget, draft_budget, weight_document
from tests.equipment.factories import make_reference_weight


@pytest.fixture
def approved(technician, manager):
    def approve(model, *inputs, **rest):
        return approved_budget(technician, manager, {"model": model, "inputs": list(inputs), **rest})

    return approve


def result_of(revision, name, **link):
    return {"name": name, "from_budget": {"revision": revision.pk, **link}}


def given(name, u, value=0, **fields):
    return {"name": name, "value": value, "standard": u, **fields}


def output(revision):
    return BudgetEvaluation(revision.document).quick_result()["outputs"][-1]


def test_d5_two_budgets_that_share_their_reference_correlate_through_it(approved):
    first, second = (approved("x = q_S - z", given("q_S", 0.4, 100), given("z", 0.3, z)) for z in (0.1, 0.2))
    links = result_of(first, "x_1", shared=["q_S"]), result_of(second, "x_2", shared=["q_S"])
    both = approved("d = x_1 - x_2\na = x_1\nb = x_2", *links, outputs=[{"name": name} for name in "abd"])
    assert output(both)["u"] == pytest.approx(0.424264, abs=1e-6)
    assert BudgetEvaluation(both.document).quick_result()["correlations"][0]["r"] == pytest.approx(0.64)


def test_inputs_that_only_have_the_same_name_stay_apart(approved):
    inner = approved("y = a + z", given("a", 3), given("z", "a + 4"))
    assert output(approved("y = x - a", result_of(inner, "x"), given("a", 12, 7)))["u"] == pytest.approx(13)


def test_a_shared_input_is_the_outer_budgets(approved):
    inner = approved("y = a + z", given("a", 3, 1), given("z", 4))
    found = output(approved("w = x + a", result_of(inner, "x", shared=["a"]), given("a", 1.5, 10)))
    assert (found["y"], found["u"]) == (20, pytest.approx(5))


def test_two_budgets_that_disagree_on_a_shared_input_are_refused(approved):
    first, second = (approved("x = q", given("q", u)) for u in (1, 2))
    with pytest.raises(InputError, match="knows q otherwise"):
        approved("d = a - b", result_of(first, "a", shared=["q"]), result_of(second, "b", shared=["q"]))


def test_what_an_inner_budget_shares_is_not_taken_for_an_outer_input_of_that_name(approved):
    first, second = (approved("x = q", given("q", 1.5)) for _ in range(2))
    middle = approved("s = a + b", result_of(first, "a", shared=["q"]), result_of(second, "b", shared=["q"]))
    assert output(approved("y = s + q", result_of(middle, "s"), given("q", 4)))["u"] == pytest.approx(5)


def test_a_budget_reached_by_two_ways_counts_once(approved):
    base = approved("y = a", given("a", 5))
    left, right = (approved("y = x + a", result_of(base, "x"), given("a", u)) for u in (0.3, 0.4))
    assert output(approved("y = l - r", result_of(left, "l"), result_of(right, "r")))["u"] == pytest.approx(0.5)


def test_two_weighings_against_one_stored_weight_lose_it_in_their_difference(technician, manager, approved):
    weight = make_reference_weight()
    first, second = (approved_budget(technician, manager, weight_document(weight)) for _ in range(2))
    difference = approved("d = a - b", result_of(first, "a"), result_of(second, "b"))
    assert output(difference)["u"] == pytest.approx(sqrt(2) * hypot(0.025, 0.01, 0.01) / sqrt(3))
    assert any(
        "keeps the values that were approved" in warning.text
        for warning in BudgetEvaluation(difference.document).part(0).warnings
    )


def test_h2_keeps_its_observed_correlations_when_two_of_its_outputs_are_used(technician, manager, approved):
    h2 = approved_budget(technician, manager, examples.get("gum-h2").document)
    links = result_of(h2, "re", output="R"), result_of(h2, "im", output="X")
    found = output(approved("Z = sqrt(re^2 + im^2)", *links, outputs=[{"name": "Z", "unit": "Ω"}]))
    assert (found["y"], found["u"]) == pytest.approx((254.260, 0.236), abs=5e-4)


def test_units_convert_and_a_size_may_be_a_share_of_the_result(approved):
    inner = approved("y = a", given("a", 0.003, 2, unit="kg"))
    share = {"name": "d", "unit": "g", "standard": "0.2 % * x"}
    found = output(approved("w = x + d", result_of(inner, "x"), share, outputs=[{"name": "w", "unit": "g"}]))
    assert (found["y"], found["u"]) == pytest.approx((2000, 5))


def test_the_inner_budget_stays_at_its_own_test_point(approved):
    length = {"name": "L", "unit": "mm", "from_point": "nominal", "standard": 1}
    inner = approved("y = L", length, test_point={"nominal": "5 mm"})
    assert output(approved("w = x + L", result_of(inner, "x"), length, test_point={"nominal": "20 mm"}))["y"] == 25


def test_a_draft_a_missing_output_and_a_correlation_with_a_result_are_refused(technician, approved):
    inner = approved("y = a", given("a", 1))
    with pytest.raises(InputError, match="A draft cannot be an input"):
        approved("w = x", result_of(draft_budget(technician), "x"))
    with pytest.raises(InputError, match="has no output z"):
        approved("w = x", result_of(inner, "x", output="z"))
    with pytest.raises(InputError, match="correlates through"):
        approved("w = x + b", result_of(inner, "x"), given("b", 1), correlations=[{"between": ["x", "b"], "r": 1}])


def test_a_cycle_that_no_service_could_make_is_still_refused(technician, manager):
    draft = draft_budget(technician)
    document = {"model": "y = x", "inputs": [{"name": "x", "from_budget": {"revision": str(draft.pk)}}]}
    Revision._base_manager.filter(pk=draft.pk).update(
        document=document, status="approved", approved_at=draft.created_at
    )
    with pytest.raises(InputError, match="rests on its own result"):
        BudgetEvaluation(document)


def test_a_retired_source_is_still_used_with_a_warning(manager, approved):
    inner = approved("y = a", given("a", 1))
    outer = approved("w = 2 * x", result_of(inner, "x"))
    retire_revision(revision=inner, reason="Replaced", by=manager)
    assert output(outer)["u"] == 2
    assert "retired" in BudgetEvaluation(outer.document).part(0).warnings[0].text
