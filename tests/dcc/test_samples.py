import json
from pathlib import Path

import pytest

from labcal.cli import main
from labcal.dcc import main_quantity, read_dcc

SAMPLES = Path(__file__).parents[3] / "shared" / "dcc"
if not SAMPLES.is_dir():
    pytest.skip("The sample certificates are not in ../shared/dcc.", allow_module_level=True)
EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
# These describe the sample, and are not something that a reader recovers from it.
ABOUT_THE_FILE = ("xsd_valid", "xsd_error", "xpath")


def sample(name):
    return read_dcc((SAMPLES / "examples" / name).read_bytes())


def assert_holds(seen, expected):
    if isinstance(expected, dict):
        for key in expected.keys() - ABOUT_THE_FILE:
            assert_holds(seen[key], expected[key])
    elif isinstance(expected, list):
        for each_seen, each_expected in zip(seen, expected, strict=True):
            assert_holds(each_seen, each_expected)
    else:
        assert seen == expected


@pytest.mark.parametrize("name", EXPECTED)
def test_every_sample_gives_all_that_is_expected(name, capsys):
    assert main(["read", str(SAMPLES / "examples" / name), "--json"]) == 0
    seen = json.loads(capsys.readouterr().out)
    first = seen["results"][0]
    seen["main_result"] = first["quantities"][main_quantity(sample(name).results[0].quantities)]
    seen["other_columns"] = {quantity["refType"]: quantity for quantity in first["quantities"]}
    for result in seen["as_found_results"]:
        (seen["before_adjustment_error"],) = (each for each in result["quantities"] if each["role"] == "error")
    assert_holds(seen, EXPECTED[name])
    assert bool(seen["as_found_results"]) == ("before_adjustment_error" in EXPECTED[name])
    assert not any(result["as_found"] for result in seen["results"])


@pytest.mark.parametrize("name", EXPECTED)
def test_the_plain_report_shows_the_main_values(name, capsys):
    assert main(["read", str(SAMPLES / "examples" / name)]) == 0
    assert set(EXPECTED[name]["main_result"]["values"]) <= set(capsys.readouterr().out.split())


def test_only_the_formula_is_left_unread():
    messages = {name: [problem.message.text for problem in sample(name).warnings] for name in EXPECTED}
    assert {name: found for name, found in messages.items() if found} == {
        "gp_pt100_formula_3.3.0.xml": ["A formula in the result “Coefficients” is not read."]
    }


def test_the_item_is_identified():
    (item,) = sample("calserver_multimeter_3.3.0.xml").items
    assert (item.manufacturer, item.model, item.serial_number) == ("Keysight", "34401A", "1075011")
