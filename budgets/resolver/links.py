"""Finds the standards and the other budgets that a document links to."""

from copy import deepcopy
from typing import Any

from budgets.documents import Document, Fields
from budgets.documents.stored_form import stored_form
from budgets.resolver.splice import find_revision, is_primary_key
from labcal.equipment.models import Standard
from labcal.errors import located, quoted
from labcal.gum import InputError


def find_standard(key: str) -> Standard:
    """Return the standard with that id. Raises InputError if there is none."""
    standard = Standard.objects.filter(pk=key).first() if is_primary_key(key) else None
    if standard is None:
        raise InputError(f"There is no standard with the id {quoted(key)}.")
    return standard


def linked_document(document: Any) -> Document:
    """Return the stored form, with each standard and revision named by its id. Raises InputError if one is missing."""
    stored = stored_form(document)
    for position, fields in enumerate(stored["inputs"]):
        with located(f"inputs.{position}.from_standard.id", f"Input {fields['name']}"):
            _clean_standard_link(fields.get("from_standard", {}))
        with located(f"inputs.{position}.from_budget.revision", f"Input {fields['name']}"):
            _clean_revision_link(fields.get("from_budget", {}))
    return stored


def _clean_standard_link(link: Fields) -> None:
    """Check that the linked standard exists, and put its id in place of its identifier."""
    if identifier := link.pop("identifier", ""):
        standard = Standard.objects.filter(identifier=identifier).first()
        if standard is None or link.get("id", str(standard.pk)) != str(standard.pk):
            with_id = " with that id" if "id" in link else ""
            raise InputError(f"This lab has no standard {quoted(identifier)}{with_id}.")
        link["id"] = str(standard.pk)
    elif link.get("id"):
        link["id"] = str(find_standard(link["id"]).pk)


def _clean_revision_link(link: Fields) -> None:
    """Check that the linked revision exists and matches the link's label, and remove the label."""
    label = link.pop("label", "")
    if link.get("revision"):
        revision = find_revision(link["revision"])
        link["revision"] = str(revision.pk)
        if label and label != str(revision):
            raise InputError(f"The document means {quoted(label)}, but in this lab that id is {revision}.")


def portable_document(document: Document) -> Document:
    """Return a copy with names beside or in place of ids, since in another lab the same id is another record."""
    result = deepcopy(document)
    for fields in result["inputs"]:
        if (link := fields.get("from_standard", {})).get("id"):
            link["identifier"] = find_standard(link.pop("id")).identifier
        if (link := fields.get("from_budget", {})).get("revision"):
            link["label"] = str(find_revision(link["revision"]))
    return result


def links_of(document: Document) -> set[tuple[int | None, int | None]]:
    """Return (standard id, None) for each linked standard, and (None, revision id) for each linked revision."""
    standards = {fields.get("from_standard", {}).get("id") for fields in document["inputs"]}
    revisions = {fields.get("from_budget", {}).get("revision") for fields in document["inputs"]}
    return {*((int(key), None) for key in standards if key), *((None, int(key)) for key in revisions if key)}
