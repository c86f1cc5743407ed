"""The rows of the budget table (EA-4/02 4.8), as the result gives them."""

from typing import Any

import numpy as np

from labcal.gum.budget.propagation import Propagation
from labcal.gum.formula.program import Array
from labcal.quantities import units
from labcal.quantities.units import Unit

ContributionRow = dict[str, Any]

_BLANK: ContributionRow = {
    "name": "", "description": None, "order": 1, "estimate": None, "unit": "", "u": None, "type": None,
    "distribution": None, "n": None, "dof": None, "sensitivity": None, "sensitivity_unit": "", "contribution": None,
    "share": None,
}  # fmt: skip
_NUMBERS = ("estimate", "u", "dof", "sensitivity", "contribution", "share")
_LABELS = ("type", "distribution", "n")


def finite_list(values: Array) -> list[Any]:
    """Return an array as Python lists, with None for what is not finite."""
    finite = np.isfinite(values)
    return list((values if finite.all() else np.where(finite, values, None)).tolist())  # type: ignore[call-overload]


def contribution_tables(propagation: Propagation, input_rows: list[int], unit: Unit) -> list[list[ContributionRow]]:
    """Return the table at each point: the inputs in `input_rows`, and then the second-order terms.

    Most cells are the same at every point. A row is therefore copied from the first point's, and the rest filled in.
    """
    table = propagation.table
    input_shares, term_shares = propagation.shares()
    arrays = table.estimate, table.u, table.dof, propagation.sensitivity, propagation.contribution, input_shares
    numbers = np.stack(arrays, axis=1)[input_rows]
    varying = (numbers != numbers[:, :, :1]).any(axis=2).tolist()
    by_input = []
    for row, columns, first, varies in zip(input_rows, numbers, finite_list(numbers[:, :, 0]), varying, strict=True):
        labels, input_unit = table.labels[row], table.units[row]
        common = _BLANK | {"name": table.names[row], "description": table.descriptions[row], "unit": input_unit}
        common.update(zip(_NUMBERS + _LABELS, (*first, *labels[0]), strict=True))
        common["sensitivity_unit"] = str(unit / units.parse(input_unit))
        rows = [common.copy() for _ in labels]
        for position, differs in enumerate(varies):
            if differs:
                _fill(rows, _NUMBERS[position], finite_list(columns[position]))
        if labels.count(labels[0]) < len(labels):
            for field, cells in zip(_LABELS, zip(*labels, strict=True), strict=True):
                _fill(rows, field, cells)
        by_input.append(rows)
    tables = [list(rows) for rows in zip(*by_input, strict=True)] if by_input else [[] for _ in range(table.count)]
    if propagation.included.any():
        _add_second_order(tables, propagation, term_shares)
    return tables


def _fill(rows: list[ContributionRow], field: str, cells: Any) -> None:
    for row, cell in zip(rows, cells, strict=True):
        row[field] = cell


def _add_second_order(tables: list[list[ContributionRow]], propagation: Propagation, shares: Array) -> None:
    """Append the second-order terms to each table. A term that lowers u² gets a negative contribution."""
    names = propagation.table.names
    common = [
        _BLANK | {"name": f"{names[i]}*{names[k]}", "description": "Second-order term", "order": 2}
        for i, k in propagation.pairs.T.tolist()
    ]
    where = pairs, points = np.nonzero(propagation.terms)
    terms = propagation.terms[where]
    rows = [common[pair].copy() for pair in pairs.tolist()]
    _fill(rows, "dof", finite_list(propagation.pair_dof[where]))
    _fill(rows, "contribution", finite_list(np.sign(terms) * np.sqrt(abs(terms)) * propagation.scale[points]))
    _fill(rows, "share", finite_list(shares[where]))
    for point, row in zip(points.tolist(), rows, strict=True):
        tables[point].append(row)
