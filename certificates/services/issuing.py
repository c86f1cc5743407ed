"""Issuing a certificate at approval, and later amending, superseding or withdrawing it."""

import hashlib
from collections import defaultdict
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Max
from django.urls import reverse

from budgets.cmc.issued import mark_issued, record_issued
from certificates import snapshot
from certificates.corrections.apply import check_recalls, recalls_of, usual_recalls
from certificates.corrections.correctors import place_of
from certificates.evaluation import Evaluation
from certificates.evaluation.extensions import READINGS_SOURCES
from certificates.models import Calibration, Certificate, Plan, StandardUse
from certificates.models.certificates import RENDER_JOB, VALID_STATUSES, new_token
from certificates.services.snapshots import draft_snapshot, due_date
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict
from labcal.lab.core.transactions import service
from labcal.lab.jobs import enqueue
from labcal.lab.models import Lab, User, Webhook
from labcal.lab.services.webhooks import publish

Status = Certificate.Status


def text_hash(text: str) -> str:
    """Return the text's SHA-256 in hexadecimal."""
    return hashlib.sha256(text.encode()).hexdigest()


def format_certificate_number(prefix: str, serial: int) -> str:
    return f"{prefix}-{serial:06}".removeprefix("-")


def public_url(token: str) -> str:
    """Return the address of the public page that a certificate's QR code leads to."""
    return settings.PUBLIC_URL + reverse("certificates:public", args=[token])


def issue(evaluation: Evaluation, *, by: User, is_own_work: bool) -> Certificate:
    """Create the certificate with its snapshot, and queue the job that renders its PDF and DCC.

    This runs inside approval's transaction. Certificates cannot be deleted, so the highest serial is the counter.
    """
    calibration, token = evaluation.calibration, new_token()
    serial = (Certificate.objects.aggregate(last=Max("serial"))["last"] or 0) + 1
    approval = {
        "number": format_certificate_number(Lab.get().certificate_prefix, serial),
        "verification_url": public_url(token),
        "authorised_by": snapshot.Person(name=str(by), role="quality manager"),
        "one_person": is_own_work,
    }
    final_snapshot = draft_snapshot(evaluation).model_copy(update=approval)
    snapshot_json = final_snapshot.model_dump_json()
    certificate = Certificate.objects.create(
        calibration=calibration,
        instrument=calibration.instrument,
        external_id=calibration.external_id,
        serial=serial,
        number=final_snapshot.number,
        calibrated_on=calibration.calibrated_on,
        issued_on=final_snapshot.issued_on,
        approved_by=by,
        token=token,
        snapshot_json=snapshot_json,
        snapshot_sha256=text_hash(snapshot_json),
        replaces=calibration.amends,
    )
    _record_standard_uses(certificate, evaluation)
    _record_cmc_uses(certificate, evaluation)
    if earlier := calibration.amends:
        _supersede(earlier, certificate)
    _set_due_date(certificate)
    link = certificate.get_absolute_url()
    enqueue(
        RENDER_JOB, title=f"Rendering {certificate}", key=str(certificate.pk), link=link, certificate=certificate.pk
    )
    return certificate


def _record_standard_uses(certificate: Certificate, evaluation: Evaluation) -> None:
    """Record at which points the certificate used each standard, so that a recall can find them."""
    uses: dict[tuple[Any, Any], list[dict[str, Any]]] = defaultdict(list)
    for section, evaluated in enumerate(evaluation.sections):
        for point, row in enumerate(evaluated.results):
            for use in row.uses:
                uses[use.standard, use.certificate].append({"section": section, "point": point} | place_of(use))
    for (standard, standard_certificate), points in uses.items():
        StandardUse.objects.create(
            certificate=certificate,
            standard=standard,
            standard_certificate=standard_certificate,
            calibrated_on=certificate.calibrated_on,
            points=points,
        )


def _record_cmc_uses(certificate: Certificate, evaluation: Evaluation) -> None:
    """Record each reported U against its CMC, for the CMC's review."""
    for row in evaluation.results:
        if row.match:
            expanded, unit = row.kind.uncertainty_for_cmc_review(row.match, row.output)
            record_issued(
                revision=row.match.revision,
                value=row.match.x,
                unit=row.match.revision.unit,
                parameters=row.match.parameters,
                expanded=expanded,
                expanded_unit=unit,
                raised=row.is_raised,
                calibrated_on=certificate.calibrated_on,
                certificate_number=certificate.number,
                link=certificate.get_absolute_url(),
            )


def _set_due_date(certificate: Certificate) -> None:
    """Set the instrument's due date, unless it has been calibrated since.

    Amending an old certificate must not bring the date forward.
    """
    instrument, due = certificate.instrument, due_date(certificate.calibration)
    valid = instrument.certificates.filter(status__in=VALID_STATUSES)
    if due and not valid.filter(calibrated_on__gt=certificate.calibrated_on).exists():
        instrument.due_on = due
        instrument.save(update_fields=["due_on"])


def announce(event: Webhook.Event, certificate: Certificate, **extra: Any) -> None:
    """Publish a webhook event about the certificate."""
    publish(event, certificate, number=certificate.number, status=certificate.status, **extra)


def _supersede(earlier: Certificate, replacement: Certificate) -> None:
    earlier.superseded_on = replacement.issued_on
    if earlier.status != Status.WITHDRAWN:
        earlier.status = Status.SUPERSEDED
    earlier.save(update_fields=["superseded_on", "status"])
    earlier.log("superseded", f"Replaced by {replacement}.")
    mark_issued(certificate_number=earlier.number, status=earlier.status)
    announce(Webhook.Event.CERTIFICATE_SUPERSEDED, earlier, replaced_by=replacement.number)


@service(Right.APPROVE)
def withdraw_certificate(*, certificate: Certificate, reason: str, by: User) -> Certificate:
    """Withdraw the certificate for good. Raise Conflict if it is already withdrawn or superseded."""
    certificate.refresh_from_db()
    if certificate.status in (Status.WITHDRAWN, Status.SUPERSEDED):
        raise Conflict(f"Certificate {certificate} is {certificate.status} already.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why the certificate is withdrawn."})
    certificate.status, certificate.withdrawn_on = Status.WITHDRAWN, Lab.today()
    certificate.withdrawal_reason = reason.strip()
    certificate.save(update_fields=["status", "withdrawn_on", "withdrawal_reason"])
    certificate.log("withdrawn", reason.strip())
    mark_issued(certificate_number=certificate.number, status=certificate.status)
    announce(Webhook.Event.CERTIFICATE_WITHDRAWN, certificate)
    return certificate


@service(Right.ENTER)
def amend_certificate(
    *, certificate: Certificate, changes: str, reason: str, recalls: list[int] | None = None, by: User
) -> Calibration:
    """Return a draft copy of the certificate's calibration, to be corrected and approved.

    The certificate stays valid until then (ISO/IEC 17025 7.8.8). The copy uses the corrected values of `recalls`, by
    default those of the newest recall of each standard that was used.
    """
    certificate.refresh_from_db()
    if certificate.superseded_on or not certificate.pdf_id:
        state = "has been replaced already" if certificate.superseded_on else "has not been rendered yet"
        raise Conflict(f"Certificate {certificate} {state}, so it cannot be amended.")
    if in_progress := certificate.amendments.first():
        raise Conflict(f"Certificate {certificate} is being amended already, in job {in_progress.pk}.")
    if empty_fields := [name for name, text in (("changes", changes), ("reason", reason)) if not text.strip()]:
        raise ValidationError(dict.fromkeys(empty_fields, "An amendment must say what it changes, and why."))
    # Asking for an amendment is not working on it, so the manager who asks can still approve it.
    kept = ("instrument", "procedure", "technician", "author_ids", "sections")
    copied = {name: getattr(certificate.calibration, name) for name in (*kept, *Plan.COPIED, *Calibration.DETAILS)}
    amendment = Calibration(amends=certificate, amendment_changes=changes, amendment_reason=reason, **copied)
    amendment.recalls = usual_recalls(recalls_of(certificate)) if recalls is None else recalls
    check_recalls(amendment)
    amendment.save()
    for attachment in certificate.calibration.attachments.all():
        amendment.attachments.create(file=attachment.file)
    for source in READINGS_SOURCES:
        source.copy_to_amendment(amendment)
    return amendment
