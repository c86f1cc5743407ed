"""Imports a section's points and readings from an uploaded or pasted spreadsheet, and exports them as one."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from certificates.evaluation import cells
from certificates.evaluation.layout import SectionLayout, load_layouts
from certificates.models import Plan
from certificates.plan import PlanPoint
from certificates.services.plans import position_of, save_plan, sections_to_change
from labcal.lab.core.access import Right
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.quantities.conversion import convert_reading
from labcal.quantities.formatting import decimal_text
from labcal.sheets import Column, SheetError, SheetRow, Table, read_table
from labcal.sheets.headings import heading_key, split_heading
from labcal.sheets.readings import read_points

HEADINGS = {"label": "Point", "nominal": "Nominal", "tolerance": "Tolerance", "remark": "Remark"}


def _headings(layout: SectionLayout) -> dict[str, str]:
    """Return the headings of the columns that hold no readings, by cell. An input of the same name has priority."""
    parameters = {cells.parameter_cell(parameter.name): parameter.name for parameter in layout.section.parameters}
    return {cell: heading for cell, heading in (HEADINGS | parameters).items() if heading not in layout.inputs}


def _units(layout: SectionLayout) -> dict[str, str]:
    parameters = {
        cells.parameter_cell(parameter.name): parameter.unit
        for parameter in layout.section.parameters
        if parameter.unit
    }
    return {"nominal": layout.section.nominal_unit, **parameters}


def open_sheet(layout: SectionLayout, content: bytes | str, name: str = "", **answers: Any) -> Table:
    """Return the table in an uploaded file or pasted text, looking for the section's headings."""
    return read_table(content, name, expected_headers=[*_headings(layout).values(), *layout.inputs], **answers)


def has_headings(layout: SectionLayout, text: str) -> bool:
    """Return whether pasted text is a whole sheet with headings, and not just a block of cells."""
    known = {heading_key(heading) for heading in (*_headings(layout).values(), *layout.inputs)}
    first, _, rest = text.strip().partition("\n")
    keys = (heading_key(split_heading(cell.strip())[0]) for cell in first.split("\t"))
    return bool(rest) and any(
        key in known or key.rstrip("0123456789") in known - {heading_key("Point")} for key in keys
    )


def block_of_cells(text: str) -> list[list[str]]:
    """Return the text of pasted cells, row by row.

    The numbers are read together, so that one whose decimal mark is ambiguous follows the others.
    """
    table = read_table(text, header_row=0)
    block = [[""] * table.columns[-1].position for _ in range(table.rows[-1].number if table.rows else 0)]
    for row in table.rows:
        for column in table.columns:
            try:
                cell_text = table.number(row, column) or ""
            except SheetError:
                cell_text = row[column].text
            block[row.number - 1][column.position - 1] = cell_text
    return block


@service(Right.ENTER)
def import_sheet(*, plan: Plan, key: str, table: Table, by: User) -> int:
    """Import the table into the section with that key, all or nothing, and return the number of rows.

    A row goes to the point with its nominal value. With no such column, it goes to the next point in order.
    """
    sections = sections_to_change(plan)
    (layout,) = load_layouts([sections[position_of(sections, key)]])
    columns = table.match_columns({cell: [heading] for cell, heading in _headings(layout).items()})
    input_units = {group.name: group.unit for group in layout.input_columns}
    has_readings = len(columns) < len(table.columns) or not table.rows
    readings = read_points(table, input_units, other_columns=columns.values()) if has_readings else []
    unfilled = list(layout.section.points)
    for position, row in enumerate(table.rows):
        row_cells = {cell: _read_cell(table, row, column, _units(layout).get(cell)) for cell, column in columns.items()}
        point = _point_for(layout, row_cells, unfilled)
        for cell, text in row_cells.items():
            if text:
                cells.set_text(point, cell, text)
        for name, sheet_input in readings[position].inputs.items() if readings else ():
            numbers = sheet_input.readings or [sheet_input.value or ""]
            if name == layout.section.abba and len(numbers) % len(cells.ABBA):
                raise SheetError(
                    f"Row {row.number}: {name} has {len(numbers)} readings, and ABBA cycles have four each."
                )
            point.readings[name] = [
                _convert_number(number, sheet_input.unit, input_units[name], name) for number in numbers
            ]
    save_plan(plan=plan, sections=sections, by=by)
    return len(table.rows)


def _read_cell(table: Table, row: SheetRow, column: Column, unit: str | None) -> str:
    if unit is not None:
        number = table.number(row, column)
        return _convert_number(number, column.unit, unit, column.name) if number else ""
    text = table.text(row, column)
    return f"{text} {column.unit}" if column.unit and text[-1:].isdigit() else text


def _convert_number(number: str, from_unit: str | None, to_unit: str, name: str) -> str:
    try:
        return decimal_text(convert_reading(Decimal(number), from_unit, to_unit)) if from_unit else number
    except ValueError as error:
        raise SheetError(f"The column {name}: {error}") from None


def _is_same_value(first: str, second: str) -> bool:
    try:
        return Decimal(first) == Decimal(second)
    except ArithmeticError:
        return first == second


def _point_for(layout: SectionLayout, row_cells: dict[str, str], unfilled: list[PlanPoint]) -> PlanPoint:
    """Return the first unfilled point whose nominal value and parameters match the row or are empty, or a new one.

    A point with the row's label is preferred, since two weights of a set may have the same nominal value.
    """
    identifying = {
        cell: text for cell, text in row_cells.items() if text and (cell == "nominal" or cell.startswith("parameter:"))
    }

    def matching_points(*, or_empty: bool) -> Iterator[PlanPoint]:
        for point in sorted(unfilled, key=lambda point: point.label != row_cells.get("label")):
            pairs = ((cells.text_in(point, cell), text) for cell, text in identifying.items())
            if all(_is_same_value(stored, text) or (or_empty and not stored) for stored, text in pairs):
                yield point

    if point := next(matching_points(or_empty=False), None) or next(matching_points(or_empty=True), None):
        unfilled.remove(point)
    else:
        point = PlanPoint()
        layout.section.points.append(point)
    return point


def as_sheet(layout: SectionLayout, *, readings: bool) -> tuple[list[str], list[list[str]]]:
    """Return the header and rows of a sheet that `import_sheet` can read back."""
    units = _units(layout)
    columns = {cell: (heading, units.get(cell, "")) for cell, heading in _headings(layout).items()}
    for group in layout.input_columns if readings else ():
        for position, cell in enumerate(group.addresses, start=1):
            columns[cell] = f"{group.name} {position}" if group.is_series else group.name, group.unit
    header = [f"{heading} [{unit}]" if unit else heading for heading, unit in columns.values()]
    return header, [[cells.text_in(point, cell) for cell in columns] for point in layout.section.points]
