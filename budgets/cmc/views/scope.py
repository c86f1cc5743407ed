"""The page and the downloads of the scope on a date."""

from datetime import date
from typing import Any

from django.http import HttpRequest
from django.shortcuts import render
from django.urls import reverse

from budgets.cmc.forms.steps import ScopeForm
from budgets.cmc.services.scope import SHEET_HEADER, scope_on, scope_pdf, sheet_rows
from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.models import Lab
from labcal.lab.ui.downloads import download, download_sheet

FILE_FORMATS = ("pdf", "xlsx")


def scope_file(on: date, file_format: str) -> Any:
    """Return the response that downloads the scope as "pdf" or "xlsx"."""
    if file_format == "pdf":
        return download(scope_pdf(on), f"Scope {on}.pdf", "application/pdf")
    return download_sheet(SHEET_HEADER, sheet_rows(on), f"Scope {on}", "xlsx")


@allow(read=Right.READ)
def scope(request: HttpRequest) -> Any:
    form = ScopeForm({"on": request.GET.get("on") or Lab.today()})
    context: dict[str, Any] = {"title": "Scope of accreditation", "form": form}
    if form.is_valid():
        on = form.cleaned_data["on"]
        if request.GET.get("export") in FILE_FORMATS:
            return scope_file(on, request.GET["export"])
        link = f"{reverse('cmc:scope')}?on={on}&export="
        actions = [Action("Excel", f"{link}xlsx"), Action("PDF", f"{link}pdf", "primary")]
        context |= {"on": on, "cmcs": scope_on(on), "actions": actions}
    return render(request, "cmc/scope.html", context)
