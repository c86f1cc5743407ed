import math
from decimal import Decimal

import pint
import pytest

from labcal.errors import InputError
from labcal.quantities import conversion, units
from labcal.quantities.units.vocabulary import BASE, DEFINED

POUND_FORCE = 0.45359237 * 9.80665


# From the units' definitions (NIST SP 811, appendix B).
@pytest.mark.parametrize(
    ("written", "unit", "size"),
    [
        ("Nm", "J", 1), ("cN·m", "Nm", 0.01), ("kNm", "N m", 1000), ("N.m", "N*m", 1), ("daN", "N", 10),
        ("ft-lb", "Nm", 0.3048 * POUND_FORCE), ("lbf·in", "Nm", 0.0254 * POUND_FORCE), ("kgf", "N", 9.80665),
        ("kgf/cm2", "Pa", 98066.5), ("psi", "Pa", POUND_FORCE / 0.0254**2), ("mmHg", "Pa", 133.322387415),
        ("inHg", "mm Hg", 25.4), ("Torr", "Pa", 101325 / 760), ("mbar", "hPa", 1), ("mmH₂O", "Pa", 9.80665),
        ("mil", "in", 0.001), ("uin", "nm", 25.4), ("m3", "l", 1000),
        ("l/min", "m³/h", 0.06), ("pulses/l", "pulses/m³", 1000),
        ("rpm", "Hz", 1 / 60), ("rpm", "°/s", 6),
        ("min⁻¹", "rpm", 1), ("arcsec", "°", 1 / 3600), ("deg", "mrad", math.pi / 0.18),
        ("%RH", "%", 1), ("% rh", "%RH", 1), ("µV/V", "ppm", 1), ("MOhm", "kΩ", 1000), ("dBm", "dB", 1), ("pH", "", 1),
        ("°F", "mK", 5000 / 9), ("degC", "℃", 1), ("J/kg/K", "J/(kg·°C)", 1),
        ("m s-1", "km/h", 3.6), ("cSt", "mm2/s", 1),
        ("mPas", "cP", 1), ("kWh", "MJ", 3.6), ("G", "mT", 0.1),
        ("nV/√Hz", "V/Hz^0.5", 1e-9), ("millimeter", "um", 1000),
    ],
)  # fmt: skip
def test_a_unit_is_read_as_a_lab_means_it(written, unit, size):
    assert units.factor(written, unit) == pytest.approx(size, rel=1e-14)


def test_the_vocabulary_agrees_with_pint_except_where_it_means_to_differ():
    registry = pint.UnitRegistry()
    symbols = [
        "m",
        "kg",
        "s",
        "A",
        "K",
        "mol",
        "cd",
        "g",
        "Hz",
        "N",
        "Pa",
        "J",
        "W",
        "C",
        "V",
        "Ω",
        "F",
        "S",
        "H",
        "l",
        "L",
        "bar",
        "min",
        "h",
        "rad",
        "gon",
        "in",
        "VA",
        "Wh",
        "Ah",
        "gf",
        "ozf",
        "mH2O",
        "mHg",
        "ppm",
    ]
    assert set(symbols) <= BASE | DEFINED.keys()
    for symbol in symbols:
        theirs, ours = registry.Quantity(1, symbol).to_base_units(), units.parse(symbol)
        assert ours.size == pytest.approx(theirs.magnitude, rel=1e-14), symbol
        assert (
            theirs.dimensionality
            == registry.Quantity(1, "*".join(f"{b}**{p}" for b, p in ours.dimension)).dimensionality
        )


@pytest.mark.parametrize("pair", [("V", "Ω"), ("dB", ""), ("HV", "HRC"), ("dBm", "dBW"), ("Nm", "nm")])
def test_units_that_no_factor_joins_are_not_compatible(pair):
    assert not units.compatible(*pair)


@pytest.mark.parametrize("text", ["ppt", "Nm3/h", "fts", "c", "kg/", "(m", "m^", "2 m", "km^1000"])
def test_a_doubtful_unit_is_refused(text):
    with pytest.raises(InputError):
        units.check(text)


@pytest.mark.parametrize(
    ("written", "printed"),
    [("kg/m3", "kg/m³"), ("Ohm", "Ω"), ("uV", "µV"), ("W/m/K", "W/(m·K)"), ("degC", "°C"), ("V/V", "V/V"), (None, "")],
)
def test_a_unit_is_printed_in_its_usual_form(written, printed):
    assert units.display(written) == printed


def test_typed_numbers_change_unit_exactly():
    assert conversion.convert_difference(Decimal(1000), "mV", "V") == 1
    assert conversion.convert_difference(Decimal(9), "°F", "K") == 5
    assert conversion.convert_value(Decimal(68), "°F", "°C") == 20
    assert conversion.convert_value(Decimal("293.15"), "K", "°C") == 20
    assert float(conversion.convert_difference(Decimal(60), "rpm", "rad/s")) == pytest.approx(
        6.283185307179586, rel=1e-14
    )
