"""Reads runs from pasted text: a row or a column of K-factors, or two columns of pulses and volumes."""

import re

from django.core.exceptions import ValidationError

from certificates.proving.models import is_same_unit
from labcal.sheets import Column, SheetRow, Table, read_table

# Spaces also group digits, as in 3 500.1, so they separate two numbers only where each has its decimal mark.
_BETWEEN_DECIMALS = re.compile(r"(\d[.,]\d+)[,;]? +(?=\d+[.,]\d)")


def pasted_runs(text: str, unit: str, *, as_pulses: bool, volume_unit: str = "") -> list[dict[str, str]]:
    """Return the runs in the text, as `add_runs` takes them.

    `unit` is the K-factor's unit. A heading or a cell may name a volume's unit, which is then used in place of
    `volume_unit`.
    """
    text = text.strip()
    text = _BETWEEN_DECIMALS.sub("\\1\t", text)
    # A mistyped first run must be refused, not ignored as a heading. The 3 of m3 is not a number.
    has_heading = "\n" in text and not re.search(r"\d\d|\d[.,]\d|^\d", text.partition("\n")[0])
    table = read_table(text, header_row=int(has_heading))
    if not table.rows:
        raise ValidationError("There are no runs in this.")
    if as_pulses:
        if len(table.columns) != 2:
            raise ValidationError("Each line needs two cells, the pulses and the volume, with a tab or ; between them.")
        return [_pulses_and_volume(table, row, volume_unit) for row in table.rows]
    if len(table.columns) > 1 and len(table.rows) > 1:
        raise ValidationError("K-factors stand in one column or one row. For pulses with volumes, say so below.")
    cells = [(row, column) for row in table.rows for column in table.columns if row[column].text]
    return [{"k_factor": _factor(table, row, column, unit)} for row, column in cells]


def _factor(table: Table, row: SheetRow, column: Column, unit: str) -> str:
    number, cell_unit = table.quantity(row, column)
    if cell_unit and not is_same_unit(cell_unit, unit):
        raise table.error(row, column, f"This is in {cell_unit}, and the proving's K-factors are in {unit}.")
    return number or ""


def _pulses_and_volume(table: Table, row: SheetRow, volume_unit: str) -> dict[str, str]:
    first, second = table.columns
    if any(word in first.heading.casefold() for word in ("vol", "mass")) or "puls" in second.heading.casefold():
        first, second = second, first
    volume, cell_unit = table.quantity(row, second)
    return {"pulses": table.number(row, first) or "", "volume": volume or "", "volume_unit": cell_unit or volume_unit}
