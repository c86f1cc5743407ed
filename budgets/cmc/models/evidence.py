"""The evidence for a claim: comparisons, the values issued under it, and the latest check against its budget."""

from decimal import Decimal

from django.db import models

from budgets.cmc.claims.quantities import as_conditions, convert_if_same_kind
from budgets.cmc.models.cmc import Cmc
from labcal.lab.fields import NumberField, UnitField
from labcal.lab.models import Record, StoredFile
from labcal.quantities.conversion import convert_difference
from labcal.quantities.quantity import Quantity


def stored_conditions(parameters: list[dict[str, str]]) -> dict[str, Quantity]:
    """Return the stored parameters of a comparison or an issued value, in the form that cells take."""
    return as_conditions({parameter["name"]: (parameter["value"], parameter["unit"]) for parameter in parameters})


class Comparison(Record):
    """One point of an interlaboratory comparison. It is evidence for every revision of its CMC."""

    cmc = models.ForeignKey(Cmc, models.PROTECT, related_name="comparisons", verbose_name="CMC")
    name = models.CharField(max_length=200, help_text="The comparison's name or number.")
    organiser = models.CharField(max_length=200, blank=True)
    measured_on = models.DateField()
    nominal = NumberField("point", help_text="Where in the range it lies, in the unit of the range.")
    nominal_unit = UnitField(blank=True, editable=False)
    parameters = models.JSONField(default=list, blank=True)
    unit = UnitField("unit of the results", blank=True, help_text="If left empty, the unit of the range is taken.")
    value = NumberField("our value")
    expanded = NumberField("our U")
    reference_value = NumberField()
    reference_expanded = NumberField("U of the reference value")
    report = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    remarks = models.TextField(blank=True, max_length=2000)

    owner_field = "cmc"
    search_fields = ("name", "organiser")

    class Meta:
        ordering = ("-measured_on", "id")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{self.cmc.get_absolute_url()}#comparisons"

    def _en(self, expanded: Decimal) -> Decimal:
        difference = Decimal(self.value) - Decimal(self.reference_value)
        return difference / (expanded**2 + Decimal(self.reference_expanded) ** 2).sqrt()

    @property
    def en(self) -> Decimal:
        """Return the normalised error of ISO/IEC 17043, for a reference value that is independent of ours."""
        return self._en(Decimal(self.expanded))

    @property
    def is_satisfactory(self) -> bool:
        return abs(self.en) <= 1

    def en_with_claim(self, cmc: Cmc) -> Decimal | None:
        """Return En with the claimed U in place of ours, or None if the claim does not cover the point.

        Agreement under a larger U is no evidence for the claim.
        """
        x, given = (
            convert_if_same_kind(Decimal(self.nominal), self.nominal_unit, cmc.unit),
            stored_conditions(self.parameters),
        )
        cell = next((cell for cell in cmc.cells if cell.contains(x, given)), None)
        if cell is None or x is None:
            return None
        return self._en(convert_difference(cell.uncertainty(x, given), cmc.unit, self.unit))


class IssuedValue(models.Model):
    """A U on a certificate. The certificate is the record; this is an index of it, and so outside the audit trail."""

    class Status(models.TextChoices):
        VALID = "valid"
        SUPERSEDED = "superseded"
        WITHDRAWN = "withdrawn"

    cmc = models.ForeignKey(Cmc, models.PROTECT, related_name="issued_values", db_index=False)
    value = NumberField(help_text="In the unit of the CMC's range, as is `expanded`.")
    expanded = NumberField()
    parameters = models.JSONField(default=list)
    raised = models.BooleanField(default=False)
    calibrated_on = models.DateField()
    certificate_number = models.CharField(max_length=100, db_index=True)
    link = models.CharField(max_length=200)
    status = models.CharField(max_length=12, choices=Status, default=Status.VALID)

    class Meta:
        indexes = [models.Index(fields=("cmc", "status", "-calibrated_on"), name="cmc_issued_latest")]

    def __str__(self) -> str:
        return self.certificate_number


class SupportCheck(models.Model):
    """The latest verdict on a revision, kept so that lists and the home page compute no budget."""

    class Verdict(models.TextChoices):
        SUPPORTED = "supported"
        NOT_SUPPORTED = "not-supported", "Not supported"
        UNDETERMINED = "undetermined"
        NO_BUDGET = "no-budget", "No budget"

    cmc = models.OneToOneField(Cmc, models.CASCADE, related_name="support")
    verdict = models.CharField(max_length=15, choices=Verdict)
    summary = models.TextField()
    checked_on = models.DateField()

    def __str__(self) -> str:
        return self.summary
