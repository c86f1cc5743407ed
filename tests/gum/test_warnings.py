"""Warnings in a result: a code and parameters for programs, beside the text for people."""

import json

from labcal.gum import calculate
from labcal.messages import Level, Message


def test_a_warning_has_a_level_a_code_parameters_and_its_text():
    result = calculate("budget", {"model": "y = x", "inputs": [{"name": "x", "readings": [1, 2, 3]}]})
    assert result["warnings"] == [
        {
            "level": "warning",
            "code": "few-readings",
            "params": {"name": "x", "count": 3, "minimum": 10},
            "message": "x has only 3 readings, so their scatter is a rough guide to u. "
            "Take 10 or more, or give a pooled standard deviation.",
        }
    ]
    assert Message.from_dict(result["warnings"][0]).level == Level.WARNING


def test_the_sentences_of_one_code_differ_in_their_reason():
    def reasons(model):
        result = calculate("budget", {"model": model, "inputs": [{"name": "x", "value": 0, "standard": 1}]})
        return [(warning["code"], warning["params"].get("reason")) for warning in result["warnings"]]

    assert reasons("y = x^2") == [("nonlinear", "terms-included")]
    assert reasons("y = abs(x)") == [("nonlinear", "corner")]
    assert ("nonlinear", "higher-order") in reasons("y = x^3")


def test_each_point_has_its_own_figures_rounded_as_the_text_prints_them():
    document = {
        "model": "y = x",
        "inputs": [{"name": "x", "standard": "x / 3"}],
        "outputs": [{"name": "y", "cmc": 2}],
        "points": [{"x": 1}, {"x": 6}, {"x": 2}, {"x": 1.00001}],
    }
    points = calculate("budget", document)["points"]
    assert [[warning["params"] for warning in point["warnings"]] for point in points] == [
        [{"name": "y", "U": 0.667, "cmc": 2}],
        [],
        [{"name": "y", "U": 1.33, "cmc": 2}],
        [{"name": "y", "U": 0.667, "cmc": 2}],
    ]


def test_changing_one_points_warning_leaves_the_other_points_alone():
    inputs = [{"name": name, "standard": 1, "dof": 5} for name in "abc"]
    correlations = [{"between": ["a", "b"], "r": 0.5}]
    document = {"model": "y = a + b", "inputs": inputs, "correlations": correlations, "points": [{}, {}]}
    first, second = (point["warnings"] for point in calculate("budget", document)["points"])
    before = json.dumps(second)
    unused, correlated = first
    assert correlated["params"]["inputs"] == ["a", "b"]
    unused["params"].clear()
    correlated["params"]["inputs"].clear()
    assert json.dumps(second) == before
