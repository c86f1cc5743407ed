"""A budget, its numbered revisions, and the standards and other revisions that each links to."""

from django.conf import settings
from django.db import models

from labcal.lab.core.guards import Guard
from labcal.lab.models import Audited, Record

FORMAT = 1
"""The format in which documents are stored. An approved one is never rewritten, so every format must stay readable."""


class Budget(Record):
    title = models.CharField(max_length=200, db_index=True)
    measurand = models.CharField(max_length=200, blank=True, help_text="What is measured, as your CMCs name it.")
    method = models.CharField(max_length=200, blank=True, help_text="How it is measured, as your CMCs name it.")
    description = models.TextField(blank=True)

    search_fields = ("title", "measurand", "method", "description")

    class Meta:
        ordering = ["title", "id"]

    def __str__(self) -> str:
        return self.title

    def _revision(self, status: str) -> "Revision | None":
        return next((revision for revision in self.revisions.all() if revision.status == status), None)

    @property
    def approved(self) -> "Revision | None":
        """Return the revision in force, if there is one."""
        return self._revision(Revision.Status.APPROVED)

    @property
    def draft(self) -> "Revision | None":
        return self._revision(Revision.Status.DRAFT)

    @property
    def current(self) -> "Revision":
        """Return the revision in force or, if there is none, the latest."""
        return self.approved or self.revisions.all()[0]


class Revision(Record):
    class Status(models.TextChoices):
        DRAFT = "draft", "Draft"
        APPROVED = "approved", "Approved"
        RETIRED = "retired", "Retired"

    budget = models.ForeignKey(Budget, models.CASCADE, related_name="revisions", editable=False)
    number = models.PositiveIntegerField(editable=False)
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT, editable=False, db_index=True)
    format = models.PositiveSmallIntegerField(default=FORMAT, editable=False, help_text="The document's stored form.")
    document = models.JSONField(default=dict, blank=True)
    note = models.TextField("what changed, and why", blank=True)
    author_ids = models.JSONField(default=list, blank=True, editable=False)
    submitted_at = models.DateTimeField("approval asked for", null=True, blank=True, editable=False)
    approved_at = models.DateTimeField(null=True, blank=True, editable=False)
    retired_at = models.DateTimeField(null=True, blank=True, editable=False)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )

    owner_field = "budget"
    unaudited_fields = ("author_ids",)
    search_fields = ("note",)
    search_related = ("budget",)
    guard = Guard(mutable=("status",), once=("retired_at",), when=("status", ("approved", "retired")))

    class Meta:
        verbose_name = "budget revision"
        ordering = ["budget_id", "-number"]
        constraints = [
            models.UniqueConstraint(fields=["budget", "number"], name="budget_revision_number"),
            models.UniqueConstraint(
                fields=["budget", "status"], condition=~models.Q(status="retired"), name="budget_one_draft_one_approved"
            ),
            # The guard lets the status change but fixes both dates, so this is what forbids an earlier status.
            models.CheckConstraint(
                condition=models.Q(status="draft", approved_at__isnull=True, retired_at__isnull=True)
                | models.Q(status="approved", approved_at__isnull=False, retired_at__isnull=True)
                | models.Q(status="retired", approved_at__isnull=False, retired_at__isnull=False),
                name="budget_dates_match_status",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.budget.title}, revision {self.number}"

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT


class Link(Audited):
    """A standard or another revision that a revision's document names. The link protects it from deletion."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="links")
    standard = models.ForeignKey("equipment.Standard", models.PROTECT, null=True, related_name="budget_links")
    source = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="dependent_links")

    owner_field = "revision"

    class Meta:
        verbose_name = "budget input"

    def __str__(self) -> str:
        return f"{self.standard or self.source} in {self.revision}"
