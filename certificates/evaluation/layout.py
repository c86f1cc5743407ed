"""What a section asks to be typed, given its budget."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from budgets.documents.inputs import takes_readings
from budgets.models import Revision
from budgets.services.resolving import entered_inputs, standard_inputs
from certificates.evaluation.cells import ABBA, parameter_cell, reading_cell
from certificates.plan import Section
from labcal.equipment.models import Standard
from labcal.quantities.numbers import read_number

USUAL_REPEATS = 3


@dataclass(frozen=True)
class Entry:
    """An input that is typed at each point."""

    name: str
    unit: str
    description: str
    is_series: bool
    is_abba: bool
    fewest: int
    """The readings, or ABBA cycles, that a result needs."""
    planned: int
    width: int
    """In cells."""

    @property
    def addresses(self) -> list[str]:
        return [reading_cell(self.name, position) for position in range(self.width)]

    @property
    def captions(self) -> list[str]:
        if self.is_abba:
            return [f"{ABBA[position % 4]}{position // 4 + 1}" for position in range(self.width)]
        return [str(position + 1) if self.width > 1 else "" for position in range(self.width)]


@dataclass
class Layout:
    section: Section
    revision: Revision

    @cached_property
    def inputs(self) -> dict[str, dict[str, Any]]:
        """The budget's inputs that a calibration must supply, by name."""
        return {fields["name"]: fields for fields in entered_inputs(self.revision.document)}

    @cached_property
    def output(self) -> dict[str, Any]:
        outputs = self.revision.document.get("outputs") or []
        return next((each for each in outputs if each["name"] == self.section.output), {"name": self.section.output})

    @cached_property
    def entries(self) -> list[Entry]:
        return [self._entry(name, fields) for name, fields in self.inputs.items() if name not in self.section.presets]

    @cached_property
    def resolutions(self) -> dict[str, str]:
        """The units of the inputs that are known by a resolution, by name."""
        inputs = self.revision.document["inputs"]
        return {fields["name"]: fields.get("unit") or "" for fields in inputs if "resolution" in fields}

    @cached_property
    def largest_nominal(self) -> Decimal:
        sizes = [Decimal(0)]
        for point in self.section.points:
            with suppress(ValueError):
                sizes.append(abs(Decimal(read_number(point.nominal))))
        return max(sizes)

    @cached_property
    def standards(self) -> list[Standard]:
        """The budget's own, or those that the section has chosen in their place."""
        chosen = self.section.standards
        found = Standard.objects.in_bulk(chosen.values())
        inputs = standard_inputs(self.revision.document)
        return list(dict.fromkeys(found.get(chosen.get(each.name), each.standard) for each in inputs))

    def unit_of(self, name: str) -> str:
        return self.inputs[name].get("unit") or ""

    def is_series(self, name: str) -> bool:
        return takes_readings(self.inputs[name])

    def _entry(self, name: str, fields: dict[str, Any]) -> Entry:
        section, is_series = self.section, self.is_series(name)
        fewest = 2 if is_series and "pooled_sd" not in fields else 1
        planned = max(fewest, section.repeats or len(fields.get("readings") or ()) or USUAL_REPEATS) if is_series else 1
        step = len(ABBA) if name == section.abba else 1
        # Lowering the number of repeats must not hide readings that still count.
        typed = max((len(point.readings.get(name, ())) for point in section.points), default=0)
        width = max(planned, -(-typed // step)) * step
        description = fields.get("description") or ""
        return Entry(name, self.unit_of(name), description, is_series, step > 1, fewest, planned, width)

    @cached_property
    def number_cells(self) -> set[str]:
        parameters = (parameter_cell(each.name) for each in self.section.parameters if each.unit)
        return {"nominal", *parameters, *(address for entry in self.entries for address in entry.addresses)}

    @cached_property
    def cells(self) -> set[str]:
        parameters = (parameter_cell(each.name) for each in self.section.parameters)
        return {"label", "tolerance", "remark", *parameters, *self.number_cells}

    @property
    def title(self) -> str:
        return self.section.title or self.revision.budget.title


def layouts(sections: list[Section]) -> list[Layout]:
    revisions = Revision.objects.select_related("budget").in_bulk({section.revision for section in sections})
    return [Layout(section, revisions[section.revision]) for section in sections]
