"""Spreadsheet imports."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from labcal.lab.models.files import StoredFile
from labcal.lab.models.jobs import Job
from labcal.lab.models.users import User


class Import(models.Model):
    """An uploaded spreadsheet. It is not a lab record until it is imported, so its bytes are here, not in storage."""

    class Status(models.TextChoices):
        CHECKING = "checking"
        READY = "ready", "Preview"
        REFUSED = "refused", "Has errors"
        IMPORTING = "importing"
        IMPORTED = "imported"

    kind = models.CharField(max_length=50)
    name = models.CharField(max_length=200, help_text="The file's name.")
    content = models.BinaryField()
    options = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status)
    report = models.JSONField(default=dict)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    job = models.ForeignKey(
        Job, models.PROTECT, null=True, related_name="+", help_text="While a large file is at work."
    )
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("lab:import", args=[self.pk])

    @property
    def is_busy(self) -> bool:
        return self.status in (self.Status.CHECKING, self.Status.IMPORTING)
