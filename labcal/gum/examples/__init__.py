"""The published worked examples, and the comparison of a result with what is expected of it."""

from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from typing import Any

from labcal.errors import InputError
from labcal.gum import documents
from labcal.gum.service import calculate

_MISSING = "(missing)"


@dataclass(frozen=True)
class Check:
    """One expected value beside the calculated one. With no tolerance, the two must be equal."""

    path: str
    expected: Any
    tolerance: float | None
    found: Any

    @property
    def passed(self) -> bool:
        if self.tolerance is None:
            return bool(self.found == self.expected)
        return isinstance(self.found, int | float) and abs(self.found - self.expected) <= self.tolerance

    @property
    def verdict(self) -> str:
        return "pass" if self.passed else "fail"


@dataclass(frozen=True)
class Example:
    """A document with the figures that its source gives.

    `expect` maps a path in the result to `[value, tolerance]`, to a mapping of such, or to an exact value. A path's
    steps are keys, list positions, or the `name` of a list's element.
    """

    key: str
    title: str
    source: str
    document: dict[str, Any]
    kind: str = "budget"
    in_library: bool = False
    expect: dict[str, Any] = field(default_factory=dict)
    warns: list[str] = field(default_factory=list)
    never_warns: list[str] = field(default_factory=list)

    def check(self) -> list[Check]:
        """Calculate the example on this installation, and return the checks. An InputError is one failed check."""
        try:
            return self.compare(calculate(self.kind, self.document))
        except InputError as error:
            return [Check("result", "calculated", None, f"refused: {error}")]

    def compare(self, result: dict[str, Any]) -> list[Check]:
        """Return a check for each expected value and each warning that must or must not be given."""
        checks = [check for path, expectation in self.expect.items() for check in _checks(result, path, expectation)]
        codes = {warning["code"] for part in result.get("points", [result]) for warning in part.get("warnings", [])}
        warnings = [(code, True) for code in self.warns] + [(code, False) for code in self.never_warns]
        return checks + [Check(f"warnings.{code}", wanted, None, code in codes) for code, wanted in warnings]


def all_examples() -> list[Example]:
    """Return a copy of every example. Those with `in_library` are complete enough to start a real budget from."""
    examples = [Example(**deepcopy(case)) for case in _cases()]
    return [replace(example, document={"title": example.title, **example.document}) for example in examples]


def get(key: str) -> Example:
    """Return a copy of one example. Raise KeyError if there is none with this key."""
    return {example.key: example for example in all_examples()}[key]


@cache
def _cases() -> list[dict[str, Any]]:
    names = ("ea-4-02.yaml", "gum.yaml", "proving.yaml")
    return [case for name in names for case in documents.read(files(__name__).joinpath(name).read_bytes())]


def _checks(result: dict[str, Any], path: str, expectation: Any) -> list[Check]:
    if isinstance(expectation, dict):
        return [check for key, inner in expectation.items() for check in _checks(result, f"{path}.{key}", inner)]
    expected, tolerance = expectation if isinstance(expectation, list) else (expectation, None)
    return [Check(path, expected, tolerance, _look_up(result, path))]


def _look_up(value: Any, path: str) -> Any:
    try:
        for step in path.split("."):
            if isinstance(value, list):
                value = value[int(step)] if step.isdigit() else {row["name"]: row for row in value}[step]
            else:
                value = value[step]
    except (LookupError, TypeError):
        return _MISSING
    return value
