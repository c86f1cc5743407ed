"""Where an app plugs into the layers beneath it. Each app fills these from its `hooks` module."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest

from labcal.lab.access import Right, Role

NAVIGATION_GROUPS = ("Calibrate", "Metrology", "Quality", "Lab")


@dataclass(frozen=True)
class NavigationLink:
    group: str
    label: str
    url_name: str
    order: int
    right: Right = Right.READ


@dataclass(frozen=True)
class Notice:
    label: str
    url: str
    detail: str = ""
    status: str = ""
    """A stored status code such as "sent-back", never a label. `display.status_badge` takes the tone from it."""


@dataclass(frozen=True)
class Watch:
    """Something that needs a person's attention: a card on the home page and a part of the daily e-mail."""

    title: str
    roles: tuple[Role, ...]
    notices: Callable[[Any, int], Iterable[Notice]]
    """Called with the user and the most notices wanted."""
    url_name: str
    """The whole list, with its filters if it needs any: "lab:job-list?status=failed"."""
    order: int
    empty: str = "Nothing just now."
    in_digest: bool = True


@dataclass(frozen=True)
class FirstStep:
    """A line of the checklist that leads an empty lab to its first certificate."""

    label: str
    hint: str
    url: Callable[[], str]
    """Where the step is taken: at the draft that is under way, if there is one."""
    done: Callable[[], bool]
    order: int
    right: Right = Right.ENTER
    applies: Callable[[], bool] = lambda: True


@dataclass(frozen=True)
class Verification:
    """A part of `labcal verify`. `faults` yields one sentence for each difference; `count` says how much it checks."""

    title: str
    faults: Callable[[], Iterable[str]]
    count: Callable[[], int]


@dataclass(frozen=True)
class OtherImport:
    """A line of the Import page for what is not a list of records, and comes in elsewhere."""

    title: str
    description: str
    button: str
    url_name: str


OTHER_IMPORTS: list[OtherImport] = []
NAVIGATION: list[NavigationLink] = []
WATCHES: list[Watch] = []
FIRST_STEPS: list[FirstStep] = []
VERIFICATIONS: list[Verification] = []
SEARCHED: list[Any] = []
"""The models that the search box looks through."""
PANELS: defaultdict[type, list[Callable[[HttpRequest, Any], str]]] = defaultdict(list)
"""HTML that a higher app adds to the detail page of a lower app's model or, keyed by its class, to a view."""
ACTIONS: defaultdict[type, list[Callable[[HttpRequest, Any], Iterable["Action"]]]] = defaultdict(list)
"""Buttons that a higher app adds to that page or, keyed by its view class, to a list page."""


@dataclass(frozen=True)
class Action:
    """A button at the top of a page. It shows only to those whom its view admits."""

    label: str
    url: str
    style: str = ""
    """"primary" for the one obvious next step. "rare" and "danger" go under More."""
    post: bool = False
