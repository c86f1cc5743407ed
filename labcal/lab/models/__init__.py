"""The lab's own models, and `Audited` and `Record`, the bases of every app's models."""

from labcal.lab.models.audit import AuditEntry
from labcal.lab.models.base import Audited, Record
from labcal.lab.models.files import StoredFile
from labcal.lab.models.idempotency import RememberedResponse
from labcal.lab.models.imports import Import
from labcal.lab.models.jobs import Job
from labcal.lab.models.profile import Lab
from labcal.lab.models.users import Token, User
from labcal.lab.models.validation import Validation
from labcal.lab.models.webhooks import Delivery, Webhook

__all__ = [
    "AuditEntry",
    "Audited",
    "Delivery",
    "Import",
    "Job",
    "Lab",
    "Record",
    "RememberedResponse",
    "StoredFile",
    "Token",
    "User",
    "Validation",
    "Webhook",
]
