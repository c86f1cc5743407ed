"""Makes one document of a budget and the budgets whose results are its inputs.

The other budget's equations and inputs are taken over, not just its y and u, so that whatever the two have in common
correlates by itself (EA-4/02 D4 to D6).
"""

from dataclasses import dataclass, field

from budgets.documents import Document, Fields
from budgets.documents.inputs import gaps, is_entered, is_linked, misfits
from budgets.documents.names import Names, with_renamed_sizes
from budgets.models import Revision
from labcal.errors import located, suggestion
from labcal.gum import InputError
from labcal.gum.formula import model_names, rename
from labcal.gum.formula.tokens import canonical
from labcal.messages import Message, warning


@dataclass
class Row:
    """An input of the whole. Its faults show at `path`, the input of the outermost budget that brought it in."""

    fields: Fields
    path: str
    source: Revision | None = None

    @property
    def name(self) -> str:
        return self.fields["name"]


@dataclass
class _Spliced:
    names: dict[str, str]
    shared: dict[str, str]


@dataclass
class Splice:
    document: Document
    rows: list[Row] = field(default_factory=list)
    equations: list[str] = field(default_factory=list)
    """The other budgets' lines, which go before the budget's own."""
    correlations: list[Fields] = field(default_factory=list)
    results: dict[str, Revision] = field(default_factory=dict)
    """The inputs that have become equations, with the revision that each comes from."""
    warnings: list[Message] = field(default_factory=list)

    def __post_init__(self) -> None:
        inputs = self.document["inputs"]
        used, defined = model_names(self.document["model"])
        _check(inputs)
        self._defined = {canonical(fields["name"]) for fields in inputs}
        self.names = Names([*self._defined, *used, *defined, *_shared_by_links(inputs)])
        self._spliced: dict[int, _Spliced] = {}
        self._common: dict[str, Fields] = {}
        for position, fields in enumerate(inputs):
            self._add(fields, f"inputs.{position}", {}, ())

    def _add(self, fields: Fields, path: str, names: dict[str, str], within: tuple[Revision, ...]) -> None:
        """`names` are those that the quantities of the budget that holds this input have in the whole."""
        if "from_budget" not in fields:
            self.rows.append(Row(fields, path, within[-1] if within else None))
            return
        link, name = fields["from_budget"], fields["name"]
        with located(f"{path}.from_budget.revision", f"Input {name}"):
            source = self.results[name] = find_revision(link["revision"])
            if source in within:
                raise InputError(f"{source} rests on its own result.")
            if source.document.get("points"):
                raise InputError(f"{source} has a result for each of its points. Choose a budget with one result.")
        outputs = output_names(source.document)
        if canonical(output := link.get("output") or outputs[-1]) not in map(canonical, outputs):
            message = f"Input {name}: {source} has no output {output}. It has {', '.join(outputs)}."
            raise InputError(message, f"{path}.from_budget.output")
        shared = {canonical(each): names.get(canonical(each), each) for each in link.get("shared", ())}
        with located(f"{path}.from_budget.shared", f"Input {name}"):
            if source.pk not in self._spliced:
                self._splice(source, shared, (canonical(output), name), path, within)
            if self._spliced[source.pk].shared != shared:
                raise InputError(f"{source} is used twice, with different shared quantities. Share the same in both.")
        if (found := self._spliced[source.pk].names[canonical(output)]) != name:
            self.equations.append(f"{name} = {found}")

    def _splice(
        self, source: Revision, shared: dict[str, str], result: tuple[str, str], path: str, within: tuple[Revision, ...]
    ) -> None:
        inner = source.document
        inputs = {canonical(fields["name"]): fields for fields in inner["inputs"]}
        for name in shared.keys() - inputs.keys():
            raise InputError(f"{source} has no input {name} to share.{suggestion(name, inputs)}")
        defined = model_names(inner["model"])[1]
        names = shared | ({result[0]: result[1]} if result[0] not in inputs else {})
        for name in (*(fields["name"] for fields in inputs.values()), *defined, *_shared_by_links(inner["inputs"])):
            if canonical(name) not in names:
                names[canonical(name)] = self.names.take(name)
        self._defined |= {canonical(names[key]) for key in inputs if key not in shared}
        for key, fields in inputs.items():
            taken = with_renamed_sizes(fields, names) | {"name": names[key]}
            if key not in shared or self._is_first_of_shared(taken, source):
                self._add(taken, path, names, (*within, source))
                self._note_readings(taken, source)
        self.equations.append(rename(inner["model"], names).strip())
        self.correlations += [
            entry | {"between": [names[canonical(name)] for name in entry["between"]]}
            for entry in inner.get("correlations", ())
        ]
        self._spliced[source.pk] = _Spliced(names, shared)
        if source.status == Revision.Status.RETIRED:
            self.warnings.append(
                warning(
                    "linked-budget-retired",
                    "{revision}, whose result is an input here, has been retired.",
                    revision=source,
                )
            )

    def _is_first_of_shared(self, fields: Fields, source: Revision) -> bool:
        """A quantity that two other budgets share, and that their user does not define, is taken from the first."""
        name, key = fields["name"], canonical(fields["name"])
        if key in self._defined:
            return False
        known = {field: value for field, value in fields.items() if field != "description"}
        if self._common.setdefault(key, known) != known:
            raise InputError(f"{source} knows {name} otherwise than the other budget. Add {name} here to settle it.")
        return self._common[key] is known

    def _note_readings(self, fields: Fields, source: Revision) -> None:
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
    found = Revision.objects.select_related("budget").filter(pk=key).first() if is_key(key) else None
    if found is None or found.is_draft:
        raise InputError(f"There is no approved budget revision with the id {key}. A draft cannot be an input.")
    return found


def is_key(text: object) -> bool:
    return str(text).isascii() and str(text).isdecimal() and len(str(text)) < 18


def output_names(document: Document) -> list[str]:
    return [output["name"] for output in document.get("outputs", ())] or model_names(document["model"])[1][-1:]


def _check(inputs: list[Fields]) -> None:
    seen, faults = set(), []
    for position, fields in enumerate(inputs):
        found = [*gaps(fields), *misfits(fields)]
        if (key := canonical(fields["name"])) in seen:
            found.append(("name", "Two inputs have this name. Rename or remove one."))
        seen.add(key)
        faults += [
            {"path": f"inputs.{position}.{field}", "message": f"Input {fields['name']}: {message}"}
            for field, message in found
        ]
    if faults:
        raise InputError(faults)
