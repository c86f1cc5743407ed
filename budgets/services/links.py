"""The standards and other budgets that a document names."""

from copy import deepcopy
from typing import Any

from budgets.documents import Document, Fields
from budgets.documents.storing import stored_form
from budgets.services.splicing import find_revision, is_key
from labcal.equipment.models import Standard
from labcal.errors import located, quoted
from labcal.gum import InputError


def find_standard(key: str) -> Standard:
    found = Standard.objects.filter(pk=key).first() if is_key(key) else None
    if found is None:
        raise InputError(f"There is no standard with the id {quoted(key)}.")
    return found


def linked_document(document: Any) -> Document:
    """The stored form, in which every standard and revision that is named exists and is named by its id."""
    stored = stored_form(document)
    for position, fields in enumerate(stored["inputs"]):
        with located(f"inputs.{position}.from_standard.id", f"Input {fields['name']}"):
            _settle_standard(fields.get("from_standard", {}))
        with located(f"inputs.{position}.from_budget.revision", f"Input {fields['name']}"):
            _settle_revision(fields.get("from_budget", {}))
    return stored


def _settle_standard(link: Fields) -> None:
    if identifier := link.pop("identifier", ""):
        found = Standard.objects.filter(identifier=identifier).first()
        if found is None or link.get("id", str(found.pk)) != str(found.pk):
            raise InputError(f"This lab has no standard {quoted(identifier)}{' with that id' * ('id' in link)}.")
        link["id"] = str(found.pk)
    elif link.get("id"):
        link["id"] = str(find_standard(link["id"]).pk)


def _settle_revision(link: Fields) -> None:
    label = link.pop("label", "")
    if link.get("revision"):
        found = find_revision(link["revision"])
        link["revision"] = str(found.pk)
        if label and label != str(found):
            raise InputError(f"The document means {quoted(label)}, but in this lab that id is {found}.")


def portable(document: Document) -> Document:
    """With names beside or in place of ids, since in another lab the same id is another record."""
    found = deepcopy(document)
    for fields in found["inputs"]:
        if (link := fields.get("from_standard", {})).get("id"):
            link["identifier"] = find_standard(link.pop("id")).identifier
        if (link := fields.get("from_budget", {})).get("revision"):
            link["label"] = str(find_revision(link["revision"]))
    return found


def links_of(document: Document) -> set[tuple[int | None, int | None]]:
    """(standard id, None) and (None, revision id)."""
    standards = {fields.get("from_standard", {}).get("id") for fields in document["inputs"]}
    revisions = {fields.get("from_budget", {}).get("revision") for fields in document["inputs"]}
    return {*((int(key), None) for key in standards if key), *((None, int(key)) for key in revisions if key)}
