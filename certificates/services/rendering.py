"""Renders a certificate's PDF and DCC from its snapshot alone, in a background job. Also renders previews."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError

from certificates import output
from certificates.comparison import overall_verdict
from certificates.evaluation import evaluate
from certificates.models import Calibration, Certificate
from certificates.models.certificates import RENDER_JOB
from certificates.services.issuing import announce, text_hash
from certificates.services.snapshots import draft_snapshot
from certificates.snapshot import Snapshot
from labcal.lab.core.transactions import write_transaction
from labcal.lab.jobs import JobError, job
from labcal.lab.models import Job, Webhook
from labcal.lab.services.files import store_in_folder


def decisions_in(snapshot: Snapshot) -> list[dict[str, Any]]:
    """Return each point's result and verdict, with the probability of conformity and the risk of a wrong decision."""
    return [
        {
            "section": section.title,
            "stage": section.stage,
            "kind": section.kind,
            "label": point.label,
            "nominal": point.nominal,
            "nominal_unit": section.given_unit,
            "parameters": [parameter.model_dump() for parameter in point.parameters],
            "y": point.y,
            "U": point.U,
            "k": point.k,
            "unit": section.unit,
            "lower": point.tolerance and point.tolerance.lower,
            "upper": point.tolerance and point.tolerance.upper,
            "verdict": point.verdict,
            **{name: _format_probability((output["conformity"] or {}).get(name)) for name in ("probability", "risk")},
        }
        for section in snapshot.sections
        for point, output in zip(section.points, section.outputs(), strict=True)
    ]


def _format_probability(probability: float | None) -> str | None:
    return None if probability is None else f"{probability:.6g}"


@job(RENDER_JOB, keeps_retrying=True)
def render_certificate(job: Job) -> None:
    """Render and seal the files of the job's certificate, unless it has them already."""
    certificate = Certificate.objects.get(pk=job.arguments["certificate"])
    if certificate.pdf_id:
        return
    if text_hash(certificate.snapshot_json) != certificate.snapshot_sha256:
        raise JobError("The certificate's snapshot does not match its hash. Run labcal verify.")
    snapshot = certificate.snapshot
    dcc = output.certificate_dcc(snapshot)
    job.report(0.2)
    key: dict[str, Any] = {"key_folder": settings.KEY_FOLDER, "lab_name": snapshot.lab.name}
    try:
        unsealed = output.certificate_pdf(snapshot, dcc=dcc, self_signed=output.describe_key(**key).self_signed)
        job.report(0.8)
        pdf = output.seal(unsealed, **key)
    except output.SealError as error:
        raise JobError(str(error)) from None
    _store_files(certificate, pdf, dcc)


def _store_files(certificate: Certificate, pdf: bytes, dcc: bytes) -> None:
    """Store the files and the decisions. Mark the certificate as issued, unless it was withdrawn meanwhile."""
    name = output.file_stem(certificate.snapshot)
    folder = f"certificates/{certificate.serial // 1000:03}/{certificate.serial:06}"
    decisions = decisions_in(certificate.snapshot)
    with write_transaction():
        certificate.refresh_from_db()
        if certificate.pdf_id:
            return
        certificate.pdf = store_in_folder(folder=folder, name=f"{name}.pdf", content=pdf)
        certificate.dcc = store_in_folder(folder=folder, name=f"{name}.xml", content=dcc)
        certificate.decisions, certificate.verdict = decisions, overall_verdict(certificate.snapshot.sections)
        was_rendering = certificate.status == Certificate.Status.RENDERING
        if was_rendering:
            certificate.status = Certificate.Status.ISSUED
        certificate.save(update_fields=["pdf", "dcc", "decisions", "verdict", "status"])
        if was_rendering:
            certificate.log("issued")
            announce(Webhook.Event.CERTIFICATE_ISSUED, certificate)


def preview_pdf(calibration: Calibration) -> bytes:
    """Return the PDF that approval would give, marked as a draft on every page."""
    if calibration.status == Calibration.Status.APPROVED:
        raise ValidationError("This calibration is approved, so it has a certificate in place of a preview.")
    evaluation = evaluate(calibration)
    if not evaluation.is_complete:
        raise ValidationError(evaluation.blockers)
    return output.certificate_pdf(draft_snapshot(evaluation), dcc=None, draft=True)
