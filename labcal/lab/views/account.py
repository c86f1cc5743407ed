"""The pages of a user's own account: preferences, password, two-step sign-in and API tokens."""

from base64 import b32encode
from datetime import datetime, time
from typing import Any

import segno
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from labcal.lab.core.access import Right, has_right
from labcal.lab.core.registry import Action
from labcal.lab.forms.accounts import PreferencesForm, SecondFactorForm, TokenForm
from labcal.lab.models import Token, User
from labcal.lab.services import second_factor
from labcal.lab.services.tokens import issue_token, revoke_token
from labcal.lab.services.users import change_password, save_preferences
from labcal.lab.ui.forms import SignatureForm
from labcal.lab.ui.records import RecordAction, RecordDetail, RecordEdit, RecordPage


class OwnAccountPage(RecordPage):
    """A page whose record is the signed-in user."""

    read_right = write_right = Right.READ

    def get_record(self) -> User:
        return User.objects.get(pk=self.user.pk)

    def get_title(self) -> str:
        return self.title  # type: ignore[attr-defined]

    def list_link(self) -> Action | None:
        return Action("Your account", self.cancel_url())

    def cancel_url(self) -> str:
        return reverse("lab:account")


class Account(OwnAccountPage, RecordDetail):
    title = "Your account"
    template_name = "lab/user.html"
    write_right = None  # type: ignore[assignment]
    facts = ("name", "username", "email", ("Roles", "role_names"), "decimal_mark", "wants_digest")

    def list_link(self) -> None:
        return None

    def actions(self) -> list[Action]:
        step = "off" if second_factor.is_on(self.record) else "on"
        return [
            Action("Preferences", reverse("lab:preferences")),
            Action("Change password", reverse("lab:password")),
            Action(f"Turn {step} two-step sign-in", reverse(f"lab:second-factor-{step}")),
            Action("New API token", reverse("lab:token-new")),
        ]


class Preferences(OwnAccountPage, RecordEdit):
    title = "Preferences"
    form_class = PreferencesForm

    def save(self, form: Any) -> str:
        save_preferences(record=form.instance, by=self.user)
        return self.cancel_url()


class ChangePassword(OwnAccountPage, RecordAction):
    title = button = "Change password"
    success = "Your password is changed, and your other sessions have ended."

    def get_form(self, **options: Any) -> Any:
        return PasswordChangeForm(self.record, self.request.POST or None, label_suffix="")

    def perform(self, form: Any) -> str:
        change_password(user=self.record, password=form.cleaned_data["new_password1"], by=self.user)
        update_session_auth_hash(self.request, self.record)
        return self.cancel_url()


class TurnOnSecondFactor(OwnAccountPage, RecordAction):
    title = "Turn on two-step sign-in"
    button = "Turn on"
    form_class = SecondFactorForm
    template_name = "lab/second_factor.html"
    success = "Two-step sign-in is on."

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        device = second_factor.pending_device(self.record)
        picture = segno.make(device.config_url).svg_data_uri(scale=4, light="#fff")
        return super().get_context_data(picture=picture, key=b32encode(device.bin_key).decode(), **context)

    def perform(self, form: Any) -> str:
        second_factor.turn_on(code=form.cleaned_data["code"], by=self.user)
        return self.cancel_url()


class TurnOffSecondFactor(OwnAccountPage, RecordAction):
    title = "Turn off two-step sign-in"
    button = "Turn off"
    form_class = SignatureForm
    success = "Two-step sign-in is off."

    def perform(self, form: Any) -> str:
        second_factor.turn_off(user=self.record, by=self.user)
        return self.cancel_url()


class NewToken(OwnAccountPage, RecordAction):
    title = "New API token"
    introduction = "A program that has the token acts as you, with your roles."
    button = "Create the token"
    form_class = TokenForm

    def perform(self, form: Any) -> Any:
        data = form.cleaned_data
        expires_at = None
        if data["expires_on"]:
            expires_at = timezone.make_aware(datetime.combine(data["expires_on"], time.min))
        secret = issue_token(user=self.record, name=data["name"], read_only=data["read_only"], expires_at=expires_at)
        return render(
            self.request, "lab/token.html", {"title": "Your new token", "secret": secret, "up": self.list_link()}
        )


class RevokeToken(RecordAction):
    title = button = "Revoke"
    success = "The token is revoked."
    read_right = write_right = Right.READ

    @property
    def queryset(self) -> Any:
        return Token.objects.all() if has_right(self.user, Right.ADMINISTER) else self.user.tokens.all()

    def perform(self, form: Any) -> Any:
        revoke_token(token=self.record, by=self.user)
        return reverse("lab:account") if self.record.user == self.user else self.record.user
