"""An issued certificate, and the record of the standards that it used."""

import secrets
from functools import cached_property

from django.db import models
from django.db.models import Q

from certificates.models.calibrations import Calibration
from certificates.snapshot import Snapshot
from labcal.equipment.models import Instrument, Standard, StandardCertificate
from labcal.lab.core.guards import Guard
from labcal.lab.models import Audited, Job, Record, StoredFile, User

RENDER_JOB = "certificates.render"
VERDICTS = {
    "pass": "Pass",
    "conditional-pass": "Conditional pass",
    "undetermined": "Undetermined",
    "conditional-fail": "Conditional fail",
    "fail": "Fail",
}
"""The label of each verdict, from best to worst."""


def new_token() -> str:
    return secrets.token_urlsafe(16)


class Certificate(Record):
    """The certificate that approval issues. It can be superseded or withdrawn, but never edited or deleted."""

    class Status(models.TextChoices):
        RENDERING = "rendering", "Rendering"
        ISSUED = "issued", "Issued"
        SUPERSEDED = "superseded", "Superseded"
        WITHDRAWN = "withdrawn", "Withdrawn"

    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="certificate")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="certificates")
    serial = models.PositiveBigIntegerField(unique=True)
    number = models.CharField(max_length=40, unique=True)
    status = models.CharField(max_length=12, choices=Status, default=Status.RENDERING)
    calibrated_on = models.DateField(db_index=True)
    issued_on = models.DateField(db_index=True)
    approved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    token = models.CharField(max_length=40, unique=True, default=new_token)
    # Text, not JSONField: PostgreSQL reformats numbers and reorders keys, which would break the hash.
    snapshot_json = models.TextField()
    snapshot_sha256 = models.CharField("snapshot's SHA-256", max_length=64)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replaced_by")

    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    dcc = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    decisions = models.JSONField(null=True, blank=True)
    # Null, and not empty, because that is what lets a guard have these written once.
    verdict = models.CharField(max_length=20, choices=VERDICTS, null=True, blank=True)  # noqa: DJ001
    withdrawal_reason = models.TextField(null=True, blank=True)  # noqa: DJ001
    withdrawn_on = models.DateField(null=True, blank=True)
    superseded_on = models.DateField(null=True, blank=True)

    guard = Guard(
        mutable=("status",),
        once=("pdf", "dcc", "decisions", "verdict", "withdrawal_reason", "withdrawn_on", "superseded_on"),
    )
    unaudited_fields = ("snapshot_json", "decisions")
    secret_fields = ("token",)
    search_fields = ("number",)
    search_related = ("instrument",)

    BULKY = ("snapshot_json", "decisions")

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["status", "-id"]), models.Index(fields=["verdict", "-id"])]
        constraints = [
            # The status follows from fields that are written once, so it can never go back.
            models.CheckConstraint(
                name="certificate_status_follows_events",
                condition=Q(status="withdrawn", withdrawn_on__isnull=False)
                | Q(status="superseded", withdrawn_on__isnull=True, superseded_on__isnull=False)
                | Q(status="issued", withdrawn_on__isnull=True, superseded_on__isnull=True, pdf__isnull=False)
                | Q(status="rendering", withdrawn_on__isnull=True, superseded_on__isnull=True, pdf__isnull=True),
            )
        ]

    def __str__(self) -> str:
        return self.number

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot.model_validate_json(self.snapshot_json)

    @property
    def render_job(self) -> Job | None:
        """Return the background job that renders the files, or None once they exist."""
        return None if self.pdf_id else Job.objects.filter(key=f"{RENDER_JOB}:{self.pk}").first()


VALID_STATUSES = (Certificate.Status.RENDERING, Certificate.Status.ISSUED)
"""The statuses of a certificate that is neither superseded nor withdrawn."""


class StandardUse(Audited):
    """Records that a certificate used the values on a standard's certificate."""

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="standard_uses")
    standard = models.ForeignKey(Standard, models.PROTECT, related_name="uses")
    standard_certificate = models.ForeignKey(StandardCertificate, models.PROTECT, related_name="uses")
    calibrated_on = models.DateField()
    points = models.JSONField()
    """For each use: `section` and `point`, positions in the snapshot counted from 0; the `input`'s name in that point's
    budget document; and the `nominal`, `unit` and `parameters` at which the standard's value was taken."""

    guard = Guard()
    owner_field = "certificate"
    unaudited_fields = ("points",)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["standard", "calibrated_on"])]
        verbose_name = "use of a standard"
        verbose_name_plural = "uses of standards"

    def __str__(self) -> str:
        return f"{self.standard} in {self.certificate}"
