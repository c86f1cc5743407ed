"""Stored standards in a budget, and a calibration's values in place of the examples."""

from decimal import Decimal
from math import hypot, sqrt

import pytest

from budgets.documents.stored_form import stored_form
from budgets.resolver.evaluation import BudgetEvaluation
from budgets.resolver.resolve import Resolver, entered_inputs, standard_inputs
from labcal.gum import InputError
from tests.budgets.factories import WEIGHT, weight_document
from tests.equipment.factories import days_ago, make_calibrator, make_certificate, make_reference_weight, make_standard

pytestmark = pytest.mark.usefixtures("lab")
U_WEIGHT = hypot(0.0225, 0.015 / sqrt(3))


def of(standard, name, **link):
    return {"name": name, "from_standard": {"id": standard.pk, **link}}


def resolved(model, *inputs, **rest):
    document = stored_form({"model": model, "inputs": list(inputs), **rest})
    return Resolver(document, days_ago(0), examples=True).resolve()


def output(found):
    return found.calculate()["outputs"][-1]


def test_s2_on_a_stored_weight_takes_its_certificate_and_gains_a_drift_row():
    weight = make_reference_weight()
    found = Resolver(weight_document(weight), days_ago(0)).resolve({"δm": ["0.010", "0.030", "0.020"]})
    rows = {row["name"]: row["u"] for row in output(found)["contributions"]}
    assert (output(found)["reported"]["y"], output(found)["reported"]["U"]) == ("10000.025", "0.059")
    assert rows["δm_S_drift"] == pytest.approx(0.00866, abs=5e-6)
    assert [(use.name, use.standard) for use in found.uses] == [("m_S", weight)]


def test_the_certificate_is_the_one_valid_on_the_day():
    standard = make_standard(
        [{"value": "1.001", "expanded": "0.002"}], calibrated_on=days_ago(300), drift_method="none"
    )
    make_certificate(standard, [{"value": "1.003", "expanded": "0.004"}], calibrated_on=days_ago(10))
    document = stored_form({"model": "y = x", "inputs": [of(standard, "x")]})
    results = [output(Resolver(document, days_ago(days)).resolve()) for days in (11, 10)]
    assert [(each["y"], each["u"]) for each in results] == [(1.001, 0.001), (1.003, 0.002)]


def test_an_overdue_standard_blocks_by_name_and_one_with_no_certificate_is_refused_at_its_input():
    weight = make_reference_weight(identifier="M-77", due_on=days_ago(1))
    assert "M-77" in resolved("y = x", of(weight, "x")).blockers[0].text
    with pytest.raises(InputError, match="M-78") as raised:
        resolved("y = a + x", {"name": "a"}, of(make_standard(identifier="M-78"), "x"))
    assert raised.value.errors[0]["path"].startswith("inputs.1.from_standard")


def test_the_same_standard_and_point_twice_is_one_input_drift_and_all():
    weight = make_reference_weight()
    twice = of(weight, "a", nominal="10 kg"), of(weight, "b", nominal="10000 g")
    assert output(resolved("y = a + b", *twice))["u"] == pytest.approx(2 * U_WEIGHT)
    assert output(resolved("y = a - b", *twice))["u"] == 0
    assert len(resolved("y = a + b", *twice).uses) == 1


def test_two_points_of_one_set_are_two_inputs():
    points = [{"nominal": n, "value": n, "expanded": expanded} for n, expanded in (("1", "0.006"), ("2", "0.008"))]
    blocks = make_standard(points, drift_method="none")
    assert output(resolved("y = a + b", of(blocks, "a", nominal="1"), of(blocks, "b", nominal="2")))[
        "u"
    ] == pytest.approx(0.005)


def test_the_drift_enters_wherever_the_standard_does():
    found = output(resolved("y = m^2 / 1 g", of(make_reference_weight(), "m"), outputs=[{"name": "y", "unit": "g"}]))
    assert found["u"] == pytest.approx(2 * 10000.005 * U_WEIGHT, rel=1e-6)


def test_the_drift_row_takes_a_name_that_is_free():
    own = {"name": "δm_drift", "unit": "g", "standard": "0.1"}
    assert output(resolved("y = m + δm_drift", of(make_reference_weight(), "m"), own))["u"] == pytest.approx(
        hypot(U_WEIGHT, 0.1)
    )


def test_a_size_and_a_correlation_may_name_a_merged_input():
    weight, other = make_reference_weight(), {"name": "c", "unit": "g", "standard": "1e-6 * b"}
    found = resolved(
        "y = a + 0 * b + c", of(weight, "a"), of(weight, "b"), other, correlations=[{"between": ["b", "c"], "r": 1}]
    )
    assert output(found)["u"] == pytest.approx(hypot(0.0225 + 0.010000005, 0.015 / sqrt(3)))


def test_a_correlation_between_two_uses_of_one_point_is_set_aside_with_a_warning():
    weight = make_reference_weight()
    found = resolved("y = a + b", of(weight, "a"), of(weight, "b"), correlations=[{"between": ["a", "b"], "r": 0.5}])
    assert output(found)["u"] == pytest.approx(2 * U_WEIGHT)
    assert "one input" in found.warnings[0].text


def test_a_correction_is_looked_up_at_the_mean_reading_and_is_one_input_with_the_value():
    points = [{"nominal": t, "correction": c, "expanded": "0.02"} for t, c in (("0", "0.00"), ("100", "0.10"))]
    thermometer = make_standard(points, unit="°C", interpolation="linear", drift_method="none")
    reading = {"name": "t_i", "unit": "°C", "readings": ["49.9", "50.1"]}
    correction = of(thermometer, "δt", nominal="t_i", correction=True)
    assert output(resolved("t = t_i + δt", reading, correction))["y"] == pytest.approx(50.05)
    both = resolved("t = t_S - δt", reading, correction, of(thermometer, "t_S", nominal="t_i"))
    assert (output(both)["y"], output(both)["u"]) == (pytest.approx(50), 0)
    assert "does not pass into it" in both.warnings[-1].text


def test_s9_takes_the_calibrators_specification_at_the_test_point():
    inputs = [
        {"name": "V_iX", "value": "1", "unit": "V", "entered": True},
        of(make_calibrator(), "V_S"),
        {"name": "δV", "unit": "V", "resolution": "0.1"},
    ]
    document = stored_form({"model": "E = V_iX - V_S + δV", "inputs": inputs, "rounding": {"digits": 1}})
    found = output(Resolver(document, days_ago(0)).resolve({"V_iX": "100.1"}, Decimal(100), "V"))
    assert [found["reported"][part] for part in ("y", "U", "k")] == ["0.10", "0.05", "1.65"]


def test_an_input_from_the_test_point_is_converted_but_a_temperature_is_never_shifted():
    def at(own, nominal, unit):
        document = stored_form({"model": "y = L", "inputs": [{"name": "L", "unit": own, "from_point": "nominal"}]})
        return output(Resolver(document, days_ago(0)).resolve({}, Decimal(nominal), unit))["y"]

    assert at("mm", "0.15", "m") == 150
    with pytest.raises(InputError, match="never shifted"):
        at("K", "20", "°C")


@pytest.mark.parametrize("values", [{}, {"δm": []}, {"δm": ""}, {"δm": {"pooled_sd": "1 mg"}}])
def test_example_readings_never_reach_a_calibration(values):
    with pytest.raises(InputError, match="δm: This is typed at each calibration"):
        Resolver(WEIGHT, days_ago(0)).resolve(values)


def test_the_example_test_point_never_reaches_a_calibration():
    inputs = [{"name": "L", "unit": "mm", "from_point": "nominal"}]
    with pytest.raises(InputError, match="has no nominal"):
        Resolver({"model": "y = L", "inputs": inputs, "test_point": {"nominal": "5 mm"}}, days_ago(0)).resolve()


def test_one_value_is_one_reading_in_a_calibration_and_moves_the_example_readings_elsewhere():
    def row(**options):
        found = output(Resolver(WEIGHT, days_ago(0), **options).resolve({"δm": "0.5"}))["contributions"][2]
        return found["estimate"], found["n"]

    assert (row(), row(examples=True)) == ((0.5, 1), (0.5, 3))


def test_readings_cannot_take_the_place_of_an_entered_inputs_resolution():
    document = {"model": "y = x", "inputs": [{"name": "x", "resolution": "1", "entered": True}]}
    with pytest.raises(InputError, match="takes one value"):
        Resolver(document, days_ago(0)).resolve({"x": ["1", "1"]})


def test_a_calibration_may_use_another_standard_but_no_unknown_name():
    document, other = weight_document(make_reference_weight()), make_reference_weight()
    assert [each.name for each in standard_inputs(document)] + [each["name"] for each in entered_inputs(document)] == [
        "m_S",
        "δm",
    ]
    assert Resolver(document, days_ago(0), {"m_S": other}).resolve({"δm": ["0"]}).uses[0].standard == other
    with pytest.raises(InputError, match="no input δn"):
        Resolver(document, days_ago(0)).resolve({"δm": ["0"], "δn": "1"})


def test_each_point_of_a_budget_looks_its_standard_up_again():
    inputs = [{"name": "V", "unit": "V", "value": 1}, of(make_calibrator(), "V_S", nominal="V")]
    points = [{"V": 10}, {"V": 500, "y": {"cmc": "1 V"}}]
    found = BudgetEvaluation(stored_form({"model": "y = V_S", "inputs": inputs, "points": points})).quick_result()[
        "points"
    ]
    assert [point["outputs"][0]["u"] for point in found] == pytest.approx([0.002 / sqrt(3), 0.051 / sqrt(3)])
    assert [point["outputs"][0]["cmc"] for point in found] == [None, 1]


def test_an_error_is_placed_in_the_stored_document_although_rows_were_added_before_it():
    with pytest.raises(InputError) as raised:
        resolved(
            "y = m + d", of(make_reference_weight(), "m"), {"name": "d", "unit": "g", "half_width": "1 V"}
        ).calculate()
    assert raised.value.errors[0]["path"] == "inputs.1.half_width"


def test_a_size_beside_a_standard_is_refused_and_not_dropped():
    with pytest.raises(InputError, match="half_width has no effect"):
        resolved("y = m", of(make_reference_weight(), "m") | {"half_width": "1"})


def test_drift_that_is_in_the_budget_and_comes_with_the_standard_too_is_warned_of():
    weight, own = of(make_reference_weight(), "m_S"), {"name": "δm_D", "unit": "g", "half_width": "15 mg"}
    assert resolved("m = m_S + δm_D", weight, own | {"description": "buoyancy"}).warnings == []
    (warning,) = resolved("m = m_S + δm_D", weight, own | {"description": "drift of the standard"}).warnings
    assert "adds its own drift, and the budget has δm_D" in warning.text
