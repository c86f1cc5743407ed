"""Saves changes from the grid cell by cell, so that two people on one draft never silently overwrite each other."""

from contextlib import suppress
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from pydantic import BaseModel, Field

from certificates.evaluation import cells
from certificates.evaluation.layout import SectionLayout, load_layouts
from certificates.models import Plan
from certificates.plan import MAX_POINTS, PlanPoint
from certificates.services.plans import position_of, save_plan, sections_to_change
from labcal.lab.core.access import Right
from labcal.lab.core.transactions import service
from labcal.lab.fields import read_typed_number
from labcal.lab.models import User

MAX_CELL_LENGTH = 300


class CellChange(BaseModel):
    """One edited cell, named by its point's key and its address."""

    point: str
    cell: str
    old: str
    """What the cell held when the user last saw it."""
    new: str = Field(max_length=MAX_CELL_LENGTH, pattern=r"^[^\x00]*$")


@dataclass
class CellChangeResult:
    """What happened to each changed cell. A cell is named by its point's key and its address."""

    stored: dict[tuple[str, str], str] = field(default_factory=dict)
    theirs: dict[tuple[str, str], str] = field(default_factory=dict)
    """Not saved, because somebody else has changed the cell. The value is their text."""
    gone: list[tuple[str, str]] = field(default_factory=list)
    """Not saved, because the point or the column has been removed."""


def _normalise_cell(layout: SectionLayout, change: CellChange) -> str:
    """Return the text to store. Text that is not a number is kept as it was typed.

    A number is normalised now, while we know which decimal mark its user prefers.
    """
    text = change.new.strip()
    if text and change.cell in layout.number_cells:
        with suppress(ValidationError):
            return read_typed_number(text)
    return text


@service(Right.ENTER)
def change_cells(*, plan: Plan, changes: list[CellChange], by: User) -> CellChangeResult:
    """Save each changed cell, unless somebody else has changed or removed it, and return what happened to each."""
    sections, result = sections_to_change(plan), CellChangeResult()
    points = {point.key: (layout, point) for layout in load_layouts(sections) for point in layout.section.points}
    for change in changes:
        cell_key = change.point, change.cell
        if change.point not in points or change.cell not in points[change.point][0].cells:
            result.gone.append(cell_key)
            continue
        layout, point = points[change.point]
        text, stored = _normalise_cell(layout, change), cells.text_in(point, change.cell)
        if stored in (change.old, text):
            cells.set_text(point, change.cell, text)
            result.stored[cell_key] = text
        else:
            result.theirs[cell_key] = stored
    if result.stored:
        save_plan(plan=plan, sections=sections, by=by)
    return result


@service(Right.ENTER)
def add_points(*, plan: Plan, key: str, count: int, by: User) -> None:
    """Add `count` empty points to the section with that key."""
    sections = sections_to_change(plan)
    sections[position_of(sections, key)].points += [PlanPoint() for _ in range(min(count, MAX_POINTS + 1))]
    save_plan(plan=plan, sections=sections, by=by)


@service(Right.ENTER)
def remove_point(*, plan: Plan, key: str, by: User) -> None:
    """Remove the point with that key, if it is still there."""
    sections = sections_to_change(plan)
    for section in sections:
        section.points = [point for point in section.points if point.key != key]
    save_plan(plan=plan, sections=sections, by=by)
