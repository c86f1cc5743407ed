"""A section's points and readings from a spreadsheet, uploaded or pasted, and as one."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from certificates.evaluation import cells
from certificates.evaluation.layout import Layout, layouts
from certificates.models import Plan
from certificates.plan import Point
from certificates.services.plans import position_of, save_plan, sections_to_change
from labcal.lab.access import Right
from labcal.lab.models import User
from labcal.lab.writing import service
from labcal.quantities.conversion import convert_reading
from labcal.quantities.formatting import decimal_text
from labcal.sheets import Column, Row, SheetError, Table, read_table
from labcal.sheets.headings import heading_key, split_heading
from labcal.sheets.readings import read_points

HEADINGS = {"label": "Point", "nominal": "Nominal", "tolerance": "Tolerance", "remark": "Remark"}


def _headings(layout: Layout) -> dict[str, str]:
    """Those of the columns that hold no readings, by cell. An input of the same name goes first."""
    parameters = {cells.parameter_cell(each.name): each.name for each in layout.section.parameters}
    return {cell: heading for cell, heading in (HEADINGS | parameters).items() if heading not in layout.inputs}


def _units(layout: Layout) -> dict[str, str]:
    parameters = {cells.parameter_cell(each.name): each.unit for each in layout.section.parameters if each.unit}
    return {"nominal": layout.section.nominal_unit, **parameters}


def open_sheet(layout: Layout, content: bytes | str, name: str = "", **answers: Any) -> Table:
    return read_table(content, name, expected_headers=[*_headings(layout).values(), *layout.inputs], **answers)


def has_headings(layout: Layout, text: str) -> bool:
    """Whether pasted text is a whole sheet, and not just a block of cells."""
    known = {heading_key(heading) for heading in (*_headings(layout).values(), *layout.inputs)}
    first, _, rest = text.strip().partition("\n")
    keys = (heading_key(split_heading(cell.strip())[0]) for cell in first.split("\t"))
    return bool(rest) and any(
        key in known or key.rstrip("0123456789") in known - {heading_key("Point")} for key in keys
    )


def block_of_cells(text: str) -> list[list[str]]:
    """Pasted cells, row by row. Numbers are read together, so that one that could be read two ways follows the rest."""
    table = read_table(text, header_row=0)
    block = [[""] * table.columns[-1].position for _ in range(table.rows[-1].number if table.rows else 0)]
    for row in table.rows:
        for column in table.columns:
            try:
                found = table.number(row, column) or ""
            except SheetError:
                found = row[column].text
            block[row.number - 1][column.position - 1] = found
    return block


@service(Right.ENTER)
def import_sheet(*, plan: Plan, key: str, table: Table, by: User) -> int:
    """All or nothing. A row goes to the point with its nominal value, or with no such column to the next in order."""
    sections = sections_to_change(plan)
    (layout,) = layouts([sections[position_of(sections, key)]])
    columns = table.match_columns({cell: [heading] for cell, heading in _headings(layout).items()})
    entries = {entry.name: entry.unit for entry in layout.entries}
    has_readings = len(columns) < len(table.columns) or not table.rows
    readings = read_points(table, entries, other_columns=columns.values()) if has_readings else []
    free = list(layout.section.points)
    for position, row in enumerate(table.rows):
        given = {cell: _cell(table, row, column, _units(layout).get(cell)) for cell, column in columns.items()}
        point = _point_for(layout, given, free)
        for cell, text in given.items():
            if text:
                cells.write(point, cell, text)
        for name, entry in readings[position].inputs.items() if readings else ():
            numbers = entry.readings or [entry.value or ""]
            if name == layout.section.abba and len(numbers) % len(cells.ABBA):
                raise SheetError(
                    f"Row {row.number}: {name} has {len(numbers)} readings, and ABBA cycles have four each."
                )
            point.readings[name] = [_converted(number, entry.unit, entries[name], name) for number in numbers]
    save_plan(plan=plan, sections=sections, by=by)
    return len(table.rows)


def _cell(table: Table, row: Row, column: Column, unit: str | None) -> str:
    if unit is not None:
        number = table.number(row, column)
        return _converted(number, column.unit, unit, column.name) if number else ""
    text = table.text(row, column)
    return f"{text} {column.unit}" if column.unit and text[-1:].isdigit() else text


def _converted(number: str, from_unit: str | None, to_unit: str, name: str) -> str:
    try:
        return decimal_text(convert_reading(Decimal(number), from_unit, to_unit)) if from_unit else number
    except ValueError as error:
        raise SheetError(f"The column {name}: {error}") from None


def _same(first: str, second: str) -> bool:
    try:
        return Decimal(first) == Decimal(second)
    except ArithmeticError:
        return first == second


def _point_for(layout: Layout, given: dict[str, str], free: list[Point]) -> Point:
    """The first point not yet filled whose nominal and parameters are the row's or are empty; or else a new one.

    Of several, that with the row's name goes first: two weights of a set may have one nominal value.
    """
    place = {
        cell: text for cell, text in given.items() if text and (cell == "nominal" or cell.startswith("parameter:"))
    }

    def fitting(*, or_empty: bool) -> Iterator[Point]:
        for point in sorted(free, key=lambda point: point.label != given.get("label")):
            own = ((cells.text_in(point, cell), text) for cell, text in place.items())
            if all(_same(has, text) or (or_empty and not has) for has, text in own):
                yield point

    if point := next(fitting(or_empty=False), None) or next(fitting(or_empty=True), None):
        free.remove(point)
    else:
        layout.section.points.append(point := Point())
    return point


def as_sheet(layout: Layout, *, readings: bool) -> tuple[list[str], list[list[str]]]:
    """The header and rows of a sheet that `import_sheet` reads back."""
    units = _units(layout)
    columns = {cell: (heading, units.get(cell, "")) for cell, heading in _headings(layout).items()}
    for entry in layout.entries if readings else ():
        for position, cell in enumerate(entry.addresses, start=1):
            columns[cell] = f"{entry.name} {position}" if entry.is_series else entry.name, entry.unit
    header = [f"{heading} [{unit}]" if unit else heading for heading, unit in columns.values()]
    return header, [[cells.text_in(point, cell) for cell in columns] for point in layout.section.points]
