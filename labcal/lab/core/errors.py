"""The errors that a service raises for its user, and how they are collected and listed for pages and the API."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from labcal.errors import InputError
from labcal.messages import Message
from labcal.sheets import SheetError


class Conflict(Exception):
    """The record's state forbids this: it was approved, or changed by somebody else, in the meantime."""


USER_ERRORS = (ValidationError, InputError, SheetError, Conflict)
"""The errors that the user can fix. They are shown to the user, and never logged as a crash."""


def error_list(error: Exception) -> list[dict[str, Any]]:
    """Return a `{path, message}` for each thing that is wrong.

    A ValidationError may hold a `Message` in place of text. Its entry then has `level`, `code` and `params` too.
    """
    return [
        {"path": path, **(message.as_dict() if isinstance(message, Message) else {"message": message})}
        for path, message in errors_by_path(error)
    ]


def error_text(error: Exception) -> str:
    """Return all of an error's messages as one text."""
    return " ".join(str(message) for _, message in errors_by_path(error))


def errors_by_path(error: Exception) -> Iterator[tuple[str, str | Message]]:
    """Yield each of an error's messages with its dotted path, which is "" for the record as a whole."""
    if isinstance(error, InputError | SheetError):
        yield from ((entry["path"], entry["message"]) for entry in error.errors)
    elif isinstance(error, ValidationError):
        by_field = error.error_dict if hasattr(error, "error_dict") else {"": error.error_list}
        for field, field_errors in by_field.items():
            for field_error in field_errors:
                message = field_error.message if isinstance(field_error.message, Message) else field_error.messages[0]
                yield field.removeprefix(NON_FIELD_ERRORS), message
    else:
        yield "", str(error)


class ErrorCollector:
    """Collects the errors of one form or request, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.by_path: dict[str, list[Any]] = {}

    def __bool__(self) -> bool:
        return bool(self.by_path)

    def __contains__(self, path: str) -> bool:
        return path in self.by_path

    def add(self, path: str, message: str | Message) -> None:
        self.by_path.setdefault(path or NON_FIELD_ERRORS, []).append(message)

    @contextmanager
    def at(self, path: str = "") -> Iterator[None]:
        """Collect what is raised inside and go on. Its own path goes after this one, as in `points.2.expanded`."""
        try:
            yield
        except (ValidationError, InputError) as error:
            for inner_path, message in errors_by_path(error):
                self.add(".".join(filter(None, [path, inner_path])), message)

    def raise_any(self) -> None:
        if self.by_path:
            raise ValidationError(self.by_path)


@contextmanager
def errors_at(field: str = "") -> Iterator[None]:
    """Raise what is raised inside as a ValidationError of that field, or of no field."""
    try:
        yield
    except (ValidationError, InputError) as error:
        messages: list[Any] = [message for _, message in errors_by_path(error)]
        raise ValidationError({field: messages} if field else messages) from None
