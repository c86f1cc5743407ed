"""A recall and what it found. Both are records of nonconforming work (ISO/IEC 17025 7.10.2), never rewritten."""

from django.db import models

from labcal.equipment.dates import validate_year
from labcal.equipment.models import Customer, Standard
from labcal.lab.core.guards import Guard
from labcal.lab.models import Audited, Job, Record, User

RECALL_JOB = "certificates.recall"


class RecallOutcome(models.IntegerChoices):
    """What a recall means for a point, or for a certificate's worst point. The most urgent comes first."""

    VERDICT_CHANGES = 10, "Verdict changes"
    BEYOND_U = 20, "Shift exceeds U"
    NOT_RECOMPUTED = 30, "Not recomputed"
    NOT_COVERED = 40, "No corrected value"
    STANDS = 50, "Stands"
    NO_LONGER_VALID = 60, "No longer valid"

    @property
    def slug(self) -> str:
        """Return the outcome's name in the API."""
        return self.name.lower().replace("_", "-")

    @property
    def tone(self) -> str:
        """Return the tone of the outcome's badge."""
        return {
            RecallOutcome.STANDS: "good",
            RecallOutcome.NO_LONGER_VALID: "neutral",
            RecallOutcome.VERDICT_CHANGES: "bad",
        }.get(self, "warn")


OUTCOMES_TO_NOTIFY = (RecallOutcome.VERDICT_CHANGES, RecallOutcome.BEYOND_U, RecallOutcome.NOT_RECOMPUTED)
"""The outcomes that a customer must be told about."""


class Recall(Record):
    """A period in which a standard's values were wrong, with the corrected values."""

    class Status(models.TextChoices):
        RUNNING = "running", "Running"
        OPEN = "open", "Open"
        CLOSED = "closed", "Closed"

    standard = models.ForeignKey(Standard, models.PROTECT, related_name="recalls")
    since = models.DateField(
        "used from", validators=[validate_year], help_text="The first day on which it is in doubt."
    )
    until = models.DateField("used until", validators=[validate_year], help_text="The last such day.")
    reason = models.TextField(help_text="How the standard was found out of tolerance.")
    points = models.JSONField()
    """The corrected values, as typed and with their units."""
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING, editable=False, db_index=True)
    # Null, and not empty, because that is what lets a guard have it written once.
    conclusion = models.TextField(null=True, editable=False, help_text="What was done about it.")  # noqa: DJ001

    guard = Guard(mutable=("status",), once=("conclusion",))
    search_fields = ("reason",)
    search_related = ("standard",)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Recall {self.pk}: {self.standard}"

    @property
    def job(self) -> Job | None:
        """Return the background job that recomputes the certificates, or None once it has finished."""
        is_running = self.status == self.Status.RUNNING
        return Job.objects.filter(key=f"{RECALL_JOB}:{self.pk}").first() if is_running else None

    def counts(self) -> dict[RecallOutcome, int]:
        """Return the number of certificates with each outcome."""
        rows = self.items.order_by("outcome").values_list("outcome").annotate(models.Count("id"))
        return {RecallOutcome(outcome): count for outcome, count in rows}


class RecallItem(Audited):
    """One certificate, recomputed with a recall's corrected values."""

    recall = models.ForeignKey(Recall, models.PROTECT, related_name="items")
    certificate = models.ForeignKey("Certificate", models.PROTECT, related_name="recall_items")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    through = models.TextField(blank=True, help_text="The working standards that carried it. Empty for a direct use.")
    outcome = models.PositiveSmallIntegerField(choices=RecallOutcome)
    points = models.JSONField()
    """The fields of `recall.recomputing.Comparison`, for each point that rests on the standard."""

    guard = Guard()
    owner_field = "recall"
    unaudited_fields = ("points",)

    class Meta:
        ordering = ["outcome", "id"]
        indexes = [models.Index(fields=["recall", "outcome", "id"])]
        constraints = [models.UniqueConstraint(fields=["recall", "certificate"], name="recalled_once")]
        verbose_name = "recomputed certificate"

    def __str__(self) -> str:
        return str(self.certificate)

    @property
    def recall_outcome(self) -> RecallOutcome:
        """Return the stored `outcome` as a member of its enumeration."""
        return RecallOutcome(self.outcome)
