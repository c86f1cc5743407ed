"""The exception for input that cannot be read or calculated, and helpers for its text. No Django."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

MAX_ERRORS = 50
_MAX_QUOTED_LENGTH = 60
_MAX_WORD_LENGTH = 100


class InputError(ValueError):
    """Input that cannot be read or calculated. `errors` holds a `{path, message}` for each thing that is wrong."""

    def __init__(self, message: str | list[dict[str, str]], path: str = "") -> None:
        errors = [{"path": path, "message": message}] if isinstance(message, str) else message
        self.errors = errors[:MAX_ERRORS]
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(": ".join(filter(None, (error["path"], error["message"]))) for error in self.errors)

    def at(self, path: str, subject: str = "") -> "InputError":
        """Return the same errors, with a path and a subject given to those that have no path yet."""
        lead = f"{subject}: " if subject else ""
        return InputError([e if e["path"] else {"path": path, "message": lead + e["message"]} for e in self.errors])


@contextmanager
def located(path: str, subject: str = "") -> Iterator[None]:
    """Give a path and a subject to an InputError that is raised inside."""
    try:
        yield
    except InputError as error:
        raise error.at(path, subject) from None


class InputErrorCollector:
    """Collects the InputErrors raised inside `with collector:`, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.errors: list[dict[str, str]] = []

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if not isinstance(error, InputError):
            return False
        self.errors += [entry for entry in error.errors if entry not in self.errors]
        if len(self.errors) >= MAX_ERRORS:
            self.raise_any()
        return True

    def raise_any(self) -> None:
        if self.errors:
            raise InputError(self.errors)


def quoted(value: object) -> str:
    """Return a user's value as it appears in an error: in quotes, on one line, and cut short."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**60:
        return "a number of more than 60 digits"
    text = str(value)
    if len(text) > _MAX_QUOTED_LENGTH:
        text = text[: _MAX_QUOTED_LENGTH - 3] + "…"
    return "“" + "".join(character if character.isprintable() else " " for character in text) + "”"


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " Did you mean …?" with the nearest known word, or "" if none is near."""
    close = difflib.get_close_matches(word[:_MAX_WORD_LENGTH], list(known), n=1, cutoff=0.7)
    return f" Did you mean {close[0]}?" if close else ""
