"""One spelling of a number has one value, wherever it is typed. Each spelling is built from its known value."""

import random
from decimal import Decimal

import pytest

from certificates import tolerances
from labcal.gum import calculate, formula
from labcal.quantities.numbers import read_number
from labcal.quantities.quantity import normalise_quantity, split_quantity

# The mark between groups of digits, and the decimal mark.
MARKS = [("", "."), ("", ","), (",", "."), (".", ",")]
MARKS += [(group, mark) for group in " '’\u00a0\u202f" for mark in ".,"]
EXPONENTS = ["e{}", "E{:+03}", "×10^{}", " × 10^{}", "*10^{}", "·10**{}"]
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def random_spelling(generator):
    """Return a spelling and its value. No fraction has three digits, since 1,500 is rightly ambiguous."""
    whole = generator.randrange(1, 10 ** generator.randint(1, 7))
    fraction = "".join(generator.choices("0123456789", k=generator.choice([1, 2, 4])))
    group, mark = generator.choice(MARKS)
    text, value = f"{whole:,}".replace(",", group) + mark + fraction, Decimal(f"{whole}.{fraction}")
    if generator.random() < 0.5:
        return text, value
    power = generator.randint(-9, 9)
    exponents = [form.format(power) for form in EXPONENTS] + ["×10" + str(power).translate(SUPERSCRIPTS)]
    return text + generator.choice(exponents), value.scaleb(power)


def values_of(text):
    document = {"model": "y = x", "inputs": [{"name": "x", "value": text}]}
    return {
        "reading": Decimal(read_number(text)),
        "quantity": split_quantity(normalise_quantity(f"{text} mV"))[0],
        "document": Decimal(repr(calculate("budget", document)["outputs"][0]["contributions"][0]["estimate"])),
        "formula": Decimal(repr(formula.evaluate(f"x * {text}", {"x": (1, "mV")}, "mV"))),
        "tolerance": tolerances.parse(f"±{text} mV").upper[0].number,
    }


def assert_one_value(text, value):
    values = values_of(text)
    assert values == dict.fromkeys(values, value), text


@pytest.mark.parametrize("text", ["1234.5", "1'234.5", "1 234,5", "1.234,5", "1,234.5", "1.2345×10^3", "1,2345e3"])
def test_the_usual_spellings_have_one_value(text):
    assert_one_value(text, Decimal("1234.5"))


def test_random_spellings_have_one_value():
    generator = random.Random(1)
    for _ in range(300):
        assert_one_value(*random_spelling(generator))
