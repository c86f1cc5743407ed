"""The budget table of EA-4/02 4.8 in print: the context of `pdf/budget_table.html`."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from labcal.gum import typeset
from labcal.pdf.language import Language, language, marked_up
from labcal.pdf.tables import Column, fitted_table
from labcal.quantities import printing, units
from labcal.quantities.numbers import is_plain_number

_DIGITS = 3


def printed_budget(
    output: Mapping[str, Any], document: Mapping[str, Any], *, words: Language | None = None, caption: str = ""
) -> dict[str, Any]:
    """`output` is one of the outputs that `calculate` gave for `document`."""
    words = words or language()
    unit, reported = printed_unit(output["unit"]), output["reported"]
    return {
        "table": _table(output, words, caption),
        "result": stated_result(output, unit, words),
        "coverage": marked_up("*k* = {k}", k=words.number(reported["k"])),
        "raised": words.say("raised_to_cmc") if (output.get("cmc") or 0) > output["U"] * (1 + 1e-9) else "",
        "simulated": words.say("simulated") if output["coverage"]["method"] == "monte-carlo" else "",
        "correlations_heading": words.say("correlations"),
        "correlations": [_correlation(each, words) for each in document.get("correlations") or []],
    }


def symbol(name: str) -> SafeString:
    return format_html('<span class="math-formula">{}</span>', mark_safe(typeset.symbol(name)))


def printed_unit(unit: str | None) -> str:
    """The SI brochure advises against ppm, and forbids ppb, whose size depends on the language."""
    # After a number, 1/K would read as one more digit.
    shown = re.sub(r"^1/([A-Za-z°µΩ]+)$", r"\1⁻¹", units.display(unit))
    return "" if shown == "1" else re.sub(r"\bppb\b", "10⁻⁹", re.sub(r"\bppm\b", "10⁻⁶", shown))


def with_unit(number: str, unit: str) -> str:
    if unit in ("", "°", "′", "″"):
        return number + unit
    return printing.NO_BREAK.join([number, "×", unit] if unit.startswith("10") else [number, unit])


def over_unit(quantity: str, unit: str) -> SafeString:
    """A column's heading: *U* / mV."""
    return marked_up(quantity + " / {unit}" * bool(unit), unit=bracketed(unit))


def bracketed(unit: str) -> str:
    return f"({unit})" if "/" in unit else unit


def stated_result(output: Mapping[str, Any], unit: str, words: Language) -> SafeString:
    reported, name = output["reported"], symbol(output["name"])
    y = words.number(reported["y"])
    if "low" in reported:
        low, high = (with_unit(words.number(reported[end]), unit) for end in ("low", "high"))
        return format_html("{} = {} [{}; {}]", name, with_unit(y, unit), low, high)
    pair = f"{y} ± {words.number(reported['U'])}"
    return format_html("{} = {}", name, with_unit(f"({pair})", unit) if unit else pair)


def whole_dof(dof: float | None) -> str:
    # EA-4/02 E2(c): truncated, as it was for k, but not by float noise.
    return "∞" if dof is None else str(max(1, math.floor(dof * (1 + 1e-9))))


def _table(output: Mapping[str, Any], words: Language, caption: str) -> SafeString:
    rows, unit, decimal = output["contributions"], printed_unit(output["unit"]), words.decimal
    names = [format_html('{} <span class="note">{}</span>', symbol(row["name"]), _description(row)) for row in rows]
    estimates = [_estimate(row["estimate"], row["u"], printed_unit(row["unit"]), decimal) for row in rows]
    uncertainties = [_size(row["u"] or None, printed_unit(row["unit"]), decimal) for row in rows]
    sensitivities = [_size(row["sensitivity"], printed_unit(row["sensitivity_unit"]), decimal) for row in rows]
    contributions = [_size(value, "", decimal) for value in (*(row["contribution"] for row in rows), output["u"])]
    shares = [words.number(f"{row['share'] * 100:.1f}") for row in rows]
    columns = [
        Column(words.heading("quantity"), [*names, symbol(output["name"])], marked_up("*X*~i~"), text=True),
        Column(
            words.heading("estimate"),
            [*estimates, _estimate(output["y"], output["u"], unit, decimal)],
            marked_up("*x*~i~"),
        ),
        Column(words.heading("standard_uncertainty"), [*uncertainties, ""], marked_up("*u*(*x*~i~)")),
        Column(words.heading("distribution"), [*(_distribution(row, words) for row in rows), ""]),
        Column("", [whole_dof(row["dof"]) for row in (*rows, output)], marked_up("*ν*~i~")),
        Column(words.heading("sensitivity"), [*sensitivities, ""], marked_up("*c*~i~")),
        Column(
            words.heading("contribution"),
            printing.align_numbers(contributions),
            over_unit("*u*~i~(*y*)", unit),
        ),
        Column(words.heading("share"), [*printing.align_numbers(shares), ""], "%"),
    ]
    return fitted_table(columns, row_classes=[""] * len(rows) + ["total"], caption=caption)


def _size(value: float | None, unit: str, decimal: str) -> str:
    return "" if value is None else with_unit(printing.print_significant(value, _DIGITS, decimal), unit)


def _estimate(value: float | None, u: float | None, unit: str, decimal: str) -> str:
    """No further than the last digit printed of its uncertainty."""
    if value is None:
        return ""
    return with_unit(
        printing.print_shortest(round(value, _DIGITS - 1 - Decimal(u).adjusted()) if u else value, decimal), unit
    )


def _description(row: Mapping[str, Any]) -> str:
    # That of a second-order row is the service's own, in English.
    return (row["description"] or "") if row["order"] == 1 else ""


def _distribution(row: Mapping[str, Any], words: Language) -> str:
    if row["order"] == 2:
        return words.say("second_order")
    if not row["u"]:
        return words.say("constant")
    return words.say(row["distribution"]) if row["distribution"] in words.words else row["distribution"]


def _correlation(correlation: Mapping[str, Any], words: Language) -> SafeString:
    between, r = mark_safe(", ".join(map(symbol, correlation["between"]))), str(correlation["r"])
    if r in ("observed", "unknown"):
        return marked_up("*r*({between}): {r}", between=between, r=words.say(r))
    return marked_up("*r*({between}) = {r}", between=between, r=words.number(r) if is_plain_number(r) else r)
