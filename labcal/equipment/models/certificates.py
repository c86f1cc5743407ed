"""A standard's certificates. They are never edited: a corrected copy replaces one that has a mistake."""

from django.db import models

from labcal.equipment import parameters
from labcal.equipment.dates import validate_past, validate_year
from labcal.equipment.models.standards import Standard
from labcal.equipment.quantities import QuantityField
from labcal.lab.core.guards import Guard
from labcal.lab.fields import NumberField, UnitField
from labcal.lab.models import Audited, Record, StoredFile

STATED_AS = ("value", "correction", "error")
"""The three fields in which a point can state its result."""


class StandardCertificate(Record):
    """The record of one calibration of a standard, by another laboratory or by this one."""

    class Status(models.TextChoices):
        VALID = "valid"
        REPLACED = "replaced"
        WITHDRAWN = "withdrawn"
        # The lab withdrew or superseded its own certificate, and nobody has yet decided what replaces it.
        REVOKED = "revoked"

    standard = models.ForeignKey(Standard, models.PROTECT, related_name="certificates")
    issuer = models.CharField(max_length=200, help_text="The laboratory that calibrated it.")
    number = models.CharField("certificate number", max_length=100)
    calibrated_on = models.DateField(validators=[validate_past])
    due_on = models.DateField(
        blank=True,
        validators=[validate_year],
        help_text="The last day of use. Left empty, it follows from the standard's interval.",
    )
    unit = UnitField(blank=True, help_text="Of numbers that have no unit of their own. By default the standard's.")
    nominal_unit = UnitField(blank=True, help_text="Of the nominals, if it is not `unit`.")
    uncertainty_unit = UnitField(blank=True, help_text="Of U, if it is not `unit`. It may be % or ppm.")
    restarts_drift = models.BooleanField(
        "adjusted or repaired", default=False, help_text="Its drift history starts again with this certificate."
    )
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    own_certificate_id = models.PositiveBigIntegerField(
        null=True, blank=True, db_index=True, help_text="The `id` of the certificate, if this lab issued it."
    )
    notes = models.TextField(blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.VALID, editable=False)
    reason = models.TextField(default="", editable=False, help_text="Why it was replaced or withdrawn.")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, editable=False, related_name="replacement")

    owner_field = "standard"
    guard = Guard(mutable=("status", "reason"), once=("file",))
    search_fields = ("number", "issuer")
    search_related = ("standard",)

    class Meta:
        # On one day, the values as found come before those after an adjustment.
        ordering = ["calibrated_on", "restarts_drift", "id"]
        indexes = [models.Index(fields=["standard", "calibrated_on"], name="standard_certificate_date")]

    def __str__(self) -> str:
        return f"{self.number} ({self.issuer})"


class CertificatePoint(Audited):
    """One line of a certificate. It has exactly one of `value`, `correction` and `error`."""

    certificate = models.ForeignKey(StandardCertificate, models.PROTECT, related_name="points")
    nominal = QuantityField(
        blank=True, help_text="The marked value, the setting or the reading. A certificate's only point needs none."
    )
    value = QuantityField(blank=True, help_text="The value found.")
    correction = QuantityField(blank=True, help_text="Or the deviation from nominal: value = nominal + correction.")
    error = QuantityField(blank=True, help_text="Or the error of indication: value = nominal − error.")
    expanded = QuantityField("U", help_text="The expanded uncertainty.")
    k = NumberField("k", default="2")
    dof = NumberField("degrees of freedom", blank=True, help_text="Empty if infinite.")
    parameters = models.JSONField(default=dict, blank=True)

    owner_field = "certificate"
    guard = Guard()

    class Meta:
        ordering = ["id"]
        verbose_name = "point"

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.nominal, self.parameter_text])) or self.value

    @property
    def stated_as(self) -> str:
        """Return the name of the field that holds the result: `value`, `correction` or `error`."""
        return next(name for name in STATED_AS if getattr(self, name))

    @property
    def stated(self) -> str:
        """Return the text of the field that `stated_as` names."""
        return getattr(self, self.stated_as)

    @property
    def parameter_text(self) -> str:
        return parameters.as_text(self.parameters)
