"""Formulas: read by a grammar, checked for dimensions, and evaluated on arrays."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from labcal.errors import InputError, quoted
from labcal.gum.formula.field_formula import FieldFormula
from labcal.gum.formula.grammar import parse_model
from labcal.gum.formula.tokens import canonical_name, check_name, tokens
from labcal.gum.formula.tree import names_in
from labcal.gum.numerals import read_float
from labcal.quantities import units

__all__ = ["check_name", "evaluate", "model_names", "rename"]


def model_names(model: str) -> tuple[list[str], list[str]]:
    """Return the inputs' names in order of first use, and the equations' names in order."""
    equations = parse_model(model)
    defined = {canonical_name(equation.name) for equation in equations}
    inputs: dict[str, str] = {}
    for equation in equations:
        for name in names_in(equation.formula):
            if canonical_name(name) not in defined:
                inputs.setdefault(canonical_name(name), name)
    return list(inputs.values()), [equation.name for equation in equations]


def rename(text: str, names: Mapping[str, str]) -> str:
    """Return a formula or a model with names replaced. Units, functions, comments and spacing stay as they are."""
    new_names = {canonical_name(old): new for old, new in names.items()}
    lines = []
    for line in text.splitlines(keepends=True):
        line_tokens = tokens(line)
        for token, following in reversed(list(pairwise(line_tokens))):
            if token.kind == "name" and following.kind != "(":
                line = line[: token.start] + new_names.get(canonical_name(token.text), token.text) + line[token.end :]
        lines.append(line)
    return "".join(lines)


def evaluate(
    formula: str | float, variables: Mapping[str, tuple[Any, str | None]], unit: str | None, *, estimate: Any = None
) -> Any:
    """Return a formula's value in `unit`: a float, or an array if a variable is one.

    A bare percentage of a quantity that has a dimension is taken of `estimate`, and is refused without one.
    """
    known = {
        canonical_name(name): (_floats(value), units.parse(variable_unit or ""))
        for name, (value, variable_unit) in variables.items()
    }
    text = formula if isinstance(formula, str) else repr(read_float(formula))
    base = None if estimate is None else _floats(estimate)
    values = FieldFormula(text, known, units.parse(unit or "")).values(known, base)
    if np.isnan(values).any():
        raise InputError(f"{quoted(text)} has no finite value here. Look for a division by zero or a negative root.")
    shape = np.broadcast_shapes(np.shape(base), *(np.shape(value) for value, _ in known.values()))  # type: ignore[arg-type]
    return np.broadcast_to(values, shape).copy() if shape else float(values[0])


def _floats(value: Any) -> Any:
    return np.asarray(value, dtype=float) if np.ndim(value) else np.float64(read_float(value))
