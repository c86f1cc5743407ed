"""The budget editor. The page holds the document and sends it whole, as JSON, to be previewed or saved."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from rest_framework.exceptions import APIException

from budgets.documents import Document
from budgets.documents.stored_form import stored_form
from budgets.documents.wording import LABELS
from budgets.models import Budget, Revision
from budgets.services.preview import Preview, link_choices, preview_document
from budgets.services.revisions import create_budget, save_budget, save_draft
from budgets.services.simulations import find_simulation, start_simulation
from labcal.equipment.models import Standard
from labcal.gum import InputError, typeset
from labcal.gum.formula import model_names
from labcal.lab.api.parsers import JSONParser
from labcal.lab.core.access import Right, allow
from labcal.lab.core.errors import Conflict, error_list
from labcal.lab.core.registry import Action
from labcal.lab.core.transactions import write_transaction
from labcal.lab.services.records import require_version
from labcal.lab.ui.forms import PAGE_ERRORS

DETAIL_FIELDS = ("title", "measurand", "method", "description")
LETTERS = {
    "delta": "δ", "Delta": "Δ", "alpha": "α", "beta": "β", "gamma": "γ", "epsilon": "ε", "eta": "η", "theta": "θ",
    "kappa": "κ", "lambda": "λ", "mu": "µ", "nu": "ν", "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "omega": "ω",
    "Omega": "Ω", "deg": "°",
}  # fmt: skip


def _posted_json(request: HttpRequest) -> dict[str, Any]:
    """Return the JSON that the editor posted. Raises BadRequest if it is not a mapping."""
    try:
        body = JSONParser().parse(request)  # type: ignore[arg-type]
    except APIException as error:
        raise BadRequest(str(error)) from None
    if not isinstance(body, dict) or not isinstance(body.setdefault("about", {}), dict):
        raise BadRequest("The editor sends a mapping.")
    return body


@allow(read=Right.ENTER, write=Right.ENTER)
def editor(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Show the editor for a draft or a new budget, or save what it posts."""
    if request.method == "POST":
        return _save(request, pk)
    revision = get_object_or_404(Revision.objects.select_related("budget"), pk=pk) if pk else None
    if revision and not revision.is_draft:
        messages.error(request, f"Revision {revision.number} is {revision.status}. Start a new revision to change it.")
        return redirect(revision)
    budget, up = Budget(), Action("Budgets", reverse("budgets:budget-list"))
    is_usable = Q(status=Revision.Status.APPROVED)
    if revision:
        budget, up = revision.budget, Action(str(revision.budget), revision.get_absolute_url())
        # A revision that the draft already links to stays on offer after it is retired.
        is_usable |= Q(pk__in=revision.links.filter(source__isnull=False).values("source"))
    usable = Revision.objects.filter(is_usable)
    context = {
        "record": revision,
        "title": str(revision) if revision else "New budget",
        "up": up,
        "state": {
            "about": {name: getattr(budget, name) for name in DETAIL_FIELDS}
            | {"note": revision.note if revision else ""},
            "document": revision.document if revision else stored_form({}),
            "version": budget.version,
        },
        "labels": LABELS,
        "letters": LETTERS,
        "standards": Standard.objects.only("identifier", "name").order_by("identifier"),
        "revisions": usable.select_related("budget").defer("document").order_by("budget__title"),
        "suggestions": {
            name: Budget.objects.exclude(**{name: ""}).order_by(name).values_list(name, flat=True).distinct()[:200]
            for name in ("measurand", "method")
        },
    }
    return render(request, "budgets/editor.html", context)


def _save(request: Any, pk: int | None) -> JsonResponse:
    """Save the draft. An error is an ordinary answer here: the page keeps what was typed and shows why."""
    body = _posted_json(request)
    about = body["about"]
    try:
        with write_transaction():
            revision = Revision.objects.filter(pk=pk).first() if pk else None
            if pk and revision is None:
                raise Conflict("This draft was deleted after you opened it.")
            budget = revision.budget if revision else Budget()
            if revision and revision.is_draft:
                try:
                    require_version(budget, body.get("version", 0))
                except Conflict as error:
                    message = f"{error} What you typed is still here. Save again to put it in place of theirs."
                    return JsonResponse({"errors": [{"path": "", "message": message}], "version": budget.version})
            for name in DETAIL_FIELDS:
                setattr(budget, name, str(about.get(name, "")))
            if revision:
                save_draft(
                    revision=revision, document=body.get("document"), note=str(about.get("note", "")), by=request.user
                )
                save_budget(budget=budget, by=request.user)
            else:
                revision = create_budget(budget=budget, document=body.get("document"), by=request.user)
            budget.refresh_from_db()
    except PAGE_ERRORS as error:
        return JsonResponse({"errors": error_list(error)})
    edit_url = reverse("budgets:revision-edit", args=[revision.pk])
    return JsonResponse({"url": revision.get_absolute_url(), "edit_url": edit_url, "version": budget.version})


@allow(write=Right.ENTER)
def live_preview(request: Any) -> JsonResponse:
    """Return the preview of the posted document as JSON, and start its simulation if asked to."""
    body, answer = _posted_json(request), {}
    try:
        document = stored_form(body.get("document"))
        answer = {"typeset": typeset.model(document["model"]), "links": link_choices(document)}
        answer |= _model_names(document)
    except InputError as error:
        return JsonResponse(answer | {"errors": error.errors})
    result = preview_document(document, body["point"] if type(body.get("point")) is int else 0)
    if (outcome := result.outcome) and outcome.awaits_simulation and body.get("simulate"):
        start_simulation(
            evaluation=outcome.evaluation, title=str(body["about"].get("title") or "a new budget"), by=request.user
        )
        outcome.job = find_simulation(outcome.evaluation)
    answer |= {"errors": result.errors, "blanks": result.blanks}
    return JsonResponse(answer | _render_result(request, result, body.get("output")))


def _model_names(document: Document) -> dict[str, Any]:
    """Return the names that the model uses and defines, and the typeset symbol of each input."""
    used, defined = model_names(document["model"]) if document["model"].strip() else ([], [])
    names = {*used, *(fields["name"] for fields in document["inputs"])}
    return {"used": used, "defined": defined, "symbols": [[name, typeset.symbol(name)] for name in names]}


def _render_result(request: HttpRequest, result: Preview, output_name: Any) -> dict[str, Any]:
    """Return the rendered result of the named output or else the last, with a remark on each standard."""
    if not (outcome := result.outcome):
        return {}
    outputs = outcome.point_result["outputs"]
    output = next((output for output in outputs if output["name"] == output_name), outputs[-1])
    context = {"outcome": outcome, "output": output, "left_out": result.left_out}
    return {
        "html": render_to_string("budgets/editor/outcome.html", context, request),
        "running": bool(outcome.awaits_simulation and outcome.job and outcome.job.is_open),
        "remarks": [
            [use.name, f"Certificate {use.certificate.number}, due {use.certificate.due_on}. {use.value.point}".strip()]
            for use in outcome.resolved.uses
        ],
    }
