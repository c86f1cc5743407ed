import pytest

from labcal.quantities.numbers import AmbiguousNumberError, NumberError, marks_shown, read_number


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("−1 234,50", "-1234.50"),
        ("0,125", "0.125"),
        ("1.500", "1.500"),
        ("1234,500", "1234.500"),
        ("1 234,500", "1234.500"),
        ("1\u202f234\xa0567.8", "1234567.8"),
        ("1.234.567,80", "1234567.80"),
        ("1,234,567", "1234567"),
        ("12,34,567.0", "1234567.0"),
        ("1’234.50", "1234.50"),
        ("0.123 456 7", "0.1234567"),
        ("+1.00001200E+01", "1.00001200E+01"),
        ("1,500e-3", "1.500e-3"),
        ("1.2D-03", "1.2E-03"),
        ("2,50 × 10⁻⁶", "2.50e-6"),
        ("2.5*10^3", "2.5e3"),
        ("+0010.000", "10.000"),
        ("- .50", "-0.50"),
        ("\u200e１２．５０ ", "12.50"),
    ],
)
def test_a_number_keeps_its_digits_however_it_is_written(typed, number):
    assert read_number(typed) == number


@pytest.mark.parametrize(
    "typed",
    [
        "",
        "-",
        ".",
        "nan",
        "inf",
        "1_000",
        "1 2",
        "10 20.5",
        "1\t234",
        "1.2.3",
        "1,23,4",
        "10³",
        "①",
        "1.234(5)",
        "(5)",
        "5 V",
        "1e999",
        "1e-999",
        "0e99999999999999999999",
    ],
)
def test_other_text_is_not_a_number(typed):
    with pytest.raises(NumberError):
        read_number(typed)


def test_a_comma_that_may_group_thousands_is_refused_with_both_meanings():
    with pytest.raises(AmbiguousNumberError, match=r"1\.500 with a decimal comma and 1500 with a decimal point"):
        read_number("1,500")


@pytest.mark.parametrize(
    ("typed", "mark", "number"), [("1,500", ",", "1.500"), ("1,500", ".", "1500"), ("1.500", ",", "1500")]
)
def test_a_given_mark_settles_it(typed, mark, number):
    assert read_number(typed, mark) == number


def test_one_and_a_half_is_never_fifteen():
    with pytest.raises(NumberError, match="decimal point"):
        read_number("1,5", ".")


@pytest.mark.parametrize("code", ["+9.90000000E+37", "-9.9E37", "9.91e37"])
def test_an_overload_is_not_a_reading(code):
    with pytest.raises(NumberError, match="overload"):
        read_number(code)


@pytest.mark.parametrize(
    ("values", "marks"),
    [(["1,500", "2,25"], ","), (["1,500", "0.5"], "."), (["1,500", "7", "x"], ""), (["1,5", "2.5"], ",.")],
)
def test_a_mark_is_shown_only_by_values_that_can_be_read_one_way(values, marks):
    assert marks_shown(values) == set(marks)
