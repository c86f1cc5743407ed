import json
from pathlib import Path

import pytest

from labcal.gum import InputError, calculate, documents, examples

CASES = [
    case for file in sorted(Path(__file__).parent.glob("cases/*.yaml")) for case in documents.read(file.read_bytes())
]
ACCEPTED = [case for case in CASES if "refuse" not in case]
REFUSED = [case for case in CASES if "refuse" in case]


def failures(checks):
    assert checks
    return [check for check in checks if not check.passed]


@pytest.mark.parametrize("example", examples.all_examples(), ids=lambda example: example.key)
def test_a_published_example_gives_its_published_figures(example):
    assert failures(example.check()) == []


@pytest.mark.parametrize("case", ACCEPTED, ids=lambda case: case["name"])
def test_a_case_gives_its_right_answer_as_plain_json(case):
    fields = {key: value for key, value in case.items() if key != "name"}
    example = examples.Example(key="", title=case["name"], source="", **fields)
    result = calculate(example.kind, example.document)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert failures(example.compare(result)) == []


@pytest.mark.parametrize("case", REFUSED, ids=lambda case: case["name"])
def test_a_bad_document_is_refused_by_name_and_place(case):
    with pytest.raises(InputError) as raised:
        calculate(case.get("kind", "budget"), case["document"])
    error_text = json.dumps(raised.value.errors, ensure_ascii=False)
    assert [word for word in case["refuse"] if word not in error_text] == []
    if "path" in case:
        assert raised.value.errors[0]["path"] == case["path"]


def test_a_wrong_or_missing_figure_fails_its_check():
    example = examples.get("ea-s2")
    result = calculate("budget", example.document)
    result["outputs"][0]["u"] *= 1.001
    del result["outputs"][0]["dof"]
    assert [check.path for check in failures(example.compare(result))] == ["outputs.m_X.u", "outputs.m_X.dof"]


def test_every_input_in_the_library_is_described():
    library = [example for example in examples.all_examples() if example.in_library]
    assert len(library) == 15
    assert all(row["description"] for example in library for row in example.document.get("inputs", []))
