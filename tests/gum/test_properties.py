"""Seeded random models against independent implementations, and rules that hold for any budget."""

import copy
import math
import random
from decimal import Decimal
from types import SimpleNamespace

import GTC
import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labcal.gum import calculate, examples
from labcal.quantities import units

NAMES = ("a", "b", "c", "d")
# Each is defined for any real x and y, so that a random nesting of them is too.
FORMS = (
    "({x} + {y})", "({x} - {y})", "({x} * {y})", "({x} / (2 + {y}**2))", "sqrt(1 + {x}**2)", "exp(sin({x}))",
    "ln(2 + cos({x}))", "log10(1 + {x}**2)", "tan(tanh({x}))", "asin(sin({x}) / 2)", "acos(cos({x}) / 2)", "atan({x})",
    "atan2({x}, -1 - {y}**2)", "sinh(atan({x}))", "cosh(atan({x}))", "((2 + sin({x}))**cos({y}))",
    "((-{x})**3)",
)  # fmt: skip
FUNCTIONS = ("sqrt", "exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh")
LIBRARY = [example for example in examples.all_examples() if example.in_library and example.kind == "budget"]
SEEDED = settings(derandomize=True, deadline=None, max_examples=200, database=None)


def random_formula(chance, depth):
    if depth == 0:
        return chance.choice(NAMES)
    return chance.choice(FORMS).format(x=random_formula(chance, depth - 1), y=random_formula(chance, depth - 1))


def random_budget(seed):
    chance = random.Random(seed)
    formula = f"{random_formula(chance, 3)} * {random_formula(chance, 2)} + a"
    inputs = [
        {
            "name": name,
            "value": chance.uniform(0.5, 2),
            "standard": chance.uniform(0.001, 0.02),
            "dof": chance.randint(2, 40),
        }
        for name in NAMES
    ]
    return formula, {"model": f"y = {formula}", "inputs": inputs}


def in_python(formula, library, values):
    """The test's own formulas, read by Python and worked out by another library."""
    functions = {name: getattr(library, name) for name in FUNCTIONS} | {"ln": library.log}
    return eval(formula, functions | dict(zip(NAMES, values, strict=True)))


def only_output(document):
    return calculate("budget", document)["outputs"][0]


def figures(result):
    return [output[key] or 0 for output in result["outputs"] for key in ("y", "u", "dof", "k")]


@pytest.mark.parametrize("seed", range(60))
def test_a_random_model_agrees_with_gtc(seed):
    formula, document = random_budget(seed)
    is_correlated = seed % 2
    inputs = [
        GTC.ureal(x["value"], x["standard"], math.inf if is_correlated else x["dof"], independent=not is_correlated)
        for x in document["inputs"]
    ]
    if is_correlated:
        GTC.set_correlation(0.6, inputs[0], inputs[1])
        GTC.set_correlation(-0.3, inputs[1], inputs[2])
        document["correlations"] = [{"between": ["a", "b"], "r": 0.6}, {"between": ["b", "c"], "r": -0.3}]
    expected = in_python(formula, GTC, inputs)
    found = only_output(document | {"order": 1})
    assert (found["y"], found["u"]) == pytest.approx((expected.x, expected.u), rel=1e-9)
    assert is_correlated or found["dof"] == pytest.approx(expected.df, rel=1e-9)


@pytest.mark.parametrize("seed", range(100, 120))
def test_sensitivities_and_second_order_terms_agree_with_differences_at_high_precision(seed):
    formula, document = random_budget(seed)
    at, u = ([x[field] for x in document["inputs"]] for field in ("value", "standard"))

    def f(*axes):
        return float(mpmath.diff(lambda *x: in_python(formula, mpmath, x), at, [axes.count(i) for i in range(4)]))

    found = only_output(document | {"order": 2})
    rows = {row["name"]: row for row in found["contributions"]}
    assert [rows[name]["sensitivity"] for name in NAMES] == pytest.approx([f(i) for i in range(4)], rel=1e-9, abs=1e-12)
    # GUM 5.1.2, note, as it is printed: a double sum over all i and k.
    expected = sum((f(i, k) ** 2 / 2 + f(i) * f(i, k, k)) * (u[i] * u[k]) ** 2 for i in range(4) for k in range(4))
    terms = [row["contribution"] * abs(row["contribution"]) for row in rows.values() if row["order"] == 2]
    assert sum(terms) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("example", LIBRARY, ids=lambda example: example.key)
def test_the_order_of_the_inputs_changes_nothing(example):
    document = example.document | {"monte_carlo": {"trials": 2000}}
    shuffled = document | {"inputs": random.Random(1).sample(document["inputs"], len(document["inputs"]))}
    before, after = calculate("budget", document), calculate("budget", shuffled)
    assert figures(after) == pytest.approx(figures(before), rel=1e-12)
    for one, other in zip(before["outputs"], after["outputs"], strict=True):
        assert one["reported"] == other["reported"]
        assert one["monte_carlo"]["high"] == pytest.approx(other["monte_carlo"]["high"], rel=1e-12)


OTHER_UNIT = {"g": "lb", "mm": "in", "nm": "µin", "µm": "mil", "V": "kV", "µV": "V", "Ω": "MΩ", "mΩ": "Ω", "m": "ft",
              "l": "m3", "kPa": "psi", "mA": "A", "rad": "°", "1/K": "ppm/K", "mK": "K", None: "%"}  # fmt: skip


@pytest.mark.parametrize("example", [e for e in LIBRARY if e.key not in ("ea-s6", "ea-s7")], ids=lambda e: e.key)
def test_the_units_of_the_inputs_change_nothing(example):
    document = copy.deepcopy(example.document)
    for fields in document["inputs"]:
        if other := OTHER_UNIT.get(fields.get("unit")):
            factor = units.factor(fields.get("unit"), other)
            fields["unit"] = other
            for field in ("value", "standard", "expanded", "half_width", "resolution", "pooled_sd"):
                if isinstance(fields.get(field), int | float):
                    fields[field] *= factor
            if "readings" in fields:
                fields["readings"] = [reading * factor for reading in fields["readings"]]
    before, after = calculate("budget", example.document), calculate("budget", document)
    assert document != example.document
    assert figures(after) == pytest.approx(figures(before), rel=1e-8)
    assert [output["reported"] for output in after["outputs"]] == [output["reported"] for output in before["outputs"]]


@pytest.mark.parametrize("seed", range(200, 210))
def test_points_give_what_each_would_give_alone(seed):
    _, document = random_budget(seed)
    chance = random.Random(seed)
    points = [
        {"a": {"value": chance.uniform(0.5, 2)}, "b": {"standard": 10 ** chance.uniform(-3, -0.5)}} for _ in range(6)
    ]
    for point, result in zip(points, calculate("budget", document | {"points": points})["points"], strict=True):
        alone = calculate("budget", document | {"inputs": [x | point.get(x["name"], {}) for x in document["inputs"]]})
        assert figures(result) == pytest.approx(figures(alone), rel=1e-12)
        assert result["warnings"] == alone["warnings"]


@SEEDED
@given(
    y=st.floats(-1e9, 1e9),
    expanded=st.floats(1e-9, 1e6),
    cmc_ratio=st.floats(0.5, 1.5) | st.just(0.0),
    rule=st.sampled_from(["ea", "danak", "up"]),
    digits=st.sampled_from([1, 2]),
)
def test_a_reported_uncertainty_is_never_under_the_cmc_nor_five_per_cent_under_the_computed_one(
    y, expanded, cmc_ratio, rule, digits
):
    found = only_output(
        {
            "model": "y = x",
            "outputs": [{"name": "y", "cmc": expanded * cmc_ratio}],
            "inputs": [{"name": "x", "value": y, "expanded": expanded, "k": 2}],
            "rounding": {"rule": rule, "digits": digits},
        }
    )
    reported = SimpleNamespace(y=Decimal(found["reported"]["y"]), U=Decimal(found["reported"]["U"]))
    assert float(reported.U) >= max(found["cmc"], (1 if rule == "up" else 0.95) * expanded) * (1 - 1e-11)
    place = Decimal(10) ** (reported.U.adjusted() - digits + 1)
    assert reported.U % place == 0 == reported.y % place
    assert float(reported.U - place) < max(found["cmc"], expanded)
    assert abs(float(reported.y) - y) <= float(place) / 2 + 1e-15 * abs(y)
