"""Any text and any document gives a result that JSON can hold, or an InputError, and nothing else."""

import contextlib
import copy
import json
import os
import random
from datetime import date
from pathlib import Path

import pytest

from labcal.gum import InputError, calculate, documents, examples, formula, typeset
from labcal.quantities import units

pytestmark = pytest.mark.filterwarnings("error")

ROUNDS = int(os.environ.get("LABCAL_FUZZ_ROUNDS", "800"))
UNIT_PIECES = [
    *"mkVΩµ°%/*·^()12-. ²⁻[]'",
    "kg",
    "°C",
    "Nm",
    "RH",
    "dB",
    "psi",
    "ft",
    "**",
    "0",
    "99",
    "e",
    "_",
    "\0",
    "٣",
    "pi",
]
PIECES = [
    *UNIT_PIECES, *"xxxtt+−,,=#\n", " + ", " * ", "1e308", "1e-320", "1,500", "2.5", "sqrt(", "ln(", "max(", "atan2(",
    "abs(", "tan(", "kelvin(", "exp(", ")", ")", "\ud800",
]  # fmt: skip
OPERANDS = [
    "x",
    "t",
    "z",
    "n",
    "0",
    "1",
    "-1",
    "0.5",
    "1e308",
    "1e-300",
    "20 °C",
    "3 mV",
    "2 %",
    "90 °",
    "1 [km^40]",
    "5 °F",
]
FORMS = ["{} + {}", "{} - {}", "{} * {}", "{} / {}", "({})^({})", "max({}, {})", "atan2({}, {})", "sqrt({})", "abs({})",
         "ln({})", "exp({})", "tan({})", "acos({})", "kelvin({})", "celsius({})", "-({})"]  # fmt: skip
VALUES = [
    None, True, 0, -1, 1, 2, 0.5, 1e308, -1e308, 1e-320, 1e-200, 1e200, 10**400,
    float("nan"), float("inf"), "", " ", "x", "1,500", "1 %",
    "1e999", "5 mV", "°C", "unknown", "observed", "monte-carlo", "trapezoidal",
    "probability", "rss", "dobbert", "\ud800",
    [], [1], [1, 1], [1e308, -1e308], [[1]], [None], {}, {1: 2}, {"x": {}}, date(2020, 1, 1), b"1",
]  # fmt: skip
FIELDS = ["value", "unit", "standard", "readings", "dof", "k", "lower",
    "upper", "beta", "guard", "rule", "in_tolerance",
          "minimum", "cmc", "pooled_sd", "reliability", "coverage",
          "probability", "order", "degree", "target"]  # fmt: skip
INPUTS = [
    {"name": "x", "value": 2, "unit": "V", "standard": 0.1},
    {"name": "t", "value": 20, "unit": "°C", "half_width": 1},
    {"name": "z", "standard": 1},
    {"name": "n", "value": 2},
]


def outcome(kind, document):
    try:
        json.dumps(calculate(kind, document), allow_nan=False, ensure_ascii=False).encode()
    except InputError as error:
        assert error.errors
        assert all(set(entry) == {"path", "message"} and entry["message"] for entry in error.errors)
        json.dumps(error.errors, ensure_ascii=False).encode()
        return "refused"
    except BaseException as error:
        error.add_note(ascii(document))
        raise
    return "calculated"


def jumble(chance, pieces):
    return "".join(chance.choices(pieces, k=chance.randint(1, 7)))


def nested(chance, depth):
    if depth == 0 or chance.random() < 0.2:
        return chance.choice(OPERANDS)
    return chance.choice(FORMS).format(nested(chance, depth - 1), nested(chance, depth - 1))


def test_any_text_as_a_unit():
    chance, outcomes = random.Random(1), set()
    for text in (jumble(chance, UNIT_PIECES) for _ in range(ROUNDS)):
        outcomes.add(
            found := outcome("budget", {"model": "y = x", "inputs": [{"name": "x", "unit": text, "standard": 1}]})
        )
        if found == "calculated":
            assert units.factor(text, units.display(text)) == pytest.approx(1), text
    assert outcomes == {"calculated", "refused"}


@pytest.mark.parametrize(
    "make", [lambda chance: jumble(chance, PIECES), lambda chance: nested(chance, 3)], ids=["jumbled", "nested"]
)
def test_any_text_as_a_model_or_a_size(make):
    chance, outcomes = random.Random(2), set()
    for text in (make(chance) for _ in range(ROUNDS)):
        simulation = {"coverage": "monte-carlo", "monte_carlo": {"trials": 200}} if chance.random() < 0.2 else {}
        outcomes.add(outcome("budget", {"model": f"y = {text}", "inputs": INPUTS, **simulation}))
        outcomes.add(outcome("budget", {"model": "y = w", "inputs": [*INPUTS, {"name": "w", "standard": text}]}))
        assert "<script" not in typeset.model(f"y = {text}<script>")
        assert typeset.model(f"y = {text}").endswith("</span>")
        with contextlib.suppress(InputError):
            assert formula.rename(text, {}) == text
    assert outcomes == {"calculated", "refused"}


def containers(data):
    if isinstance(data, dict | list) and data:
        yield data
        for part in data.values() if isinstance(data, dict) else data:
            yield from containers(part)


def test_any_value_in_any_field():
    cases = [
        case for file in sorted(Path(__file__).parent.glob("cases/*")) for case in documents.read(file.read_bytes())
    ]
    sound = [(case.get("kind", "budget"), case["document"]) for case in cases if "refuse" not in case]
    sound += [(example.kind, example.document) for example in examples.all_examples()]
    chance, outcomes = random.Random(3), set()
    for _ in range(2 * ROUNDS):
        kind, document = copy.deepcopy(chance.choice(sound))
        if document.get("monte_carlo"):
            document["monte_carlo"]["trials"] = 500
        for _ in range(chance.choice([1, 1, 2])):
            part = chance.choice(list(containers(document)))
            keys = range(len(part)) if isinstance(part, list) else [*part, *part, chance.choice(FIELDS)]
            part[chance.choice(keys)] = copy.deepcopy(chance.choice(VALUES))
        outcomes.add(outcome(kind, document))
    assert outcomes == {"calculated", "refused"}
