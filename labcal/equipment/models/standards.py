"""The lab's reference standards."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from labcal.equipment import parameters
from labcal.equipment.dates import INTERVAL_VALIDATORS, due_status, validate_year
from labcal.equipment.models.instruments import Instrument
from labcal.equipment.quantities import QuantityField
from labcal.gum import formula
from labcal.lab.core.errors import errors_at
from labcal.lab.fields import NumberField, UnitField
from labcal.lab.models import Audited, Lab, Record
from labcal.quantities.decimals import clean_decimal
from labcal.quantities.quantity import Quantity


def _formula_field(label: str, help_text: str) -> Any:
    """Return a field for a number, a quantity, a percentage or a formula in the nominal x."""
    return models.CharField(label, max_length=200, blank=True, help_text=help_text)


class Standard(Record):
    """A reference or working standard, with the rules for interpolating its certificates and predicting its drift."""

    class Interpolation(models.TextChoices):
        NONE = "none", "Only at its points"
        LINEAR = "linear", "Straight line between points"
        FIT = "fit", "Curve fitted to all points"

    class Drift(models.TextChoices):
        LARGEST_CHANGE = "largest-change", "Largest change between certificates"
        LINE = "line", "Line through the certificates"
        STATED = "stated", "Stated rate and limits"
        NONE = "none", "None: the budgets cover drift themselves"

    class LimitFrom(models.TextChoices):
        CERTIFICATE = "certificate", "The latest certificate's value"
        NOMINAL = "nominal", "The nominal value"

    identifier = models.CharField(max_length=50, unique=True, help_text="The lab's own mark on it: M-01.")
    name = models.CharField(max_length=200, help_text="What it is: 10 kg weight, class F2.")
    unit = UnitField(blank=True, help_text="Budgets get its values in this unit. Empty for a plain number.")
    nominal_unit = UnitField(
        blank=True, help_text="Only if its points are set in another quantity: °C for a thermocouple's µV."
    )
    manufacturer = models.CharField(max_length=200, blank=True)
    model = models.CharField(max_length=200, blank=True)
    serial_number = models.CharField(max_length=100, blank=True)
    interval_months = models.PositiveSmallIntegerField(
        "interval in months",
        default=12,
        validators=INTERVAL_VALIDATORS,
        help_text="Sets the due date of a certificate that is entered without one.",
    )
    instrument = models.OneToOneField(
        Instrument,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="standard",
        verbose_name="calibrated here as",
        help_text="For a working standard: the instrument under which this lab calibrates it.",
    )
    retired_on = models.DateField(
        null=True, blank=True, validators=[validate_year], help_text="From this day it cannot be used and is never due."
    )
    interpolation = models.CharField("use", max_length=10, choices=Interpolation, default=Interpolation.NONE)
    fit_degree = models.PositiveSmallIntegerField("degree of the curve", default=1, validators=[MaxValueValidator(6)])
    interpolation_half_width = _formula_field(
        "limits of interpolation, ±", "Left empty, they are estimated from how the points bend."
    )
    drift_method = models.CharField(max_length=20, choices=Drift, default=Drift.LARGEST_CHANGE)
    drift_rate = _formula_field("stated drift a year", "With its sign: -0.5 ppm. Empty is zero.")
    drift_half_width = _formula_field(
        "stated limits of drift a year, ±", "Also used while the history is too short for another method."
    )
    drift_limit = _formula_field("allowed drift, ±", "The forecast says when it will be passed.")
    limit_from = models.CharField(
        "allowed drift is counted from", max_length=20, choices=LimitFrom, default=LimitFrom.CERTIFICATE
    )
    check_limit = _formula_field(
        "limit for intermediate checks, ±", "Left empty, it is the expanded uncertainty of the difference."
    )
    notes = models.TextField(blank=True)
    due_on = models.DateField(null=True, editable=False, db_index=True, help_text="That of its latest certificate.")
    concern = models.TextField(default="", editable=False, help_text="Why it counts as drifting; empty if it does not.")

    RETIRED, NO_CERTIFICATE = "retired", "no certificate"
    FORMULA_FIELDS = ("interpolation_half_width", "drift_rate", "drift_half_width", "drift_limit", "check_limit")
    search_fields = ("identifier", "name", "manufacturer", "model", "serial_number")
    unaudited_fields = ("due_on", "concern")

    class Meta:
        ordering = ["identifier"]

    def __str__(self) -> str:
        return f"{self.identifier} {self.name}"

    @property
    def axis_unit(self) -> str:
        """Return the unit of the standard's nominals."""
        return self.nominal_unit or self.unit

    @property
    def status(self) -> str:
        return self.status_on(Lab.today())

    def status_on(self, today: date) -> str:
        """Return the standard's status today or on a later day. For a day in the past, use `StandardValues`."""
        if self.retired_on and self.retired_on <= today:
            return self.RETIRED
        if any(outage.covers(today) for outage in self.outages.all()):
            return "out of service"
        if not self.due_on:
            return self.NO_CERTIFICATE
        return due_status(self.due_on, today) or "in service"

    def evaluate_formula(
        self, text: str, nominal: Decimal | None, value: Decimal, variables: Mapping[str, Quantity] = {}
    ) -> Decimal:
        """Return the result of a limit or a rate at one point, in the standard's unit. Raises ValidationError.

        In the formula, x is the magnitude of the nominal. A percentage alone is a percentage of the value.
        """
        x, x_unit = (value, self.unit) if nominal is None else (nominal, self.axis_unit)
        floats = {name: (float(number), unit) for name, (number, unit) in variables.items()}
        floats["x"] = (abs(float(x)), x_unit)
        with errors_at():
            return clean_decimal(formula.evaluate(text, floats, self.unit, estimate=float(value)))

    def half_width(
        self, text: str, nominal: Decimal | None, value: Decimal, variables: Mapping[str, Quantity] = {}
    ) -> Decimal:
        """Return what `evaluate_formula` does, for a limit. Raises ValidationError if it is negative."""
        half_width = self.evaluate_formula(text, nominal, value, variables)
        if half_width < 0:
            raise ValidationError(f"“{text}” is below zero. Give limits as a positive size.")
        return half_width


class StandardRange(Audited):
    """A range in which a standard, such as a calibrator, is taken to meet its specification."""

    class Distribution(models.TextChoices):
        RECTANGULAR = "rectangular"
        NORMAL = "normal"

    standard = models.ForeignKey(Standard, models.CASCADE, related_name="ranges")
    name = models.CharField(max_length=100, blank=True, help_text="As in its manual: DC 33 V.")
    low = QuantityField("from", help_text="Both ends belong to the range. Give a negative end for both polarities.")
    high = QuantityField("to")
    specification = models.CharField(
        "specification, ±", max_length=200, help_text="x is the magnitude of the setting: 0.01 % * x + 1 mV."
    )
    distribution = models.CharField(max_length=20, choices=Distribution, default=Distribution.RECTANGULAR)
    k = NumberField("k", blank=True, help_text="For a normal distribution: 2.58 for a specification at 99 %.")
    parameters = models.JSONField(
        default=dict, blank=True, help_text="Where it holds, by name: frequency = 45 Hz to 10 kHz."
    )

    owner_field = "standard"

    class Meta:
        ordering = ["id"]
        verbose_name = "range"

    def __str__(self) -> str:
        return self.name or f"{self.low} to {self.high}"

    @property
    def parameter_text(self) -> str:
        return parameters.as_text(self.parameters)
