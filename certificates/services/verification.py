"""The checks of certificates that `labcal verify` runs."""

import math
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from certificates.comparison import overall_verdict
from certificates.models import Calibration, Certificate
from certificates.services.issuing import text_hash
from certificates.services.rendering import decisions_in
from certificates.services.snapshots import attachments_of
from certificates.snapshot import Snapshot
from labcal.gum import InputError, calculate
from labcal.lab.models import AuditEntry

# Another processor or another NumPy may differ in the last bits of a float, and in nothing that is reported.
RELATIVE_TOLERANCE = 1e-9


def certificate_errors() -> Iterator[str]:
    """Yield a sentence for each gap in the numbering and each certificate that fails a check."""
    expected = 1
    for certificate in Certificate.objects.order_by("serial").iterator(chunk_size=20):
        if certificate.serial != expected:
            yield f"The numbering has a gap before {certificate}: number {expected} is missing."
        expected = certificate.serial + 1
        yield from (f"Certificate {certificate}: {error}" for error in _errors_of(certificate))
    for calibration in Calibration.objects.filter(status=Calibration.Status.APPROVED, certificate=None):
        yield f"{calibration} is approved and has no certificate."


def _errors_of(certificate: Certificate) -> Iterator[str]:
    if text_hash(certificate.snapshot_json) != certificate.snapshot_sha256:
        yield "its snapshot does not match its hash."
    yield from _audit_trail_errors(certificate)
    try:
        snapshot = certificate.snapshot
    except ValidationError as error:
        yield f"its snapshot cannot be read. {error.errors()[0]['msg']}"
        return
    if snapshot.number != certificate.number or not certificate.number.endswith(f"{certificate.serial:06}"):
        yield f"its snapshot has the number {snapshot.number}, and its place in the series is {certificate.serial}."
    if certificate.pdf_id:
        if (certificate.decisions, certificate.verdict) != (decisions_in(snapshot), overall_verdict(snapshot.sections)):
            yield "its recorded decisions are not those of its snapshot."
    elif certificate.render_job is None:
        yield "it has no PDF, and no job to render one."
    if attachments_of(certificate.calibration_id) != snapshot.attachments:
        yield "its calibration's attachments are not those that were approved."
    yield from recomputation_errors(snapshot)


def _audit_trail_errors(certificate: Certificate) -> Iterator[str]:
    label = certificate._meta.label_lower
    entries = AuditEntry.objects.filter(owner_type=label, owner_id=certificate.pk, record_type=label).order_by("id")
    recorded = {name: change["new"] for entry in entries for name, change in entry.changes.items()}
    for field, description in (
        ("snapshot_sha256", "snapshot's hash"),
        ("status", "status"),
        ("pdf", "PDF"),
        ("dcc", "DCC"),
    ):
        if recorded.get(field) != certificate.serializable_value(field):
            yield f"its {description} is not the one that the audit trail records."


def recomputation_errors(snapshot: Snapshot) -> Iterator[str]:
    """Calculate the snapshot's documents again, and yield a sentence for each figure that differs."""
    number = 0
    for section in snapshot.sections:
        try:
            results = [calculate("budget", calculation.document) for calculation in section.calculations]
        except InputError as error:
            yield f"it can no longer be calculated. {error}"
            return
        pairs = zip(section.calculations, results, strict=True)
        recomputed = section.model_copy(
            update={"calculations": [old.model_copy(update={"result": new}) for old, new in pairs]}
        )
        for point, old_output, new_output in zip(section.points, section.outputs(), recomputed.outputs(), strict=True):
            number += 1
            for name, old_value, new_value in _values_to_compare(point.verdict, old_output, new_output):
                if not _agree(old_value, new_value, old_output["u"] if name in ("y", "u", "U") else 0):
                    yield f"at point {number}, {name} was {old_value} and now comes out as {new_value}."


def _values_to_compare(verdict: str | None, old: dict[str, Any], new: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    for name in ("y", "U", "k", "low", "high"):
        yield f"the reported {name}", old["reported"].get(name), new["reported"].get(name)
    yield "the verdict", verdict, (new["conformity"] or {}).get("verdict")
    yield "the coverage method", old["coverage"]["method"], new["coverage"]["method"]
    for name in ("y", "u", "U", "k", "dof"):
        yield name, old[name], new[name]


def _agree(old: Any, new: Any, scale: float) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=RELATIVE_TOLERANCE, abs_tol=RELATIVE_TOLERANCE * scale)
    return bool(old == new)
