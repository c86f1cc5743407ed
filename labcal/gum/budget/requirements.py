"""What an output is compared with at each point: its CMC and its tolerance."""

from typing import Any

from labcal.gum.budget.batches import BatchQuantity, Fields
from labcal.gum.budget.estimates import Estimates
from labcal.gum.budget.point_warnings import PointWarnings
from labcal.gum.schema import without_nulls
from labcal.messages import Message, warning

_TWO_SIDED_FIELDS = ("minimum_tur", "in_tolerance")


def cmc_at_points(output: BatchQuantity, estimates: Estimates, count: int) -> list[float | None]:
    """Return the output's CMC at each point, in its unit, or None where it has none."""
    given = [output.changes.get(point, {}).get("cmc", output.fields.get("cmc")) for point in range(count)]
    return _evaluate_optional(output, "cmc", given, estimates, is_uncertainty=True)


def rule_at_points(
    output: BatchQuantity, estimates: Estimates, count: int, warnings: PointWarnings
) -> list[Fields | None]:
    """Return each point's conformity fields, with the limits as numbers. A point's fields override the budget's."""
    base = output.fields.get("conformity")
    rules: list[Any] = [None if base is None else without_nulls(base)] * count
    for point, change in output.changes.items():
        if "conformity" in change:
            rules[point] = None if change["conformity"] is None else without_nulls((base or {}) | change["conformity"])
    if rules.count(None) == count:
        return rules
    lowers, uppers = (
        _evaluate_optional(
            output, f"conformity.{limit}", [(rule or {}).get(limit) for rule in rules], estimates, is_uncertainty=False
        )
        for limit in ("lower", "upper")
    )
    unused_fields, one_sided_fields = [], []
    for point, (rule, lower, upper) in enumerate(zip(rules, lowers, uppers, strict=True)):
        if rule is None:
            continue
        if "rule" not in rule and (field := next((field for field in ("guard", "minimum") if field in rule), None)):
            unused_fields.append((point, (output.name, field)))
        rules[point] = rule = {"rule": "simple", **rule, "lower": lower, "upper": upper}
        if error := _tolerance_error(rule):
            field, reason = error
            raise output.error_at(point, f"conformity.{field}", reason)
        if lower is None or upper is None:
            one_sided_fields += [(point, field) for field in _TWO_SIDED_FIELDS if field in rule]
    warnings.add_each(_no_rule_warning, unused_fields)
    for field in _TWO_SIDED_FIELDS:
        if points := [point for point, given_field in one_sided_fields if given_field == field]:
            message = warning(
                "one-sided-tolerance",
                "{name} has a limit on one side only, so {field} does not apply.",
                name=output.name,
                field=field,
            )
            warnings.add(message, points)
    return rules


def _no_rule_warning(name: str, field: str) -> Message:
    return warning(
        "no-rule",
        "{name} has no decision rule, so the rule is simple and its {field} is not used.",
        name=name,
        field=field,
    )


def _tolerance_error(rule: Fields) -> tuple[str, str] | None:
    """Return the field that is wrong and the error's text, or None if the rule can be applied."""
    lower, upper = rule["lower"], rule["upper"]
    if lower is None and upper is None:
        return "upper", "A verdict needs a tolerance. Give lower, upper or both."
    if lower is None or upper is None:
        if isinstance(rule.get("guard"), str) and rule["rule"] not in ("simple", "probability"):
            return "guard", f"The guard {rule['guard']} needs both lower and upper. Give both, or a multiple of U."
    elif lower > upper:
        return "lower", f"lower ({lower:.15g}) is above upper ({upper:.15g}). Swap them."
    return None


def _evaluate_optional(
    output: BatchQuantity, field: str, given: list[Any], estimates: Estimates, *, is_uncertainty: bool
) -> list[Any]:
    """Return a field's number at each point, or None where the field is not given."""
    numbers: list[Any] = [None] * len(given)
    if points := [point for point, entry in enumerate(given) if entry is not None]:
        evaluated = estimates.evaluate_field(
            output, field, [given[point] for point in points], points, is_uncertainty=is_uncertainty
        )
        for point, entry in zip(points, evaluated.tolist(), strict=True):
            numbers[point] = entry
    return numbers
