"""The warnings of a batch, kept for each point in the form that the result gives them.

A code keeps the meaning that it was released with. Where it has several sentences, the parameter `reason` says which.
A calculated number among the parameters is rounded as the text prints it, so that equal texts are equal messages.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from labcal.messages import Message


class PointWarnings:
    """`points` has a list for each point, of warnings as `Message.as_dict` gives them."""

    def __init__(self, points: list[list[dict[str, Any]]]) -> None:
        self.points = points

    def __getitem__(self, part: slice) -> "PointWarnings":
        return PointWarnings(self.points[part])

    def add(self, message: Message, where: Any = None) -> None:
        """Add a warning to the points that lack it. `where` is a mask or a list of positions; None is every point."""
        if where is None:
            where = range(len(self.points))
        elif isinstance(where, np.ndarray):
            where = (np.flatnonzero(where) if where.dtype == bool else where).tolist()
        stored = message.as_dict()
        has_list = list in map(type, stored["params"].values())
        for count, point in enumerate(where):
            if stored in self.points[point]:
                continue
            # Points share no dict or list. A copy is quicker than `as_dict`, but would not copy the lists.
            if count:
                stored = message.as_dict() if has_list else {**stored, "params": stored["params"].copy()}
            self.points[point].append(stored)

    def add_each(self, make: Callable[..., Message], arguments_by_point: Iterable[tuple[int, tuple[Any, ...]]]) -> None:
        """Add `make(*arguments)` to each point. For speed, points with equal arguments share one call."""
        points_by_arguments = defaultdict(list)
        for point, arguments in arguments_by_point:
            points_by_arguments[arguments].append(point)
        for arguments, points in points_by_arguments.items():
            self.add(make(*arguments), points)


class NameList(tuple[str, ...]):
    """Names that are a list among a warning's parameters. In its text, `{names}` is `a, b`.

    Another separator follows a colon: `{names: and }` is `a and b`.
    """

    def __format__(self, separator: str) -> str:
        return (separator or ", ").join(self)
