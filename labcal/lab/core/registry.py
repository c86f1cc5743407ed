"""The lists through which an app adds to the layers beneath it. Each app fills them in its `registrations` module."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest

from labcal.lab.core.access import Right, Role

NAVIGATION_GROUPS = ("Calibrate", "Metrology", "Quality", "Lab")


@dataclass(frozen=True)
class NavigationLink:
    """A link in the side bar. Its `group` is one of NAVIGATION_GROUPS."""

    group: str
    label: str
    url_name: str
    order: int
    right: Right = Right.READ


@dataclass(frozen=True)
class Notice:
    """One line of a dashboard card."""

    label: str
    url: str
    detail: str = ""
    status: str = ""
    """A stored status code such as "sent-back", never a label. `display.status_badge` takes the tone from it."""


@dataclass(frozen=True)
class DashboardCard:
    """A kind of thing that needs attention. It is a card on the home page and a part of the daily e-mail."""

    title: str
    roles: tuple[Role, ...]
    notices: Callable[[Any, int], Iterable[Notice]]
    """Called with the user and the maximum number of notices."""
    url_name: str
    """The route of the whole list, with its filters if it needs any: "lab:job-list?status=failed"."""
    order: int
    empty: str = "Nothing just now."
    """What the home page says when the card has no notices."""
    in_digest: bool = True


@dataclass(frozen=True)
class FirstStep:
    """A step of the checklist that leads an empty lab to its first certificate."""

    label: str
    hint: str
    url: Callable[[], str]
    """Returns the address at which the step is taken. If a draft is under way, that is the draft's."""
    done: Callable[[], bool]
    order: int
    right: Right = Right.ENTER
    applies: Callable[[], bool] = lambda: True


@dataclass(frozen=True)
class Verification:
    """One check of `labcal verify`. `errors` yields a sentence for each error; `count` gives the number checked."""

    title: str
    errors: Callable[[], Iterable[str]]
    count: Callable[[], int]


@dataclass(frozen=True)
class OtherImport:
    """An entry on the Import page that links to an import of another kind than a list of records."""

    title: str
    description: str
    button: str
    url_name: str


IMPORT_LAYOUTS: dict[str, Any] = {}
"""The `importexport.layout.Layout` of each kind of record that can be imported."""
OTHER_IMPORTS: list[OtherImport] = []
NAVIGATION: list[NavigationLink] = []
DASHBOARD_CARDS: list[DashboardCard] = []
FIRST_STEPS: list[FirstStep] = []
VERIFICATIONS: list[Verification] = []
SEARCHABLE_MODELS: list[Any] = []
"""The models that the search box searches."""
PANELS: defaultdict[type, list[Callable[[HttpRequest, Any], str]]] = defaultdict(list)
"""Functions that add HTML to a lower app's page. The key is the model of a detail page, or a view class."""
ACTIONS: defaultdict[type, list[Callable[[HttpRequest, Any], Iterable["Action"]]]] = defaultdict(list)
"""Functions that add buttons to a lower app's page. The key is the model of a detail page, or a list's view class."""


@dataclass(frozen=True)
class Action:
    """A button at the top of a page. It is shown only to users who have the right that its view requires."""

    label: str
    url: str
    style: str = ""
    """Either "primary" for the one obvious next step, "rare" or "danger" for a button under More, or ""."""
    post: bool = False


def import_layout_of(model: Any) -> Any:
    """Return the import layout of a model, or None if its records cannot be imported."""
    return next((layout for layout in IMPORT_LAYOUTS.values() if layout.model is model), None)
