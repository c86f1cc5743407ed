"""Expected values come from the units' definitions (NIST SP 811, appendix B), and are compared digit for digit."""

from decimal import Decimal, localcontext

import pytest

from labcal.errors import InputError
from labcal.gum import points
from labcal.quantities.conversion import convert_difference, convert_reading, convert_relative, convert_value

CONVERTERS = [convert_difference, convert_value, convert_reading]


def converted(convert, number, from_unit, to_unit):
    return f"{convert(Decimal(number), from_unit, to_unit):f}"


@pytest.mark.parametrize("convert", CONVERTERS)
@pytest.mark.parametrize(
    ("number", "from_unit", "to_unit", "expected"),
    [
        # 100 000 L in 60 min, to 14 digits.
        ("100", "m³/h", "L/min", "1666.6666666667"),
        ("6", "m³/h", "L/min", "100"),
        ("100", "L/min", "m³/h", "6.00"),
        # An inch is 25.4 mm exactly.
        ("76.2", "mm", "in", "3"),
        ("1", "mm", "in", "0.039370078740157"),
        # π/2 = 1.570 796 326 794 896 6…
        ("90", "°", "rad", "1.5707963267949"),
        # 16 digits are not cut to 14: the quotient by 60 has 28.
        ("1.000000000000001", "s", "min", "0.01666666666666668333333333333"),
    ],
)
def test_every_converter_gives_the_same_digits(convert, number, from_unit, to_unit, expected):
    assert converted(convert, number, from_unit, to_unit) == expected


def test_a_readings_sheet_gets_those_digits_too():
    assert points.convert("100", "m³/h", "L/min") == "1666.6666666667"


@pytest.mark.parametrize("convert", CONVERTERS)
@pytest.mark.parametrize(
    ("number", "from_unit", "to_unit", "expected"),
    [
        ("10.50", "mV", "V", "0.01050"),
        ("0.01050", "V", "mV", "10.50"),
        ("2.0", "in", "mm", "50.80"),
        ("0.000", "g", "kg", "0.000000"),
        ("1.500", "l", "L", "1.500"),
        ("-20.00", "°C", "°C", "-20.00"),
    ],
)
def test_an_exact_factor_keeps_trailing_zeros(convert, number, from_unit, to_unit, expected):
    assert converted(convert, number, from_unit, to_unit) == expected


@pytest.mark.parametrize(
    ("number", "from_unit", "to_unit", "expected"),
    [
        ("293.15", "K", "°C", "20"),
        ("293150", "mK", "°C", "20"),
        ("-273.15", "°C", "K", "0"),
        ("-40", "°F", "°C", "-40"),
        ("100", "°C", "°F", "212"),
        ("0", "K", "°F", "-459.67"),
    ],
)
def test_a_value_is_shifted_to_the_other_temperature_scale(number, from_unit, to_unit, expected):
    assert converted(convert_value, number, from_unit, to_unit) == expected


def test_a_temperature_difference_is_not_shifted():
    assert converted(convert_difference, "293.15", "K", "°C") == "293.15"
    assert converted(convert_difference, "0.9", "°F", "K") == "0.5"


def test_a_reading_is_refused_between_temperature_scales_but_not_within_one():
    with pytest.raises(InputError, match="Give it in °C"):
        convert_reading(Decimal("293.15"), "K", "°C")
    assert converted(convert_reading, "20", "mK", "K") == "0.020"


@pytest.mark.parametrize("convert", CONVERTERS)
@pytest.mark.parametrize(("from_unit", "to_unit"), [("V", "A"), ("°C", "V"), ("dBm", "dBW"), ("V", "nonsense")])
def test_units_that_no_factor_joins_are_refused(convert, from_unit, to_unit):
    with pytest.raises(InputError):
        convert(Decimal(1), from_unit, to_unit)


@pytest.mark.parametrize(
    ("number", "from_unit", "to_unit", "expected"),
    [
        ("5", "ppm", "V", "0.00005"),
        ("2", "µV/V", "V", "0.00002"),
        ("3", "mV", "V", "0.003"),
        ("5", "ppm", "%", "0.0005"),
    ],
)
def test_only_a_relative_uncertainty_is_taken_of_the_value(number, from_unit, to_unit, expected):
    assert convert_relative(Decimal(number), from_unit, to_unit, of=Decimal(10)) == Decimal(expected)


def test_the_callers_decimal_precision_changes_nothing():
    with localcontext(prec=3):
        assert converted(convert_difference, "100", "m³/h", "L/min") == "1666.6666666667"
        assert converted(convert_value, "293.1512", "K", "°C") == "20.0012"
