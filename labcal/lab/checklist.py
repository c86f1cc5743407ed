"""The checklist that leads an empty lab to its first certificate."""

from dataclasses import dataclass
from typing import Any

from labcal.lab.core.access import ROLES_WITH_RIGHT, has_right
from labcal.lab.core.registry import FIRST_STEPS, FirstStep


@dataclass(frozen=True)
class ChecklistItem:
    """A step of the checklist, with its state for one user."""

    step: FirstStep
    is_done: bool
    is_next: bool
    is_mine: bool
    """Whether the user has the right to take the step."""

    @property
    def role(self) -> str:
        """Return the name of a role that may take the step."""
        return ROLES_WITH_RIGHT[self.step.right][0].label.lower()


def checklist(user: Any) -> list[ChecklistItem]:
    """Return the steps that apply to this lab, or an empty list once the last step is done."""
    steps = sorted(FIRST_STEPS, key=lambda step: step.order)
    if not steps or steps[-1].done():
        return []
    done = {step: step.done() for step in steps if step.applies()}
    upcoming = next((step for step, is_done in done.items() if not is_done), None)
    return [
        ChecklistItem(step, is_done, step is upcoming, has_right(user, step.right)) for step, is_done in done.items()
    ]


def next_checklist_item(user: Any) -> ChecklistItem | None:
    """Return the first step that is not done, or None if the checklist is finished."""
    return next((item for item in checklist(user) if item.is_next), None)
