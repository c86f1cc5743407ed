"""The one type for warnings and blockers. No Django.

A program reads a message's `code` and `params`; its `text` is for people, and may be reworded in any release.
docs/messages.md lists the codes, which never change.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

Param = str | int | float | bool | tuple["Param", ...] | None


class Level(StrEnum):
    BLOCKER = "blocker"
    """The work cannot be submitted or approved."""
    JUSTIFY = "justify"
    """The approver must say in writing why it is acceptable."""
    WARNING = "warning"
    """The result stands, but somebody should look. The approver of a calibration must acknowledge it."""


@dataclass(frozen=True)
class Message:
    """Two messages are equal when their level, code and parameters are, whatever their text."""

    level: Level
    code: str
    params: Mapping[str, Param] = field(hash=False)
    text: str = field(compare=False)

    def __str__(self) -> str:
        return self.text

    def __hash__(self) -> int:
        return hash((self.level, self.code, frozenset(self.params.items())))

    def prefixed(self, template: str, /, **params: Any) -> "Message":
        """Return the message with its place in front, as in `prefixed("Standard {standard}: ", standard=standard)`."""
        return replace(self, params={**self.params, **_as_params(params)}, text=template.format(**params) + self.text)

    def as_dict(self) -> dict[str, Any]:
        """Return the message as results, stored records and the API hold it."""
        params = {name: _as_json(value) for name, value in self.params.items()}
        return {"level": self.level.value, "code": self.code, "params": params, "message": self.text}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Message":
        """Read what `as_dict` gave. A result stored by the first release has no level and no parameters."""
        level = Level(stored.get("level", Level.WARNING))
        return cls(level, stored["code"], _as_params(stored.get("params", {})), stored["message"])


def warning(code: str, template: str, /, **params: Any) -> Message:
    """Return a warning whose text is `template.format(**params)`. Users' text goes in `params`, never the template."""
    return _message(Level.WARNING, code, template, params)


def blocker(code: str, template: str, /, **params: Any) -> Message:
    """Return a blocker. The arguments are those of `warning`."""
    return _message(Level.BLOCKER, code, template, params)


def to_justify(code: str, template: str, /, **params: Any) -> Message:
    """Return a warning that the approver must answer in writing. The arguments are those of `warning`."""
    return _message(Level.JUSTIFY, code, template, params)


def texts(messages: Iterable[Message]) -> list[str]:
    return [message.text for message in messages]


def _message(level: Level, code: str, template: str, params: dict[str, Any]) -> Message:
    return Message(level, code, _as_params(params), template.format(**params))


def _as_params(params: Mapping[str, Any]) -> dict[str, Param]:
    return {name: _as_param(value) for name, value in params.items()}


def _as_param(value: Any) -> Param:
    """Return a value that JSON can hold. A date, a Decimal or a record becomes its text."""
    if value is None or type(value) is str or isinstance(value, int):
        return value
    if isinstance(value, list | tuple):
        return tuple(map(_as_param, value))
    if isinstance(value, float):
        # JSON has no infinity, and a NumPy float must become Python's own.
        return float(value) if abs(value) < float("inf") else str(value)
    return str(value)


def _as_json(value: Param) -> Any:
    return [_as_json(item) for item in value] if isinstance(value, tuple) else value
