"""The lab profile."""

from datetime import date
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from labcal.lab.fields import CountryField
from labcal.lab.models.base import Record
from labcal.lab.models.files import StoredFile


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError(f"“{name}” is no time zone. Write it like Europe/Copenhagen.")


class Lab(Record):
    """The lab's own profile. There is only one."""

    name = models.CharField(max_length=200)
    address = models.TextField()
    country = CountryField(help_text="A Digital Calibration Certificate must state it.")
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=50, blank=True)
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    accreditation_body = models.CharField(max_length=200, blank=True)
    accreditation_number = models.CharField(max_length=100, blank=True)
    accreditation_mark = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    certificate_prefix = models.CharField(
        max_length=12,
        blank=True,
        default="C",
        validators=[RegexValidator(r"^[A-Za-z0-9]*\Z", "Use letters and digits only.")],
        help_text="Certificate numbers start with it.",
    )
    time_zone = models.CharField(
        max_length=64, default="UTC", validators=[validate_time_zone], help_text="Decides the date on a certificate."
    )
    one_person = models.BooleanField(
        "one-person lab",
        default=False,
        help_text="Lets people approve their own work. The audit trail shows each time that they do.",
    )
    is_demo = models.BooleanField("demo data", default=False, editable=False)

    class Meta:
        verbose_name = "lab profile"
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_lab")]

    def __str__(self) -> str:
        return self.name or "Lab profile"

    def get_absolute_url(self) -> str:
        return reverse("lab:lab")

    @classmethod
    def get(cls) -> "Lab":
        """Return the lab profile, or an unsaved empty one if the lab is not set up yet."""
        return cls.objects.first() or cls(pk=1)

    @classmethod
    def today(cls) -> date:
        """Return today's date in the lab's time zone, in a job as in a request."""
        return timezone.localdate(timezone=ZoneInfo(cls.get().time_zone))
