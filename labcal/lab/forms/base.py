"""The one way to do a form."""

from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.core.exceptions import PermissionDenied
from django.db.models import BLANK_CHOICE_DASH
from django.http import HttpRequest

from labcal.lab.errors import USER_ERRORS, error_list
from labcal.lab.forms.widgets import DateInput, RecordSelect

PAGE_REFUSALS = (*USER_ERRORS, PermissionDenied)
"""What a page shows in its form, where the API answers 400, 403 or 409."""


class Form(forms.Form):
    """Takes the request, and gives dates, records and long text the house widgets."""

    headings: dict[str, tuple[str, ...]] = {}
    """The names of the fields under each heading, for lab/edit_in_sections.html."""

    def __init__(self, *args: Any, request: HttpRequest | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": "", **kwargs})
        self.request = request
        for field in self.fields.values():
            if type(field.widget) is forms.DateInput:
                field.widget = DateInput(field.widget.attrs)
            elif isinstance(field.widget, forms.Textarea) and field.widget.attrs.get("rows") == "10":
                field.widget.attrs["rows"] = 3
            elif isinstance(field, forms.ModelChoiceField) and type(field.widget) is forms.Select:
                field.empty_label = field.empty_label and ("Choose…" if field.required else "None")
                field.widget = RecordSelect(field.widget.attrs, field.widget.choices)
                field.widget.is_required = field.required
            elif type(field.widget) is forms.Select:
                blank = ("", "Choose…" if field.required else "Not stated")
                field.widget.choices = [blank if each in BLANK_CHOICE_DASH else each for each in field.widget.choices]

    def under_headings(self) -> list[tuple[str, list[forms.BoundField]]]:
        found = [(title, [self[n] for n in names if n in self.fields]) for title, names in self.headings.items()]
        return [(title, fields) for title, fields in found if fields]


class RecordForm(Form, forms.ModelForm):
    """A model form. Its view hands `form.instance` to a service, so `form.save` is never called."""


class ReasonForm(Form):
    reason = forms.CharField(widget=forms.Textarea)


class SignatureForm(Form):
    """An approval in the browser asks for the password again. Wrong ones count towards the lock-out."""

    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def clean_password(self) -> str:
        request: Any = self.request
        if authenticate(request, username=request.user.username, password=self.cleaned_data["password"]) is None:
            raise forms.ValidationError("That is not your password.")
        return ""


def add_refusal(form: forms.BaseForm, error: Exception) -> None:
    """Show a service's refusal beside the fields that it names, and the rest at the top."""
    for entry in error_list(error):
        name = entry["path"].partition(".")[0]
        form.add_error(name if name in form.fields else None, entry["message"])
