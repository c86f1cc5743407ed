"""Decision rules, and each customer's default rule."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from budgets.documents.wording import GUARD_BAND_LABELS
from labcal.equipment.models import Customer
from labcal.lab.core.errors import ErrorCollector
from labcal.lab.fields import NumberField, read_typed_number
from labcal.lab.models import Audited, Record


class DecisionRule(Record):
    """How a result, its U and a tolerance give a verdict (ISO/IEC 17025 7.8.6; ILAC-G8)."""

    class Rule(models.TextChoices):
        SIMPLE = "simple", "Simple acceptance"
        GUARDED = "guarded", "Guard band: pass or fail"
        THREE_STATE = "three-state", "Guard band: pass, undetermined or fail"
        FOUR_STATE = "four-state", "Guard band: with conditional pass and conditional fail"
        PROBABILITY = "probability", "Probability of conformity"

    name = models.CharField(max_length=200, unique=True)
    description = models.TextField(blank=True, help_text="Printed on certificates, after the rule itself.")
    rule = models.CharField(max_length=20, choices=Rule, default=Rule.SIMPLE)
    guard_band = models.CharField(
        max_length=60, blank=True, help_text="A multiple of U (1 if empty; negative relaxes), or rss, or dobbert."
    )
    minimum_probability = NumberField(blank=True, help_text="For the probability rule: from 0 to 1, and 0.95 if empty.")
    minimum_tur = NumberField("minimum TUR", blank=True, help_text="Below this ratio the verdict is undetermined.")
    is_active = models.BooleanField("offered for new jobs", default=True)

    search_fields = ("name",)

    SETTINGS = ("name", "rule", "guard_band", "minimum_probability", "minimum_tur", "description", "is_active")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def clean_fields(self, exclude: Any = None) -> None:
        super().clean_fields(exclude)
        self.guard_band = self.guard_band.strip().lower()
        errors = ErrorCollector()
        for name, message in self._field_errors():
            if name not in (exclude or ()):
                errors.add(name, message)
        errors.raise_any()

    def _field_errors(self) -> Iterator[tuple[str, str]]:
        if self.guard_band and self.rule in (self.Rule.SIMPLE, self.Rule.PROBABILITY):
            yield "guard_band", "This rule has no guard band. Leave it empty, or choose a rule that has one."
        elif self.guard_band not in ("", *GUARD_BAND_LABELS):
            try:
                self.guard_band = read_typed_number(self.guard_band)
            except ValidationError:
                yield "guard_band", "Give a multiple of U, such as 0.83, or rss, or dobbert."
        if self.minimum_probability and self.rule != self.Rule.PROBABILITY:
            yield "minimum_probability", "This is for the probability rule only."
        elif self.minimum_probability and not 0 < Decimal(self.minimum_probability) < 1:
            yield "minimum_probability", "Give a probability above 0 and below 1, such as 0.95."
        if self.minimum_tur and Decimal(self.minimum_tur) <= 0:
            yield "minimum_tur", "Give a ratio above 0, such as 4."

    @property
    def guard_band_text(self) -> str:
        """Return the guard band as it is displayed, or "" if the rule has none."""
        if self.rule in (self.Rule.SIMPLE, self.Rule.PROBABILITY):
            return ""
        return GUARD_BAND_LABELS.get(self.guard_band) or f"{self.guard_band or 1} U"

    @property
    def customers(self) -> list[int]:
        """Return the ids of the customers that have this as their default rule."""
        return [usual.customer_id for usual in self.usual_for.all()]

    @property
    def parameters(self) -> dict[str, str]:
        """Return the rule as the `conformity` settings of a budget document."""
        given = {"guard": self.guard_band, "minimum": self.minimum_probability, "minimum_tur": self.minimum_tur}
        return {"rule": str(self.rule)} | {name: value for name, value in given.items() if value}


class UsualRule(Audited):
    """The default decision rule for a customer's new calibrations."""

    customer = models.OneToOneField(Customer, models.CASCADE, related_name="usual_rule")
    rule = models.ForeignKey(DecisionRule, models.PROTECT, related_name="usual_for")

    owner_field = "customer"

    class Meta:
        verbose_name = "default decision rule"

    def __str__(self) -> str:
        return f"{self.rule} for {self.customer}"
