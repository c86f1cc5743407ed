"""What a claim may say, and how it is worded."""

import random
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from budgets.cmc.claims.ranges import format_ends, read_ends
from budgets.cmc.claims.smallest_claim import smallest_claim
from tests.cmc.factories import ac_matrix, draft_cmc, ends

RELATIVE = {"form": "relative", "relative": "1", "relative_unit": "%"}
AC = ac_matrix()


def matrix(**changes):
    return AC | {"matrix": AC["matrix"] | changes}


@pytest.mark.parametrize(
    ("claim", "field", "words"),
    [
        ({"absolute": "0.01", "absolute_unit": "%"}, "absolute_unit", "choose a relative form"),
        ({"absolute": "1", "absolute_unit": "%", "unit": "%RH"}, "absolute_unit", "choose a relative form"),
        ({"absolute": "1", "absolute_unit": "A"}, "absolute_unit", "cannot be in A"),
        ({"absolute": "0"}, "absolute", "greater than zero"),
        ({"absolute": "1", "relative": "2"}, "relative", "does not use this"),
        (RELATIVE | {"lower": "1", "relative_unit": ""}, "relative_unit", "needs it"),
        (RELATIVE | {"lower": "1", "relative_unit": "mV"}, "relative_unit", "is a ratio"),
        (RELATIVE | {"lower": "-1"}, "form", "U = 0 at zero"),
        ({"form": "formula", "formula": "0.01 %"}, "formula", "uses x or a parameter"),
        ({"form": "formula", "formula": "0.01 % + 1e-5 * x"}, "formula", "V"),
        ({"form": "formula", "formula": "1 mV + 0.1 % * x", "lower": "-10"}, "formula", "abs(x)"),
        ({"form": "formula", "formula": "1 mV * f"}, "formula", "but not f"),
        ({"form": "formula", "formula": "1 mV * (1 V) / x"}, "formula", "no finite value"),
        ({"form": "span", "at_lower": "1", "at_upper": "2", "lower": "10"}, "form", "two different ends"),
        ({"upper": "1e200"}, "upper", "too large"),
        ({"lower": "11"}, "upper", "above the upper end"),
        ({"lower": "10", "lower_inclusive": False}, "upper", "both its ends"),
        ({"parameters": [ends("1", "2", name="f", unit="Hz")] * 2}, "parameters", "listed twice"),
        ({"parameters": [ends("1", "2", name="f", unit="Hertzz")]}, "parameters", "Parameter 1"),
        ({"parameters": {"f": 1}}, "parameters", "Give a list"),
        (matrix(columns=[ends("1", "2"), ends("2", "3")]), "matrix", "columns 1 and 2 both hold 2"),
        (matrix(rows=[ends("1", "11", cells=["1", "2"])]), "matrix", "not within the range"),
        (matrix(rows=[ends("1", "2", cells=["1"])]), "matrix", "Give 2 cells"),
        (matrix(rows=[ends("1", "2", cells=[None, ""])]), "matrix", "at least one cell"),
        (matrix(rows=[ends("1", "2", cells=["-1", "2"])]), "matrix", "greater than zero"),
        ({"best_device": [{"input": "a", "way": "resolution"}]}, "best_device", "Give the size"),
    ],
)
def test_an_ambiguous_or_impossible_claim_is_refused_at_its_field(technician, claim, field, words):
    with pytest.raises(ValidationError) as raised:
        draft_cmc(technician, **claim)
    assert words in " ".join(raised.value.message_dict[field])


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"absolute": "0.050"}, "0.050 V"),
        ({"absolute": "0.5", "unit": "%"}, "0.5 % (absolute)"),
        ({"absolute": "0.5", "unit": "dBm"}, "0.5 dB"),
        (RELATIVE | {"unit": "%", "lower_inclusive": False}, "1 % · |x|"),
        (RELATIVE | {"form": "rss", "absolute": "3", "relative_unit": "ppm"}, "√[(3 V)² + (1 × 10⁻⁶ · |x|)²]"),
    ],
)
def test_the_wording_tells_absolute_from_relative_and_keeps_typed_digits(technician, claim, words):
    assert draft_cmc(technician, **claim).claim_text.replace("\u00a0", " ") == words


@pytest.mark.parametrize("text", ["1 to 10", ">-1.0 to <10", "50", "-20 to -1e-3"])
def test_a_typed_range_is_shown_again_as_it_was_typed(text):
    assert format_ends(read_ends(text)) == text


def exact(*points):
    return [(Decimal(x), Decimal(size)) for x, size in points]


def test_a_budget_that_has_the_form_is_proposed_as_it_is():
    assert smallest_claim(exact((-20, 13), (0, 3), (10, 8)), power=1) == (3, Decimal("0.5"))
    assert smallest_claim(exact((0, 12), (10, 13), (18, 15), (70, 37)), power=2) == (12, Decimal("0.5"))
    assert smallest_claim(exact((1, 2), (50, 100)), power=1) == (0, 2)
    assert smallest_claim(exact((1, 9), (50, "4.01")), power=1) == (9, 0)


@pytest.mark.parametrize("power", [1, 2])
def test_a_proposal_covers_every_point_and_no_other_line_is_smaller_but_for_rounding(power):
    generator = random.Random(power)
    for _ in range(60):
        scale = 10 ** generator.randint(-12, 9)
        xs = [generator.uniform(-1, 1) * 10 ** generator.uniform(0, 4) for _ in range(8)]
        points = [(x, scale * generator.uniform(1, 2) * (3 + 0.02 * abs(x))) for x in xs]
        a, b = smallest_claim(exact(*((repr(x), f"{size:.11e}") for x, size in points)), power=power)
        powered = [(abs(x) ** power, size**power) for x, size in points]
        ratios = [(float(a) ** power + float(b) ** power * t) / y for t, y in powered]
        assert min(ratios) >= 1 - 1e-10
        # The optimum of a linear programme lies at a corner: a line through two points, or through one and an axis.
        slopes = [
            0,
            *(y / t for t, y in powered),
            *((y - v) / (t - s) for t, y in powered for s, v in powered if t > s),
        ]
        lines = [(max(0, *(y - q * t for t, y in powered)), q) for q in slopes if q >= 0]
        assert sum(ratios) <= 1.1**power * min(sum((p + q * t) / y for t, y in powered) for p, q in lines)
