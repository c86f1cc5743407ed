"""Converts a CMC's secondary parameters and its matrix to and from the rows of text in their grids."""

from typing import Any

from budgets.cmc.claims import validation
from budgets.cmc.claims.ranges import format_ends, read_ends
from labcal.lab.core.errors import errors_at
from labcal.lab.forms.grid import TextRows, with_length


def parameter_rows(parameters: list[dict[str, Any]]) -> TextRows:
    """Return stored parameters as rows of name, range and unit."""
    return [[parameter["name"], format_ends(parameter), parameter["unit"]] for parameter in parameters]


def matrix_rows(matrix: dict[str, Any] | None) -> TextRows:
    """Return a stored matrix as rows. The first row and the first column hold the ranges."""
    if not matrix:
        return []
    rows = [[format_ends(row), *(cell or "" for cell in row["cells"])] for row in matrix["rows"]]
    return [["", *map(format_ends, matrix["columns"])], *rows]


def read_parameters(rows: TextRows) -> list[dict[str, Any]]:
    """Return the parameters that were typed, without empty rows. Raises ValidationError for a bad range."""
    filled = (with_length(row, 3) for row in rows if any(row))
    return [{"name": name, "unit": unit, **_read_range(name or "Parameter", span)} for name, span, unit in filled]


def read_matrix(rows: TextRows) -> dict[str, Any]:
    """Return the matrix that was typed, without empty rows and columns. Raises ValidationError for a bad range."""
    width = max(map(len, rows), default=0)
    head, *body = [with_length(row, width) for row in rows or [[]]]
    body = [row for row in body if any(row)]
    columns = [column for column in range(1, width) if head[column] or any(row[column] for row in body)]
    return {
        "columns": [_read_range(f"Column {number}", head[column]) for number, column in enumerate(columns, 1)],
        "rows": [
            _read_range(f"Row {number}", row[0]) | {"cells": [row[column] or None for column in columns]}
            for number, row in enumerate(body, 1)
        ],
    }


def _read_range(subject: str, text: str) -> dict[str, Any]:
    with errors_at(), validation.prefix_errors(subject):
        return read_ends(text)
