"""The scope of accreditation on a date, as a list, a spreadsheet and a PDF."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from budgets.cmc.models import Cmc
from labcal.lab.models import Lab
from labcal.pdf import render_pdf
from labcal.quantities import units

SHEET_HEADER = (
    *("Field", "CMC", "Revision", "Measurand", "Method", "Instrument type"),
    *("From", "Lower end included", "To", "Upper end included", "Unit", "Parameters"),
    *("Expanded uncertainty U (about 95 %)", "Best existing device included", "Remarks"),
    *("In force from", "Scope as of"),
)


def scope_on(on: date) -> list[Cmc]:
    """Return the CMCs in force on that date, ordered by field and code."""
    cmcs = Cmc.in_force(on).select_related("instrument_type")
    return sorted(cmcs, key=lambda cmc: (cmc.field.casefold(), cmc.field, _natural_sort_key(cmc.code)))


def _natural_sort_key(code: str) -> str:
    """Return a sort key by which E-2 comes before E-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(30), code)


def sheet_rows(on: date) -> Iterator[list[Any]]:
    """Yield a spreadsheet row for each CMC, or for each filled cell of a matrix."""
    for cmc in scope_on(on):
        subject = [cmc.field, cmc.code, cmc.revision, cmc.measurand, cmc.method, str(cmc.instrument_type or "")]
        for cell in cmc.cells:
            span = cell.range
            ends: list[Decimal | bool] = [span.lower, span.lower_inclusive, span.upper, span.upper_inclusive]
            claim = [units.display(cmc.unit), cell.parameters_text, str(cell.claimed), cmc.includes_device]
            yield [*subject, *ends, *claim, cmc.remarks, cmc.effective_from, on]


def scope_pdf(on: date) -> bytes:
    lab = Lab.get()
    logo = lab.logo.data_url() if lab.logo else None
    context = {
        "title": "Scope of accreditation",
        "subtitle": f"Calibration and measurement capabilities in force on {on}",
        "reference": str(on),
        "footer": f"From the laboratory's own records on {Lab.today()}. The accreditation body's schedule prevails.",
        "watermark": "DEMO" if lab.is_demo else "",
    }
    return render_pdf("cmc/scope_pdf.html", {**context, "lab": lab, "logo": logo, "cmcs": scope_on(on)})
