"""A result that the user has selected, with their answers about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from django.core.exceptions import ValidationError

from labcal.equipment.dcc_import.amounts import customary_unit, read_amounts
from labcal.equipment.dcc_import.column_types import ColumnMeaning, ColumnOption, column_options
from labcal.equipment.dcc_import.points import DccPoint, make_point
from labcal.equipment.dcc_import.results import ResultTable, point_count
from labcal.equipment.parameters import MAX_NAME_LENGTH
from labcal.equipment.services.certificates import MAX_POINTS
from labcal.lab.core.errors import ErrorCollector


@dataclass
class Selection:
    """One column of a result, and how to read it.

    What is left as None follows from the file. Columns count from 0, and points from 1.
    """

    table: ResultTable
    column: int
    meaning: str | None = None
    nominal: int | None = None
    parameters: Sequence[int] | None = None
    leave_out: Sequence[int] = ()
    k: str = ""

    def check(self) -> None:
        """Raise ValidationError if an answer is not one that the file offers."""
        if self.column not in self.table.uncertainty_columns:
            raise ValidationError(f"Choose a column that has an uncertainty: one of {self.table.uncertainty_columns}.")
        others = self.table.other_columns(self.column)
        if not {self.nominal, *(self.parameters or ())} <= {None, *others}:
            raise ValidationError(f"The nominal values and the parameters must be among the columns {others}.")
        if self.count > MAX_POINTS:
            raise ValidationError(f"It has {self.count} points, and a certificate holds at most {MAX_POINTS}.")
        if not all(1 <= number <= self.count for number in self.leave_out):
            raise ValidationError(f"Its points are numbered 1 to {self.count}.")

    @property
    def name(self) -> str:
        return self.table.name(self.column)

    @property
    def count(self) -> int:
        """The number of points in the column."""
        return point_count(self.table.columns[self.column])

    @cached_property
    def options(self) -> list[ColumnOption]:
        """The meanings that the column may have."""
        return column_options(self.table, self.column, self.nominal)

    @property
    def option(self) -> ColumnOption | None:
        """The meaning that the user chose or, with no choice, the one that the file makes certain."""
        if self.meaning:
            return next((option for option in self.options if option.meaning == self.meaning), None)
        return next((option for option in self.options if option.is_certain), None)

    @property
    def parameter_columns(self) -> Sequence[int]:
        """The columns that the user chose as parameters, or else those that look like parameters."""
        axis_columns = [option.axis_column for option in self.options if option.axis_column is not None]
        return self.table.likely_parameters(self.column, axis_columns) if self.parameters is None else self.parameters

    def require_option(self) -> ColumnOption:
        """Return the column's meaning, or raise ValidationError that says what is needed to know it."""
        name = self.name
        if not any(read_amounts(self.table.columns[self.column])):
            raise ValidationError(f"“{name}” has no number in a unit that is known. Type this certificate in.")
        if not self.options or (self.count > 1 and all(option.axis_column is None for option in self.options)):
            raise ValidationError(f"The file does not show where the points of “{name}” lie. Choose that column.")
        if self.option is None:
            meanings = ", ".join(option.meaning for option in self.options)
            raise ValidationError(f"Say what “{name}” holds. The file allows: {meanings}.")
        return self.option

    def customary_units(self) -> tuple[str | None, str | None]:
        """Return the units of the values and of the nominals, for a new standard."""
        option, column_unit = self.require_option(), customary_unit(self.table.columns[self.column])
        axis_unit = None if option.axis_column is None else customary_unit(self.table.columns[option.axis_column])
        return (column_unit, axis_unit) if option.meaning == ColumnMeaning.VALUE else (axis_unit, axis_unit)

    def points(self, unit: str, axis_unit: str) -> dict[int, DccPoint]:
        """Return the points by their numbers, in the standard's units wherever the file repeats them in those."""
        option, columns = self.require_option(), self.table.columns
        axis_values = None
        if option.axis_column is not None:
            # A ratio holds for the SI form, and not for °C.
            axis_values = read_amounts(columns[option.axis_column], None if option.meaning.is_relative else axis_unit)
        by_parameter = {
            self._parameter_name(index): read_amounts(columns[index], customary_unit(columns[index]))
            for index in self.parameter_columns
        }
        if len(by_parameter) < len(self.parameter_columns):
            raise ValidationError("Two of its parameters have the same name. Take one of them.")
        points, errors = {}, ErrorCollector()
        for row, stated in enumerate(read_amounts(columns[self.column], unit)):
            if row + 1 in self.leave_out:
                continue
            with errors.at(str(row + 1)):
                axis_value = axis_values[row] if axis_values else None
                parameters = {name: value for name, values in by_parameter.items() if (value := values[row])}
                if stated is None or (axis_values and axis_value is None) or len(parameters) < len(by_parameter):
                    raise ValidationError("A number or a unit cannot be read. Leave it out, or type it in.")
                points[row + 1] = make_point(columns[self.column], row, stated, axis_value, option, self.k)
                points[row + 1].parameters = parameters
        if errors:
            raise ValidationError(_list_by_point(errors))
        return points

    def _parameter_name(self, index: int) -> str:
        return self.table.name(index).replace("=", " ").replace(";", " ").lower()[:MAX_NAME_LENGTH]


def _list_by_point(errors: ErrorCollector) -> list[str]:
    """Return each error once, after the numbers of the points that have it."""
    lines = []
    for message in dict.fromkeys(chain.from_iterable(errors.by_path.values())):
        numbers = [number for number, messages in errors.by_path.items() if message in messages]
        lines.append(f"Point {', '.join(numbers)}: {message}")
    return lines
