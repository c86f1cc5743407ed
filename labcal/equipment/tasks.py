"""The daily background job of this app."""

from labcal.equipment.dates import due_status
from labcal.equipment.models import Standard
from labcal.equipment.services.due import instruments_to_expect, standards_due
from labcal.lab.core.transactions import write_transaction
from labcal.lab.jobs import daily
from labcal.lab.models import Job, Lab, Webhook
from labcal.lab.services.webhooks import publish


@daily("equipment.due", "Standards and instruments coming due")
def announce_due(job: Job) -> dict[str, int]:
    """Publish a webhook event for each standard that is due: once when the date is near, and once when it is past."""
    today = Lab.today()
    with write_transaction():
        standards = list(Standard.objects.filter(standards_due(today)))
        for standard in standards:
            status = due_status(standard.due_on, today)
            details = {"identifier": standard.identifier, "name": standard.name, "due_on": standard.due_on}
            publish(Webhook.Event.STANDARD_DUE, standard, key=f"{standard.due_on}:{status}", status=status, **details)
    return {"standards_due": len(standards), "instruments_due": instruments_to_expect(today).count()}
