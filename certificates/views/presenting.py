"""What the grid's templates show of a procedure or a calibration."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from certificates.evaluation import EvaluatedSection, Evaluation, cells
from certificates.evaluation.extensions import SECTION_KINDS
from certificates.evaluation.layout import Layout, layouts
from certificates.evaluation.reading import Reading
from certificates.evaluation.rows import RAISED, Row
from certificates.models import Calibration, Plan
from certificates.models.certificates import VERDICTS
from certificates.plan import STAGES
from certificates.snapshot import Limits
from labcal.lab.models import Lab
from labcal.messages import Message, texts
from labcal.plots import ErrorPoint, error_plot
from labcal.quantities import units
from labcal.quantities.formatting import format_number, format_quantity

MOST_PLOTTED = 60


def limits_text(limits: Limits | None) -> str:
    if limits is None:
        return ""
    lower, upper = format_number(limits.lower), format_number(limits.upper)
    if not (limits.lower and limits.upper):
        return f"≥ {lower}" if lower else f"≤ {upper}"
    return f"± {upper}" if Decimal(limits.lower) == -Decimal(limits.upper) else f"{lower} … {upper}"


@dataclass
class Column:
    address: str
    heading: str
    unit: str = ""
    kind: str = "number"
    """For the style sheet and the keyboard: number, text, or reading."""
    caption: str = ""


@dataclass
class ShownRow:
    section: "ShownSection"
    row: Row
    number: int

    @property
    def cells(self) -> list[tuple[Column, str, Message | None]]:
        point, faults = self.row.point, self.row.cell_faults
        return [(each, cells.text_in(point, each.address), faults.get(each.address)) for each in self.section.columns]

    @property
    def limits(self) -> str:
        return limits_text(self.row.printed.tolerance) if self.row.printed else ""

    @property
    def is_outside_scope(self) -> bool:
        return bool(self.section.grid.marks_scope and self.row.printed and not self.row.printed.accredited)

    @property
    def has_warnings(self) -> bool:
        """Other than that U was raised, which has a mark of its own."""
        return len(self.row.warnings) > self.row.is_raised

    @property
    def problems(self) -> list[str]:
        row, names = self.row, {each.address: f"{each.heading} {each.caption}".strip() for each in self.section.columns}
        faults = [f"{names.get(address, 'Tolerance')}: {message}" for address, message in row.cell_faults.items()]
        return faults if row.printed else [*faults, *texts(row.blocks)]

    @property
    def warnings(self) -> list[Message]:
        """Return the point's warnings. That U was raised is said in the calculation's own words, with its figures."""
        calculated = self.row.calculation_warnings
        others = [message for message in self.row.warnings if message != RAISED and message not in calculated]
        return [*calculated, *dict.fromkeys(others)]


@dataclass
class ShownSection:
    grid: "Grid"
    layout: Layout
    evaluated: list[Row]
    first_number: int

    @cached_property
    def rows(self) -> list[ShownRow]:
        numbers = {point.key: number for number, point in enumerate(self.layout.section.points, self.first_number)}
        return [ShownRow(self, row, numbers[row.point.key]) for row in self.evaluated]

    @cached_property
    def settings(self) -> list[Column]:
        """The columns before the readings."""
        section = self.layout.section
        columns = [
            Column("label", "Point", kind="text"),
            Column("nominal", "Nominal", section.nominal_unit),
            *(
                Column(cells.parameter_cell(p.name), p.name, p.unit, "number" if p.unit else "text")
                for p in section.parameters
            ),
            Column("tolerance", "Tolerance", kind="text"),
        ]
        return [each for each in columns if self._is_shown(each)]

    def _is_shown(self, column: Column) -> bool:
        """An empty column is left out where nothing can be typed, and where the job's procedure has settled it."""
        section = self.layout.section
        is_settled = column.address == "label" or (column.address == "tolerance" and section.tolerance)
        is_offered = self.grid.is_editable and not (is_settled and getattr(self.grid.plan, "procedure_id", None))
        return is_offered or any(cells.text_in(point, column.address) for point in section.points)

    @property
    def entries(self) -> list[Any]:
        return self.layout.entries if self.grid.has_results else []

    @cached_property
    def columns(self) -> list[Column]:
        readings = (
            Column(address, entry.name, entry.unit, "reading", caption)
            for entry in self.entries
            for address, caption in zip(entry.addresses, entry.captions, strict=True)
        )
        return [*self.settings, *readings]

    @cached_property
    def has_remarks(self) -> bool:
        return self._is_shown(Column("remark", "Remark"))

    @cached_property
    def has_limits(self) -> bool:
        return self.grid.has_results and (self.grid.is_editable or any(each.limits for each in self.rows))

    @property
    def facts(self) -> list[tuple[str, str]]:
        layout, section = self.layout, self.layout.section
        sizes = [(name, getattr(section, name), section.nominal_unit) for name in ("range", "resolution")]
        sizes += [(name, number, layout.unit_of(name)) for name, number in section.presets.items()]
        stated = [(name, format_quantity(number, unit)) for name, number, unit in sizes if number]
        named = [("tolerance", section.tolerance), ("specification", section.specification)]
        return [(label, text) for label, text in named if text] + stated

    @property
    def width(self) -> int:
        optional = (self.has_limits, self.has_remarks, self.grid.is_editable)
        return 1 + len(self.columns) + 4 * self.grid.has_results + sum(optional)

    @property
    def stage(self) -> str:
        return STAGES[self.layout.section.stage] if self.grid.is_adjusted else ""

    @property
    def result_heading(self) -> str:
        return SECTION_KINDS[self.layout.section.kind].heading

    @cached_property
    def unit(self) -> str:
        return self.layout.output.get("unit") or next((row.output["unit"] for row in self.evaluated if row.output), "")

    @property
    def plot(self) -> str:
        shown = [(each.number, each.row.printed) for each in self.rows if each.row.printed]
        if not 1 < len(shown) <= MOST_PLOTTED or self.layout.section.kind not in ("error", "correction"):
            return ""
        points = [
            ErrorPoint(str(number), point.y, point.U, limits.lower, limits.upper, point.verdict)
            for number, point in shown
            for limits in [point.tolerance or Limits()]
        ]
        y_title = " / ".join(filter(None, [self.result_heading, units.display(self.unit)]))
        return error_plot(points, x_title="Point", y_title=y_title, width=760, height=190)


class Grid:
    """A procedure has no `evaluation`, and shows only what cannot be read."""

    def __init__(self, plan: Plan, evaluation: Evaluation | None, *, is_editable: bool) -> None:
        self.plan, self.is_editable, self.has_results = plan, is_editable, evaluation is not None
        self.url = plan.get_absolute_url()
        evaluated = evaluation.sections if evaluation else [_unevaluated(each) for each in layouts(plan.get_sections())]
        self.sections, self.count = [], 0
        for each in evaluated:
            self.sections.append(ShownSection(self, each.layout, each.rows, self.count + 1))
            self.count += len(each.layout.section.points)
        self.is_adjusted = any(each.layout.section.stage == "as-left" for each in evaluated)

    @cached_property
    def marks_scope(self) -> bool:
        if isinstance(self.plan, Calibration) and self.plan.status == Calibration.Status.APPROVED:
            return bool(self.plan.certificate.snapshot.lab.accreditation_number)
        return bool(Lab.get().accreditation_number)

    @property
    def rows(self) -> list[ShownRow]:
        return [row for section in self.sections for row in section.rows]

    @property
    def tally(self) -> list[tuple[str, int]]:
        counts = Counter(each.row.printed.verdict for each in self.rows if each.row.printed)
        return [(verdict, counts[verdict]) for verdict in VERDICTS if counts[verdict]]  # type: ignore[index]

    @property
    def calculated(self) -> int:
        return sum(bool(each.row.printed) for each in self.rows)


def _unevaluated(layout: Layout) -> EvaluatedSection:
    kind = SECTION_KINDS[layout.section.kind]
    return EvaluatedSection(
        layout, [Row(point, kind, Reading(layout, point).faults) for point in layout.section.points]
    )
