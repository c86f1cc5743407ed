"""The abstract model of a claim: the fields that say where a CMC applies and how large U is there."""

from decimal import Decimal

from django.db import models
from django.utils.html import escape
from django.utils.safestring import mark_safe

from budgets.cmc.claims import validation
from budgets.cmc.claims.cells import Cell
from budgets.cmc.claims.quantities import as_conditions, quantity_text, same_kind, unit_of_differences
from budgets.cmc.claims.ranges import Range
from budgets.cmc.claims.uncertainties import ClaimedUncertainty, Formula, LinearSpan, RootSumOfSquares, Sum, Term
from labcal.equipment.parameters import name_key
from labcal.gum import InputError, typeset
from labcal.lab.core.errors import ErrorCollector, errors_at
from labcal.lab.fields import NumberField, UnitField
from labcal.quantities import units
from labcal.quantities.units import is_ratio

FORMULA_STEPS = 20


class ClaimForm(models.TextChoices):
    CONSTANT = "constant", "A constant, a"
    RELATIVE = "relative", "Relative, b·|x|"
    LINEAR = "linear", "A sum, a + b·|x|"
    RSS = "rss", "A root sum of squares, √[a² + (b·x)²]"
    FORMULA = "formula", "Any other formula"
    SPAN = "span", "A linear span of absolute values"
    RELATIVE_SPAN = "relative-span", "A linear span of relative values"
    MATRIX = "matrix", "A matrix of absolute values"
    RELATIVE_MATRIX = "relative-matrix", "A matrix of relative values"


ABSOLUTE_TERM = ("absolute", "absolute_unit")
RELATIVE_TERM = ("relative", "relative_unit")
BOTH_TERMS = (*ABSOLUTE_TERM, *RELATIVE_TERM)
FIELDS_OF_FORM: dict[str, tuple[str, ...]] = {
    ClaimForm.CONSTANT: ABSOLUTE_TERM,
    ClaimForm.RELATIVE: RELATIVE_TERM,
    ClaimForm.LINEAR: BOTH_TERMS,
    ClaimForm.RSS: BOTH_TERMS,
    ClaimForm.FORMULA: ("formula",),
    ClaimForm.SPAN: ("at_lower", "at_upper", "absolute_unit"),
    ClaimForm.RELATIVE_SPAN: ("at_lower", "at_upper", "relative_unit"),
    ClaimForm.MATRIX: ("matrix", "absolute_unit"),
    ClaimForm.RELATIVE_MATRIX: ("matrix", "relative_unit"),
}
UNCERTAINTY_FIELDS = (*BOTH_TERMS, "formula", "at_lower", "at_upper", "matrix")
RANGE_FIELDS = ("lower", "upper", "unit", "lower_inclusive", "upper_inclusive", "parameters")


def empty_uncertainty_fields() -> dict[str, str | None]:
    """Return the empty value of every field that states U."""
    return {name: None if name == "matrix" else "" for name in UNCERTAINTY_FIELDS}


class Claim(models.Model):
    unit = UnitField(blank=True, help_text="The unit of the range, and of x.")
    lower = NumberField("from")
    lower_inclusive = models.BooleanField("the lower end is included", default=True)
    upper = NumberField("to")
    upper_inclusive = models.BooleanField("the upper end is included", default=True)
    parameters = models.JSONField("secondary parameters", default=list, blank=True)

    form = models.CharField("U is stated as", max_length=20, choices=ClaimForm, default=ClaimForm.CONSTANT)
    absolute = NumberField("absolute term, a", blank=True)
    absolute_unit = UnitField(
        "unit of absolute values", blank=True, help_text="If left empty, the unit of the range is taken."
    )
    relative = NumberField("relative term, b", blank=True)
    relative_unit = UnitField("unit of relative values", blank=True, help_text="Such as % or µV/V; 1 for a factor.")
    formula = models.CharField(
        max_length=300,
        blank=True,
        help_text="U itself, from x and the parameters, with units: sqrt((30 nm)^2 + (0.5e-6 * x)^2).",
    )
    at_lower = NumberField("U at the lower end", blank=True)
    at_upper = NumberField("U at the upper end", blank=True)
    matrix = models.JSONField(null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def range(self) -> Range:
        return Range.from_stored(vars(self), self.unit)

    @property
    def is_relative(self) -> bool:
        """Return whether U is stated only as a share of |x|."""
        return self.form.startswith("relative")

    @property
    def stated_unit(self) -> str:
        """Return the unit of the numbers that state U."""
        return self.relative_unit if self.is_relative else self.absolute_unit

    @property
    def overall_cell(self) -> Cell:
        """Return the claim as one cell. For a matrix it has the parameters that all cells share, and the smallest U."""
        ranges = {parameter["name"]: Range.from_stored(parameter, parameter["unit"]) for parameter in self.parameters}
        return Cell(self.range, ranges, self.claimed)

    @property
    def cells(self) -> list[Cell]:
        """Return a cell for each filled entry of a matrix, or one cell for any other form."""
        whole = self.overall_cell
        if not self.matrix:
            return [whole]
        return [
            Cell(row, {self.matrix["parameter"]: column, **whole.parameters}, self._term(cell))
            for row, cells in self.matrix_rows
            for column, cell in zip(self.matrix_columns, cells, strict=True)
            if cell
        ]

    @property
    def claimed(self) -> ClaimedUncertainty:
        """Return the claimed U as a function of the point. For a matrix, this is its smallest entry."""
        if self.matrix:
            return self._term(min(self._matrix_numbers(), key=Decimal))
        if self.formula:
            return Formula(self.formula, self.unit)
        if self.at_lower:
            return LinearSpan(self._term(self.at_lower), self._term(self.at_upper), self.range)
        if self.form in (ClaimForm.LINEAR, ClaimForm.RSS):
            relative = Term(Decimal(self.relative), self.relative_unit, True, self.unit)
            combine = Sum if self.form == ClaimForm.LINEAR else RootSumOfSquares
            return combine(self._term(self.absolute), relative)
        return self._term(self.absolute or self.relative)

    @property
    def claim_text(self) -> str:
        """Return the claimed U as it is printed."""
        if self.matrix:
            largest = self._term(max(self._matrix_numbers(), key=Decimal))
            return f"Matrix by {self.matrix['parameter']}: {self.claimed} to {largest}"
        return str(self.claimed)

    @property
    def claim_markup(self) -> str:
        """Return the claimed U as HTML, with a formula typeset."""
        return mark_safe(typeset.formula(self.formula)) if self.formula else escape(self.claim_text)

    @property
    def matrix_columns(self) -> list[Range]:
        return (
            [Range.from_stored(column, self.matrix["unit"]) for column in self.matrix["columns"]] if self.matrix else []
        )

    @property
    def matrix_rows(self) -> list[tuple[Range, list[str | None]]]:
        """Return each row's range of x with its entries. An entry is None where nothing is claimed."""
        return [(Range.from_stored(row, self.unit), row["cells"]) for row in self.matrix["rows"]] if self.matrix else []

    @property
    def matrix_caption(self) -> str:
        unit = quantity_text("", self.stated_unit)
        if self.is_relative:
            return f"U/|x|, in {unit}" if unit else "U/|x|"
        return f"U in {unit}, absolute" if unit else "U, absolute"

    def _matrix_numbers(self) -> list[str]:
        return [cell for _, cells in self.matrix_rows for cell in cells if cell]

    def _term(self, number: str) -> Term:
        return Term(Decimal(number), self.stated_unit, self.is_relative, self.unit)

    def clean_claim(self) -> None:
        """Check the claim as a whole, and put its JSON fields in their stored form. Call it after `full_clean`."""
        validation.check_digits_of(self)
        self._require_fields_of_form()
        checks = {
            "upper": lambda: validation.require_not_empty(self.range),
            "parameters": self._clean_parameters,
            "absolute_unit": self._clean_absolute_unit,
            "relative_unit": self._clean_relative_unit,
            "matrix": self._clean_matrix,
            "formula": self._clean_formula,
            "form": self._clean_ends,
        }
        for name, check in checks.items():
            with errors_at(name):
                check()

    def _require_fields_of_form(self) -> None:
        used, errors = FIELDS_OF_FORM[self.form], ErrorCollector()
        if "absolute_unit" in used:
            self.absolute_unit = self.absolute_unit or unit_of_differences(self.unit)
        for name in UNCERTAINTY_FIELDS:
            value = getattr(self, name)
            if value and name not in used:
                errors.add(name, f"The form “{self.form}” does not use this. Leave it empty, or choose another form.")
            elif not value and name in used and name != "absolute_unit":
                errors.add(name, "This form of claim needs it.")
            elif value and isinstance(self._meta.get_field(name), NumberField) and Decimal(value) <= 0:
                errors.add(name, "It must be greater than zero.")
        errors.raise_any()

    def _clean_parameters(self) -> None:
        self.parameters = validation.clean_parameters(self.parameters)

    def _clean_absolute_unit(self) -> None:
        if "absolute_unit" in FIELDS_OF_FORM[self.form] and not same_kind(self.absolute_unit, self.unit):
            raise InputError(
                f"The range is {units.parse(self.unit).in_words}, so an absolute U cannot be "
                f"{units.parse(self.absolute_unit).in_words}. For a share of the value, choose a relative form."
            )

    def _clean_relative_unit(self) -> None:
        if self.relative_unit and not is_ratio(self.relative_unit):
            raise InputError("A relative value is a ratio: write %, µV/V, µm/m or the like, or 1 for a factor.")

    def _clean_matrix(self) -> None:
        self.matrix = matrix = validation.clean_matrix(self.matrix) if self.matrix else None
        if not matrix:
            return
        if name_key(matrix["parameter"]) in {name_key(parameter["name"]) for parameter in self.parameters}:
            raise InputError(f"The columns give the ranges of {matrix['parameter']}: take it off the parameters.")
        for number, (span, _) in enumerate(self.matrix_rows, 1):
            if span.intersection(self.range) != span:
                raise InputError(f"Row {number}, {span}, is not within the range, {self.range}.")

    def _clean_formula(self) -> None:
        if not self.formula:
            return
        if "\n" in self.formula or not Formula(self.formula, self.unit).names:
            raise InputError("Write one line that uses x or a parameter. For a single number, choose another form.")
        cell = self.overall_cell
        for corner in map(as_conditions, cell.corners()):
            for x in cell.range.samples(FORMULA_STEPS):
                if cell.uncertainty(x, corner) <= 0:
                    x_text = quantity_text(float(x), self.unit, 6)
                    raise InputError(f"U is not above zero at x = {x_text}. Write abs(x) for the size of x.")

    def _clean_ends(self) -> None:
        if self.at_lower and self.range.lower == self.range.upper:
            raise InputError("A span needs a range with two different ends.")
        if self.is_relative and any(Decimal(0) in cell.range for cell in self.cells):
            raise InputError("A relative claim would be U = 0 at zero. Leave zero out, or add an absolute term.")
