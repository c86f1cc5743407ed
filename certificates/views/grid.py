"""What the grid's script talks to. Each view serves procedures and calibrations alike: its route gives the `model`."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import pydantic
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string

from certificates.evaluation import Evaluation, as_issued, evaluate
from certificates.evaluation.layout import Layout, layouts
from certificates.models import Calibration, Plan
from certificates.services import editing, sheets
from certificates.services.fingerprints import changes_since_submission
from certificates.services.plans import require_open
from certificates.views.presenting import Grid, ShownRow
from labcal.lab.access import Right, allow, has_right
from labcal.lab.errors import USER_ERRORS, Conflict, error_text
from labcal.lab.services.records import history, require_version
from labcal.lab.writing import writing


class GridRequest(pydantic.BaseModel):
    version: int
    changes: list[editing.Change] = []
    opened: list[str] = []
    """The points whose budgets are on show."""
    section: str = ""
    add: pydantic.NonNegativeInt = 0
    remove: str = ""
    pasted: str = ""


def evaluation_of(plan: Plan, only: set[str] | None = None) -> Evaluation | None:
    if not isinstance(plan, Calibration):
        return None
    return as_issued(plan.certificate) if plan.status == Calibration.Status.APPROVED else evaluate(plan, only=only)


def grid_context(plan: Plan, user: Any, *, read_only: bool = False) -> dict[str, Any]:
    is_open = not isinstance(plan, Calibration) or (plan.is_open and plan.is_edited_in_grid)
    evaluation = evaluation_of(plan)
    grid = Grid(plan, evaluation, is_editable=is_open and not read_only and has_right(user, Right.ENTER))
    if evaluation is None or evaluation.calibration.status == Calibration.Status.APPROVED:
        return {"grid": grid}
    return {"grid": grid, "evaluation": evaluation, "changes": changes_since_submission(evaluation)}


def layout_of(plan: Plan, key: str) -> Layout:
    for layout in layouts([section for section in plan.get_sections() if section.key == key]):
        return layout
    raise Http404("That section has been removed.")


@allow(read=Right.READ)
def part(request: Any, model: type[Plan], pk: int, name: str) -> HttpResponse:
    plan = get_object_or_404(model, pk=pk)
    return render(request, f"certificates/parts/{name}.html", grid_context(plan, request.user))


def _rows(plan: Plan, keys: set[str]) -> list[ShownRow]:
    return [row for row in Grid(plan, evaluation_of(plan, keys), is_editable=True).rows if row.row.point.key in keys]


@allow(read=Right.READ)
def budget(request: Any, model: type[Plan], pk: int, key: str) -> HttpResponse:
    for shown in _rows(get_object_or_404(model, pk=pk), {key}):
        return render(request, "certificates/parts/budget.html", {"shown": shown})
    raise Http404("That point has been removed.")


def _answering(handle: Callable[[Any, Plan, GridRequest], dict[str, Any]]) -> Any:
    @allow(write=Right.ENTER)
    @wraps(handle)
    def view(request: Any, model: type[Plan], pk: int) -> HttpResponse:
        try:
            message = GridRequest.model_validate_json(request.body)
        except pydantic.ValidationError:
            return JsonResponse({"refusal": f"A cell holds at most {editing.LONGEST_CELL} characters."}, status=400)
        try:
            return JsonResponse(handle(request, get_object_or_404(model, pk=pk), message))
        except USER_ERRORS as error:
            return JsonResponse({"refusal": error_text(error)})

    return view


@_answering
def save(request: Any, plan: Plan, message: GridRequest) -> dict[str, Any]:
    with writing():
        plan.refresh_from_db()
        if isinstance(plan, Calibration):
            require_open(plan)
        latest = history(plan).first() if plan.version != message.version else None
        outcome = editing.change_cells(plan=plan, changes=message.changes, by=request.user)
        if message.add:
            editing.add_points(plan=plan, key=message.section, count=message.add, by=request.user)
        if message.remove:
            editing.remove_point(plan=plan, key=message.remove, by=request.user)
    return {
        "version": plan.version,
        "editor": latest and (latest.username or "Somebody"),
        "stored": [[*place, text] for place, text in outcome.stored.items()],
        "theirs": [[*place, text] for place, text in outcome.theirs.items()],
        "gone": outcome.gone,
        "rows": {
            shown.row.point.key: _fresh(shown, message) for shown in _rows(plan, {key for key, _ in outcome.stored})
        },
    }


def _fresh(shown: ShownRow, message: GridRequest) -> dict[str, Any]:
    parts = ["results", "problems"] + ["budget"] * (shown.row.point.key in message.opened)
    context = {"shown": shown, "grid": shown.section.grid}
    found = {name: render_to_string(f"certificates/parts/{name}.html", context) for name in parts}
    return found | {"faults": list(shown.row.cell_faults)}


@_answering
def paste(request: Any, plan: Plan, message: GridRequest) -> dict[str, Any]:
    """A block of cells goes back to the script, to be saved as if typed. A sheet with its headings is imported."""
    layout = layout_of(plan, message.section)
    if not sheets.has_headings(layout, message.pasted):
        return {"block": sheets.block_of_cells(message.pasted)}
    table = sheets.open_sheet(layout, message.pasted, decimal_mark=request.user.decimal_mark or None)
    with writing():
        plan.refresh_from_db()
        try:
            require_version(plan, message.version)
        except Conflict as error:
            return {"overtaken": str(error)}
        return {"imported": sheets.import_sheet(plan=plan, key=message.section, table=table, by=request.user)}
