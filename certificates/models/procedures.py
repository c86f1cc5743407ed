"""A procedure, and `Plan`, the abstract model that it shares with a calibration."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from certificates.plan import PlanSection
from labcal.equipment.models import InstrumentType
from labcal.lab.fields import NumberField
from labcal.lab.models import Audited, Record

CONDITIONS = {"temperature": "°C", "humidity": "%RH", "pressure": "hPa"}


class Plan(Record):
    """The sections, limits and print options that a procedure sets, and that a calibration copies when it starts."""

    sections = models.JSONField(default=list, blank=True, editable=False)
    method_description = models.TextField(blank=True, help_text="Printed on the certificate, under the method's name.")
    temperature_lower = NumberField("lowest temperature allowed, °C", blank=True)
    temperature_upper = NumberField("highest temperature allowed, °C", blank=True)
    humidity_lower = NumberField("lowest humidity allowed, %RH", blank=True)
    humidity_upper = NumberField("highest humidity allowed, %RH", blank=True)
    pressure_lower = NumberField("lowest air pressure allowed, hPa", blank=True)
    pressure_upper = NumberField("highest air pressure allowed, hPa", blank=True)
    print_plot = models.BooleanField("print the results against their tolerance as a plot", default=False)
    print_budgets = models.BooleanField("print the budgets as an annex", default=False)
    print_relative = models.BooleanField("print the relative uncertainty too", default=False)

    LIMITS = tuple(f"{name}_{end}" for name in CONDITIONS for end in ("lower", "upper"))
    OPTIONS = ("print_plot", "print_budgets", "print_relative")
    COPIED = ("method_description", *LIMITS, *OPTIONS)

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Any = None) -> None:
        super().clean_fields(exclude)
        for low, high in self.spans():
            ends = [getattr(self, name) for name in (low, high) if name not in (exclude or ())]
            if len(ends) == 2 and all(ends) and Decimal(ends[0]) > Decimal(ends[1]):
                raise ValidationError({high: f"This is below the lowest value, {ends[0]}."})

    def spans(self) -> list[tuple[str, str]]:
        """Return the names of each pair of fields that hold a lowest and a highest value."""
        return [(f"{name}_lower", f"{name}_upper") for name in CONDITIONS]

    @property
    def is_edited_in_grid(self) -> bool:
        """Return False if another page keeps the points and readings, and writes the sections from them."""
        return True

    def limits_of(self, condition: str) -> tuple[str, str]:
        """Return the lower and upper limits of an ambient condition. Each is "" if it is not set."""
        return getattr(self, f"{condition}_lower"), getattr(self, f"{condition}_upper")

    def get_sections(self) -> list[PlanSection]:
        """Return the stored sections as new objects. Pass them to `set_sections` to keep a change."""
        return [PlanSection.model_validate(section) for section in self.sections]

    def set_sections(self, sections: Iterable[PlanSection]) -> None:
        self.sections = [section.model_dump(mode="json") for section in sections]


class Procedure(Plan):
    """A template for calibrations: sections and test points, with no readings."""

    name = models.CharField(max_length=200, help_text="Printed on the certificate as the method.")
    is_active = models.BooleanField("offered for new jobs", default=True)

    search_fields = ("name",)

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def instrument_types(self) -> list[int]:
        """Return the ids of the instrument types that have this as their default procedure."""
        return [usual.instrument_type_id for usual in self.usual_for.all()]


class UsualProcedure(Audited):
    """The default procedure for new calibrations of an instrument type."""

    instrument_type = models.OneToOneField(InstrumentType, models.CASCADE, related_name="usual_procedure")
    procedure = models.ForeignKey(Procedure, models.CASCADE, related_name="usual_for")

    owner_field = "instrument_type"

    class Meta:
        verbose_name = "default procedure"

    def __str__(self) -> str:
        return f"{self.procedure} for {self.instrument_type}"
