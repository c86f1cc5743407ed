"""Imports and exports budget documents, and copies the published examples."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError

from budgets.documents import Document
from budgets.models import Budget, Revision
from budgets.resolver.evaluation import BudgetEvaluation
from budgets.resolver.links import portable_document
from budgets.services.revisions import create_budget
from labcal.gum import InputError, documents, examples
from labcal.lab.models import User

_KEY_ORDER = (
    *("name", "title", "description", "model", "outputs", "inputs", "value", "unit", "readings", "distribution"),
    *("standard", "expanded", "half_width", "lower", "upper", "resolution", "between", "r", "correlations"),
)


def budget_for(document: Any, *, title: str = "") -> Budget:
    """Return an unsaved budget with the document's own title and description, where it has them."""
    fields = document if isinstance(document, dict) else {}
    return Budget(title=str(fields.get("title") or title)[:200], description=str(fields.get("description") or ""))


def import_budget(*, content: bytes, name: str, by: User) -> Revision:
    """Create a budget from a YAML or JSON file, and return its first draft."""
    document = documents.load(content, as_typed=True)
    if "model" not in document:
        raise InputError(f"{name} is not a budget: it has no model.")
    return create_budget(budget=budget_for(document, title=name.rpartition(".")[0] or name), document=document, by=by)


def library_examples() -> list[examples.Example]:
    """Return the published examples that users can browse."""
    return [example for example in examples.all_examples() if example.in_library]


def example_document(key: str) -> Document:
    """Return a published example's document, with a description that credits its source."""
    budgets = {example.key: example for example in library_examples() if example.kind == "budget"}
    if key not in budgets:
        raise ValidationError({"example": f"The examples that are budgets are {', '.join(budgets)}."})
    document, credit = budgets[key].document, f"Copied from the published example in {budgets[key].source}."
    return document | {"description": f"{document.get('description', '')}\n\n{credit}".strip()}


def copy_example(*, key: str, by: User) -> Revision:
    """Create a budget from a published example, and return its first draft."""
    document = example_document(key)
    return create_budget(budget=budget_for(document), document=document, by=by)


def export_document(revision: Revision) -> Document:
    """Return the revision's document in a form that this lab or another can import."""
    return _with_title(revision, portable_document(revision.document))


def stand_alone_document(revision: Revision, on: date, point: int = 0) -> Document:
    """Return a self-contained document, with the standards' values on that day and other budgets spliced in."""
    parts = BudgetEvaluation(revision.document, on).parts
    return _with_title(revision, parts[min(point, len(parts) - 1)].document)


def _with_title(revision: Revision, document: Document) -> Document:
    heading = {"title": revision.budget.title}
    if revision.budget.description:
        heading["description"] = revision.budget.description
    return _sort_keys(heading | document)


def _sort_keys(value: Any) -> Any:
    """Return the value with its keys in the order that a person would write, which the database does not keep."""
    if isinstance(value, list):
        return [_sort_keys(item) for item in value]
    if not isinstance(value, dict):
        return value
    keys = sorted(value, key=lambda key: (_KEY_ORDER.index(key) if key in _KEY_ORDER else len(_KEY_ORDER), key))
    return {key: _sort_keys(value[key]) for key in keys}
