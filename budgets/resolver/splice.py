"""Joins a budget and the linked budgets, whose results are its inputs, into one document.

A linked budget's equations and inputs are copied in, not just its y and u, so that whatever the two have in common
correlates by itself (EA-4/02 D4 to D6).
"""

from dataclasses import dataclass, field

from budgets.documents import Document, Fields
from budgets.documents.inputs import blank_fields, field_errors, is_entered, is_linked
from budgets.documents.names import UsedNames, rename_in_fields
from budgets.models import Revision
from labcal.errors import located, suggestion
from labcal.gum import InputError
from labcal.gum.formula import model_names, rename
from labcal.gum.formula.tokens import canonical_name
from labcal.messages import Message, warning


@dataclass
class InputRow:
    """An input of the joined document. Its errors show at `path`, the outermost budget's input that brought it in."""

    fields: Fields
    path: str
    source: Revision | None = None
    """The linked revision that the input comes from, if any."""

    @property
    def name(self) -> str:
        return self.fields["name"]


@dataclass
class _SplicedRevision:
    """A revision that has been copied in: the new name of each of its quantities, and of those that it shares."""

    names: dict[str, str]
    shared: dict[str, str]


@dataclass
class Splice:
    """The inputs, equations and correlations of a document and of all the budgets that it links to."""

    document: Document
    rows: list[InputRow] = field(default_factory=list)
    equations: list[str] = field(default_factory=list)
    """The linked budgets' equations, which go before the budget's own."""
    correlations: list[Fields] = field(default_factory=list)
    results: dict[str, Revision] = field(default_factory=dict)
    """The inputs that have become equations, with the revision that each comes from."""
    warnings: list[Message] = field(default_factory=list)

    def __post_init__(self) -> None:
        inputs = self.document["inputs"]
        used, defined = model_names(self.document["model"])
        _check_inputs(inputs)
        self._defined = {canonical_name(fields["name"]) for fields in inputs}
        self.names = UsedNames([*self._defined, *used, *defined, *_shared_by_links(inputs)])
        self._spliced: dict[int, _SplicedRevision] = {}
        self._common: dict[str, Fields] = {}
        for position, fields in enumerate(inputs):
            self._add(fields, f"inputs.{position}", {}, ())

    def _add(self, fields: Fields, path: str, names: dict[str, str], within: tuple[Revision, ...]) -> None:
        """Add an input, or the budget that it links to.

        `within` holds the linked revisions that led here. `names` maps the quantities of the last of them to their
        names in the joined document.
        """
        if "from_budget" not in fields:
            self.rows.append(InputRow(fields, path, within[-1] if within else None))
            return
        link, name = fields["from_budget"], fields["name"]
        with located(f"{path}.from_budget.revision", f"Input {name}"):
            source = self.results[name] = find_revision(link["revision"])
            if source in within:
                raise InputError(f"{source} rests on its own result.")
            if source.document.get("points"):
                raise InputError(f"{source} has a result for each of its points. Choose a budget with one result.")
        outputs = output_names(source.document)
        if canonical_name(output := link.get("output") or outputs[-1]) not in map(canonical_name, outputs):
            message = f"Input {name}: {source} has no output {output}. It has {', '.join(outputs)}."
            raise InputError(message, f"{path}.from_budget.output")
        shared = {
            canonical_name(quantity): names.get(canonical_name(quantity), quantity)
            for quantity in link.get("shared", ())
        }
        with located(f"{path}.from_budget.shared", f"Input {name}"):
            if source.pk not in self._spliced:
                self._splice(source, shared, (canonical_name(output), name), path, within)
            if self._spliced[source.pk].shared != shared:
                raise InputError(f"{source} is used twice, with different shared quantities. Share the same in both.")
        if (spliced_name := self._spliced[source.pk].names[canonical_name(output)]) != name:
            self.equations.append(f"{name} = {spliced_name}")

    def _splice(
        self, source: Revision, shared: dict[str, str], result: tuple[str, str], path: str, within: tuple[Revision, ...]
    ) -> None:
        """Copy in a linked revision. `result` is its output's name and that of the input which takes the output."""
        document = source.document
        inputs = {canonical_name(fields["name"]): fields for fields in document["inputs"]}
        if unknown := shared.keys() - inputs.keys():
            name = min(unknown)
            raise InputError(f"{source} has no input {name} to share.{suggestion(name, inputs)}")
        defined = model_names(document["model"])[1]
        names, (output, input_name) = dict(shared), result
        if output not in inputs:
            names[output] = input_name
        for name in (*(fields["name"] for fields in inputs.values()), *defined, *_shared_by_links(document["inputs"])):
            if canonical_name(name) not in names:
                names[canonical_name(name)] = self.names.take(name)
        self._defined |= {canonical_name(names[key]) for key in inputs if key not in shared}
        for key, fields in inputs.items():
            renamed_fields = rename_in_fields(fields, names) | {"name": names[key]}
            if key not in shared or self._is_first_of_shared(renamed_fields, source):
                self._add(renamed_fields, path, names, (*within, source))
                self._warn_of_kept_readings(renamed_fields, source)
        self.equations.append(rename(document["model"], names).strip())
        self.correlations += [
            correlation | {"between": [names[canonical_name(name)] for name in correlation["between"]]}
            for correlation in document.get("correlations", ())
        ]
        self._spliced[source.pk] = _SplicedRevision(names, shared)
        if source.status == Revision.Status.RETIRED:
            self.warnings.append(
                warning(
                    "linked-budget-retired",
                    "{revision}, whose result is an input here, has been retired.",
                    revision=source,
                )
            )

    def _is_first_of_shared(self, fields: Fields, source: Revision) -> bool:
        """Return whether to take a shared quantity from this revision.

        A quantity that two linked budgets share, and that the outer budget does not define, is taken from the first.
        """
        name, key = fields["name"], canonical_name(fields["name"])
        if key in self._defined:
            return False
        definition = {field: value for field, value in fields.items() if field != "description"}
        if self._common.setdefault(key, definition) != definition:
            raise InputError(f"{source} knows {name} otherwise than the other budget. Add {name} here to settle it.")
        return self._common[key] is definition

    def _warn_of_kept_readings(self, fields: Fields, source: Revision) -> None:
        if is_entered(fields) and not is_linked(fields):
            self.warnings.append(
                warning(
                    "linked-budget-keeps-readings",
                    "{input} keeps the values that were approved in {revision}. To type it at each calibration, "
                    "add it to this budget and share it.",
                    input=fields["name"],
                    revision=source,
                )
            )


def _shared_by_links(inputs: list[Fields]) -> list[str]:
    return [name for fields in inputs for name in fields.get("from_budget", {}).get("shared", ())]


def find_revision(key: str) -> Revision:
    """Return the approved or retired revision with that id. Raises InputError if there is none."""
    revision = Revision.objects.select_related("budget").filter(pk=key).first() if is_primary_key(key) else None
    if revision is None or revision.is_draft:
        raise InputError(f"There is no approved budget revision with the id {key}. A draft cannot be an input.")
    return revision


def is_primary_key(text: object) -> bool:
    """Return whether the text could be a record's primary key."""
    return str(text).isascii() and str(text).isdecimal() and len(str(text)) < 18


def output_names(document: Document) -> list[str]:
    """Return the names of the document's outputs. If it lists none, the model's last equation is the only one."""
    return [output["name"] for output in document.get("outputs", ())] or model_names(document["model"])[1][-1:]


def _check_inputs(inputs: list[Fields]) -> None:
    """Raise InputError if an input is unfinished, has a field with no effect, or has the name of another."""
    seen, errors = set(), []
    for position, fields in enumerate(inputs):
        wrong_fields = [*blank_fields(fields), *field_errors(fields)]
        if (key := canonical_name(fields["name"])) in seen:
            wrong_fields.append(("name", "Two inputs have this name. Rename or remove one."))
        seen.add(key)
        errors += [
            {"path": f"inputs.{position}.{field}", "message": f"Input {fields['name']}: {message}"}
            for field, message in wrong_fields
        ]
    if errors:
        raise InputError(errors)
