"""The background job of the CMC app."""

from budgets.cmc.models import Cmc
from budgets.cmc.models.cmc import not_ended
from budgets.cmc.services.support import CHECK_JOB, check_support
from labcal.lab.core.transactions import write_transaction
from labcal.lab.jobs import daily, job
from labcal.lab.models import Job, Lab


@job(CHECK_JOB)
@daily("cmc.daily", "Check the CMCs against their budgets")
def check_cmcs(job: Job) -> dict[str, str]:
    """Check the CMCs that have not ended, or the one that the job names, and return each verdict by label."""
    # A write that saw this job still waiting queued no other, so it must have ended before anything is read.
    with write_transaction():
        cmcs = Cmc.objects.filter(not_ended(Lab.today()), **job.arguments).select_related("budget")
    return {cmc.label: str(check_support(cmc).verdict) for cmc in cmcs}
