from decimal import Decimal

import pytest

from certificates.tolerances import parse

BASES = {
    "nominal": (Decimal(10), "V"),
    "reading": (Decimal("-10.02"), "V"),
    "reference": (Decimal("10.001"), "V"),
    "range": (Decimal(20), "V"),
    "resolution": (Decimal("0.001"), "V"),
}


def limits(text, unit="V", bases=BASES, is_deviation=True):
    return parse(text).limits(unit, bases, is_deviation=is_deviation)


def decimals(*ends):
    return tuple(end and Decimal(end) for end in ends)


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        ("0.05", "-0.05", "0.05"),
        ("± 0,05", "-0.05", "0.05"),
        ("±1'234.5", "-1234.5", "1234.5"),
        ("±1’234,5 mV", "-1.2345", "1.2345"),
        ("±0.000 05", "-0.00005", "0.00005"),
        ("±5×10⁻³", "-0.005", "0.005"),
        ("+/- 50 mV", "-0.05", "0.05"),
        ("±1e-3", "-0.001", "0.001"),
        ("±1E+1 mV", "-0.01", "0.01"),
        ("±(0.01 % of reading + 0.002 % of range + 2 digits)", "-0.003402", "0.003402"),
        ("0.1% of nominal + 1 mV", "-0.011", "0.011"),
        ("50 ppm of reference", "-0.00050005", "0.00050005"),
        ("+0.3/−0.1", "-0.1", "0.3"),
        ("-1 / +2 mV", "-0.001", "0.002"),
        ("+1 % of nominal/-0", "0", "0.1"),
        ("−0.1 … +0.3", "-0.1", "0.3"),
        ("-1 to 2 mV", "-0.001", "0.002"),
        ("≤ 5 mV", None, "0.005"),
        (">= -0.2", "-0.2", None),
        ("max 3 digits", None, "0.003"),
    ],
)
def test_a_tolerance_on_an_error_gives_the_limits_that_a_data_sheet_means(text, lower, upper):
    assert limits(text) == decimals(lower, upper)


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [("±500 mg", "9999.5", "10000.5"), ("+0.5/-0", "10000", "10000.5"), ("9 999.9 … 10 000.2", "9999.9", "10000.2")],
)
def test_a_tolerance_on_a_value_lies_about_its_nominal_unless_it_gives_the_limits(text, lower, upper):
    assert limits(text, "g", {"nominal": (Decimal(10), "kg")}, is_deviation=False) == decimals(lower, upper)


def test_on_a_relative_error_a_share_of_the_range_counts_against_the_value():
    bases = {name: BASES[name] for name in ("nominal", "range")}
    assert limits("0.1 % + 0.05 % of range", "%", bases) == decimals("-0.2", "0.2")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.1 %", "Say what the % is of"),
        ("1,500", "ambiguous"),
        ("0.3 … 0.1", "above the upper"),
        ("+0.1/+0.3", "one side with"),
        ("-0.1", "cannot be negative"),
        ("5 mA", "dimensions differ"),
        ("1 % of fullscale", "not understood"),
        ("1 - 2", "not understood"),
        ("-1 … 2 % of reading", "both sides"),
        ("±(0.005 2 digits)", "one term or two"),
        ("±0.050 10 ppm of reading", "one term or two"),
        ("±", "Write a tolerance like"),
    ],
)
def test_a_tolerance_that_could_be_misread_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        limits(text)


def test_a_base_that_the_section_lacks_is_named():
    with pytest.raises(ValueError, match="section's range"):
        limits("1 % of range", bases={})


def test_a_limit_on_another_temperature_scale_is_refused_and_a_difference_is_not():
    bases = {"nominal": (Decimal(20), "°C")}
    assert limits("±0.1 K", "°C", bases, is_deviation=False) == decimals("19.9", "20.1")
    with pytest.raises(ValueError, match="not converted"):
        limits("≤ 300 K", "°C", bases, is_deviation=False)
