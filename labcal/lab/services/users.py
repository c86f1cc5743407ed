"""Saving users and their own account settings, and setting up an empty lab."""

from pathlib import Path

from axes.utils import reset
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils.crypto import constant_time_compare

from labcal.data import read_or_create_secret
from labcal.lab.core.access import Right, Role
from labcal.lab.core.errors import Conflict, errors_at
from labcal.lab.core.transactions import service, write_transaction
from labcal.lab.models import Lab, User
from labcal.lab.services.tokens import revoke_token

PREFERENCES = ("decimal_mark", "wants_digest")


def _save(user: User, password: str) -> None:
    if password:
        with errors_at("password"):
            validate_password(password, user)
        user.set_password(password)
        reset(username=user.username)
    elif not user.password:
        user.set_unusable_password()
    user.full_clean()
    user.save()


@service(Right.ADMINISTER)
def save_user(*, record: User, by: User, password: str = "") -> User:
    """Save the user, with a new password if one is given. Deactivating a user ends their sessions and tokens."""
    if record.pk and not record.is_active:
        record.session_epoch += 1
        for token in record.tokens.filter(revoked_at=None):
            revoke_token(token=token, by=by)
    _save(record, password)
    if not any(Role.ADMINISTRATOR in user.roles for user in User.objects.filter(is_active=True)):
        raise ValidationError(
            {"roles": "The lab needs an active administrator. Give that role to somebody else first."}
        )
    return record


@service(Right.READ)
def save_preferences(*, record: User, by: User) -> User:
    """Save the preferences that were set on the record, and nothing else of it."""
    _require_own_account(record, by)
    record.save(update_fields=PREFERENCES)
    return record


@service(Right.READ)
def change_password(*, user: User, password: str, by: User) -> None:
    """Set the user's own password, which ends their other sessions. The caller has checked the old one."""
    _require_own_account(user, by)
    validate_password(password, user)
    user.set_password(password)
    user.save()


def _require_own_account(user: User, by: User) -> None:
    if user != by:
        raise PermissionDenied("You can change this only for your own account.")


def _setup_file() -> Path:
    return settings.KEY_FOLDER / "setup-code"


def setup_path() -> str | None:
    """Return the one-time address at which an empty lab gets its administrator, or None once it has a user."""
    return None if User.objects.exists() else reverse("lab:setup", args=[read_or_create_secret(_setup_file())])


def is_setup_path(path: str) -> bool:
    return constant_time_compare(path, setup_path() or "")


def set_up_lab(*, user: User, password: str, lab_name: str, one_person: bool) -> User:
    """Create the first administrator and the lab profile, and return the user. Raise Conflict if there is a user."""
    with write_transaction():
        if User.objects.exists():
            raise Conflict("This lab has been set up already.")
        user.roles = sorted({*user.roles, Role.ADMINISTRATOR.value})
        _save(user, password)
        lab = Lab.get()
        lab.name, lab.one_person = lab_name, one_person
        lab.save()
    _setup_file().unlink(missing_ok=True)
    return user
