"""A calibration and its attachments."""

from datetime import date

from django.db import models

from certificates.models.procedures import CONDITIONS, Plan, Procedure
from certificates.models.rules import DecisionRule
from labcal.equipment.dates import validate_year
from labcal.equipment.models import Instrument
from labcal.lab.core.errors import ErrorCollector
from labcal.lab.core.guards import Guard
from labcal.lab.fields import NumberField
from labcal.lab.models import Audited, StoredFile, User


class Calibration(Plan):
    """One calibration of one instrument, from draft to approval. Its readings are in `sections`."""

    class Status(models.TextChoices):
        DRAFT = "draft", "Draft"
        SENT_BACK = "sent-back", "Sent back"
        SUBMITTED = "submitted", "Submitted"
        APPROVED = "approved", "Approved"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="calibrations")
    procedure = models.ForeignKey(Procedure, models.PROTECT, null=True, blank=True, related_name="calibrations")
    decision_rule = models.ForeignKey(
        DecisionRule,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="calibrations",
        help_text="As agreed with the customer. With none, the certificate makes no statement of conformity.",
    )
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    method = models.CharField(max_length=300, blank=True, help_text="The procedure's name. Budgets are named anyway.")
    order_number = models.CharField("customer's order number", max_length=100, blank=True)
    received_on = models.DateField(validators=[validate_year], null=True, blank=True)
    calibrated_on = models.DateField(
        validators=[validate_year], db_index=True, help_text="Standards and CMCs are taken as they were on this day."
    )
    calibrated_until = models.DateField(
        "last day of work", validators=[validate_year], null=True, blank=True, help_text="If it took several."
    )
    place = models.CharField(max_length=300, blank=True, help_text="If not at the lab's own address.")
    temperature = NumberField("temperature, °C", blank=True)
    temperature_to = NumberField("highest temperature, °C", blank=True, help_text="If it varied.")
    humidity = NumberField("humidity, %RH", blank=True)
    humidity_to = NumberField("highest humidity, %RH", blank=True, help_text="If it varied.")
    pressure = NumberField("air pressure, hPa", blank=True)
    pressure_to = NumberField("highest air pressure, hPa", blank=True, help_text="If it varied.")
    condition_on_receipt = models.TextField(blank=True)
    adjustment = models.TextField(blank=True, help_text="What was adjusted or repaired between as found and as left.")
    deviations = models.TextField("deviations from the method", blank=True)
    customer_information = models.TextField("information from the customer", blank=True)
    external_information = models.TextField("results from an outside provider", blank=True)
    remarks = models.TextField(blank=True)

    amends = models.ForeignKey(
        "Certificate", models.PROTECT, null=True, blank=True, editable=False, related_name="amendments"
    )
    amendment_changes = models.TextField("what the amendment changes", blank=True)
    amendment_reason = models.TextField("reason for the amendment", blank=True)
    recalls = models.JSONField(default=list, blank=True)
    """The ids of the recalls whose corrected values take the place of the standards' certified ones."""
    readings_url = models.CharField(max_length=200, blank=True, editable=False)
    """Set by an app that keeps the sections itself: they are then changed on that page, and not in the grid."""

    technician = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    author_ids = models.JSONField(default=list, blank=True, editable=False)
    submitted_at = models.DateTimeField(null=True, blank=True, editable=False)
    submitted_fingerprint = models.CharField(max_length=64, blank=True, editable=False)
    submitted_summary = models.TextField(blank=True, editable=False)
    """What the certificate would have said at submission, as JSON, to show the approver what has changed since."""
    sent_back_reason = models.TextField(blank=True, editable=False)
    justification = models.TextField("approver's justification", blank=True, editable=False)

    guard = Guard(when=("status", (Status.APPROVED.value,)))
    unaudited_fields = ("submitted_summary", "author_ids")
    search_fields = ("order_number", "method")
    search_related = ("instrument",)

    CONDITION_FIELDS = tuple(f"{name}{end}" for name in CONDITIONS for end in ("", "_to"))
    TEXTS = (
        *("condition_on_receipt", "adjustment", "deviations"),
        *("customer_information", "external_information", "remarks"),
    )
    DETAILS = (
        *("decision_rule", "order_number", "received_on", "calibrated_on", "calibrated_until", "place", "recalls"),
        *(*CONDITION_FIELDS, *TEXTS, "method", "method_description", *Plan.OPTIONS),
    )

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["status", "-id"]), models.Index(fields=["technician", "status", "-id"])]

    def __str__(self) -> str:
        return f"Job {self.pk}: {self.instrument}" if self.pk else "New calibration"

    def spans(self) -> list[tuple[str, str]]:
        return super().spans() + [(name, f"{name}_to") for name in CONDITIONS]

    def clean(self) -> None:
        errors = ErrorCollector()
        for name in CONDITIONS:
            if getattr(self, f"{name}_to") and not getattr(self, name):
                errors.add(name, f"Give the lowest {name} too.")
        if self.calibrated_on and self.calibrated_until and self.calibrated_until < self.calibrated_on:
            errors.add("calibrated_until", "The last day of work is before the first.")
        if self.calibrated_on and self.received_on and self.received_on > self.calibrated_on:
            errors.add("received_on", "The item cannot be received after it is calibrated.")
        errors.raise_any()

    @property
    def is_open(self) -> bool:
        """Return whether the calibration can still be edited."""
        return self.status in (self.Status.DRAFT, self.Status.SENT_BACK)

    @property
    def is_edited_in_grid(self) -> bool:
        return not self.readings_url

    @property
    def last_day(self) -> date:
        return self.calibrated_until or self.calibrated_on


class Attachment(Audited):
    """A file that is kept with a calibration."""

    calibration = models.ForeignKey(Calibration, models.CASCADE, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    owner_field = "calibration"

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file.name
