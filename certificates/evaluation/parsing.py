"""Parses the text in a point's cells into the numbers that its budget takes."""

from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from typing import Any, Literal

from certificates import tolerances
from certificates.evaluation import cells
from certificates.evaluation.layout import InputColumns, SectionLayout
from certificates.plan import PlanPoint
from certificates.tolerances import Tolerance
from labcal.messages import Message, blocker, warning
from labcal.quantities.conversion import convert_difference
from labcal.quantities.decimals import EXACT
from labcal.quantities.formatting import decimal_text
from labcal.quantities.numbers import read_number
from labcal.quantities.quantity import Quantity


@dataclass(frozen=True)
class MissingInput:
    """An input that has too few readings to give a result."""

    name: str
    needs: Literal["value", "second-reading", "abba-cycle"]

    def __str__(self) -> str:
        if self.needs == "abba-cycle":
            return f"the rest of an ABBA cycle of {self.name}"
        if self.needs == "second-reading":
            return f"a second reading of {self.name}"
        return self.name


def missing_inputs_blocker(missing: list[MissingInput]) -> Message:
    """Return the one blocker that names all that a point still needs."""
    message = blocker(
        "point-readings-missing",
        "There is no U yet.",
        inputs=[item.name for item in missing],
        needs=[item.needs for item in missing],
    )
    return replace(message, text=f"{message} Enter {', '.join(map(str, missing))}.")


def tolerance_blocker(error: ValueError) -> Message:
    """Return the blocker for a tolerance that cannot be read, or cannot be applied at its point."""
    return blocker("point-tolerance-invalid", "{error}", error=error)


@dataclass
class ParsedPoint:
    """The numbers in a point's cells. Making one parses the cells, and records errors instead of raising them.

    If there are no `cell_errors` and no `missing_inputs`, `values` has every input that the budget needs.
    """

    layout: SectionLayout
    point: PlanPoint
    cell_errors: dict[str, Message] = field(default_factory=dict)
    """The blocker of each cell that cannot be read, by the cell's address."""
    missing_inputs: list[MissingInput] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    nominal: Decimal | None = None
    parameters: dict[str, Quantity] = field(default_factory=dict)
    tolerance: Tolerance | None = None
    series: dict[str, list[Decimal]] = field(default_factory=dict)
    """The readings of each input, by name. An ABBA cycle counts as one reading, its difference."""

    def __post_init__(self) -> None:
        section = self.layout.section
        self.nominal = self._parse_number("nominal")
        for parameter in section.parameters:
            address = cells.parameter_cell(parameter.name)
            if (value := self._parse_number(address)) is not None:
                self.parameters[parameter.name] = value, parameter.unit
            elif not parameter.unit:
                # It may be a word. A number, such as a power factor, chooses the standard's point and the CMC.
                self.cell_errors.pop(address, None)
        try:
            self.tolerance = tolerances.parse(self.specification) if self.specification else None
        except ValueError as error:
            self.cell_errors["tolerance"] = tolerance_blocker(error)
        self.series |= {name: [Decimal(number)] for name, number in section.presets.items()}
        for entry in self.layout.input_columns:
            self._parse_input(entry)

    @property
    def specification(self) -> str:
        """Return the text of the point's tolerance, or else of the section's."""
        return self.point.tolerance or self.layout.section.tolerance

    @property
    def values(self) -> dict[str, Any]:
        """Return the fields to put into the budget document's inputs, by the input's name."""
        layout, section = self.layout, self.layout.section
        values: dict[str, dict[str, Any]] = {
            name: {"readings": list(map(decimal_text, numbers))}
            if layout.is_series(name)
            else {"value": decimal_text(numbers[0])}
            for name, numbers in self.series.items()
        }
        if (name := section.resolution_input) and section.resolution:
            step = convert_difference(Decimal(section.resolution), section.nominal_unit, layout.resolutions[name])
            values.setdefault(name, {})["resolution"] = decimal_text(step)
        return values

    def mean(self, name: str) -> Decimal:
        with localcontext(EXACT):
            return sum(self.series[name], Decimal(0)) / len(self.series[name])

    def _parse_number(self, address: str) -> Decimal | None:
        """Return the number in the cell. Return None if the cell is empty, or has an error, which is then recorded."""
        text = cells.text_in(self.point, address)
        try:
            return Decimal(read_number(text)) if text else None
        except ValueError as error:
            self.cell_errors[address] = blocker("point-number-invalid", "{error}", error=error)
            return None

    def _parse_input(self, columns: InputColumns) -> None:
        """Add the input's readings to `series`, or record that it has too few."""
        cell_values = [self._parse_number(address) for address in columns.addresses]
        if self.cell_errors.keys() & columns.addresses:
            return
        numbers = [number for number in cell_values if number is not None]
        if columns.is_abba:
            cycles = [
                [value for value in cell_values[start : start + 4] if value is not None]
                for start in range(0, len(cell_values), 4)
            ]
            if any(0 < len(cycle) < 4 for cycle in cycles):
                self.missing_inputs.append(MissingInput(columns.name, "abba-cycle"))
                return
            numbers = [cells.abba_difference(*cycle) for cycle in cycles if cycle]
        if len(numbers) < columns.min_repeats:
            self.missing_inputs.append(MissingInput(columns.name, "second-reading" if numbers else "value"))
            return
        self.series[columns.name] = numbers
        if self.layout.section.repeats and len(numbers) < columns.planned_repeats:
            self.warnings.append(
                warning(
                    "point-repeats-missing",
                    "{input} has {count} of the {planned} repeats that are laid down.",
                    input=columns.name,
                    count=len(numbers),
                    planned=columns.planned_repeats,
                )
            )
