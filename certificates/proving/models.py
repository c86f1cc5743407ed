"""A proving, its runs, and the limits that a lab sets for them."""

from collections.abc import Iterable
from datetime import date
from decimal import Context, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from budgets.models import Revision
from certificates.models import Calibration
from certificates.plan import MAX_READINGS
from labcal.equipment.models import Instrument, Standard
from labcal.lab.core.guards import Guard
from labcal.lab.fields import NumberField, UnitField
from labcal.lab.models import Audited, Record, User
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.formatting import decimal_text, format_quantity

MAX_RUNS = MAX_READINGS
MIN_NUMBER, MAX_NUMBER = Decimal("1e-12"), Decimal("1e12")
QUOTIENT = Context(prec=9)


def is_same_unit(first: str | None, second: str | None) -> bool:
    """Return whether the two are the same unit, however they are spelt."""
    return units.compatible(first, second) and units.factor(first, second) == 1


def validate_positive(number: str) -> None:
    if Decimal(number) <= 0:
        raise ValidationError(f"{number} is not above zero.")
    if not MIN_NUMBER <= Decimal(number) <= MAX_NUMBER:
        raise ValidationError(f"{number} is too large or too small. Give it in another unit.")


def validate_flow_unit(unit: str) -> None:
    if not any(units.compatible(unit, known) for known in ("m³/h", "kg/h")):
        raise ValidationError("Give a unit of volume or mass per time, such as m³/h, L/min or kg/h.")


def validate_factor_unit(unit: str) -> None:
    per = unit.partition("/")[2].strip()
    is_amount = any(units.compatible(per, known) for known in ("m³", "kg"))
    if not (is_amount and is_same_unit(unit, f"pulses/({per})")):
        raise ValidationError("Give pulses per volume or mass, such as pulses/m³, pulses/L or pulses/kg.")


class RunLimit(Record):
    """What a regulator or a contract demands of the runs, in place of the default limits."""

    name = models.CharField(max_length=200, unique=True, help_text="Such as the regulation that sets it.")
    fewest_runs = models.PositiveSmallIntegerField(
        default=5, validators=[MinValueValidator(2), MaxValueValidator(MAX_RUNS)]
    )
    range_percent = NumberField(
        "widest range, %", blank=True, validators=[validate_positive], help_text="However many runs there are."
    )
    target_percent = NumberField(
        "or the largest U, %",
        blank=True,
        validators=[validate_positive],
        help_text="Of the runs' mean. The range may then grow with the number of runs.",
    )
    is_default = models.BooleanField("new provings start with it", default=False)
    is_active = models.BooleanField("offered for new provings", default=True)

    search_fields = ("name",)

    FIGURES = ("fewest_runs", "range_percent", "target_percent")
    SETTINGS = ("name", *FIGURES, "is_default", "is_active")

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if bool(self.range_percent) == bool(self.target_percent):
            raise ValidationError({"range_percent": "Give the widest range or the largest U: one of the two."})

    @property
    def demand(self) -> str:
        """Return the limit as a phrase, such as "At least 5 runs within 0.05 %"."""
        limit = f"within {self.range_percent} %" if self.range_percent else f"with U at most {self.target_percent} %"
        return f"At least {self.fewest_runs} runs {limit}"


class Proving(Record):
    """The runs at one flow rate. Its calibration has the meter, the date and the status, and may have further rates."""

    calibration = models.ForeignKey(Calibration, models.CASCADE, related_name="provings", editable=False)
    prover = models.ForeignKey(Standard, models.PROTECT, related_name="provings")
    prover_value = NumberField(
        "prover's value in the runs",
        blank=True,
        validators=[validate_positive],
        help_text="The value that the reference volumes rest on, in the prover's unit. By default its certificate's. "
        "If it is another, the K-factor is corrected.",
    )
    product = models.CharField(max_length=100, help_text="The liquid or gas, such as Diesel.")
    flow_rate = NumberField(validators=[validate_positive], help_text="The nominal rate.")
    flow_unit = UnitField("unit of the flow rate", default="m³/h", validators=[validate_flow_unit])
    unit = UnitField("unit of the K-factor", default="pulses/m³", validators=[validate_factor_unit])
    product_temperature = NumberField("product's temperature, °C", blank=True)
    line_pressure = NumberField("line pressure, kPa", blank=True)
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="provings", editable=False)
    limit = models.ForeignKey(
        RunLimit,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="provings",
        help_text="How closely the runs must agree.",
    )
    set_aside_because = models.TextField(blank=True, editable=False)

    search_fields = ("product",)
    search_related = ("calibration",)

    SETTINGS = (
        *("prover", "product", "flow_rate", "flow_unit", "unit", "limit"),
        *("product_temperature", "line_pressure", "prover_value"),
    )

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Proving {self.pk}: {self.product} at {self.rate}" if self.pk else "New proving"

    @property
    def meter(self) -> Instrument:
        return self.calibration.instrument

    @property
    def proved_on(self) -> date:
        return self.calibration.calibrated_on

    @property
    def status(self) -> str:
        return "set-aside" if self.set_aside_because else self.calibration.status

    @property
    def is_open(self) -> bool:
        return self.calibration.is_open and not self.set_aside_because

    @property
    def rate(self) -> str:
        """Return the flow rate with its unit, as text."""
        return format_quantity(Decimal(self.flow_rate), self.flow_unit)

    @property
    def volume_unit(self) -> str:
        """Return the unit of volume or mass that the K-factor counts pulses per."""
        return self.unit.partition("/")[2].strip()

    @property
    def counted_runs(self) -> list["Run"]:
        return [run for run in self.runs.all() if not run.left_out_because]


def keep_recorded(collector: Any, field: Any, runs: Iterable["Run"], using: str) -> None:
    """Refuse to delete a proving that has recorded runs. This is the `on_delete` of a run.

    An amendment's copied runs are deleted with their proving, because the originals remain.
    """
    recorded = any(run.origin == Run.Origin.RECORDED for run in runs)
    (models.PROTECT if recorded else models.CASCADE)(collector, field, runs, using)  # type: ignore[arg-type]


class Run(Audited):
    """A K-factor, or pulses with the reference volume, as typed."""

    class Origin(models.TextChoices):
        RECORDED = "recorded"
        COPIED = "copied"

    proving = models.ForeignKey(Proving, keep_recorded, related_name="runs", editable=False)
    number = models.PositiveSmallIntegerField(editable=False)
    k_factor = NumberField("K-factor", blank=True, validators=[validate_positive])
    pulses = NumberField(blank=True, validators=[validate_positive])
    volume = NumberField("reference volume", blank=True, validators=[validate_positive])
    volume_unit = UnitField(blank=True)
    left_out_because = models.TextField(blank=True, editable=False)
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.RECORDED, editable=False)
    recorded_at = models.DateTimeField(default=timezone.now, editable=False)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)

    owner_field = "proving"
    guard = Guard(mutable=("left_out_because",), when=("origin", (Origin.RECORDED.value,)))

    TYPED = ("k_factor", "pulses", "volume", "volume_unit")

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["proving", "number"], name="one_run_of_a_number")]

    def __str__(self) -> str:
        return f"{self.number} ({format_quantity(self.factor, self.proving.unit)})"

    def clean(self) -> None:
        if self.k_factor and (self.pulses or self.volume):
            raise ValidationError({"k_factor": "Give the K-factor, or the pulses with the volume, but not both."})
        if not (self.k_factor or self.pulses):
            lacking = "pulses" if self.volume else "k_factor"
            raise ValidationError({lacking: "Give the K-factor, or the pulses with the reference volume."})
        if self.pulses and not self.volume:
            raise ValidationError({"volume": "Give the reference volume that these pulses were counted over."})
        self.volume_unit = (self.volume_unit or self.proving.volume_unit) if self.pulses else ""
        if self.pulses and not units.compatible(self.volume_unit, self.proving.volume_unit):
            raise ValidationError({"volume_unit": f"This does not give a K-factor in {self.proving.unit}."})

    @property
    def reference(self) -> Decimal:
        """Return the reference volume, converted to the proving's `volume_unit`."""
        return convert_difference(Decimal(self.volume), self.volume_unit, self.proving.volume_unit)

    @property
    def factor(self) -> str:
        """Return the K-factor that is printed and used in the calculation."""
        return decimal_text(
            Decimal(self.k_factor) if self.k_factor else QUOTIENT.divide(Decimal(self.pulses), self.reference)
        )
