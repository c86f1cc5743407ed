"""Stored reports of the software validation."""

from django.db import models

from labcal.lab.core.guards import Guard
from labcal.lab.models.base import Record
from labcal.lab.models.users import User


class Validation(Record):
    """One run of the published worked examples, kept as evidence for an assessor."""

    run_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    report = models.JSONField()

    guard = Guard()
    unaudited_fields = ("report",)

    class Meta:
        ordering = ["-id"]
        verbose_name = "software validation"

    def __str__(self) -> str:
        return f"Validation of {self.report['at']}"

    @property
    def status(self) -> str:
        return "pass" if self.report["passed"] else "fail"

    @property
    def labcal_version(self) -> str:
        return dict(self.report["versions"])["labcal"]
