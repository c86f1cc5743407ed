"""A number with its unit, from the keyboard to the database and back."""

from decimal import Decimal

import pytest

from labcal.errors import InputError
from labcal.quantities.numbers import AmbiguousNumberError
from labcal.quantities.quantity import join_unit, normalise_quantity, split_quantity


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        (" 45mg ", "45 mg"),
        ("± 0,0450 g", "0.0450 g"),
        ("−1'234.50 Pa", "-1234.50 Pa"),
        ("2,50 × 10⁻⁶ V", "2.50e-6 V"),
        ("0.500 1/min", "0.500 1/min"),
        ("12.0 N m", "12.0 N m"),
        ("7.00", "7.00"),
    ],
)
def test_a_quantity_is_stored_with_its_trailing_zeros(typed, stored):
    assert normalise_quantity(typed) == stored
    assert normalise_quantity(stored) == stored


@pytest.mark.parametrize("typed", ["", "mg", "5 nonsense", "1.2.3 V", "1 2 V", "1e31 V", "1e-31 V", "9.9e37"])
def test_other_text_is_refused(typed):
    with pytest.raises(InputError):
        normalise_quantity(typed)


def test_a_comma_that_may_group_thousands_needs_the_labs_decimal_mark():
    with pytest.raises(AmbiguousNumberError):
        normalise_quantity("1,500 kg")
    assert normalise_quantity("1,500 kg", if_ambiguous=",") == "1.500 kg"
    assert normalise_quantity("1,500 kg", if_ambiguous=".") == "1500 kg"


def test_a_stored_quantity_has_its_own_unit_or_else_the_default():
    assert split_quantity("12.0 N m", "J") == (Decimal(12), "N m")
    number, unit = split_quantity("12.0", "J")
    assert (str(number), unit) == ("12.0", "J")


@pytest.mark.parametrize(
    ("unit", "text"), [("mg", "0.500 mg"), ("", "0.500"), ("1/min", "0.500 1/min"), ("1", "0.500 (1)")]
)
def test_a_joined_unit_does_not_change_the_number(unit, text):
    assert join_unit("0.500", unit) == text
    assert str(split_quantity(normalise_quantity(text))[0]) == "0.500"
