"""Intermediate checks of a standard."""

from decimal import Decimal

from django.db import models

from labcal.equipment.dates import validate_past
from labcal.equipment.models.standards import Standard
from labcal.equipment.quantities import QuantityField
from labcal.lab.fields import NumberField, UnitField
from labcal.lab.models import Record


class IntermediateCheck(Record):
    """A measurement of a standard between calibrations (ISO/IEC 17025, 6.4.10). It is evaluated when it is saved."""

    standard = models.ForeignKey(Standard, models.PROTECT, related_name="checks")
    checked_on = models.DateField(validators=[validate_past])
    nominal = QuantityField(blank=True, help_text="The point that was checked. A one-point standard needs none.")
    parameters = models.JSONField(default=dict, blank=True, help_text="If the point has any: frequency = 1 kHz.")
    value = QuantityField("value found")
    expanded = QuantityField("U of the check", blank=True, help_text="Its own expanded uncertainty, if known.")
    note = models.CharField(max_length=200, blank=True, help_text="How it was checked, and against what.")
    point = models.CharField(max_length=200, editable=False, help_text="The point, in words.")
    unit = UnitField(editable=False, blank=True, help_text="Of the numbers that have no unit of their own.")
    difference = NumberField(editable=False, help_text="From the value that the certificate and drift predict.")
    limit = NumberField(editable=False, help_text="The largest difference that passes.")

    owner_field = "standard"
    search_fields = ("note",)

    class Meta:
        ordering = ["checked_on", "id"]

    def __str__(self) -> str:
        return f"check of {self.checked_on}"

    def get_absolute_url(self) -> str:
        return f"{self.standard.get_absolute_url()}#checks"

    @property
    def passed(self) -> bool:
        return abs(Decimal(self.difference)) <= Decimal(self.limit)
