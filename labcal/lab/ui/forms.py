"""The base classes of every form, and the renderer that lays them out."""

from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.core.exceptions import PermissionDenied
from django.db.models import BLANK_CHOICE_DASH
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest

from labcal.lab.core.errors import USER_ERRORS, error_list
from labcal.lab.ui.widgets import DateInput, RecordSelect

PAGE_ERRORS = (*USER_ERRORS, PermissionDenied)
"""The errors that a page shows in its form. For these the API answers 400, 403 or 409."""


class Renderer(TemplatesSetting):
    form_template_name = "lab/parts/form.html"
    field_template_name = "lab/parts/field.html"


class Form(forms.Form):
    """A form that takes the request, and uses labcal's widgets for dates, records and long text."""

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
                if field.empty_label:
                    field.empty_label = "Choose…" if field.required else "None"
                field.widget = RecordSelect(field.widget.attrs, field.widget.choices)
                field.widget.is_required = field.required
            elif type(field.widget) is forms.Select:
                blank = ("", "Choose…" if field.required else "Not stated")
                field.widget.choices = [
                    blank if choice in BLANK_CHOICE_DASH else choice for choice in field.widget.choices
                ]

    def under_headings(self) -> list[tuple[str, list[forms.BoundField]]]:
        """Return each heading with its bound fields, leaving out headings that have none."""
        sections = [
            (title, [self[name] for name in names if name in self.fields]) for title, names in self.headings.items()
        ]
        return [(title, fields) for title, fields in sections if fields]


class RecordForm(Form, forms.ModelForm):
    """A model form. Its view passes `form.instance` to a service, so `form.save` is never called."""


class ReasonForm(Form):
    reason = forms.CharField(widget=forms.Textarea)


class SignatureForm(Form):
    """Asks for the user's password again, as an approval does. A wrong one counts towards the lock-out."""

    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def clean_password(self) -> str:
        request: Any = self.request
        if authenticate(request, username=request.user.username, password=self.cleaned_data["password"]) is None:
            raise forms.ValidationError("That is not your password.")
        return ""


def add_service_error(form: forms.BaseForm, error: Exception) -> None:
    """Add a service's error to the form: beside the fields that it names, and otherwise at the top."""
    for entry in error_list(error):
        name = entry["path"].partition(".")[0]
        form.add_error(name if name in form.fields else None, entry["message"])
