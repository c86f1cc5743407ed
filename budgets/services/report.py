"""The budget report: all that an assessor needs to redo the calculation."""

from datetime import date

from budgets.models import Revision
from budgets.resolver.evaluation import BudgetEvaluation
from budgets.services import descriptions
from budgets.services.importexport import stand_alone_document
from budgets.services.outcome import BudgetOutcome
from labcal import plots
from labcal.gum import documents
from labcal.gum.version import VERSION
from labcal.lab.models import Lab
from labcal.lab.ui import display
from labcal.pdf import Attachment, render_pdf
from labcal.pdf.budget import budget_table_context


def render_report(*, revision: Revision, on: date, point: int = 0) -> bytes:
    """Return the report as a PDF, with the budget table of one point and with the budget document attached."""
    outcome, lab, budget = (
        BudgetOutcome(BudgetEvaluation(revision.document, on), point).require_final(),
        Lab.get(),
        revision.budget,
    )
    resolved = outcome.resolved.document
    approval = f"{revision.approved_by}, {display.format_value(revision.approved_at)}" if revision.approved_at else ""
    facts = [
        ("Measurand", budget.measurand),
        ("Method", budget.method),
        ("Description", budget.description),
        ("Status", revision.get_status_display()),
        ("Approved by", approval),
        ("What changed", revision.note),
        ("Calculated for", on.isoformat()),
    ]
    points = revision.document.get("points", [])
    context = {
        "title": "Uncertainty budget",
        "subtitle": str(revision),
        "reference": f"{budget.pk}, revision {revision.number}",
        "footer": f"{revision}. Calculated for {on} by EA-4/02 M:2022 and JCGM 100.",
        "watermark": "" if revision.status == Revision.Status.APPROVED else revision.get_status_display(),
        "version": VERSION,
        "lab": lab,
        "logo": lab.logo.data_url() if lab.logo else None,
        "facts": [(heading, text) for heading, text in facts if text],
        "revision": revision,
        "resolved_model": resolved["model"] if resolved["model"] != revision.document["model"] else "",
        **descriptions.inputs_context(revision.document),
        "outcome": outcome,
        "outputs": [
            (output, budget_table_context(output, resolved), plots.contribution_bars(output["contributions"]))
            for output in outcome.point_result["outputs"]
        ],
        "points": list(zip(map(descriptions.point_text, points), outcome.points, strict=True)),
    }
    source = documents.dump(stand_alone_document(revision, on, outcome.point)).encode()
    attached = Attachment("budget.yaml", source, "The budget document, for labcal calc", "Source")
    return render_pdf("budgets/report.html", context, attachments=[attached])
