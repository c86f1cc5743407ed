"""Template filters that show a calculation's result, on pages and in the report."""

import math
from decimal import Decimal
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from budgets.documents.wording import CHOICES
from budgets.handy_units import in_handy_units
from labcal import plots
from labcal.pdf.budget import print_dof
from labcal.quantities import units
from labcal.quantities.formatting import format_number
from labcal.quantities.printing import print_quantity, print_significant

register = template.Library()
register.filter("dof", print_dof)
register.filter(in_handy_units)

ResultPart = dict[str, Any]
"""An output, a contribution or another mapping within a calculation's result."""

DIGITS = 3
METHODS = {
    "normal": "Normal distribution",
    "student": "Student’s t distribution",
    "rectangular": "Rectangular distribution",
    "trapezoidal": "Trapezoidal distribution",
    "monte-carlo": "Monte Carlo",
    "fixed": "Fixed coverage factor",
}


def _with_unit(number: str, unit: str | None) -> str:
    symbol = units.display(unit) if unit else ""
    return print_quantity(number, "" if symbol == "1" else symbol)


@register.filter
def three_digits(value: float | None, unit: str | None = "") -> str:
    """Return the value to three significant digits, with its unit: enough to follow the sum, and no more."""
    if value is None:
        return ""
    text = print_significant(value, DIGITS)
    return _with_unit(text if "×" in text else format_number(text.replace("−", "-")), unit)


@register.filter
def three_digits_pair(pair: tuple[float | None, str]) -> str:
    """Format a (number, unit) pair to three significant digits."""
    return three_digits(*pair)


@register.filter
def is_sum_of_squares(output: ResultPart) -> bool:
    """Return whether u is the root sum of squares of the table's rows."""
    return math.isclose(
        math.hypot(*(row["contribution"] or 0 for row in output["contributions"])), output["u"], rel_tol=1e-3
    )


@register.filter
def estimate(value: float | None, quantity: ResultPart) -> str:
    """Return the value with its unit, rounded to the last digit that is shown of the quantity's u."""
    if value is None:
        return ""
    if quantity["u"]:
        value = round(value, DIGITS - 1 - Decimal(quantity["u"]).adjusted())
    return _with_unit(format_number(float(value), 15), quantity.get("unit"))


@register.filter
def percent(share: float) -> str:
    """Return a probability as a percentage, with enough decimals to tell 99.99 % from certainty."""
    distance = min(share, 1 - share)
    if distance < 1e-6:
        return "< 0.0001\u00a0%" if share < 0.5 else "> 99.9999\u00a0%"
    places = max(2, -Decimal(distance).adjusted() - 2)
    return f"{format_number(round(share * 100, places))}\u00a0%"


@register.filter
def distribution(row: ResultPart) -> str:
    """Return the text of a row's "Distribution" column."""
    if row["order"] == 2:
        return "second order"
    if row["n"]:
        return f"type A, n = {row['n']}"
    return row["distribution"].replace("u-shaped", "U-shaped") if row["u"] else "exact"


@register.filter
def coverage(output: ResultPart) -> str:
    """Return a sentence that says how the coverage factor was found."""
    method, probability = output["coverage"]["method"], output["coverage"]["probability"]
    return f"{METHODS[method]}, {percent(probability)}." if probability else f"{METHODS[method]}."


@register.simple_tag
def share_bar(share: float) -> str:
    """Return a row's share of the variance as a bar and a percentage."""
    return format_html(
        '<svg viewBox="0 0 100 10" preserveAspectRatio="none" aria-hidden="true"><rect width="{}" height="10"/></svg>'
        "<span>{}\u00a0%</span>",
        f"{max(min(abs(share), 1) * 100, 1):.1f}",
        f"{share * 100:.1f}".replace("-", "−"),
    )


def _interval(limits: ResultPart, output: ResultPart, low: str = "lower", high: str = "upper") -> str:
    lower, upper = (estimate(limits[end], output) for end in (low, high))
    if lower and upper:
        return f"{lower} to {upper}"
    return f"at least {lower}" if lower else f"at most {upper}"


@register.filter
def conformity_facts(output: ResultPart) -> list[tuple[str, str]]:
    """Return the (label, text) pairs of the output's conformity decision."""
    conformity, exact = output["conformity"], {**output, "u": 0}
    accepted = conformity["verdict"] in ("pass", "conditional-pass")
    ratio = three_digits(conformity["tur"])
    facts = [
        ("Decision rule", CHOICES["conformity.rule"][conformity["rule"]]),
        ("Tolerance", _interval(conformity["tolerance"], exact)),
        ("Accepted", "No value" if conformity["acceptance"]["empty"] else _interval(conformity["acceptance"], output)),
        ("Probability of conformity", percent(conformity["probability"])),
        (f"Risk of a false {'accept' if accepted else 'reject'}", percent(conformity["risk"])),
        ("Test uncertainty ratio", f"{ratio}, below the minimum" if conformity["below_minimum_tur"] else ratio),
    ]
    if conformity["pfa"] is not None:
        facts += [
            ("Global false accept", percent(conformity["pfa"])),
            ("Global false reject", percent(conformity["pfr"])),
        ]
    return [(label, text) for label, text in facts if text]


@register.filter
def validation(output: ResultPart) -> str:
    """Return a sentence that says whether the simulation validates the law of propagation."""
    run = output["monte_carlo"]
    if not run["validation"]:
        return "The law of propagation gives no interval here to compare with."
    verdict, agree = ("validates", "agree") if run["validated"] else ("does not validate", "do not both agree")
    return (
        f"The simulation {verdict} the law of propagation: the ends of the two intervals {agree} within "
        f"{_with_unit(format_number(run['validation']['tolerance']), output['unit'])} (JCGM 101, section 8)."
    )


@register.filter
def simulation_facts(output: ResultPart) -> list[tuple[str, str]]:
    """Return the (label, text) pairs of the output's Monte Carlo simulation."""
    run = output["monte_carlo"]
    facts = [
        ("Mean", estimate(run["mean"], output)),
        ("Standard deviation", three_digits(run["u"], output["unit"])),
        (
            f"{run['interval'].capitalize()} {percent(run['probability'])} interval",
            _interval(run, output, "low", "high"),
        ),
        ("By the law of propagation", _interval(run["validation"], output, "low", "high") if run["validation"] else ""),
        ("Trials", format_number(run["trials"])),
        ("Seed", str(run["seed"])),
    ]
    return [(label, text) for label, text in facts if text]


@register.filter
def histogram(output: ResultPart) -> str:
    """Return the SVG histogram of the output's simulation, or "" if it has no spread."""
    run = output["monte_carlo"]
    if not run["u"]:
        return ""
    gum_interval = (run["validation"]["low"], run["validation"]["high"]) if run["validation"] else None
    return mark_safe(
        plots.histogram(run, x_title=axis_title(output["name"], output["unit"]), gum_interval=gum_interval)
    )


def axis_title(name: str, unit: str | None) -> str:
    """Return a title such as `m / g`."""
    return f"{name} / {units.display(unit)}" if unit else name
