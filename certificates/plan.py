"""The sections and test points of a procedure or a calibration, as they are stored in `Plan.sections`.

Stored plans are read for ever, so these may gain fields that have defaults and nothing else may change. Numbers are
text, and a cell that cannot be read keeps what was typed: `certificates.evaluation` says what is wrong with it.
"""

import secrets
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from certificates.snapshot import Proving

MAX_SECTIONS = 100
MAX_POINTS = 2000
MAX_READINGS = 200
KINDS = {
    "error": "Error: indication minus reference",
    "correction": "Correction: reference minus indication",
    "value": "The item's own value",
    "k-factor": "K-factor",
}
STAGES = {"as-found": "As found", "as-left": "As left"}


def new_key() -> str:
    return secrets.token_hex(5)


class KeyedModel(BaseModel):
    model_config = ConfigDict(extra="forbid")

    key: str = Field(default_factory=new_key)
    """Stays with the section or point while others are added and removed, so that an edit cannot hit the wrong one."""


class PlanPoint(KeyedModel):
    """One row of the grid, as it was typed. Its result is a `snapshot.ReportedPoint`."""

    label: str = ""
    nominal: str = ""
    parameters: dict[str, str] = {}
    tolerance: str = ""
    """If given, it replaces the section's tolerance."""
    readings: dict[str, list[str]] = {}
    """The typed readings, by the input's name. An input that is not a series has one."""
    remark: str = ""
    proving: Proving | None = None

    def copy_without_readings(self) -> "PlanPoint":
        """Return a copy with a new key, and without the readings, the remark and the proving."""
        return PlanPoint(
            label=self.label, nominal=self.nominal, parameters=dict(self.parameters), tolerance=self.tolerance
        )


class Parameter(BaseModel):
    """A column for a setting that each point states, such as a frequency."""

    name: str
    unit: str = ""
    """If it is empty, the values may be words."""


class PlanSection(KeyedModel):
    """A group of points that share a budget revision and settings."""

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
    """The number of readings at each point. None means as many as the budget's example has."""
    abba: str = ""
    """The input whose readings are cycles of standard, unknown, unknown, standard."""
    presets: dict[str, str] = {}
    """Entered inputs that are the same at every point, such as a range's resolution, in the input's unit."""
    standards: dict[str, int] = {}
    """The ids of standards that replace those that the budget names, by the input's name."""
    tolerance: str = ""
    specification: str = ""
    """Where the tolerances come from."""
    range: str = ""
    resolution: str = ""
    resolution_input: str = ""
    """The budget's input that takes the section's resolution in place of its own."""
    remark: str = ""
    points: list[PlanPoint] = []

    def copy_without_readings(self, **changes: object) -> "PlanSection":
        """Return a copy with new keys, the same points and no readings. `changes` replace its fields."""
        points = [point.copy_without_readings() for point in self.points]
        return self.model_copy(update={"key": new_key(), "points": points, **changes}, deep=True)
