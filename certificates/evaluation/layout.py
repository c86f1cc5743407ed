"""Works out which columns a section has in the grid, from its settings and its budget."""

import math
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from budgets.documents.inputs import takes_readings
from budgets.models import Revision
from budgets.resolver.resolve import entered_inputs, standard_inputs
from certificates.evaluation.cells import ABBA, parameter_cell, reading_cell
from certificates.plan import PlanSection
from labcal.equipment.models import Standard
from labcal.quantities.numbers import read_number

DEFAULT_REPEATS = 3


@dataclass(frozen=True)
class InputColumns:
    """The grid's columns for one input that is typed at each point."""

    name: str
    unit: str
    description: str
    is_series: bool
    is_abba: bool
    min_repeats: int
    """The number of readings, or of ABBA cycles, that a result needs."""
    planned_repeats: int
    width: int
    """The number of columns."""

    @property
    def addresses(self) -> list[str]:
        """Return the cell address of each column."""
        return [reading_cell(self.name, position) for position in range(self.width)]

    @property
    def captions(self) -> list[str]:
        """Return the heading of each column, such as `2` or `B1`. A single column has none."""
        if self.is_abba:
            return [f"{ABBA[position % 4]}{position // 4 + 1}" for position in range(self.width)]
        return [str(position + 1) if self.width > 1 else "" for position in range(self.width)]


@dataclass
class SectionLayout:
    """A section together with its budget revision, which decides what must be typed at each point."""

    section: PlanSection
    revision: Revision

    @cached_property
    def inputs(self) -> dict[str, dict[str, Any]]:
        """Return the budget's inputs that a calibration must supply, by name."""
        return {fields["name"]: fields for fields in entered_inputs(self.revision.document)}

    @cached_property
    def output(self) -> dict[str, Any]:
        """Return the budget's output that the section reports."""
        outputs = self.revision.document.get("outputs") or []
        name = self.section.output
        return next((output for output in outputs if output["name"] == name), {"name": name})

    @cached_property
    def input_columns(self) -> list[InputColumns]:
        """Return the columns of each input that is typed. A preset input has none."""
        return [
            self._columns_for(name, fields) for name, fields in self.inputs.items() if name not in self.section.presets
        ]

    @cached_property
    def resolutions(self) -> dict[str, str]:
        """Return the unit of each input that is given by a resolution, by the input's name."""
        inputs = self.revision.document["inputs"]
        return {fields["name"]: fields.get("unit") or "" for fields in inputs if "resolution" in fields}

    @cached_property
    def largest_nominal(self) -> Decimal:
        """Return the largest magnitude of the nominal values that can be read, or zero."""
        magnitudes = [Decimal(0)]
        for point in self.section.points:
            with suppress(ValueError):
                magnitudes.append(abs(Decimal(read_number(point.nominal))))
        return max(magnitudes)

    @cached_property
    def standards(self) -> list[Standard]:
        """Return the budget's standards, or those that the section has chosen in their place."""
        chosen = self.section.standards
        by_id = Standard.objects.in_bulk(chosen.values())
        inputs = standard_inputs(self.revision.document)
        return list(
            dict.fromkeys(
                by_id.get(chosen.get(standard_input.name), standard_input.standard) for standard_input in inputs
            )
        )

    def unit_of(self, name: str) -> str:
        return self.inputs[name].get("unit") or ""

    def is_series(self, name: str) -> bool:
        """Return whether the input takes repeated readings rather than one value."""
        return takes_readings(self.inputs[name])

    def _columns_for(self, name: str, fields: dict[str, Any]) -> InputColumns:
        section, is_series = self.section, self.is_series(name)
        min_repeats = 2 if is_series and "pooled_sd" not in fields else 1
        planned_repeats = 1
        if is_series:
            planned_repeats = max(min_repeats, section.repeats or len(fields.get("readings") or ()) or DEFAULT_REPEATS)
        cells_per_repeat = len(ABBA) if name == section.abba else 1
        # Lowering the number of repeats must not hide readings that still count.
        typed_count = max((len(point.readings.get(name, ())) for point in section.points), default=0)
        width = max(planned_repeats, math.ceil(typed_count / cells_per_repeat)) * cells_per_repeat
        description = fields.get("description") or ""
        return InputColumns(
            name, self.unit_of(name), description, is_series, cells_per_repeat > 1, min_repeats, planned_repeats, width
        )

    @cached_property
    def number_cells(self) -> set[str]:
        """Return the addresses of the cells that must hold a number."""
        parameters = (parameter_cell(parameter.name) for parameter in self.section.parameters if parameter.unit)
        return {"nominal", *parameters, *(address for columns in self.input_columns for address in columns.addresses)}

    @cached_property
    def cells(self) -> set[str]:
        """Return the addresses of all the cells of a point."""
        parameters = (parameter_cell(parameter.name) for parameter in self.section.parameters)
        return {"label", "tolerance", "remark", *parameters, *self.number_cells}

    @property
    def title(self) -> str:
        return self.section.title or self.revision.budget.title


def load_layouts(sections: list[PlanSection]) -> list[SectionLayout]:
    """Return the layout of each section, loading their budget revisions in one query."""
    revisions = Revision.objects.select_related("budget").in_bulk({section.revision for section in sections})
    return [SectionLayout(section, revisions[section.revision]) for section in sections]
