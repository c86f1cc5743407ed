"""Running the software validation from the application, and printing its report."""

from typing import Any

from labcal.lab.core.access import Right, require_right
from labcal.lab.core.actor import acting_as
from labcal.lab.models import Lab, User, Validation
from labcal.pdf import render_pdf
from labcal.validation import validate


def run_validation(*, by: User) -> Validation:
    """Run the published worked examples, and return the stored report."""
    require_right(by, Right.APPROVE)
    with acting_as(by):
        return Validation.objects.create(run_by=by, report=validate())


def report_pdf(report: dict[str, Any], lab: Lab, run_by: User | None = None) -> bytes:
    """Return a validation report as a PDF."""
    context = {"title": "Software validation", "reference": report["at"], "report": report, "run_by": run_by}
    logo = lab.logo.data_url() if lab.logo else None
    return render_pdf("lab/validation_pdf.html", {**context, "lab": lab, "logo": logo})
