"""The views that the readings grid's script (static/js/grid/) calls.

A typed reading arrives at `save`, which stores it, evaluates its point again and returns the point's new HTML. Each
view serves both procedures and calibrations: its route supplies the `model`.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import pydantic
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string

from certificates.evaluation import Evaluation, evaluate, evaluation_as_issued
from certificates.evaluation.layout import SectionLayout, load_layouts
from certificates.models import Calibration, Plan
from certificates.services import grid_edits, sheets
from certificates.services.fingerprints import changes_since_submission
from certificates.services.plans import require_open
from certificates.views.grid_display import Grid, GridRow
from labcal.lab.core.access import Right, allow, has_right
from labcal.lab.core.errors import USER_ERRORS, Conflict, error_text
from labcal.lab.core.transactions import write_transaction
from labcal.lab.services.records import history, require_version


class GridRequest(pydantic.BaseModel):
    """The JSON body that the script posts to `save` and `paste`."""

    version: int
    changes: list[grid_edits.CellChange] = []
    open_budgets: list[str] = []
    """The keys of the points whose budgets are expanded on the page."""
    section: str = ""
    add: pydantic.NonNegativeInt = 0
    remove: str = ""
    pasted: str = ""


def evaluation_of(plan: Plan, only: set[str] | None = None) -> Evaluation | None:
    """Return a calibration's results, or None for a procedure.

    An approved calibration gives the results on its certificate. Any other is calculated now, and `only` limits that to
    the points with those keys.
    """
    if not isinstance(plan, Calibration):
        return None
    if plan.status == Calibration.Status.APPROVED:
        return evaluation_as_issued(plan.certificate)
    return evaluate(plan, only=only)


def grid_context(plan: Plan, user: Any, *, read_only: bool = False) -> dict[str, Any]:
    """Return the template context for a page that shows the grid.

    It always has `grid`. For a calibration that is not approved yet, it also has `evaluation` and the `changes` since
    it was submitted.
    """
    is_open = not isinstance(plan, Calibration) or (plan.is_open and plan.is_edited_in_grid)
    evaluation = evaluation_of(plan)
    grid = Grid(plan, evaluation, is_editable=is_open and not read_only and has_right(user, Right.ENTER))
    if evaluation is None or evaluation.calibration.status == Calibration.Status.APPROVED:
        return {"grid": grid}
    return {"grid": grid, "evaluation": evaluation, "changes": changes_since_submission(evaluation)}


def layout_of(plan: Plan, key: str) -> SectionLayout:
    """Return the layout of the section with this key. Raise Http404 if there is none."""
    sections = [section for section in plan.get_sections() if section.key == key]
    if not sections:
        raise Http404("That section has been removed.")
    return load_layouts(sections)[0]


@allow(read=Right.READ)
def part(request: Any, model: type[Plan], pk: int, name: str) -> HttpResponse:
    """Render one part of the grid, so that the script can reload it."""
    plan = get_object_or_404(model, pk=pk)
    return render(request, f"certificates/parts/{name}.html", grid_context(plan, request.user))


def _grid_rows(plan: Plan, keys: set[str]) -> list[GridRow]:
    """Evaluate the points with these keys, and return their rows of the grid."""
    grid = Grid(plan, evaluation_of(plan, keys), is_editable=True)
    return [grid_row for grid_row in grid.rows if grid_row.key in keys]


@allow(read=Right.READ)
def budget(request: Any, model: type[Plan], pk: int, key: str) -> HttpResponse:
    """Render the uncertainty budget of one point."""
    grid_rows = _grid_rows(get_object_or_404(model, pk=pk), {key})
    if not grid_rows:
        raise Http404("That point has been removed.")
    return render(request, "certificates/parts/budget.html", {"grid_row": grid_rows[0]})


def _json_view(handler: Callable[[Any, Plan, GridRequest], dict[str, Any]]) -> Any:
    """Turn `handler` into a view that takes a GridRequest and returns JSON.

    An error that the user can fix is returned as text, under the key "error".
    """

    @allow(write=Right.ENTER)
    @wraps(handler)
    def view(request: Any, model: type[Plan], pk: int) -> HttpResponse:
        try:
            body = GridRequest.model_validate_json(request.body)
        except pydantic.ValidationError as error:
            if error.errors()[0]["type"] == "string_too_long":
                text = f"A cell holds at most {grid_edits.MAX_CELL_LENGTH} characters."
            else:
                text = "The request cannot be read. Reload the page."
            return JsonResponse({"error": text}, status=400)
        try:
            return JsonResponse(handler(request, get_object_or_404(model, pk=pk), body))
        except USER_ERRORS as error:
            return JsonResponse({"error": error_text(error)})

    return view


@_json_view
def save(request: Any, plan: Plan, body: GridRequest) -> dict[str, Any]:
    """Store the changed cells, add or remove points, and return what the script must update.

    In the response, "stored" has the cells as they were saved, "theirs" the cells that another user changed first,
    "gone" the cells that no longer exist, and "rows" the new HTML of each changed point. "editor" names the last user
    to change the plan, if the page had an older version.
    """
    with write_transaction():
        plan.refresh_from_db()
        if isinstance(plan, Calibration):
            require_open(plan)
        other_edit = history(plan).first() if plan.version != body.version else None
        outcome = grid_edits.change_cells(plan=plan, changes=body.changes, by=request.user)
        if body.add:
            grid_edits.add_points(plan=plan, key=body.section, count=body.add, by=request.user)
        if body.remove:
            grid_edits.remove_point(plan=plan, key=body.remove, by=request.user)
    changed_rows = _grid_rows(plan, {key for key, _ in outcome.stored})
    return {
        "version": plan.version,
        "editor": (other_edit.username or "Somebody") if other_edit else None,
        "stored": [[*cell, text] for cell, text in outcome.stored.items()],
        "theirs": [[*cell, text] for cell, text in outcome.theirs.items()],
        "gone": outcome.gone,
        "rows": {grid_row.key: _render_row(grid_row, body) for grid_row in changed_rows},
    }


def _render_row(grid_row: GridRow, body: GridRequest) -> dict[str, Any]:
    """Return the HTML of a point's results, errors and open budget, with the addresses of its invalid cells."""
    parts = ["results", "errors"]
    if grid_row.key in body.open_budgets:
        parts.append("budget")
    context = {"grid_row": grid_row, "grid": grid_row.section.grid}
    html = {name: render_to_string(f"certificates/parts/{name}.html", context) for name in parts}
    return html | {"invalid_cells": list(grid_row.result.cell_errors)}


@_json_view
def paste(request: Any, plan: Plan, body: GridRequest) -> dict[str, Any]:
    """Handle text that was pasted into the grid.

    A sheet with headings is imported. A plain block of cells goes back to the script, which saves it as if it had been
    typed.
    """
    layout = layout_of(plan, body.section)
    if not sheets.has_headings(layout, body.pasted):
        return {"block": sheets.block_of_cells(body.pasted)}
    table = sheets.open_sheet(layout, body.pasted, decimal_mark=request.user.decimal_mark or None)
    with write_transaction():
        plan.refresh_from_db()
        try:
            require_version(plan, body.version)
        except Conflict as error:
            return {"conflict": str(error)}
        return {"imported": sheets.import_sheet(plan=plan, key=body.section, table=table, by=request.user)}
