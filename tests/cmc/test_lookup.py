"""Expected values are worked out by hand from the claims."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from budgets.cmc.lookup import Scope
from labcal.gum import calculate
from labcal.messages import Message
from tests.cmc.factories import ac_matrix, approved_cmc, ends
from tests.equipment.factories import make_instrument_type

DAY = date(2024, 6, 1)
TWO_TERMS = {"lower": "-10", "absolute": "3", "absolute_unit": "µV", "relative": "2", "relative_unit": "µV/V"}
FREQUENCY = [ends("40", "1000", name="Frequency", unit="Hz")]


@pytest.fixture
def claim(technician, manager):
    return lambda **fields: approved_cmc(technician, manager, **fields)


def look_up(value, unit="V", parameters=None, *, measurand="DC voltage", method="", kind=None):
    return Scope(DAY).look_up(measurand, method, kind, value, unit, parameters)


def claimed(*point, **subject):
    found = look_up(*point, **subject)
    return None if isinstance(found, Message) else found.expanded


@pytest.mark.parametrize(
    ("fields", "x", "expected"),
    [
        ({}, "4", "0.001"),
        ({"form": "relative", "lower": "-10", "upper": "-1", "relative": "0.01", "relative_unit": "%"}, "-4", "0.0004"),
        ({"form": "linear", **TWO_TERMS}, "-2", "0.000007"),
        ({"form": "linear", **TWO_TERMS}, "0", "0.000003"),
        ({"form": "rss", **TWO_TERMS}, "-2", "0.000005"),
        ({"form": "formula", "lower": "-10", "formula": "max(1 mV, 0.02 % * abs(x))"}, "-8", "0.0016"),
        ({"form": "span", "lower": "-10", "at_lower": "1", "at_upper": "3", "absolute_unit": "mV"}, "5", "0.0025"),
        ({"form": "relative-span", "lower": "2", "at_lower": "3", "at_upper": "1", "relative_unit": "%"}, "6", "0.12"),
    ],
)
def test_each_form_gives_its_uncertainty_in_the_unit_of_the_range(claim, fields, x, expected):
    claim(**fields)
    assert claimed(x) == Decimal(expected)


@pytest.mark.parametrize(
    ("unit", "upper", "on_the_end", "its_unit"),
    [
        ("V", "1", "1000", "mV"),
        ("mV", "300", "0.3", "V"),
        ("in", "3", "76.2", "mm"),
        ("m3/h", "3.6", "1", "L/s"),
        ("°C", "100", "373.15", "K"),
        ("°C", "37", "98.6", "°F"),
        ("K", "273.16", "0.01", "°C"),
    ],
)
def test_a_point_in_another_unit_lands_exactly_on_the_end(claim, unit, upper, on_the_end, its_unit):
    claim(unit=unit, upper=upper, absolute="1")
    claim(unit=unit, upper=upper, absolute="1", measurand="Open", upper_inclusive=False)
    hair = Decimal("1e-15")
    assert claimed(on_the_end, its_unit) == 1
    assert claimed(Decimal(on_the_end) + hair, its_unit) is None
    assert claimed(on_the_end, its_unit, measurand="Open") is None
    assert claimed(Decimal(on_the_end) - hair, its_unit, measurand="Open") == 1


def test_twenty_kelvin_is_not_twenty_degrees_and_an_uncertainty_is_never_shifted(claim):
    claim(unit="°C", upper="100", absolute="20", absolute_unit="mK")
    assert claimed("20", "K") is None
    assert look_up("293.15", "K").expanded_text == "0.02 °C"
    assert look_up("68", "°F").expanded_in("°F") == "0.036"


def test_a_point_of_another_dimension_is_outside(claim):
    claim()
    assert "covers 5\u00a0A" in look_up("5", "A").text


def test_measurand_and_method_match_whatever_their_case_and_spacing(claim):
    claim(method="Direct  comparison")
    assert claimed("1", measurand=" dc Voltage", method="direct comparison") == Decimal("0.001")
    assert "by this method" in look_up("1", method="Substitution").text
    assert "No CMC for “Mass” is in force" in look_up("1", measurand="Mass").text


def test_a_point_must_state_every_parameter_of_the_claim(claim):
    claim(parameters=FREQUENCY)
    assert claimed("1", "V", {"frequency": ("1", "kHz"), "humidity": ("40", "%RH")}) == Decimal("0.001")
    assert claimed("1", "V", {"frequency": ("1.001", "kHz")}) is None
    assert "depends on Frequency" in look_up("1").text
    assert "depends on Frequency" in look_up("1", "V", {"frequency": ("50", "")}).text


def test_a_formula_gets_a_parameter_in_whatever_unit_the_point_has_it(claim):
    claim(form="formula", formula="1 mV * frequency / (100 Hz)", parameters=FREQUENCY)
    assert claimed("1", "V", {"Frequency": ("0.5", "kHz")}) == Decimal("0.005")


@pytest.mark.parametrize(
    ("volts", "hertz", "expected"),
    [("1", "1000", "0.0002"), ("1", "1001", "0.0005"), ("5", "50", "0.0005"), ("5", "1001", None), ("1", "39", None)],
)
def test_a_matrix_gives_its_cell_and_nothing_in_a_gap(claim, volts, hertz, expected):
    claim(**ac_matrix())
    assert claimed(volts, "V", {"frequency": (hertz, "Hz")}, measurand="AC voltage") == (expected and Decimal(expected))


@pytest.mark.parametrize("narrow", ["0.5", "2"])
def test_the_narrower_claim_decides_whether_its_uncertainty_is_smaller_or_larger(claim, narrow):
    multimeter = make_instrument_type("Multimeter")
    claim(absolute="1")
    claim(absolute=narrow, instrument_type=multimeter)
    assert claimed("1", kind=multimeter) == Decimal(narrow)
    assert claimed("1", kind=make_instrument_type("Source")) == claimed("1") == 1


@pytest.mark.parametrize(("by_method", "by_type"), [("2", "3"), ("3", "2")])
def test_of_two_claims_that_are_narrow_in_different_ways_the_larger_holds(claim, by_method, by_type):
    multimeter = make_instrument_type("Multimeter")
    claim(absolute=by_method, method="Direct")
    claim(absolute=by_type + "000", unit="mV", upper="10000", instrument_type=multimeter)
    assert Decimal(look_up("1", method="Direct", kind=multimeter.pk).expanded_in("V")) == 3


def test_leaving_out_a_parameter_does_not_fall_back_on_a_wider_and_smaller_claim(claim):
    claim(absolute="1")
    claim(absolute="5", method="Direct", parameters=FREQUENCY)
    assert "depends on Frequency" in look_up("1", method="Direct").text


def test_the_size_can_be_given_for_an_output_that_is_a_relative_error(claim):
    claim()
    assert look_up("-0", "V").expanded_in("mV") == "1"
    assert look_up("4").expanded_in("%") == "0.025"
    for x, unit in (("0", "%"), ("4", "A")):
        with pytest.raises(ValidationError, match="cannot be held against"):
            look_up(x).expanded_in(unit)


@pytest.mark.parametrize(("unit", "own"), [("%", "%"), ("%RH", "%RH"), ("kg/m3", "kg/m3"), ("dBm", "dB"), ("", "")])
def test_the_calculation_service_reads_the_size_as_absolute(claim, unit, own):
    claim(unit=unit, upper="100", absolute="0.5", absolute_unit=own)
    match = look_up("40", unit)
    for cmc in (match.expanded_text, match.expanded_in(unit)):
        inputs = [{"name": "a", "value": 40, "unit": unit, "standard": 0.01}]
        document = {"model": "y = a", "inputs": inputs, "outputs": [{"name": "y", "unit": unit, "cmc": cmc}]}
        assert calculate("budget", document)["outputs"][0]["reported"]["U"] == "0.50"


def test_a_scope_reads_the_database_once(claim, django_assert_num_queries):
    claim()
    scope = Scope(DAY)
    with django_assert_num_queries(1):
        assert all(scope.look_up("DC voltage", "", None, volts, "V").label == "CMC-1 rev. 1" for volts in range(11))
