"""A result as plain text, for a terminal."""

from collections.abc import Sequence
from typing import Any

from labcal.quantities import units

Result = dict[str, Any]

_COLUMNS = ("Quantity", "Estimate", "u", "Distribution", "n", "dof", "Sensitivity", "Contribution", "Share")
_LEFT_ALIGNED = ("Quantity", "Distribution", "Term")


def result_as_text(kind: str, result: Result) -> str:
    """Return a result of `calculate` as `labcal calc` prints it."""
    if "points" in result:
        return "\n\n".join(f"Point {n}\n\n{_budget(point)}" for n, point in enumerate(result["points"], 1))
    return {"budget": _budget, "fit": _fit, "drift": _drift, "proving": _proving}[kind](result)


def _figure(value: float | None, unit: str = "", digits: int = 4) -> str:
    """Return a number and its unit, short and ungrouped, so that it fits a column and can be pasted into a program."""
    return "" if value is None else f"{value:.{digits}g} {units.display(unit)}".strip()


def _dof(value: float | None) -> str:
    return "∞" if value is None else _figure(value)


def _percent(share: float) -> str:
    return "< 0.0001 %" if 0 <= share < 1e-6 else f"{100 * share:.4g} %"


def _table(headings: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> str:
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if heading in _LEFT_ALIGNED else cell.rjust(width)
            for cell, heading, width in zip(row, headings, widths, strict=True)
        )
        for row in (headings, tuple("-" * width for width in widths), *rows)
    ]
    return "\n".join(line.rstrip() for line in lines)


def _facts(facts: dict[str, str]) -> str:
    """Return a line for each label that has a text, with the texts aligned."""
    width = max(map(len, facts))
    return "\n".join(f"{label.ljust(width)}  {text}" for label, text in facts.items() if text)


def _budget(result: Result) -> str:
    parts = [_output(output) for output in result["outputs"]]
    parts.append(
        "\n".join(
            f"r({', '.join(pair['between'])}) = {_figure(pair['r'], digits=3) or 'unknown'}"
            for pair in result["correlations"]
        )
    )
    parts.append("\n".join(f"Warning ({warning['code']}): {warning['message']}" for warning in result["warnings"]))
    return "\n\n".join(filter(None, parts))


def _row(row: Result, unit: str) -> tuple[str, ...]:
    return (
        row["name"],
        _figure(row["estimate"], row["unit"], 12),
        _figure(row["u"], row["unit"]),
        row["distribution"] or "second order",
        str(row["n"] or ""),
        _dof(row["dof"]),
        _figure(row["sensitivity"], row["sensitivity_unit"]),
        _figure(row["contribution"], unit),
        f"{100 * row['share']:.1f} %",
    )


def _output(output: Result) -> str:
    unit, coverage = output["unit"], output["coverage"]
    total = (
        output["name"],
        _figure(output["y"], unit, 12),
        "",
        "",
        "",
        _dof(output["dof"]),
        "",
        _figure(output["u"], unit),
        "",
    )
    probability = f", {_percent(coverage['probability'])}" if coverage["probability"] else ""
    achieved = f" ({100 * coverage['achieved']:.1f} % achieved)" if coverage["achieved"] else ""
    facts = {
        "Result": f"{output['name']} = {output['reported']['statement']}",
        "Coverage": f"{coverage['method']}{probability}{achieved}. {coverage['reason']}",
        "CMC": _figure(output["cmc"], unit),
    }
    if output["conformity"]:
        facts |= _conformity(output["conformity"], unit)
    if simulated := output["monte_carlo"]:
        facts["Monte Carlo"] = (
            f"{simulated['trials']:,} trials: mean {_figure(simulated['mean'], unit, 12)}, "
            f"u {_figure(simulated['u'], unit)}, {_percent(simulated['probability'])} interval "
            f"{_interval(simulated['low'], simulated['high'], unit)}"
        )
        facts["Validation"] = f"The law of propagation is {'' if simulated['validated'] else 'not '}confirmed."
    return _table(_COLUMNS, [*(_row(row, unit) for row in output["contributions"]), total]) + "\n\n" + _facts(facts)


def _interval(low: float | None, high: float | None, unit: str) -> str:
    ends = {"from": low, "up to" if low is None else "to": high}
    return " ".join(f"{word} {_figure(end, unit, 12)}" for word, end in ends.items() if end is not None)


def _conformity(conformity: Result, unit: str) -> dict[str, str]:
    tolerance, acceptance, pfa = conformity["tolerance"], conformity["acceptance"], conformity["pfa"]
    return {
        "Verdict": f"{conformity['verdict']}, by the {conformity['rule']} rule",
        "Tolerance": _interval(tolerance["lower"], tolerance["upper"], unit),
        "Acceptance": "no value" if acceptance["empty"] else _interval(acceptance["lower"], acceptance["upper"], unit),
        "TUR": _figure(conformity["tur"], digits=3),
        "Conformity": f"probability {_percent(conformity['probability'])}, risk {_percent(conformity['risk'])}",
        "Global risk": ""
        if pfa is None
        else f"false accept {_percent(pfa)}, false reject {_percent(conformity['pfr'])}",
    }


def _fit(result: Result) -> str:
    coefficients = [
        ({0: "1", 1: "x"}.get(power, f"x^{power}"), _figure(term["value"], digits=12), _figure(term["u"]))
        for power, term in enumerate(result["coefficients"])
    ]
    predictions = [
        (_figure(p["x"], digits=12), _figure(p["y"], digits=12), _figure(p["u"])) for p in result["predictions"]
    ]
    parts = [
        _table(("Term", "Coefficient", "u"), coefficients),
        _facts({"Residual deviation": _figure(result["residual_sd"]), "Degrees of freedom": str(result["dof"])}),
    ]
    return "\n\n".join([*parts, _table(("x", "y", "u"), predictions)] if predictions else parts)


def _drift(result: Result) -> str:
    return _facts(
        {
            "Value": f"{_figure(result['value'], digits=15)}, certified on {result['date']}",
            "Correction": f"{_figure(result['correction'])} after {result['years']:.3g} years",
            "u": f"{_figure(result['u'])}, {result['distribution']}, {_dof(result['dof'])} degrees of freedom",
            "Rate": f"{_figure(result['rate'])} a year",
        }
    )


def _proving(result: Result) -> str:
    history = result["history"]
    comparison = ""
    if history["within"] is not None:
        side = "within" if history["within"] else "outside"
        comparison = (
            f"{side} two standard deviations ({_figure(history['sd'])} each) of {_figure(history['mean'], digits=10)}"
        )
    return _facts(
        {
            "Mean K-factor": f"{_figure(result['mean'], digits=10)} from {result['n']} runs",
            "Range": f"{_figure(result['range_percent'])} %, limit {_figure(result['limit_percent'])} %",
            "Repeatable": "yes" if result["repeatable"] else "no",
            "U (95 %)": f"{_figure(result['U_percent'])} %, with t = {result['t']:.3f} and d2 = {result['d2']:.5f}",
            "History": comparison,
        }
    )
