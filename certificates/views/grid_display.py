"""The objects that the grid's templates (templates/certificates/parts/) display.

A Grid has GridSections, and each of those has a GridRow for each point. They arrange and format the results of
`certificates.evaluation`, and calculate no result themselves.
"""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from certificates.evaluation import EvaluatedSection, Evaluation, cells
from certificates.evaluation.extensions import SECTION_KINDS
from certificates.evaluation.layout import SectionLayout, load_layouts
from certificates.evaluation.parsing import ParsedPoint
from certificates.evaluation.point import RAISED_TO_CMC, PointResult
from certificates.models import Calibration, Plan
from certificates.models.certificates import VERDICTS
from certificates.plan import STAGES
from certificates.snapshot import Limits
from labcal.lab.models import Lab
from labcal.messages import Message, texts
from labcal.plots import ErrorPoint, error_plot
from labcal.quantities import units
from labcal.quantities.formatting import format_number, format_quantity

MAX_PLOTTED_POINTS = 60


def limits_text(limits: Limits | None) -> str:
    """Return tolerance limits as text, such as "± 0.1", "≥ 5" or "-1 … 2"."""
    if limits is None:
        return ""
    lower, upper = format_number(limits.lower), format_number(limits.upper)
    if not (limits.lower and limits.upper):
        return f"≥ {lower}" if lower else f"≤ {upper}"
    return f"± {upper}" if Decimal(limits.lower) == -Decimal(limits.upper) else f"{lower} … {upper}"


@dataclass
class GridColumn:
    """A column of cells that can be typed in. Its `address` says which value of a point it holds."""

    address: str
    heading: str
    unit: str = ""
    kind: str = "number"
    """One of "number", "text" and "reading". The style sheet and the keyboard navigation use it."""
    caption: str = ""


@dataclass
class GridRow:
    """One point in the grid. `number` is its number on the certificate."""

    section: "GridSection"
    result: PointResult
    number: int

    @property
    def key(self) -> str:
        return self.result.point.key

    @property
    def cells(self) -> list[tuple[GridColumn, str, Message | None]]:
        """Return the column, the text and the error (or None) of each cell."""
        point, errors = self.result.point, self.result.cell_errors
        return [
            (column, cells.text_in(point, column.address), errors.get(column.address))
            for column in self.section.columns
        ]

    @property
    def limits(self) -> str:
        return limits_text(self.result.reported.tolerance) if self.result.reported else ""

    @property
    def is_outside_scope(self) -> bool:
        return bool(self.section.grid.marks_scope and self.result.reported and not self.result.reported.accredited)

    @property
    def has_warnings(self) -> bool:
        """Return whether there is a warning other than that U was raised to the CMC, which has its own badge."""
        return len(self.result.warnings) > (1 if self.result.is_raised else 0)

    @property
    def errors(self) -> list[str]:
        """Return the texts shown under the row: its cell errors, and its blockers if it has no result."""
        names = {column.address: f"{column.heading} {column.caption}".strip() for column in self.section.columns}
        cell_errors = [
            f"{names.get(address, 'Tolerance')}: {message}" for address, message in self.result.cell_errors.items()
        ]
        return cell_errors if self.result.reported else [*cell_errors, *texts(self.result.blockers)]

    @property
    def warnings(self) -> list[Message]:
        """Return the point's warnings. If U was raised, the calculation's warning is used, which has the figures."""
        calculated = self.result.calculation_warnings
        others = [message for message in self.result.warnings if message != RAISED_TO_CMC and message not in calculated]
        return [*calculated, *dict.fromkeys(others)]


@dataclass
class GridSection:
    """One section of the grid, shown as a table."""

    grid: "Grid"
    layout: SectionLayout
    evaluated: list[PointResult]
    first_number: int

    @cached_property
    def rows(self) -> list[GridRow]:
        numbers = {point.key: number for number, point in enumerate(self.layout.section.points, self.first_number)}
        return [GridRow(self, result, numbers[result.point.key]) for result in self.evaluated]

    @cached_property
    def setup_columns(self) -> list[GridColumn]:
        """Return the columns before the readings: label, nominal, parameters and tolerance."""
        section = self.layout.section
        columns = [
            GridColumn("label", "Point", kind="text"),
            GridColumn("nominal", "Nominal", section.nominal_unit),
            *(
                GridColumn(
                    cells.parameter_cell(parameter.name),
                    parameter.name,
                    parameter.unit,
                    "number" if parameter.unit else "text",
                )
                for parameter in section.parameters
            ),
            GridColumn("tolerance", "Tolerance", kind="text"),
        ]
        return [column for column in columns if self._is_shown(column)]

    def _is_shown(self, column: GridColumn) -> bool:
        """Return whether to show the column.

        An empty column is hidden if the grid is read-only, or if the calibration's procedure has already decided it.
        """
        section = self.layout.section
        is_set_by_procedure = column.address == "label" or (column.address == "tolerance" and section.tolerance)
        can_be_typed = self.grid.is_editable and not (
            is_set_by_procedure and getattr(self.grid.plan, "procedure_id", None)
        )
        return can_be_typed or any(cells.text_in(point, column.address) for point in section.points)

    @property
    def input_columns(self) -> list[Any]:
        """Return the budget's inputs that take readings. A procedure shows none."""
        return self.layout.input_columns if self.grid.has_results else []

    @cached_property
    def columns(self) -> list[GridColumn]:
        """Return the setup columns, followed by a column for each reading."""
        readings = (
            GridColumn(address, budget_input.name, budget_input.unit, "reading", caption)
            for budget_input in self.input_columns
            for address, caption in zip(budget_input.addresses, budget_input.captions, strict=True)
        )
        return [*self.setup_columns, *readings]

    @cached_property
    def has_remarks(self) -> bool:
        return self._is_shown(GridColumn("remark", "Remark"))

    @cached_property
    def has_limits(self) -> bool:
        return self.grid.has_results and (self.grid.is_editable or any(grid_row.limits for grid_row in self.rows))

    @property
    def facts(self) -> list[tuple[str, str]]:
        """Return the section's settings as (label, text) pairs, for the line under its title."""
        layout, section = self.layout, self.layout.section
        numbers = [(name, getattr(section, name), section.nominal_unit) for name in ("range", "resolution")]
        numbers += [(name, number, layout.unit_of(name)) for name, number in section.presets.items()]
        quantities = [(name, format_quantity(number, unit)) for name, number, unit in numbers if number]
        descriptions = [("tolerance", section.tolerance), ("specification", section.specification)]
        return [(label, text) for label, text in descriptions if text] + quantities

    @property
    def width(self) -> int:
        """Return the number of columns in the table, including the one for the point's number."""
        result_columns = 4 if self.grid.has_results else 0
        optional_columns = sum([self.has_limits, self.has_remarks, self.grid.is_editable])
        return 1 + len(self.columns) + result_columns + optional_columns

    @property
    def stage(self) -> str:
        """Return the label of the section's stage, or "" if no section has as-left results."""
        return STAGES[self.layout.section.stage] if self.grid.is_adjusted else ""

    @property
    def result_heading(self) -> str:
        return SECTION_KINDS[self.layout.section.kind].heading

    @cached_property
    def unit(self) -> str:
        """Return the unit of the results."""
        return self.layout.output.get("unit") or next(
            (result.output["unit"] for result in self.evaluated if result.output), ""
        )

    @property
    def plot(self) -> str:
        """Return an SVG plot of the errors or corrections, or "" if the section is not suited to one."""
        results = [(grid_row.number, grid_row.result.reported) for grid_row in self.rows if grid_row.result.reported]
        if not 1 < len(results) <= MAX_PLOTTED_POINTS or self.layout.section.kind not in ("error", "correction"):
            return ""
        points = []
        for number, point in results:
            limits = point.tolerance or Limits()
            points.append(ErrorPoint(str(number), point.y, point.U, limits.lower, limits.upper, point.verdict))
        y_title = " / ".join(filter(None, [self.result_heading, units.display(self.unit)]))
        return error_plot(points, x_title="Point", y_title=y_title, width=760, height=190)


class Grid:
    """The whole grid of a calibration or a procedure.

    A procedure has no `evaluation`, so its grid has no results and only marks the invalid cells.
    """

    def __init__(self, plan: Plan, evaluation: Evaluation | None, *, is_editable: bool) -> None:
        self.plan = plan
        self.is_editable = is_editable
        self.has_results = evaluation is not None
        self.url = plan.get_absolute_url()
        if evaluation:
            evaluated = evaluation.sections
        else:
            evaluated = [_section_without_results(layout) for layout in load_layouts(plan.get_sections())]
        self.sections, self.count = [], 0
        for section in evaluated:
            self.sections.append(GridSection(self, section.layout, section.results, self.count + 1))
            self.count += len(section.layout.section.points)
        self.is_adjusted = any(section.layout.section.stage == "as-left" for section in evaluated)

    @cached_property
    def marks_scope(self) -> bool:
        """Return whether points outside the accredited scope are marked, which is so for an accredited lab."""
        if isinstance(self.plan, Calibration) and self.plan.status == Calibration.Status.APPROVED:
            return bool(self.plan.certificate.snapshot.lab.accreditation_number)
        return bool(Lab.get().accreditation_number)

    @property
    def rows(self) -> list[GridRow]:
        return [row for section in self.sections for row in section.rows]

    @property
    def verdict_counts(self) -> list[tuple[str, int]]:
        """Return each verdict that occurs, with its number of points."""
        counts = Counter(grid_row.result.reported.verdict for grid_row in self.rows if grid_row.result.reported)
        return [(verdict, counts[verdict]) for verdict in VERDICTS if counts[verdict]]  # type: ignore[index]

    @property
    def calculated_count(self) -> int:
        """Return the number of points that have a result."""
        return sum(bool(grid_row.result.reported) for grid_row in self.rows)


def _section_without_results(layout: SectionLayout) -> EvaluatedSection:
    """Return a procedure's section with its cells checked, but nothing calculated."""
    kind = SECTION_KINDS[layout.section.kind]
    return EvaluatedSection(
        layout, [PointResult(point, kind, ParsedPoint(layout, point).cell_errors) for point in layout.section.points]
    )
