"""The forms for decision rules, defaults, certificate notes and the seal key."""

from typing import Any

from django import forms
from django.utils.text import capfirst

from certificates import output
from certificates.models import DecisionRule, Procedure
from certificates.services.settings import notes_in
from labcal.lab.ui.forms import Form, RecordForm


class DecisionRuleForm(RecordForm):
    class Meta:
        model = DecisionRule
        fields = DecisionRule.SETTINGS


class UsualRuleForm(Form):
    rule = forms.ModelChoiceField(DecisionRule.objects.filter(is_active=True), required=False, label="Decision rule")


class UsualProcedureForm(Form):
    procedure = forms.ModelChoiceField(Procedure.objects.filter(is_active=True).defer("sections"), required=False)


class NotesForm(Form):
    def __init__(self, *args: Any, language: str, **kwargs: Any) -> None:
        super().__init__(*args, initial=notes_in(language), **kwargs)
        for key, standard in output.default_notes(language).items():
            self.fields[key] = forms.CharField(
                label=capfirst(key.replace("coverage_", "coverage: ").replace("_", " ")),
                required=False,
                max_length=3000,
                widget=forms.Textarea({"rows": 2, "lang": language}),
                help_text=f"Standard wording: {standard}" if self.initial[key] != standard else "",
            )


class KeyForm(Form):
    file = forms.FileField(help_text="A PKCS#12 file (.p12 or .pfx) with the private key and its certificate.")
    key_password = forms.CharField(
        label="The file's password", required=False, strip=False, widget=forms.PasswordInput({"autocomplete": "off"})
    )
