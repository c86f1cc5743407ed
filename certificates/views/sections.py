"""The pages that add, edit and remove sections of a procedure or a calibration. The route supplies the `queryset`."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from certificates.evaluation.layout import SectionLayout
from certificates.forms.sections import NewSectionForm, SectionForm, SheetForm
from certificates.models import Calibration, Plan, Procedure
from certificates.services import plans, sheets
from certificates.services.sections import new_section, revision_in_force
from certificates.views.grid import layout_of
from labcal.lab.core.access import Right, allow
from labcal.lab.core.errors import USER_ERRORS, ErrorCollector, errors_by_path
from labcal.lab.services.files import read_upload
from labcal.lab.ui.downloads import download_sheet
from labcal.lab.ui.forms import add_service_error
from labcal.lab.ui.records import RecordAction


class PlanAction(RecordAction):
    """The base of the views that act on the sections of a procedure or a calibration."""

    queryset: Any = None

    @property
    def key(self) -> str:
        return self.kwargs["key"]

    @property
    def layout(self) -> SectionLayout:
        return layout_of(self.record, self.key)

    def section_url(self, key: str) -> str:
        return f"{self.record.get_absolute_url()}#section-{key}"


class SectionNew(PlanAction):
    title = button = "Add a section"
    introduction = "A section is one function or range, with its own budget, unit and tolerance."
    form_class = NewSectionForm

    def perform(self, form: Any) -> str:
        section = new_section(revision_in_force(form.cleaned_data["budget"]), title=form.cleaned_data["title"])
        plans.add_section(plan=self.record, section=section, by=self.user)
        return self.section_url(section.key)


class VersionCheckedAction(PlanAction):
    """An action that is refused if somebody else has changed the plan. After that error, the user can try again."""

    unchanged_only = True

    def render_form(self, form: forms.BaseForm, **context: Any) -> HttpResponse:
        return super().render_form(form, version=self.record.version, **context)


class SectionEdit(VersionCheckedAction):
    title = "Section settings"
    form_class = SectionForm

    def get_form(self, **options: Any) -> forms.BaseForm:
        layout = self.layout
        if isinstance(self.record, Procedure):
            layout = SectionLayout(layout.section, layout.revision.budget.approved or layout.revision)
        return super().get_form(layout=layout, **options)

    def perform(self, form: Any) -> str:
        try:
            plans.change_section(plan=self.record, key=self.key, settings=form.settings(), by=self.user)
        except ValidationError as error:
            # The form has the section's own fields, with no path in front.
            errors = ErrorCollector()
            for path, message in errors_by_path(error):
                errors.add(path.rpartition(".")[2], message)
            errors.raise_any()
        return self.section_url(self.key)


class SectionRemove(PlanAction):
    title = button = "Remove the section"
    introduction = "Its points and readings go with it. The audit trail keeps what they were."
    dangerous = True
    unchanged_only = True

    def get_title(self) -> str:
        return f"Remove the section “{self.layout.title}”"

    def perform(self, form: Any) -> None:
        plans.remove_section(plan=self.record, key=self.key, by=self.user)


class SectionUp(PlanAction):
    title = button = "Move the section up"

    def perform(self, form: Any) -> str:
        plans.move_section_up(plan=self.record, key=self.key, by=self.user)
        return self.section_url(self.key)


class SectionAsLeft(PlanAction):
    title = button = "Add as-left results"

    def perform(self, form: Any) -> str:
        return self.section_url(plans.add_as_left(plan=self.record, key=self.key, by=self.user).key)


class SectionUpload(VersionCheckedAction):
    title = "Upload a sheet"
    button = "Read it"
    form_class = SheetForm
    template_name = "certificates/upload.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        header, _ = sheets.as_sheet(self.layout, readings=isinstance(self.record, Calibration))
        name = f"certificates:{self.record._meta.model_name}-section-sheet"
        return super().get_context_data(
            header=header, sheet_url=reverse(name, args=[self.record.pk, self.key]), **context
        )

    def get_form(self, **options: Any) -> forms.BaseForm:
        form: Any = super().get_form(**options)
        # The file is read here, so that this slow step comes before the write lock is taken.
        if form.is_valid():
            upload = form.cleaned_data["file"]
            answers = {name: form.cleaned_data[name] or None for name in ("decimal_mark", "sheet")}
            try:
                self.table = sheets.open_sheet(self.layout, read_upload(upload), upload.name, **answers)
            except USER_ERRORS as error:
                add_service_error(form, error)
        return form

    def perform(self, form: Any) -> str:
        count = sheets.import_sheet(plan=self.record, key=self.key, table=self.table, by=self.user)
        summary = "Read 1 row." if count == 1 else f"Read {count} rows."
        self.success = " ".join([summary, *(assumption.prompt for assumption in self.table.assumptions)])
        return self.section_url(self.key)


@allow(read=Right.READ)
def section_sheet(request: Any, model: type[Plan], pk: int, key: str) -> HttpResponse:
    """Download the section's points as a spreadsheet to fill in."""
    layout = layout_of(get_object_or_404(model, pk=pk), key)
    return download_sheet(*sheets.as_sheet(layout, readings=model is Calibration), "Readings", "xlsx")
