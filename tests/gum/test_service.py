import copy
import math
import tracemalloc
from datetime import date, datetime

import pytest

import labcal.gum
from labcal.gum import InputError, calculate, examples, limits
from labcal.gum.budget.montecarlo import simulation
from labcal.gum.proving import DEFAULT_LIMITS
from labcal.gum.statistics import d2
from labcal.gum.version import VERSION


def sum_of(count, **fields):
    names = [f"x{number}" for number in range(count)]
    return {"model": "y = " + " + ".join(names), "inputs": [{"name": name, "standard": 1} for name in names], **fields}


def test_the_library_exports_one_function_and_one_error():
    assert sorted(labcal.gum.__all__) == ["InputError", "calculate"]


def test_a_calculation_leaves_its_document_alone_and_says_its_version():
    document = examples.get("ea-s2").document | {"points": [{"m_S": 1}, {"δm": {"readings": [1]}}]}
    before = copy.deepcopy(document)
    assert calculate("budget", document)["version"] == VERSION
    assert document == before


def test_every_faulty_input_is_reported_at_once():
    document = {"model": "y = a + b", "inputs": [{"name": "a", "standard": -1}, {"name": "b", "half_width": "1 V"}]}
    with pytest.raises(InputError) as raised:
        calculate("budget", document)
    assert [error["path"] for error in raised.value.errors] == ["inputs.0.standard", "inputs.1.half_width"]


@pytest.mark.parametrize(("kind", "document"), [("budgets", {}), ("budget", None), ("fit", [])])
def test_a_wrong_kind_or_a_document_that_is_no_mapping_is_refused(kind, document):
    with pytest.raises(InputError):
        calculate(kind, document)


def test_dates_may_be_objects():
    history = [{"date": date(2020, 1, 1), "value": 1}]
    document = {"history": history, "at": datetime(2024, 1, 1, 12), "method": "stated", "rate": 1, "half_width": 0}
    assert calculate("drift", document)["correction"] == 4


@pytest.mark.parametrize(
    ("count", "expected"), [(2, 2 / math.sqrt(math.pi)), (3, 3 / math.sqrt(math.pi)), (1000, 6.48287)]
)
def test_the_mean_range_of_normal_values(count, expected):
    assert d2(count) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("count", DEFAULT_LIMITS)
def test_runs_on_the_default_limit_are_repeatable_with_u_under_the_target(count):
    half = DEFAULT_LIMITS[count] * 5
    result = calculate("proving", {"runs": [round(1000 - half, 6), round(1000 + half, 6)] + [1000] * (count - 2)})
    assert result["repeatable"]
    assert result["U_percent"] < 0.03


def test_the_sizes_that_are_promised_are_calculated():
    assert calculate("budget", sum_of(200))["outputs"][0]["u"] == pytest.approx(math.sqrt(200))
    points = calculate("budget", sum_of(2, points=[{"x0": number} for number in range(10_000)]))["points"]
    assert [point["outputs"][0]["y"] for point in points] == list(range(10_000))
    readings = {"model": "y = x", "inputs": [{"name": "x", "readings": [1, 3] * 50_000}]}
    assert calculate("budget", readings)["outputs"][0]["u"] == pytest.approx(1 / math.sqrt(99_999))


def test_points_taken_in_turns_keep_their_places():
    document = sum_of(200, points=[{"x0": number} for number in range(1, 31)])
    document["model"] = document["model"].replace("y = ", "y = x0 * (") + ")"
    assert [point["outputs"][0]["y"] for point in calculate("budget", document)["points"]] == [
        n * n for n in range(1, 31)
    ]


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (sum_of(limits.INPUTS + 1), "inputs"),
        (sum_of(1, points=[{}] * (limits.POINTS + 1)), "points"),
        (sum_of(limits.INPUTS, points=[{}] * limits.POINTS), "points"),
        (sum_of(1, points=[{}] * 1001, monte_carlo={}), "monte_carlo.trials"),
        ({"model": "y = x", "inputs": [{"name": "x", "readings": [1] * (limits.READINGS + 1)}]}, "inputs.0.readings"),
        ({"model": "y = 1" + " + 1" * limits.FORMULA_LENGTH}, "model"),
        ({"model": "y = " + "(" * 5000 + "1" + ")" * 5000}, "model"),
        ({"model": "y = " + "-" * 5000 + "1"}, "model"),
    ],
    ids=range(8),
)
def test_a_document_past_a_limit_is_refused(document, path):
    with pytest.raises(InputError) as raised:
        calculate("budget", document)
    assert raised.value.errors[0]["path"] == path


@pytest.mark.parametrize("trials", [100_000, "adaptive"])
def test_a_seed_gives_the_same_result_on_any_number_of_cores(trials, monkeypatch):
    def simulated(threads, seed):
        monkeypatch.setattr(simulation, "thread_count", lambda: threads)
        return calculate("budget", examples.get("gum-h2").document | {"monte_carlo": {"trials": trials, "seed": seed}})

    assert simulated(1, 7) == simulated(5, 7)
    assert simulated(1, 7)["outputs"][0]["monte_carlo"]["mean"] != simulated(1, 8)["outputs"][0]["monte_carlo"]["mean"]


def test_progress_rises_to_one_over_all_points():
    seen = []
    calculate("budget", sum_of(2, points=[{}, {}], monte_carlo={"trials": 100_000}), progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)
    assert len(set(seen)) > 4


def test_a_histogram_accounts_for_every_trial():
    document = {"model": "y = x", "inputs": [{"name": "x", "standard": 1, "dof": 2}], "monte_carlo": {"trials": 50_000}}
    histogram = calculate("budget", document)["outputs"][0]["monte_carlo"]["histogram"]
    assert len(histogram["edges"]) == len(histogram["counts"]) + 1
    assert histogram["below"] + sum(histogram["counts"]) + histogram["above"] == 50_000


def test_a_simulation_does_not_hold_every_trial_of_every_input(monkeypatch):
    monkeypatch.setattr(simulation, "thread_count", lambda: 2)
    calculate("budget", sum_of(1))
    tracemalloc.start()
    calculate("budget", sum_of(100, monte_carlo={"trials": 200_000}))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * 200_000 * 8 / 5
