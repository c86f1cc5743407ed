"""Periods in which a standard is out of service."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from labcal.equipment.dates import validate_year
from labcal.equipment.models.standards import Standard
from labcal.lab.models import Record


class Outage(Record):
    standard = models.ForeignKey(Standard, models.CASCADE, related_name="outages")
    starts_on = models.DateField("out of service from", validators=[validate_year])
    returned_on = models.DateField(
        "back in service on", null=True, blank=True, validators=[validate_year], help_text="Empty until it is back."
    )
    reason = models.CharField(max_length=200)

    owner_field = "standard"
    search_fields = ("reason",)

    class Meta:
        ordering = ["starts_on", "id"]
        verbose_name = "period out of service"
        verbose_name_plural = "periods out of service"

    def __str__(self) -> str:
        return f"out of service from {self.starts_on}"

    def get_absolute_url(self) -> str:
        return f"{self.standard.get_absolute_url()}#outages"

    def clean(self) -> None:
        if self.starts_on and self.returned_on and self.returned_on < self.starts_on:
            raise ValidationError({"returned_on": f"It cannot be back before it went out, on {self.starts_on}."})

    def covers(self, day: date) -> bool:
        """Return whether the standard is out of service on that day. On the day of its return it is not."""
        return self.starts_on <= day and (self.returned_on is None or day < self.returned_on)
