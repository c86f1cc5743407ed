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
    """One expectation. With no tolerance, the value found must be the very one expected."""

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
    """`expect` maps a path in the result to `[value, tolerance]`, to a mapping of such, or to an exact value.

    A path's steps are keys, list positions, or the `name` of a list's element.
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
        """Calculates the example on this installation. A refusal is a check that fails."""
        try:
            return self.compare(calculate(self.kind, self.document))
        except InputError as error:
            return [Check("result", "calculated", None, f"refused: {error}")]

    def compare(self, result: dict[str, Any]) -> list[Check]:
        checks = [check for path, right in self.expect.items() for check in _checks(result, path, right)]
        codes = {warning["code"] for part in result.get("points", [result]) for warning in part.get("warnings", [])}
        warnings = [(code, True) for code in self.warns] + [(code, False) for code in self.never_warns]
        return checks + [Check(f"warnings.{code}", wanted, None, code in codes) for code, wanted in warnings]


def published() -> list[Example]:
    """Each is the caller's own copy. Those with `in_library` are whole enough to start a real budget from."""
    examples = [Example(**deepcopy(case)) for case in _cases()]
    return [replace(example, document={"title": example.title, **example.document}) for example in examples]


def get(key: str) -> Example:
    """Raises KeyError where there is no such example."""
    return {example.key: example for example in published()}[key]


@cache
def _cases() -> list[dict[str, Any]]:
    names = ("ea-4-02.yaml", "gum.yaml", "proving.yaml")
    return [case for name in names for case in documents.read(files(__name__).joinpath(name).read_bytes())]


def _checks(result: dict[str, Any], path: str, right: Any) -> list[Check]:
    if isinstance(right, dict):
        return [check for key, inner in right.items() for check in _checks(result, f"{path}.{key}", inner)]
    expected, tolerance = right if isinstance(right, list) else (right, None)
    return [Check(path, expected, tolerance, _look_up(result, path))]


def _look_up(found: Any, path: str) -> Any:
    try:
        for step in path.split("."):
            if isinstance(found, list):
                found = found[int(step)] if step.isdigit() else {row["name"]: row for row in found}[step]
            else:
                found = found[step]
    except (LookupError, TypeError):
        return _MISSING
    return found
