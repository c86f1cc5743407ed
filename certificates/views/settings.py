"""The pages for the lab's certificate settings: the wording of the notes, and the key that seals PDFs."""

from collections import Counter
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from certificates import output
from certificates.forms.settings import KeyForm, NotesForm
from certificates.models import Note
from certificates.services import settings
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab
from labcal.lab.services.files import read_upload
from labcal.lab.ui.records import RecordAction

TITLE = "Certificate settings"


@allow(read=Right.CONFIGURE)
def overview(request: HttpRequest) -> HttpResponse:
    reworded = Counter(Note.objects.values_list("language", flat=True))
    languages = [(code, name, reworded[code]) for code, name in output.language_names().items()]
    return render(
        request, "certificates/settings.html", {"title": TITLE, "languages": languages, "key": settings.seal_key()}
    )


class Setting(RecordAction):
    """The base of the views that change a certificate setting."""

    success = "Saved."
    read_right = write_right = Right.CONFIGURE

    def get_record(self) -> Lab:
        return Lab.get()

    def get_title(self) -> str:
        return self.title

    def list_link(self) -> Action:
        return Action(TITLE, self.cancel_url())

    def cancel_url(self) -> str:
        return reverse("certificates:settings")

    def success_response(self, outcome: Any, message: str) -> HttpResponse:
        return super().success_response(self.cancel_url(), message)


class Notes(Setting):
    form_class = NotesForm
    introduction = (
        "Words in {braces} are filled in, and *stars* give italics. Empty a note to get the standard wording back."
    )

    def get_title(self) -> str:
        return f"Notes in {output.language_names()[self.kwargs['language']]}"

    def get_form(self, **options: Any) -> forms.BaseForm:
        if self.kwargs["language"] not in output.language_names():
            raise Http404
        return super().get_form(language=self.kwargs["language"])

    def perform(self, form: Any) -> None:
        settings.reword_notes(language=self.kwargs["language"], notes=form.cleaned_data, by=self.user)


class InstallKey(Setting):
    form_class = KeyForm
    title = button = "Install the lab's key"
    introduction = "Certificates rendered from now on are sealed with it. Those already issued keep their seal."

    def perform(self, form: Any) -> None:
        given = form.cleaned_data
        settings.install_seal_key(content=read_upload(given["file"]), password=given["key_password"], by=self.user)


class RemoveKey(Setting):
    title = button = "Remove the lab's key"
    introduction = "Certificates rendered from now on are sealed with a self-signed key."
    dangerous = True

    def perform(self, form: Any) -> None:
        settings.remove_seal_key(by=self.user)
