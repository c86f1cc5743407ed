"""Writes and reads a small table inside one cell: a line for each row, with bars between its parts."""

import csv
import io
from collections.abc import Iterable, Sequence

from django.core.exceptions import ValidationError


def join_lines(rows: Iterable[Sequence[str]]) -> str:
    """Return the rows as the text of one cell. A part that holds a bar, a quote or a line break is quoted."""

    def part(text: str) -> str:
        return '"{}"'.format(text.replace('"', '""')) if set(text) & set('|"\r\n') else text

    return "\n".join(" | ".join(map(part, row)).rstrip() for row in rows)


def split_lines(text: str) -> list[list[str]]:
    """Return the rows of text that `join_lines` wrote, without empty ones."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="|", skipinitialspace=True))
    except csv.Error:
        raise ValidationError("The cell cannot be read. Look for a quotation mark left open.") from None
    return [[part.strip() for part in row] for row in rows if any(map(str.strip, row))]
