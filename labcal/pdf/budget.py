"""The budget table of EA-4/02 4.8 for printing, and the pieces of it that other tables use."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from labcal.gum import typeset
from labcal.languages.language import Language, english, render_markup
from labcal.pdf.tables import Column, fitted_table
from labcal.quantities.numbers import is_plain_number
from labcal.quantities.printing import align_numbers, print_quantity, print_shortest, print_significant, print_unit

_DIGITS = 3


def budget_table_context(
    output: Mapping[str, Any], document: Mapping[str, Any], *, language: Language | None = None, caption: str = ""
) -> dict[str, Any]:
    """Return the context of `pdf/budget_table.html`, for one of the outputs that `calculate` gave for `document`."""
    language = language or english()
    unit, reported = print_unit(output["unit"]), output["reported"]
    return {
        "table": _table(output, language, caption),
        "result": result_html(output, unit, language),
        "coverage": render_markup("*k* = {k}", k=language.number(reported["k"])),
        "raised": language.translate("raised_to_cmc") if (output.get("cmc") or 0) > output["U"] * (1 + 1e-9) else "",
        "simulated": language.translate("simulated") if output["coverage"]["method"] == "monte-carlo" else "",
        "correlations_heading": language.translate("correlations"),
        "correlations": [_correlation(correlation, language) for correlation in document.get("correlations") or []],
    }


def symbol_html(name: str) -> SafeString:
    return format_html('<span class="math-formula">{}</span>', mark_safe(typeset.symbol(name)))


def heading_with_unit(quantity: str, unit: str) -> SafeString:
    """Return a column's heading, such as *U* / mV. `quantity` is markup."""
    if not unit:
        return render_markup(quantity)
    return render_markup(quantity + " / {unit}", unit=bracket_unit(unit))


def bracket_unit(unit: str) -> str:
    """Return a unit for use after a division sign: in brackets if it has one of its own."""
    return f"({unit})" if "/" in unit else unit


def result_html(output: Mapping[str, Any], unit: str, language: Language) -> SafeString:
    """Return the reported result, as `y = (1.00 ± 0.02) V` or with the ends of an asymmetric interval."""
    reported, name = output["reported"], symbol_html(output["name"])
    y = language.number(reported["y"])
    if "low" in reported:
        low, high = (print_quantity(language.number(reported[end]), unit) for end in ("low", "high"))
        return format_html("{} = {} [{}; {}]", name, print_quantity(y, unit), low, high)
    pair = f"{y} ± {language.number(reported['U'])}"
    return format_html("{} = {}", name, print_quantity(f"({pair})", unit) if unit else pair)


def print_dof(dof: float | None) -> str:
    """Return degrees of freedom as text: truncated as they were for k (EA-4/02 E2(c)), but not by float noise."""
    return "∞" if dof is None else str(max(1, math.floor(dof * (1 + 1e-9))))


def _table(output: Mapping[str, Any], language: Language, caption: str) -> SafeString:
    rows, unit, decimal_mark = output["contributions"], print_unit(output["unit"]), language.decimal_mark
    names = [
        format_html('{} <span class="note">{}</span>', symbol_html(row["name"]), _description(row)) for row in rows
    ]
    estimates = [_estimate(row["estimate"], row["u"], print_unit(row["unit"]), decimal_mark) for row in rows]
    uncertainties = [_significant(row["u"] or None, print_unit(row["unit"]), decimal_mark) for row in rows]
    sensitivities = [
        _significant(row["sensitivity"], print_unit(row["sensitivity_unit"]), decimal_mark) for row in rows
    ]
    contributions = [
        _significant(value, "", decimal_mark) for value in (*(row["contribution"] for row in rows), output["u"])
    ]
    shares = [language.number(f"{row['share'] * 100:.1f}") for row in rows]
    columns = [
        Column(language.heading("quantity"), [*names, symbol_html(output["name"])], render_markup("*X*~i~"), text=True),
        Column(
            language.heading("estimate"),
            [*estimates, _estimate(output["y"], output["u"], unit, decimal_mark)],
            render_markup("*x*~i~"),
        ),
        Column(language.heading("standard_uncertainty"), [*uncertainties, ""], render_markup("*u*(*x*~i~)")),
        Column(language.heading("distribution"), [*(_distribution(row, language) for row in rows), ""]),
        Column("", [print_dof(row["dof"]) for row in (*rows, output)], render_markup("*ν*~i~")),
        Column(language.heading("sensitivity"), [*sensitivities, ""], render_markup("*c*~i~")),
        Column(
            language.heading("contribution"),
            align_numbers(contributions),
            heading_with_unit("*u*~i~(*y*)", unit),
        ),
        Column(language.heading("share"), [*align_numbers(shares), ""], "%"),
    ]
    return fitted_table(columns, row_classes=[""] * len(rows) + ["total"], caption=caption)


def _significant(value: float | None, unit: str, decimal_mark: str) -> str:
    return "" if value is None else print_quantity(print_significant(value, _DIGITS, decimal_mark), unit)


def _estimate(value: float | None, u: float | None, unit: str, decimal_mark: str) -> str:
    """Return an estimate with its unit, to no more decimals than its uncertainty is printed with."""
    if value is None:
        return ""
    return print_quantity(
        print_shortest(round(value, _DIGITS - 1 - Decimal(u).adjusted()) if u else value, decimal_mark), unit
    )


def _description(row: Mapping[str, Any]) -> str:
    # The calculation itself describes a second-order row, and only in English.
    return (row["description"] or "") if row["order"] == 1 else ""


def _distribution(row: Mapping[str, Any], language: Language) -> str:
    if row["order"] == 2:
        return language.translate("second_order")
    if not row["u"]:
        return language.translate("constant")
    return language.translate(row["distribution"]) if row["distribution"] in language.words else row["distribution"]


def _correlation(correlation: Mapping[str, Any], language: Language) -> SafeString:
    between, r = mark_safe(", ".join(map(symbol_html, correlation["between"]))), str(correlation["r"])
    if r in ("observed", "unknown"):
        return render_markup("*r*({between}): {r}", between=between, r=language.translate(r))
    return render_markup("*r*({between}) = {r}", between=between, r=language.number(r) if is_plain_number(r) else r)
