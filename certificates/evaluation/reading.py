"""From the text in a point's cells to the numbers that its budget takes."""

from dataclasses import dataclass, field, replace
from decimal import Decimal, localcontext
from typing import Any, Literal

from certificates import tolerances
from certificates.evaluation import cells
from certificates.evaluation.layout import Entry, Layout
from certificates.plan import Point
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
class Reading:
    """A point's cells, read. With no `faults` and nothing `lacking`, `values` has every input that the budget needs."""

    layout: Layout
    point: Point
    faults: dict[str, Message] = field(default_factory=dict)
    """By cell."""
    lacking: list[MissingInput] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    nominal: Decimal | None = None
    parameters: dict[str, Quantity] = field(default_factory=dict)
    tolerance: Tolerance | None = None
    series: dict[str, list[Decimal]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        section = self.layout.section
        self.nominal = self._number("nominal")
        for parameter in section.parameters:
            address = cells.parameter_cell(parameter.name)
            if (value := self._number(address)) is not None:
                self.parameters[parameter.name] = value, parameter.unit
            elif not parameter.unit:
                # It may be a word. A number, such as a power factor, chooses the standard's point and the CMC.
                self.faults.pop(address, None)
        try:
            self.tolerance = tolerances.parse(self.specification) if self.specification else None
        except ValueError as error:
            self.faults["tolerance"] = tolerance_blocker(error)
        self.series |= {name: [Decimal(number)] for name, number in section.presets.items()}
        for entry in self.layout.entries:
            self._read_entry(entry)

    @property
    def specification(self) -> str:
        return self.point.tolerance or self.layout.section.tolerance

    @property
    def values(self) -> dict[str, Any]:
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

    def _number(self, address: str) -> Decimal | None:
        text = cells.text_in(self.point, address)
        try:
            return Decimal(read_number(text)) if text else None
        except ValueError as error:
            self.faults[address] = blocker("point-number-invalid", "{error}", error=error)
            return None

    def _read_entry(self, entry: Entry) -> None:
        typed = [self._number(address) for address in entry.addresses]
        if self.faults.keys() & entry.addresses:
            return
        numbers = [number for number in typed if number is not None]
        if entry.is_abba:
            cycles = [[each for each in typed[at : at + 4] if each is not None] for at in range(0, len(typed), 4)]
            if any(0 < len(cycle) < 4 for cycle in cycles):
                self.lacking.append(MissingInput(entry.name, "abba-cycle"))
                return
            numbers = [cells.abba_difference(*cycle) for cycle in cycles if cycle]
        if len(numbers) < entry.fewest:
            self.lacking.append(MissingInput(entry.name, "second-reading" if numbers else "value"))
            return
        self.series[entry.name] = numbers
        if self.layout.section.repeats and len(numbers) < entry.planned:
            self.warnings.append(
                warning(
                    "point-repeats-missing",
                    "{input} has {count} of the {planned} repeats that are laid down.",
                    input=entry.name,
                    count=len(numbers),
                    planned=entry.planned,
                )
            )
