"""The sections and test points of a procedure or a calibration, as they are stored.

Stored plans are read for ever, so these may gain fields that have defaults and nothing else may change. Numbers are
text, and a cell that cannot be read keeps what was typed: `certificates.evaluation` says what is wrong with it.
"""

import secrets
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from certificates.snapshot import Proving

MOST_SECTIONS = 100
MOST_POINTS = 2000
MOST_READINGS = 200
KINDS = {
    "error": "Error: indication minus reference",
    "correction": "Correction: reference minus indication",
    "value": "The item's own value",
    "k-factor": "K-factor",
}
STAGES = {"as-found": "As found", "as-left": "As left"}


def new_key() -> str:
    return secrets.token_hex(5)


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid")

    key: str = Field(default_factory=new_key)
    """Stays with the section or point while others are added and removed, so that an edit cannot hit the wrong one."""


class Point(Part):
    label: str = ""
    nominal: str = ""
    parameters: dict[str, str] = {}
    tolerance: str = ""
    """In place of the section's."""
    readings: dict[str, list[str]] = {}
    """By input. An input that is no series has one."""
    remark: str = ""
    proving: Proving | None = None

    def unread(self) -> "Point":
        return Point(label=self.label, nominal=self.nominal, parameters=dict(self.parameters), tolerance=self.tolerance)


class Parameter(BaseModel):
    name: str
    unit: str = ""
    """With none, the values may be words."""


class Section(Part):
    revision: int
    output: str = ""
    title: str = ""
    stage: Literal["as-found", "as-left"] = "as-found"
    kind: Literal["error", "correction", "value", "k-factor"] = "value"
    quantity: str = ""
    nominal_unit: str = ""
    indication: str = ""
    """The input that is read off the instrument."""
    parameters: list[Parameter] = []
    repeats: int | None = None
    """With none, as many as the budget's example has."""
    abba: str = ""
    """The input whose readings are cycles of standard, unknown, unknown, standard."""
    presets: dict[str, str] = {}
    """Entered inputs that are the same at every point, such as a range's resolution, in the input's unit."""
    standards: dict[str, int] = {}
    """Standards that serve in place of those that the budget names."""
    tolerance: str = ""
    specification: str = ""
    """Where the tolerances come from."""
    range: str = ""
    resolution: str = ""
    resolution_input: str = ""
    """The budget's input that takes the section's resolution in place of its own."""
    remark: str = ""
    points: list[Point] = []

    def unread(self, **changes: object) -> "Section":
        """A copy with the same points and no readings."""
        points = [point.unread() for point in self.points]
        return self.model_copy(update={"key": new_key(), "points": points, **changes}, deep=True)
