"""The bases of one record's pages: its details, its edit form, and the actions on it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import NoReverseMatch, reverse
from django.utils.text import capfirst
from django.views.generic import TemplateView

from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict, error_text
from labcal.lab.core.registry import ACTIONS, PANELS, Action
from labcal.lab.core.transactions import write_transaction
from labcal.lab.services.records import delete_record, history, require_version, save_record
from labcal.lab.ui import display
from labcal.lab.ui.forms import PAGE_ERRORS, Form, add_service_error

RECENT_CHANGES = 8


class RecordPage(TemplateView):
    """A page about one record, which `get_record` fetches."""

    queryset: Any
    record: Any = None
    read_right: Right | None = Right.READ
    write_right: Right | None = None

    @property
    def user(self) -> Any:
        return self.request.user

    def get_record(self) -> Any:
        return get_object_or_404(self.queryset, pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return str(self.record)

    def list_link(self) -> Action | None:
        """Return the link to the record's list, whose route is named after its model: `equipment:customer-list`."""
        meta = self.record.audit_root()._meta if self.record.pk else self.record._meta
        try:
            return Action(str(capfirst(meta.verbose_name_plural)), reverse(f"{meta.app_label}:{meta.model_name}-list"))
        except NoReverseMatch:
            return None

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            **{"record": self.record, "title": self.get_title(), "up": self.list_link(), **context}
        )


class RecordDetail(RecordPage):
    """Shows a record's fields, its buttons, the panels that other apps add, and its latest changes."""

    facts: tuple[str | tuple[str, str], ...] = ()
    """The fields or properties to show, each by name or as (label, name). Empty ones are left out."""
    template_name = "lab/detail.html"

    def actions(self) -> list[Action]:
        """Return the buttons at the top of the page."""
        return []

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.record = record = self.get_record()
        facts = [display.label_and_value(record, name) for name in self.facts]
        added_actions = [action for get_actions in ACTIONS[type(record)] for action in get_actions(request, record)]
        context = self.get_context_data(
            facts=[(label, value) for label, value in facts if value not in (None, "")],
            actions=[*self.actions(), *added_actions],
            panels=[panel(request, record) for panel in PANELS[type(record)]],
            history=history(record)[:RECENT_CHANGES],
        )
        return self.render_to_response(context)


class FormPage(RecordPage):
    """A page with a form about one record."""

    form_class: Any = Form
    title = ""
    introduction = ""
    button = "Save"
    template_name = "lab/edit.html"
    read_right = write_right = Right.ENTER

    def get_form(self, **options: Any) -> forms.BaseForm:
        if self.request.method == "POST":
            return self.form_class(self.request.POST, self.request.FILES, request=self.request, **options)
        return self.form_class(request=self.request, **options)

    def cancel_url(self) -> str:
        """Return the address of the record's page, or for a new record that of its owner or its list."""
        if self.record.pk:
            return self.record.audit_root().get_absolute_url()
        if self.record.owner_field and (owner := getattr(self.record, self.record.owner_field, None)):
            return owner.audit_root().get_absolute_url()
        return link.url if (link := self.list_link()) else reverse("lab:home")

    def render_form(self, form: forms.BaseForm, **context: Any) -> HttpResponse:
        context = {"form": form, "cancel_url": self.cancel_url(), "version": self.sent_version(), **context}
        if self.record.pk and self.cancel_url() == self.record.audit_root().get_absolute_url():
            context.setdefault("up", Action(str(self.record.audit_root()), self.cancel_url()))
        return self.render_to_response(self.get_context_data(**context))

    def sent_version(self) -> int | None:
        """Return the version of the record that the user saw when the form was opened."""
        if self.request.method != "POST":
            return getattr(self.record, "version", None) if self.record.pk else None
        sent = self.request.POST.get("version", "")
        return int(sent) if sent.isdecimal() and len(sent) < 12 else None

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.record = self.get_record()
        return self.render_form(self.get_form())

    def success_response(self, target: Any, message: str) -> HttpResponse:
        """Return the response after a successful POST, and show the message on the next page.

        `target` is a response, or the address or record to go to. With None, go to this record.
        """
        if isinstance(target, HttpResponse):
            return target
        if message:
            messages.success(self.request, message)
        target = target or self.record
        if isinstance(target, str) or hasattr(target, "get_absolute_url"):
            return redirect(target)
        return redirect(target.audit_root())


class RecordEdit(FormPage):
    """Adds a record, or changes one if the route has a `pk`. `?customer=3` fills in a field of a new record."""

    def get_record(self) -> Any:
        return super().get_record() if "pk" in self.kwargs else self.new_record()

    def new_record(self) -> Any:
        return self.queryset.model()

    def get_title(self) -> str:
        return self.title or (f"Edit {self.record}" if self.record.pk else f"New {self.record._meta.verbose_name}")

    def get_form(self, **options: Any) -> forms.BaseForm:
        initial = {} if self.record.pk else self.request.GET.dict()
        return super().get_form(**{"instance": self.record, "initial": initial, **options})

    def save(self, form: Any) -> Any:
        """Save `form.instance` through its service function, and return where to go next."""
        return save_record(record=form.instance, by=self.user)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with write_transaction():
            self.record = self.get_record()
            form, context = self.get_form(), {}
            try:
                if form.is_valid():
                    with write_transaction():
                        context = self._conflict_context(form)
                        if not context:
                            return self.success_response(self.save(form), "Saved.")
            except PAGE_ERRORS as error:
                add_service_error(form, error)
        # Validation wrote the typed values into the record; the heading must show the stored ones.
        self.record = self.get_record()
        return self.render_form(form, **context)

    def _conflict_context(self, form: Any) -> dict[str, Any]:
        """Return the context that shows what somebody else saved in the meantime, or {} if nobody did.

        The form then gets an error too.
        """
        try:
            require_version(self.record, self.sent_version() if hasattr(self.record, "version") else None)
        except Conflict as error:
            form.add_error(None, f"{error} What you typed is still here. Save again to put it in place of theirs.")
            stored, names = self.get_record(), {field.name for field in self.record._meta.fields}
            return {
                "version": stored.version,
                "theirs": [display.label_and_value(stored, name) for name in form.changed_data if name in names],
            }
        return {}


class RecordAction(FormPage):
    """Does one thing to a record. GET shows the form, and POST calls `perform`."""

    success = ""
    dangerous = False
    unchanged_only = False
    """If true, refuse when the record changed after the page was opened, so people approve only what they saw."""

    def get_title(self) -> str:
        return f"{self.title} · {self.record}"

    def perform(self, form: Any) -> Any:
        """Call the service function, and return where to go next. This runs under the write lock."""
        raise NotImplementedError

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.record = self.get_record()
        form = self.get_form()
        # Validated before the write lock is taken, since checking a password is slow on purpose.
        if not form.is_valid():
            return self.render_form(form)
        try:
            with write_transaction():
                self.record = self.get_record()
                if self.unchanged_only:
                    require_version(self.record, self.sent_version())
                return self.success_response(self.perform(form), self.success)
        except PAGE_ERRORS as error:
            self.record = self.get_record()
            if not form.fields:
                messages.error(request, error_text(error))
                return redirect(self.cancel_url())
            add_service_error(form, error)
            return self.render_form(form)


class RecordDelete(RecordAction):
    """Asks for confirmation, and deletes the record."""

    title = button = "Delete"
    introduction = "The audit trail keeps what it held."
    success = "Deleted."
    dangerous = True

    def delete_record(self) -> None:
        delete_record(record=self.record, by=self.user)

    def perform(self, form: Any) -> Any:
        link, root = self.list_link(), self.record.audit_root()
        next_url = link.url if link and root is self.record else root.get_absolute_url()
        self.delete_record()
        return next_url
