"""The live preview that the editor shows for a document that is being typed."""

from contextlib import suppress
from dataclasses import dataclass, field

from budgets.documents import Document, Fields
from budgets.documents.inputs import blank_fields
from budgets.resolver.evaluation import BudgetEvaluation
from budgets.resolver.splice import find_revision, output_names
from budgets.services.outcome import BudgetOutcome
from labcal.gum import InputError
from labcal.gum.formula import rename
from labcal.gum.formula.tokens import canonical_name


@dataclass
class Preview:
    outcome: BudgetOutcome | None = None
    errors: list[dict[str, str]] = field(default_factory=list)
    blanks: list[dict[str, str]] = field(default_factory=list)
    """Fields that are still empty, which is not an error while a budget is being written."""
    left_out: list[str] = field(default_factory=list)
    """The unfinished inputs that are left out of `outcome`."""


def preview_document(document: Document, point: int = 0) -> Preview:
    """Return the result of the finished inputs, with the errors and the blank fields of the rest."""
    result, unfinished = Preview(), []
    if not document["model"].strip():
        return result
    for position, fields in enumerate(document["inputs"]):
        if missing := list(blank_fields(fields)):
            unfinished.append(fields)
            result.blanks += [{"path": f"inputs.{position}.{field}", "message": message} for field, message in missing]
    result.left_out = [fields["name"] for fields in unfinished]
    try:
        result.outcome = BudgetOutcome(
            BudgetEvaluation(_without_unfinished(document, unfinished) if unfinished else document), point
        )
    except InputError as error:
        # With inputs left out, an error in the model as a whole may be caused by their absence.
        result.errors = [
            entry for entry in error.errors if not unfinished or entry["path"].startswith(("inputs.", "test_point"))
        ]
    if result.outcome and unfinished:
        result.outcome = _drop_unfinished_rows(result.outcome, result.left_out)
    return result


def _drop_unfinished_rows(outcome: BudgetOutcome, left_out: list[str]) -> BudgetOutcome | None:
    """Remove the rows of unfinished inputs, which would look exact, and the warnings, which their absence may cause.

    Return None if no uncertainty is left to show.
    """
    outcome.messages, outputs = [], outcome.point_result["outputs"]
    for output in outputs:
        output["contributions"] = [row for row in output["contributions"] if row["name"] not in left_out]
    return outcome if any(output["u"] for output in outputs) else None


def _without_unfinished(document: Document, unfinished: list[Fields]) -> Document:
    """Return the document with each unfinished input exact if it has an estimate or a unit, and otherwise 0."""
    inputs = [
        {field: fields[field] for field in ("name", "value", "unit") if field in fields}
        if fields in unfinished
        else fields
        for fields in document["inputs"]
    ]
    zeros = {fields["name"]: "0" for fields in unfinished if not fields.keys() & {"value", "unit"}}
    kept = {field: document[field] for field in ("test_point", "rounding", "probability") if field in document}
    outputs = [{"name": output["name"], "unit": output.get("unit")} for output in document.get("outputs", ())]
    return kept | {"model": rename(document["model"], zeros), "inputs": inputs, "outputs": outputs}


def link_choices(document: Document) -> dict[int, dict[str, list[str]]]:
    """Return the outputs and the shareable inputs of each linked budget, by the position of the input that links it."""
    sources = {}
    for position, fields in enumerate(document["inputs"]):
        if key := fields.get("from_budget", {}).get("revision"):
            with suppress(InputError):
                sources[position] = find_revision(key)
    choices = {}
    for position, source in sources.items():
        others = [document, *(other.document for other in sources.values() if other != source)]
        known = {canonical_name(fields["name"]) for other in others for fields in other["inputs"]}
        known.discard(canonical_name(document["inputs"][position]["name"]))
        shareable = [fields["name"] for fields in source.document["inputs"] if canonical_name(fields["name"]) in known]
        choices[position] = {"outputs": output_names(source.document), "shareable": shareable}
    return choices
