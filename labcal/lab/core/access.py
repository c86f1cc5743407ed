"""Roles, the rights that they give, and how a view states the right that it needs."""

from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import models

View = TypeVar("View", bound=Callable[..., Any])
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


class Role(models.TextChoices):
    TECHNICIAN = "technician", "Technician"
    MANAGER = "manager", "Quality manager"
    AUDITOR = "auditor", "Auditor"
    ADMINISTRATOR = "administrator", "Administrator"


class Right(Enum):
    """What a view or a service requires of a user. ROLES_WITH_RIGHT says which roles give each right."""

    PUBLIC = "public"
    READ = "read"
    ENTER = "enter"
    RETRY = "retry"
    APPROVE = "approve"
    INSPECT = "inspect"
    CONFIGURE = "configure"
    ADMINISTER = "administer"


ROLES_WITH_RIGHT = {
    Right.READ: tuple(Role),
    Right.ENTER: (Role.TECHNICIAN, Role.MANAGER),
    Right.RETRY: (Role.TECHNICIAN, Role.MANAGER, Role.ADMINISTRATOR),
    Right.APPROVE: (Role.MANAGER,),
    Right.INSPECT: (Role.MANAGER, Role.AUDITOR, Role.ADMINISTRATOR),
    Right.CONFIGURE: (Role.MANAGER, Role.ADMINISTRATOR),
    Right.ADMINISTER: (Role.ADMINISTRATOR,),
}


def has_right(user: Any, right: Right | None) -> bool:
    """Return whether the user has the right. Nobody has the right None, so a view that states no right is closed."""
    if right is None:
        return False
    if right is Right.PUBLIC:
        return True
    return bool(user and user.is_authenticated and user.is_active and set(user.roles) & set(ROLES_WITH_RIGHT[right]))


def missing_right_message(right: Right | None) -> str:
    """Return the message for a user who lacks the right."""
    if right not in ROLES_WITH_RIGHT:
        return "Nobody may do this here."
    roles = " or ".join(role.label.lower() for role in ROLES_WITH_RIGHT[right])
    return f"This needs the role of {roles}. An administrator can give it."


def require_right(user: Any, right: Right | None) -> None:
    """Raise PermissionDenied if the user lacks the right."""
    if not has_right(user, right):
        raise PermissionDenied(missing_right_message(right))


def allow(*, read: Right | None = None, write: Right | None = None) -> Callable[[View], View]:
    """State the rights that a function view requires.

    A view class sets `read_right` and `write_right` instead, and `delete_right` if deleting needs another.
    """

    def decorate(view: View) -> View:
        view.__dict__.update(read_right=read, write_right=write)
        return view

    return decorate


def required_right(view: Any, method: str) -> Right | None:
    """Return the right that a routed view, or an instance of a view class, requires for that HTTP method."""
    name = "read_right" if method in SAFE_METHODS else "write_right"
    view_class = getattr(view, "view_class", None) or getattr(view, "cls", view)
    if method == "DELETE" and hasattr(view_class, "delete_right"):
        name = "delete_right"
    arguments = getattr(view, "view_initkwargs", None) or getattr(view, "initkwargs", {})
    return {**arguments, **vars(view)}.get(name, getattr(view_class, name, None))
