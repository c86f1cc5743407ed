"""A revision of a CMC, and the comments on it."""

from datetime import date, timedelta

from django.db import models
from django.utils import timezone

from budgets.cmc.models.claim import RANGE_FIELDS, UNCERTAINTY_FIELDS, Claim
from labcal.lab.core.guards import Guard
from labcal.lab.models import Audited, Record, User

SUBJECT_FIELDS = ("field", "measurand", "method", "instrument_type")
CONTENT_FIELDS = (*SUBJECT_FIELDS, *RANGE_FIELDS, "form", *UNCERTAINTY_FIELDS, "includes_device", "remarks")
SUPPORT_FIELDS = ("budget", "budget_output", "best_device")


def not_ended(on: date) -> models.Q:
    """Return the condition for CMC revisions that have not ended by that date, drafts included."""
    return models.Q(ends_on=None) | models.Q(ends_on__gt=on)


class Cmc(Claim, Record):
    """One revision of a calibration and measurement capability. Its revisions share a code."""

    class Stage(models.TextChoices):
        DRAFT = "draft"
        IN_REVIEW = "in-review", "In review"
        APPROVED = "approved"

    class Ending(models.TextChoices):
        SUPERSEDED = "superseded"
        WITHDRAWN = "withdrawn"

    code = models.CharField(max_length=30, blank=True, help_text="Its line in your scope. If left empty, one is given.")
    revision = models.PositiveIntegerField(default=1, editable=False)
    field = models.CharField(max_length=100, blank=True, help_text="Heads its part of the scope: Mass, Electricity.")
    measurand = models.CharField(max_length=200, help_text="As in the budgets that it covers.")
    method = models.CharField(max_length=200, blank=True, help_text="As in those budgets. If left empty, any method.")
    instrument_type = models.ForeignKey(
        "equipment.InstrumentType", models.PROTECT, null=True, blank=True, help_text="If left empty, any instrument."
    )
    includes_device = models.BooleanField("U includes the best existing device's contribution", default=True)
    remarks = models.TextField(blank=True, max_length=2000, help_text="Printed in the scope.")

    budget = models.ForeignKey(
        "budgets.Budget",
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name="supporting budget",
        help_text="The review computes its latest approved revision.",
    )
    budget_output = models.CharField("output", max_length=100, blank=True, help_text="If left empty, the first.")
    best_device = models.JSONField("best existing device", default=list, blank=True)

    # The ending has its own field so that the guard can fix the stage: an approved CMC never becomes a draft again.
    stage = models.CharField(max_length=12, choices=Stage, default=Stage.DRAFT, editable=False, db_index=True)
    ending = models.CharField(max_length=12, choices=Ending, blank=True, editable=False)
    authors = models.JSONField(default=list, editable=False)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    approved_at = models.DateTimeField(null=True, editable=False)
    effective_from = models.DateField("in force from", null=True, editable=False)
    ends_on = models.DateField("no longer in force from", null=True, editable=False)
    next_review_on = models.DateField("next review", null=True, editable=False)

    guard = Guard(mutable=("ending", "ends_on", "next_review_on", *SUPPORT_FIELDS), when=("stage", ("approved",)))
    search_fields = ("code", "field", "measurand", "method")
    unaudited_fields = ("authors",)

    class Meta:
        verbose_name = "CMC"
        ordering = ("field", "code", "-revision")
        constraints = [models.UniqueConstraint(fields=("code", "revision"), name="one_cmc_revision")]

    def __str__(self) -> str:
        return f"{self.label}, {self.measurand}"

    @property
    def label(self) -> str:
        return f"{self.code} rev. {self.revision}"

    @property
    def status(self) -> str:
        """Return "superseded" or "withdrawn" once an end is set, even a future one, and otherwise the stage."""
        return self.ending or self.stage

    @property
    def in_force_text(self) -> str:
        """Return the period in which the revision is in force as text, or "" before approval."""
        if not self.effective_from:
            return ""
        if not self.ends_on:
            return f"from {self.effective_from}"
        last_day = self.ends_on - timedelta(days=1)
        return f"{self.effective_from} to {last_day}" if last_day >= self.effective_from else "never"

    def has_ended(self, on: date) -> bool:
        return self.ends_on is not None and self.ends_on <= on

    def revisions(self) -> models.QuerySet["Cmc"]:
        """Return all the revisions of this CMC, the latest first."""
        return Cmc.objects.filter(code=self.code).order_by("-revision")

    @classmethod
    def in_force(cls, on: date) -> models.QuerySet["Cmc"]:
        return cls.objects.filter(not_ended(on), stage=cls.Stage.APPROVED, effective_from__lte=on)


class Comment(Audited):
    cmc = models.ForeignKey(Cmc, models.CASCADE, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    event = models.CharField(max_length=30, blank=True, help_text="The step of the workflow that it came with, if any.")
    text = models.TextField(max_length=4000)

    owner_field = "cmc"

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"Comment on {self.cmc.label}"
