"""The background job that recomputes every certificate of a recall."""

from collections import defaultdict

from certificates.corrections.correctors import Corrector, RecallCorrector
from certificates.corrections.values import CorrectedValues
from certificates.models import Certificate, StandardUse
from certificates.models.certificates import VALID_STATUSES
from certificates.models.recalls import RECALL_JOB, Recall, RecallItem, RecallOutcome
from certificates.services.issuing import text_hash
from certificates.traceability.dependants import Dependants
from certificates.traceability.recall.recompute import recompute
from certificates.traceability.recall.working_standard_corrections import WorkingStandardCorrector
from labcal.lab.core.transactions import write_transaction
from labcal.lab.jobs import JobError, job
from labcal.lab.models import Job


class RecallRun:
    """One pass through a recall's certificates. It keeps the corrections that working standards pass on."""

    def __init__(self, recall: Recall) -> None:
        self.recall, self.corrected_values = recall, CorrectedValues(recall.standard, recall.points)
        self.dependants = Dependants(recall.standard, recall.since, recall.until)
        self.direct_correctors: dict[tuple[int, bool], RecallCorrector] = {}
        self.working_correctors: dict[int, WorkingStandardCorrector] = {}
        self.entries = defaultdict(list)
        for entry in self.dependants.carriers.values():
            self.entries[entry.own_certificate_id].append(entry)

    def _corrector(self, use: StandardUse, *, was_corrected: bool) -> Corrector | None:
        if not self.dependants.is_direct(use):
            return self.working_correctors.get(use.standard_certificate_id)
        if (key := (use.standard_certificate_id, was_corrected)) not in self.direct_correctors:
            self.direct_correctors[key] = RecallCorrector(
                use.standard_certificate, self.corrected_values, was_corrected=was_corrected
            )
        return self.direct_correctors[key]

    def recompute_certificate(self, certificate_id: int) -> None:
        """Recompute one certificate, and store the outcome as an item of the recall."""
        certificate = Certificate.objects.select_related("instrument", "calibration").get(pk=certificate_id)
        if text_hash(certificate.snapshot_json) != certificate.snapshot_sha256:
            raise JobError(f"The snapshot of {certificate} does not match its hash. Run labcal verify.")
        uses = certificate.standard_uses.select_related("standard", "standard_certificate")
        was_corrected = self.recall.standard.recalls.filter(pk__in=certificate.calibration.recalls).exists()
        correctors = {
            use: corrector for use in uses if (corrector := self._corrector(use, was_corrected=was_corrected))
        }
        compared = recompute(certificate, correctors)
        results = {
            place: (comparison.new or comparison.old, comparison.fallback_outcome)
            for place, comparison in compared.items()
        }
        for entry in self.entries[certificate_id]:
            self.working_correctors[entry.pk] = WorkingStandardCorrector(entry, certificate.snapshot, results)
        points = sorted(compared.values(), key=lambda comparison: comparison.outcome)
        worst = points[0].outcome if points else RecallOutcome.STANDS
        fields = {
            "customer_id": certificate.instrument.customer_id,
            "through": "; ".join(str(use.standard) for use in correctors if not self.dependants.is_direct(use)),
            "outcome": worst if certificate.status in VALID_STATUSES else RecallOutcome.NO_LONGER_VALID,
            "points": [comparison.as_stored() for comparison in points],
        }
        with write_transaction():
            RecallItem.objects.get_or_create(recall=self.recall, certificate=certificate, defaults=fields)


@job(RECALL_JOB)
def run_recall(job: Job) -> None:
    """Recompute the recall's certificates and open the recall. A job that was interrupted continues."""
    recall = Recall.objects.get(pk=job.arguments["recall"])
    if recall.status != Recall.Status.RUNNING:
        return
    run, done = RecallRun(recall), set(recall.items.values_list("certificate", flat=True))
    # A working standard's certificate was issued before any that used it, so this order has it ready in time.
    keys = sorted(position.certificate_id for position, _ in run.dependants.places())
    for count, key in enumerate(keys, start=1):
        if key not in done or run.entries[key]:
            run.recompute_certificate(key)
        job.report(count / len(keys))
    with write_transaction():
        recall.refresh_from_db()
        if recall.status == Recall.Status.RUNNING:
            recall.status = Recall.Status.OPEN
            recall.save(update_fields=["status"])
