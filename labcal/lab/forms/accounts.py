"""Forms for signing in and for users' accounts."""

from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, PasswordResetForm
from django.contrib.auth.signals import user_login_failed

from labcal.lab.core.access import Role
from labcal.lab.models import User
from labcal.lab.services import second_factor
from labcal.lab.services.users import PREFERENCES
from labcal.lab.ui.forms import Form, RecordForm, SignatureForm

ROLE_HELP = (
    "Technicians enter and submit. Quality managers also approve. Auditors read everything. "
    "Administrators keep users and the lab profile."
)


def code_field(**options: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})
    return forms.CharField(label="Code from your authenticator app", max_length=10, widget=widget, **options)


class SignInForm(AuthenticationForm):
    code = code_field(required=False, help_text="Only if you have turned on two-step sign-in.")

    error_messages = {**AuthenticationForm.error_messages, "invalid_login": "That user name or password is wrong."}

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        code = self.cleaned_data.get("code", "")
        if not second_factor.accepts_code(user=user, code=code):
            if code:
                user_login_failed.send(__name__, credentials={"username": user.username}, request=self.request)
            raise forms.ValidationError("Type the code that your authenticator app shows now.")


class ResetForm(PasswordResetForm):
    def get_users(self, email: str) -> Any:
        """Return the active users with this address, even with no password yet, so that they can choose one."""
        return User.objects.filter(email__iexact=email, is_active=True)


class UserForm(RecordForm):
    roles = forms.MultipleChoiceField(choices=Role, widget=forms.CheckboxSelectMultiple, help_text=ROLE_HELP)
    password = forms.CharField(
        label="Password",
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 10 characters. Left empty, it stays as it is. Setting it lifts a lock-out.",
    )
    reset_second_factor = forms.BooleanField(label="Turn off two-step sign-in", required=False)

    field_order = ["username", "name", "email", "roles", "password"]

    class Meta:
        model = User
        fields = ["username", "name", "email", "roles", "is_active", "external_id"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not (self.instance.pk and second_factor.is_on(self.instance)):
            del self.fields["reset_second_factor"]
        if not self.instance.pk:
            self.fields["password"].required = True
            self.fields["password"].help_text = "At least 10 characters. They can change it under their account."


class SetupForm(RecordForm):
    """Creates the first administrator of an empty lab."""

    lab_name = forms.CharField(label="Name of the lab", max_length=200)
    password = forms.CharField(
        label="Password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 10 characters.",
    )
    roles = forms.MultipleChoiceField(
        label="Your roles besides administrator",
        choices=[(role.value, role.label) for role in (Role.TECHNICIAN, Role.MANAGER)],
        initial=[Role.MANAGER.value],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    one_person = forms.BooleanField(label="I work alone, and must approve my own work", required=False)

    field_order = ["lab_name", "name", "username", "email", "password"]

    class Meta:
        model = User
        fields = ["name", "username", "email"]


class PreferencesForm(RecordForm):
    class Meta:
        model = User
        fields = PREFERENCES


class TokenForm(Form):
    name = forms.CharField(max_length=100, help_text="What will use it, such as the name of your LIMS.")
    expires_on = forms.DateField(required=False, help_text="It stops working when this day begins.")
    read_only = forms.BooleanField(required=False, help_text="It can read and calculate, and change nothing.")


class SecondFactorForm(SignatureForm):
    code = code_field()
