"""Software validation (ISO/IEC 17025 7.11.2): the published worked examples, run on this very installation."""

import platform
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

from labcal import __version__
from labcal.gum import examples
from labcal.gum.version import VERSION

LIBRARIES = ("NumPy", "SciPy", "Pint", "pydantic")


@dataclass(frozen=True)
class CheckRow:
    """One line of the report. The field names are keys of the stored report."""

    quantity: str
    expected: str
    tolerance: str
    found: str
    verdict: str


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
    return "none" if value is None else str(value)


def _path_label(path: str) -> str:
    """Return a path in words: `outputs.m_X.contributions.δm.u` is "m_X, δm, u". Positions count from one."""
    steps = [step for step in path.split(".") if step not in ("outputs", "contributions")]
    label = ", ".join(f"#{int(step) + 1}" if step.isdigit() else step for step in steps)
    return label.replace("s, #", " ").replace("reported, ", "reported ").replace("monte_carlo, ", "Monte Carlo ")


def _row(check: examples.Check) -> CheckRow:
    expected, found = (
        "infinite" if value is None and check.path.endswith(".dof") else _text(value)
        for value in (check.expected, check.found)
    )
    tolerance = "exact" if check.tolerance is None else f"± {_text(check.tolerance)}"
    return CheckRow(_path_label(check.path), expected, tolerance, found, check.verdict)


def validate() -> dict[str, Any]:
    """Run every example and return the report, as JSON. Labs store it, so it may gain keys and must lose none."""
    cases: list[dict[str, Any]] = [
        {"title": example.title, "source": example.source, "rows": [asdict(_row(check)) for check in example.check()]}
        for example in examples.all_examples()
    ]
    verdicts = [row["verdict"] for case in cases for row in case["rows"]]
    versions = [
        ["labcal", __version__],
        ["Calculation service", VERSION],
        ["Python", platform.python_version()],
        *([name, version(name)] for name in LIBRARIES),
        ["System", f"{platform.system()} {platform.release()}, {platform.machine()}"],
    ]
    return {
        "at": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        "versions": versions,
        "examples": cases,
        "checks": len(verdicts),
        "differences": verdicts.count("fail"),
        "passed": set(verdicts) == {"pass"},
    }
