"""The page that takes a DCC: first the file, then the choices beside their preview."""

from itertools import islice, zip_longest
from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from labcal.dcc.columns import lab_unit
from labcal.equipment.dcc_import import forms
from labcal.equipment.dcc_import.amounts import unit_forms
from labcal.equipment.dcc_import.results import ResultTable
from labcal.equipment.dcc_import.services import DccEntry, enter_dcc
from labcal.equipment.dcc_import.upload import Upload
from labcal.equipment.models import Standard
from labcal.equipment.services.certificates import MAX_POINTS
from labcal.lab.core.access import Right, allow
from labcal.lab.core.errors import error_text
from labcal.lab.core.registry import Action
from labcal.lab.core.transactions import write_transaction
from labcal.lab.services.files import read_upload
from labcal.lab.ui.forms import add_service_error


@allow(read=Right.ENTER, write=Right.ENTER)
def upload_dcc(request: Any, pk: int | None = None) -> HttpResponse:
    """Enter a DCC for the standard `pk`, or for a new standard."""
    standard = get_object_or_404(Standard, pk=pk) if pk else None
    up = (
        Action(str(standard), standard.get_absolute_url())
        if standard
        else Action("Standards", reverse("equipment:standard-list"))
    )
    context = {"title": "Certificate from a DCC" if standard else "New standard from a DCC", "up": up}
    is_file = request.method == "POST" and "document" not in request.POST
    form = forms.FileForm(request.POST, request.FILES) if is_file else forms.FileForm()
    try:
        if "document" in request.POST:
            return _preview_or_enter(request, forms.unpack_upload(request.POST["document"]), standard, context)
        if form.is_valid():
            file = form.cleaned_data["file"]
            return _preview_or_enter(request, Upload(read_upload(file), file.name), standard, context)
    except ValidationError as error:
        if is_file:
            add_service_error(form, error)
        else:
            messages.error(request, error_text(error))
    return render(request, "equipment/dcc/file.html", {**context, "form": form})


def _preview_or_enter(request: Any, upload: Upload, standard: Standard | None, context: dict[str, Any]) -> HttpResponse:
    """Show the choices with their preview, or enter the certificate if the user confirms the preview they saw."""
    is_first = "document" not in request.POST
    if is_first:
        data = upload.fields | upload.item_fields
        ticked = [str(selection.table.index) for selection in upload.selections(None)]
    else:
        data, ticked = request.POST, request.POST.getlist("results")
    selection_forms = {table: forms.SelectionForm(table, data) for table in upload.tables if str(table.index) in ticked}
    certificate_form, standard_form = forms.CertificateForm(data), None if standard else forms.StandardForm(data)
    bound_forms = [
        form for form in (certificate_form, standard_form, *selection_forms.values()) if form and form.is_bound
    ]
    # Every form is validated, so that each shows its errors.
    validity = [form.is_valid() for form in bound_forms]
    is_valid = all(validity)

    def enter(*, dry_run: bool) -> DccEntry:
        return enter_dcc(
            upload=upload,
            standard=standard_form.values() if standard_form else cast(Standard, standard),
            selections=[form.selection for form in selection_forms.values()],
            fields=certificate_form.cleaned_data,
            dry_run=dry_run,
            by=request.user,
        )

    with write_transaction():
        entry = enter(dry_run=True)
        if is_valid and not entry.errors and request.POST.get("confirm") == entry.fingerprint:
            entry = enter(dry_run=False)
            messages.success(request, f"The certificate {entry.certificate} is entered, with its XML.")
            return redirect(entry.standard)
    other_errors = _add_errors_to_forms(entry, bound_forms)
    context |= {
        "upload": upload,
        "document": request.POST.get("document") or forms.pack_upload(upload),
        "results": [(table, _table_as_written(table), selection_forms.get(table)) for table in upload.tables],
        "certificate_form": certificate_form,
        "standard_form": standard_form,
        "entry": entry,
        "errors": other_errors,
        "preview_has_changed": "confirm" in request.POST and is_valid and not entry.errors,
    }
    return render(request, "equipment/dcc/choose.html", context)


def _add_errors_to_forms(entry: DccEntry, bound_forms: list[Any]) -> list[str]:
    """Add each error to the form that has its field, and return the messages of the others."""
    other_errors = []
    for error in entry.error_list():
        form = next((form for form in bound_forms if error["path"] in form.fields), None)
        if form is None:
            other_errors.append(error["message"])
        elif error["path"] not in form.errors:
            form.add_error(error["path"], error["message"])
    return other_errors


def _table_as_written(table: ResultTable) -> dict[str, Any]:
    """Return the table's headings, rows and state for the page, with the numbers as the file writes them."""
    headings, columns = [], []
    for index, quantity in enumerate(table.columns):
        if quantity.role != "limit":
            headings.append(table.label(index))
            columns.append(quantity.values or quantity.texts)
            if form := next((series for series in unit_forms(quantity) if series.expanded_uncertainties), None):
                headings.append("U" if form is quantity else f"U [{lab_unit(form.unit)}]")
                columns.append([text or "" for text in form.expanded_uncertainties or ()])
    rows = list(islice(zip_longest(*columns, fillvalue=""), MAX_POINTS))
    return {"headings": headings, "rows": rows, "state": table.state(table.main_column).label}
