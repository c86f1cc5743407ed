"""The background jobs of imports."""

from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from labcal.lab.core.transactions import write_transaction
from labcal.lab.importexport.services import process_import
from labcal.lab.jobs import JobError, daily, job
from labcal.lab.models import Import, Job

PREVIEW_DAYS = 7


@job("lab.import")
def run_import(job: Job) -> None:
    """Check or import a file that is too large to process in a request."""
    record = Import.objects.filter(pk=job.arguments["id"]).first()
    if record and record.is_busy:
        try:
            process_import(record, lambda fraction: job.report(0.1 + 0.4 * fraction))
        except PermissionDenied:
            raise JobError(f"{record.by} may no longer enter records.") from None


@daily("lab.forget-previews", "Delete old previews of imports")
def delete_old_previews(job: Job) -> None:
    old = Import.objects.filter(created_at__lt=timezone.now() - timedelta(days=PREVIEW_DAYS))
    with write_transaction():
        old.exclude(status=Import.Status.IMPORTED).delete()
