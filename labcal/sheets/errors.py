"""The error for a sheet that cannot be read, and the questions whose answers would make it readable."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypedDict

MAX_ERRORS_IN_TEXT = 20


class CellError(TypedDict):
    """One error. `path` is a cell's address, a row's number, or "" for the whole file."""

    path: str
    message: str


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open. `option` names the keyword of `read_table` that takes the answer."""

    option: str
    prompt: str
    choices: tuple[tuple[str, str], ...]
    """Pairs of the option's value and a label that shows its effect."""


class SheetError(ValueError):
    """A sheet that cannot be read. `errors` lists every error, and `questions` what the user could answer."""

    def __init__(self, errors: str | Iterable[CellError], questions: Iterable[Question] = ()) -> None:
        self.errors = [CellError(path="", message=errors)] if isinstance(errors, str) else list(errors)
        by_option: dict[str, Question] = {}
        for question in questions:
            by_option.setdefault(question.option, question)
        self.questions = list(by_option.values())
        lines = [error["message"] for error in self.errors[:MAX_ERRORS_IN_TEXT]]
        if len(self.errors) > MAX_ERRORS_IN_TEXT:
            lines.append(f"… and {len(self.errors) - MAX_ERRORS_IN_TEXT} more.")
        super().__init__("\n".join(lines))

    @classmethod
    def combine(cls, errors: list["SheetError"]) -> "SheetError":
        """Return one SheetError with the errors and questions of them all."""
        return cls(
            [cell_error for error in errors for cell_error in error.errors],
            [question for error in errors for question in error.questions],
        )
