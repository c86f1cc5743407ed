"""The labels of a document's fields and of their choices, for the editor, the pages and the report."""

from typing import Any

from budgets.documents import Fields

LABELS = {
    "name": "Name",
    "description": "Description",
    "value": "Estimate",
    "unit": "Unit",
    "readings": "Readings",
    "estimator": "Scatter from",
    "pooled_sd": "Pooled deviation",
    "pooled_dof": "Its degrees of freedom",
    "expanded": "Expanded uncertainty",
    "k": "Coverage factor",
    "probability": "Probability",
    "standard": "Standard uncertainty",
    "half_width": "Half-width",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "resolution": "Resolution",
    "distribution": "Distribution",
    "beta": "Top over base, β",
    "dof": "Degrees of freedom",
    "reliability": "Or relative doubt in u",
    "type": "Evaluation",
    "entered": "Typed at each calibration",
    "undecided": "Not yet filled in",
    "from_point": "From the test point",
    "from_standard.id": "Standard",
    "from_standard.correction": "Its correction, not its value",
    "from_standard.nominal": "At the nominal",
    "from_standard.parameters": "With the parameters",
    "from_budget.revision": "Budget",
    "from_budget.output": "Its result",
    "from_budget.shared": "The same quantity in both budgets",
    "cmc": "CMC",
    "conformity.lower": "Lower tolerance limit",
    "conformity.upper": "Upper tolerance limit",
    "conformity.rule": "Decision rule",
    "conformity.guard": "Guard band",
    "conformity.minimum": "Least probability",
    "conformity.minimum_tur": "Least uncertainty ratio",
    "conformity.in_tolerance": "Share arriving in tolerance",
    "between": "Between",
    "r": "Correlation",
    "model": "Model",
    "order": "Second-order terms",
    "coverage": "Coverage factor from",
    "rounding.rule": "Round U",
    "rounding.digits": "Significant digits of U",
    "monte_carlo": "Monte Carlo simulation",
    "monte_carlo.trials": "Trials",
    "monte_carlo.seed": "Seed",
    "monte_carlo.interval": "Interval",
    "test_point.nominal": "Example nominal",
    "test_point.parameters": "Example parameters",
}
GUARD_BAND_LABELS = {"rss": "Root sum of squares", "dobbert": "Dobbert’s 2 % risk"}
"""The guard bands that have a name. Any other is a multiple of U."""
_BOUNDED = {
    "rectangular": "Rectangular",
    "triangular": "Triangular",
    "u-shaped": "U-shaped",
    "trapezoidal": "Trapezoidal",
}
# In the editor the first is the default, and "number" brings up a field for one.
CHOICES = {
    "way": {
        "undecided": "Choose how it is known…",
        "readings": "Readings",
        "expanded": "Certificate: U with k",
        "half_width": "Limits: ± half-width",
        "lower": "Limits: lower and upper",
        "resolution": "Resolution",
        "standard": "Standard uncertainty",
        "exact": "Exact value",
        "from_standard": "A stored standard",
        "from_budget": "Another budget’s result",
    },
    "estimator": {"sd": "Their standard deviation", "range": "Their range", "number": "A pooled deviation"},
    "stated": {"k": "Coverage factor", "probability": "Probability"},
    "distribution": {"normal": "Normal", **_BOUNDED},
    "bounded": _BOUNDED,
    "type": {"B": "Type B", "A": "Type A"},
    "source": {
        "fixed": "Always as given here",
        "entered": "Typed in, and this is an example",
        "nominal": "The test point’s nominal",
        "parameter": "A test point’s parameter",
    },
    "conformity.rule": {
        "simple": "Simple acceptance",
        "guarded": "Guard band",
        "three-state": "Three states",
        "four-state": "Four states",
        "probability": "Probability",
    },
    "conformity.guard": {"number": "A multiple of U", **GUARD_BAND_LABELS},
    "r": {
        "number": "A known coefficient",
        "observed": "From simultaneous readings",
        "unknown": "Unknown: the worst case",
    },
    "order": {"auto": "If they change u by over 1 %", "1": "Never", "2": "Always"},
    "coverage": {
        "auto": "The rules of EA-4/02",
        "normal": "Normal distribution",
        "student": "Student’s t distribution",
        "rectangular": "Rectangular distribution",
        "trapezoidal": "Trapezoidal distribution",
        "monte-carlo": "Monte Carlo",
        "number": "A fixed number",
    },
    "rounding.rule": {"ea": "As EA-4/02", "danak": "As DANAK AB 11", "up": "Always up"},
    "rounding.digits": {"2": "Two", "1": "One"},
    "monte_carlo.trials": {"number": "A fixed number", "adaptive": "Until stable (adaptive)"},
    "monte_carlo.interval": {"symmetric": "Probabilistically symmetric", "shortest": "Shortest"},
}


def field_texts(fields: Fields, prefix: str = "") -> dict[str, str]:
    """Return each field as text under its dotted name, in the order of LABELS."""
    texts: dict[str, str] = {}
    for field, value in fields.items():
        if isinstance(value, dict) and field != "parameters":
            texts |= field_texts(value, f"{prefix}{field}.")
        else:
            texts[prefix + field] = _value_text(prefix + field, value)
    order = list(LABELS)
    return dict(sorted(texts.items(), key=lambda item: order.index(item[0]) if item[0] in LABELS else len(order)))


def _value_text(field: str, value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name} = {formula}" for name, formula in sorted(value.items()))
    if isinstance(value, list):
        return "; ".join(value)
    if isinstance(value, bool) or value is None:
        return {True: "yes", False: "no", None: "none"}[value]
    return CHOICES.get(field, {}).get(value, value)


def field_label(field: str) -> str:
    """Return the label of a field, given by its dotted name."""
    return LABELS.get(field, field.replace("_", " ").capitalize())
