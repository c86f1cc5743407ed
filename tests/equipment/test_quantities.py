import pytest

from labcal.equipment.quantities import typed_quantity
from labcal.quantities.quantity import join_unit


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("0.500 1/min", "0.500 1/min"),
        ("5 1/min", "5 1/min"),
        ("0.500 1 1/min", "0.5001 1/min"),
        ("0.500 (1/min)", "0.500 (1/min)"),
        ("0.500 1 g", "0.5001 g"),
        (join_unit("0.500", "1"), "0.500 (1)"),
    ],
)
def test_a_unit_that_starts_with_one_never_joins_the_number(typed, stored):
    assert typed_quantity(typed) == stored
