"""Numbers as text. Grouping and spacing follow the SI Brochure, 5.4.3 and 5.4.4."""

from decimal import Decimal

import pytest

from labcal.quantities.decimals import clean_decimal, exact_decimal, is_within, last_place, round_up
from labcal.quantities.formatting import decimal_text, format_number, format_quantity, group_digits, handy_unit
from labcal.quantities.printing import print_number, print_quantity, print_shortest, print_significant, print_unit


@pytest.mark.parametrize(
    ("number", "text"), [("1E+3", "1000"), ("1.50E-7", "0.000000150"), ("-0.00", "0.00"), ("-2.500", "-2.500")]
)
def test_text_for_a_program_has_every_digit_and_no_exponent(number, text):
    assert decimal_text(Decimal(number)) == text


@pytest.mark.parametrize(
    ("number", "text"),
    [("43279.16829", "43 279.168 29"), ("3279.1683", "3279.1683"), ("-3279", "-3279"), ("-0.000120", "-0.000 120")],
)
def test_digits_are_grouped_in_threes_unless_there_are_only_four(number, text):
    assert group_digits(number) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("10.500", "10.500"),
        (Decimal("-12345.60"), "−12\u202f345.60"),
        (0.1 + 0.2, "0.3"),
        (-0.0, "0"),
        (2.5e-12, "2.5 × 10⁻¹²"),
        (float("inf"), "∞"),
        (None, ""),
        ("open", "open"),
    ],
)
def test_a_page_keeps_typed_zeros_and_drops_float_noise(value, text):
    assert format_number(value) == text


def test_a_quantity_has_its_unit_in_the_usual_form():
    assert format_quantity("1.20", "kg/m3") == "1.20 kg/m³"
    assert format_quantity("1.20", None) == "1.20"


@pytest.mark.parametrize(
    ("unit", "magnitude", "expected"),
    [
        ("mm", "0.0000343", "nm"),
        ("A", "0.000012", "µA"),
        ("V", "5000", "V"),
        ("kg", "0.5", "g"),
        ("°C", "0.001", "°C"),
        ("pH", "0.01", "pH"),
        ("H", "5E-12", "nH"),
    ],
)
def test_a_handy_unit_leaves_no_leading_zeros(unit, magnitude, expected):
    assert handy_unit(unit, Decimal(magnitude)) == expected


def test_paper_has_the_digits_given_and_no_false_zeros():
    assert print_number("-12345.600", ",") == "−12345,600"
    assert print_number("1.2E+3") == "1.2×10³"
    assert print_significant(0.09996, 3) == "0.100"
    assert print_shortest(0.1 + 0.2) == "0.3"


@pytest.mark.parametrize(
    ("unit", "text"),
    [("mV", "5 mV"), ("deg", "5°"), ("degC", "5 °C"), ("ppm", "5 × 10⁻⁶"), ("1/K", "5 K⁻¹"), ("", "5")],
)
def test_a_printed_unit_cannot_be_read_as_more_digits(unit, text):
    assert print_quantity("5", print_unit(unit)) == text.replace(" ", "\u00a0")


def test_float_noise_reaches_no_decimal():
    assert str(exact_decimal(0.1)) == "0.1"
    assert str(clean_decimal(0.1 + 0.2)) == "0.3"
    assert round_up(0.1 + 0.2) == Decimal("0.30")
    assert round_up(0.301) == Decimal("0.31")
    assert is_within(exact_decimal(0.1 + 0.2), Decimal(0), Decimal("0.3"))
    assert not is_within(Decimal("0.300001"), Decimal(0), Decimal("0.3"))


def test_a_trailing_zero_counts_as_the_last_place():
    assert last_place("2.500") == Decimal("0.001")
