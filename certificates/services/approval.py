"""Submitting a calibration, and approving it, taking it back or sending it back."""

import json

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from certificates.evaluation import Evaluation, evaluate
from certificates.models import Calibration, Certificate
from certificates.services.fingerprints import changes_since_submission, fingerprint, is_as_seen, summary
from certificates.services.issuing import issue
from certificates.services.plans import count_as_author, require_open
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.lab.services.records import require_second_person

Status = Calibration.Status


def calculate_ahead(calibration: Calibration) -> None:
    """Fill the cache of results. Call this before taking the write lock to submit or approve.

    Submission and approval evaluate under the lock, so that nothing can change between the check and the snapshot.
    Results are cached by their document, so after this call they calculate only what has changed in between.
    """
    if calibration.status != Status.APPROVED:
        evaluate(calibration)


def _evaluate_without_blockers(calibration: Calibration) -> Evaluation:
    """Return the calibration's evaluation. Raise ValidationError if it has a blocker."""
    evaluation = evaluate(calibration)
    if evaluation.blockers:
        raise ValidationError(evaluation.blockers)
    return evaluation


def _require_submitted(calibration: Calibration) -> None:
    if calibration.status != Status.SUBMITTED:
        raise Conflict(f"This calibration is not awaiting approval: it is {calibration.get_status_display().lower()}.")


@service(Right.ENTER)
def submit_calibration(*, calibration: Calibration, by: User) -> Calibration:
    """Submit the calibration for approval, and store a fingerprint of what its certificate would say."""
    calibration.refresh_from_db()
    require_open(calibration)
    # A LIMS or a colleague may have started it. An amendment only corrects the record, so it keeps its technician.
    if not calibration.amends_id:
        calibration.technician = by
    evaluation = _evaluate_without_blockers(calibration)
    count_as_author(calibration, by)
    calibration.status, calibration.submitted_at, calibration.sent_back_reason = Status.SUBMITTED, timezone.now(), ""
    calibration.submitted_fingerprint = fingerprint(evaluation)
    calibration.submitted_summary = json.dumps(summary(evaluation))
    calibration.save()
    calibration.log("submitted")
    return calibration


def _reopen(calibration: Calibration, status: str, reason: str = "") -> Calibration:
    calibration.status, calibration.sent_back_reason, calibration.submitted_at = status, reason, None
    calibration.submitted_fingerprint = calibration.submitted_summary = ""
    calibration.save()
    calibration.log("sent back" if reason else "taken back", reason)
    return calibration


@service(Right.ENTER)
def take_back_calibration(*, calibration: Calibration, by: User) -> Calibration:
    """Make a submitted calibration a draft again. Only one of its authors may do this."""
    calibration.refresh_from_db()
    _require_submitted(calibration)
    if by.pk not in calibration.author_ids:
        raise PermissionDenied("Only those who worked on a calibration can take it back. A manager can send it back.")
    return _reopen(calibration, Status.DRAFT)


@service(Right.APPROVE)
def send_back_calibration(*, calibration: Calibration, reason: str, by: User) -> Calibration:
    """Return a submitted calibration to its technician, with the reason."""
    calibration.refresh_from_db()
    _require_submitted(calibration)
    if not reason.strip():
        raise ValidationError({"reason": "Say what must be changed."})
    return _reopen(calibration, Status.SENT_BACK, reason.strip())


@service(Right.APPROVE)
def approve_calibration(
    *, calibration: Calibration, seen: str = "", acknowledge_warnings: bool = False, justification: str = "", by: User
) -> Certificate:
    """Approve a submitted calibration and return its certificate. Approving again returns the same certificate.

    `seen` is the fingerprint of what the approver looked at, by default that of what was submitted. Raise Conflict if
    the certificate would now say something else.
    """
    calibration.refresh_from_db()
    if calibration.status == Status.APPROVED:
        return calibration.certificate
    _require_submitted(calibration)
    is_own_work = require_second_person(record=calibration, author_ids=calibration.author_ids, by=by)
    evaluation = _evaluate_without_blockers(calibration)
    changes = changes_since_submission(evaluation)
    if not is_as_seen(evaluation, seen or calibration.submitted_fingerprint):
        since = "you looked at it" if seen else "it was submitted"
        lead = f"What the certificate would say has changed since {since}. Look at it again before you approve."
        raise Conflict(" ".join([lead, *changes]))
    if evaluation.warnings and not acknowledge_warnings:
        raise ValidationError({"acknowledge_warnings": ["The warnings must be acknowledged.", *evaluation.warnings]})
    if evaluation.to_justify and not justification.strip():
        raise ValidationError({"justification": ["Say why this is acceptable.", *evaluation.to_justify]})

    calibration.status, calibration.justification = Status.APPROVED, justification.strip()
    calibration.submitted_summary = ""
    calibration.save()
    accepted = [
        *(f"Acknowledged: {message}" for message in evaluation.warnings),
        *(f"Justified: {message}" for message in evaluation.to_justify),
        *(f"Since submission: {change}" for change in changes),
    ]
    calibration.log("approved", "\n".join(accepted))
    return issue(evaluation, by=by, is_own_work=is_own_work)
