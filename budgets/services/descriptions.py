"""A stored document as text: how each input is known, and what changed between two revisions."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from budgets.documents import Document, Fields
from budgets.documents.inputs import change_as_fields
from budgets.documents.wording import field_label, field_texts
from budgets.resolver.links import find_standard
from budgets.resolver.splice import find_revision
from labcal.gum.formula.tokens import canonical_name

_LISTS = ("model", "inputs", "outputs", "correlations", "points")
_MAX_CHARACTERS = 600


@dataclass(frozen=True)
class DocumentPart:
    """An input, an output or another part of a document."""

    kind: str
    name: str
    texts: dict[str, str]
    """Each field as text, under its dotted name."""
    flags: tuple[str, ...] = ()
    """The dotted names of the yes-or-no fields that are set."""

    @property
    def filled_fields(self) -> list[tuple[str, str, str]]:
        """Return the dotted name, label and text of each filled field, apart from the name and the description."""
        return [
            (field, field_label(field), _shorten(text))
            for field, text in self.texts.items()
            if text and field not in ("name", "description")
        ]

    @property
    def facts(self) -> list[tuple[str, str]]:
        """Return the label and the text of each filled field."""
        return [(label, text) for _, label, text in self.filled_fields]


@dataclass(frozen=True)
class DocumentChange:
    """One difference between two documents. `old` is None for what was added, and `new` for what was removed."""

    kind: str
    name: str
    field: str
    old: str | None
    new: str | None


def _quantity_parts(document: Document) -> Iterator[DocumentPart]:
    for fields in document.get("inputs", ()):
        yield DocumentPart("input", fields["name"], _texts_with_names(fields), _set_flags(fields))
    for fields in document.get("outputs", ()):
        yield DocumentPart("output", fields["name"], _texts_with_names(fields))
    for correlation in document.get("correlations", ()):
        between = ", ".join(sorted(correlation.get("between", ())))
        yield DocumentPart("correlation", between, field_texts({"r": correlation.get("r", "")}))


def _set_flags(fields: Fields) -> tuple[str, ...]:
    flags = {
        "entered": fields.get("entered"),
        "undecided": fields.get("undecided"),
        "from_standard.correction": fields.get("from_standard", {}).get("correction"),
    }
    return tuple(name for name, is_set in flags.items() if is_set)


def inputs_context(document: Document) -> dict[str, Any]:
    """Return the template context of the table of what the document states. Outputs with only a name are left out."""
    parts = [part for part in _quantity_parts(document) if part.kind != "output" or len(part.texts) > 1]
    return {"quantities": parts, "settings": _settings_part(document)}


def _settings_part(document: Document) -> DocumentPart:
    texts = field_texts({field: value for field, value in document.items() if field not in _LISTS})
    return DocumentPart("settings", "", texts)


def _texts_with_names(fields: Fields) -> dict[str, str]:
    """Return each field as text, with the name of a standard or a revision in place of its id."""
    texts = field_texts(fields)
    for field, find in (("from_standard.id", find_standard), ("from_budget.revision", find_revision)):
        if texts.get(field):
            texts[field] = str(find(texts[field]))
    return texts


def _shorten(text: str) -> str:
    """Return the text, cut short if it is a long list of readings."""
    if len(text) <= _MAX_CHARACTERS or "; " not in text:
        return text
    return f"{text[:_MAX_CHARACTERS].rpartition('; ')[0]}; … ({text.count('; ') + 1} in all)"


def document_changes(old: Document, new: Document) -> list[DocumentChange]:
    """Return what differs between two documents. Inputs are matched by name, so an inserted one is one change."""
    differences = []
    if old["model"] != new["model"]:
        differences.append(DocumentChange("model", "", "", old["model"], new["model"]))
    before, after = _parts_by_key(old), _parts_by_key(new)
    for key, part in after.items():
        if key in before:
            differences += _changed_fields(before[key], part)
        else:
            differences.append(DocumentChange(part.kind, part.name, "", None, _part_text(part)))
    for key, part in before.items():
        if key not in after:
            differences.append(DocumentChange(part.kind, part.name, "", _part_text(part), None))
    old_order = [name for kind, name in before if kind == "input" and (kind, name) in after]
    new_order = [name for kind, name in after if kind == "input" and (kind, name) in before]
    if old_order != new_order:
        differences.append(DocumentChange("inputs", "", "Order", ", ".join(old_order), ", ".join(new_order)))
    return [*differences, *_changed_points(old.get("points", []), new.get("points", []))]


def _changed_fields(old: DocumentPart, new: DocumentPart) -> Iterator[DocumentChange]:
    for field in new.texts | old.texts:
        old_text, new_text = old.texts.get(field), new.texts.get(field)
        if old_text != new_text:
            yield DocumentChange(new.kind, new.name, field_label(field), old_text, new_text)


def _part_text(part: DocumentPart) -> str:
    fields = [f"{field_label(field).lower()} {text}" for field, text in part.texts.items() if field != "name"]
    return ", ".join(fields) or "exact"


def _parts_by_key(document: Document) -> dict[tuple[str, str], DocumentPart]:
    """Return the document's parts by kind and name. A name that is used twice gets a prime."""
    parts: dict[tuple[str, str], DocumentPart] = {}
    for part in (*_quantity_parts(document), _settings_part(document)):
        key = part.kind, canonical_name(part.name)
        while key in parts:
            key = key[0], key[1] + "′"
        parts[key] = part
    return parts


def _changed_points(old: list[Fields], new: list[Fields]) -> Iterator[DocumentChange]:
    for number, pair in enumerate(zip_longest(old, new), 1):
        old_text, new_text = (None if point is None else point_text(point) for point in pair)
        if old_text != new_text:
            yield DocumentChange("point", str(number), "", old_text, new_text)


def point_text(point: Fields) -> str:
    """Return one line of text that says how a point differs from the budget."""
    texts = []
    for name, change in sorted(point.items()):
        fields = change_as_fields(change)
        texts += [f"{name} {field_label(field).lower()} {text}" for field, text in field_texts(fields).items()]
    return ", ".join(texts) or "as the budget"
