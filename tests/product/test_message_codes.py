"""docs/messages.md lists every warning and blocker that the source can give, with its level and parameters."""

import ast
import re

from tests.servers import ROOT

LEVELS = {"warning": "warning", "blocker": "blocker", "to_justify": "justify"}
ROW = re.compile(r"^\| `([a-z0-9-]+)` \| (warning|blocker|justify) \|.*\|(.*)\|$", re.MULTILINE)
LISTED = {
    code: (level, set(re.findall(r"`(\w+)`", parameters)))
    for code, level, parameters in ROW.findall((ROOT / "docs" / "messages.md").read_text(encoding="utf-8"))
}


def calls_in_source():
    """Yield the code, the level and the named parameters of each call that makes a message."""
    for package in ("labcal", "budgets", "certificates"):
        for file in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and getattr(node.func, "id", None) in LEVELS:
                    assert isinstance(node.args[0], ast.Constant), f"{file}:{node.lineno} must spell out its code"
                    yield node.args[0].value, LEVELS[node.func.id], {key.arg for key in node.keywords if key.arg}


def test_the_manual_has_exactly_the_codes_levels_and_parameters_of_the_source():
    calls = list(calls_in_source())
    assert {(code, level) for code, level, _ in calls} == {(code, level) for code, (level, _) in LISTED.items()}
    assert [(code, parameters - LISTED[code][1]) for code, _, parameters in calls if parameters - LISTED[code][1]] == []
