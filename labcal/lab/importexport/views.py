"""The import pages: the choice of kind, the upload, and the preview."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import NoReverseMatch, reverse

from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import IMPORT_LAYOUTS, OTHER_IMPORTS, Action
from labcal.lab.importexport.forms import PreviewForm, UploadForm
from labcal.lab.importexport.layout import Layout
from labcal.lab.importexport.services import confirm_import, preview_again, start_import
from labcal.lab.models import Import
from labcal.lab.services.files import read_upload
from labcal.lab.ui.downloads import SHEET_FORMATS, download_sheet, download_stored
from labcal.lab.ui.forms import PAGE_ERRORS, add_service_error

MAX_RECENT = 15


def _layout_or_404(kind: str) -> Layout:
    if kind not in IMPORT_LAYOUTS:
        raise Http404
    return IMPORT_LAYOUTS[kind]


def _url_or_blank(name: str) -> str:
    try:
        return reverse(name)
    except NoReverseMatch:
        return ""


def _render_page(request: Any, template: str, **context: Any) -> HttpResponse:
    return render(
        request, f"lab/imports/{template}.html", {"up": Action("Import", reverse("lab:import-list")), **context}
    )


@allow(read=Right.READ)
def import_list(request: Any) -> HttpResponse:
    """Show the kinds of record that can be imported, and the latest imports."""
    recent = Import.objects.defer("content", "report").select_related("by")[:MAX_RECENT]
    return _render_page(
        request,
        "hub",
        title="Import",
        up=None,
        layouts=IMPORT_LAYOUTS.values(),
        others=[(other, _url_or_blank(other.url_name)) for other in OTHER_IMPORTS],
        recent=[(record, IMPORT_LAYOUTS[record.kind]) for record in recent],
    )


@allow(read=Right.READ)
def download_template(request: Any, kind: str, file_format: str) -> HttpResponse:
    """Download an empty sheet with the headings of one kind."""
    if file_format not in SHEET_FORMATS:
        raise Http404
    layout = _layout_or_404(kind)
    return download_sheet(layout.header, [], f"{layout.title} template", file_format)


@allow(read=Right.ENTER, write=Right.ENTER)
def upload(request: Any, kind: str) -> HttpResponse:
    """Take a file or pasted cells, and go to their preview."""
    layout = _layout_or_404(kind)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            content = read_upload(file) if file else form.cleaned_data["pasted"].encode("utf-8-sig")
            return redirect(
                start_import(
                    kind=kind, name=file.name if file else "Pasted cells.tsv", content=content, by=request.user
                )
            )
        except PAGE_ERRORS as error:
            add_service_error(form, error)
    return _render_page(
        request, "upload", title=f"Import {layout.model._meta.verbose_name_plural}", layout=layout, form=form
    )


@allow(read=Right.READ, write=Right.ENTER)
def preview(request: Any, pk: int) -> HttpResponse:
    """Show what an import would do or did, and take new options or the confirmation."""
    record = get_object_or_404(Import.objects.defer("content"), pk=pk)
    form = PreviewForm(request.POST if request.method == "POST" else None, record=record)
    if form.is_valid():
        try:
            # What was changed in the form has not been previewed, so it is never imported at once.
            if "confirm" in request.POST and not form.has_changed():
                confirm_import(record=record, fingerprint=request.POST["confirm"], by=request.user)
            else:
                preview_again(record=record, options=form.options(), by=request.user)
            return redirect(record)
        except PAGE_ERRORS as error:
            add_service_error(form, error)
    layout, meta = IMPORT_LAYOUTS[record.kind], IMPORT_LAYOUTS[record.kind].model._meta
    return _render_page(
        request,
        "preview",
        title=f"{layout.title} from {record}",
        record=record,
        report=record.report,
        layout=layout,
        form=form,
        is_mine=record.by == request.user,
        list_url=_url_or_blank(f"{meta.app_label}:{meta.model_name}-list"),
    )


@allow(read=Right.READ)
def download_file(request: Any, pk: int) -> Any:
    """Download the file that was imported."""
    record: Any = get_object_or_404(Import.objects.defer("content"), pk=pk, file__isnull=False)
    return download_stored(record.file)
