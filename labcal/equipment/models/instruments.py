"""Customers, and the items that they send for calibration."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from labcal.equipment.dates import INTERVAL_VALIDATORS, due_status, validate_year
from labcal.lab.fields import CountryField
from labcal.lab.models import Lab, Record


class Customer(Record):
    class Language(models.TextChoices):
        ENGLISH = "en", "English"
        DANISH = "da", "Danish"
        NORWEGIAN = "nb", "Norwegian (Bokmål)"
        SWEDISH = "sv", "Swedish"
        HUNGARIAN = "hu", "Hungarian"
        GERMAN = "de", "German"

    name = models.CharField(max_length=200, db_index=True)
    address = models.TextField(blank=True, help_text="As it is printed on certificates.")
    country = CountryField(blank=True)
    contact = models.CharField("contact person", max_length=200, blank=True)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=50, blank=True)
    language = models.CharField("language of certificates", max_length=2, choices=Language, default=Language.ENGLISH)
    due_dates_agreed = models.BooleanField(
        default=False,
        help_text="A certificate or label shows a due date only if the customer agrees (ISO/IEC 17025, 7.8.4.3).",
    )
    notes = models.TextField(blank=True)

    search_fields = ("name", "contact", "email")

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name


class InstrumentType(Record):
    name = models.CharField(max_length=200, unique=True, help_text="As in the scope of accreditation: Calliper.")
    description = models.TextField(blank=True)

    search_fields = ("name",)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if other := InstrumentType.objects.filter(name__iexact=self.name).exclude(pk=self.pk).first():
            raise ValidationError({"name": f"There is already a type named {other}."})


class Instrument(Record):
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="instruments")
    description = models.CharField(max_length=200, db_index=True, help_text="What it is: 10 kg weight, class M1.")
    instrument_type = models.ForeignKey(
        InstrumentType, models.PROTECT, null=True, blank=True, related_name="instruments"
    )
    manufacturer = models.CharField(max_length=200, blank=True)
    model = models.CharField(max_length=200, blank=True)
    serial_number = models.CharField(max_length=100, blank=True, db_index=True)
    asset_number = models.CharField(max_length=100, blank=True, help_text="The customer's own mark on it.")
    interval_months = models.PositiveSmallIntegerField(
        "interval in months", null=True, blank=True, validators=INTERVAL_VALIDATORS
    )
    due_on = models.DateField(
        null=True, blank=True, validators=[validate_year], help_text="Each approved calibration moves it on."
    )
    is_active = models.BooleanField("in use", default=True, help_text="An instrument no longer in use is never due.")
    notes = models.TextField(blank=True)

    search_fields = ("description", "manufacturer", "model", "serial_number", "asset_number")
    search_related = ("customer",)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["due_on", "id"], name="instrument_due")]

    def __str__(self) -> str:
        mark = self.serial_number or self.asset_number
        return f"{self.description}, {mark}" if mark else self.description

    def status_on(self, today: date) -> str:
        """Return "not in use", "overdue", "due soon", or "" if none of those applies."""
        return due_status(self.due_on, today) if self.is_active else "not in use"

    @property
    def status(self) -> str:
        return self.status_on(Lab.today())
