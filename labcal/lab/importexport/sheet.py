"""A table whose columns are matched to a layout's fields, with the errors and warnings found in it."""

import dataclasses
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from labcal.errors import quoted
from labcal.lab.core.errors import USER_ERRORS, error_list
from labcal.lab.importexport.fields import DecimalField, DecimalWithUnitField, Field
from labcal.lab.importexport.related import NameIndex, RelatedField
from labcal.messages import Message
from labcal.sheets import Column, Question, SheetError, SheetRow, Table
from labcal.sheets.errors import CellError
from labcal.sheets.headings import heading_key


class Change(NamedTuple):
    """One value that an import changes, as the preview shows it."""

    field: str
    old: str
    new: str


@dataclass(eq=False)
class SheetEntry:
    """What the sheet says about one record.

    `values` leaves out the fields that are not to be changed. `parts` holds the records that belong to this one, such
    as a standard's certificates. Matching fills in `stored` and `changes`.
    """

    row: SheetRow
    values: dict[str, Any]
    parts: list["SheetEntry"] = dataclasses.field(default_factory=list)
    stored: Any = None
    changes: list[Change] = dataclasses.field(default_factory=list)

    @property
    def record_count(self) -> int:
        """How many database rows it stands for, including its parts."""
        return 1 + sum(part.record_count for part in self.parts)

    def row_numbers(self) -> set[int]:
        return {self.row.number}.union(*(part.row_numbers() for part in self.parts))


class Sheet:
    """A table that is being imported. Each error is kept with its row number, which is 0 for the sheet as a whole."""

    def __init__(self, table: Table, fields: Sequence[Field], chosen: Mapping[str, str], name: str) -> None:
        """`chosen` maps a column's letter or heading to a field's name, or to "" if the column is to be ignored."""
        self.name, self.table, self.all_columns = name, table, table.columns
        self.fields = {field.name: field for field in fields}
        self.errors: list[tuple[int, CellError]] = []
        self.questions: dict[str, Question] = {}
        self.warnings: dict[Message, None] = {}
        """An ordered set."""
        self.name_indexes: dict[Any, NameIndex] = {}
        self.columns: dict[str, Column] = {}
        self.unmatched_columns: list[Column] = []
        self._match_columns(chosen)
        # A serial number such as 1.234,5 must not decide how a measured value is read.
        evidence = [column for name, column in self.columns.items() if self.fields[name].shows_conventions]
        self.table = replace(table, columns=evidence)

    def _match_columns(self, chosen: Mapping[str, str]) -> None:
        free = list(self.all_columns)
        for letter_or_heading, name in chosen.items():
            column = next((other for other in free if other.letter == letter_or_heading), None)
            column = column or next(
                (other for other in free if heading_key(other.heading) == heading_key(letter_or_heading)), None
            )
            if column is None:
                self.add_error(None, "", f"The sheet has no column {quoted(letter_or_heading)}.")
                continue
            free.remove(column)
            if name in self.columns:
                self.add_error(None, name, f"Column {column.letter} is also matched to {self.fields[name].heading}.")
            elif name:
                self.columns[name] = column
        for name, field in self.fields.items():
            if name not in self.columns:
                with self.collect_errors(None):
                    suited = replace(self.table, columns=[column for column in free if field.accepts(column)])
                    self.columns |= suited.match_columns({name: field.headings})
                free = [column for column in free if column != self.columns.get(name)]
        self.unmatched_columns = [column for column in free if any(row[column].text for row in self.table.rows)]
        in_capitals = "".join(column.name for column in self.all_columns).isupper()
        for name, column in self.columns.items():
            with self.collect_errors(None, name):
                self.fields[name].check_heading(column)
                if in_capitals and self.fields[name].shows_conventions and re.match(r"M\w", column.unit or ""):
                    raise ValidationError(
                        "The headings are all in capitals, so this M may be milli or mega. Write this heading in "
                        "mixed case, with the unit as it is meant."
                    )

    def warn(self, message: Message) -> None:
        """Add a warning, unless the sheet already has it."""
        self.warnings[message] = None

    def add_error(self, row: SheetRow | None, name: str, message: str) -> None:
        """Add an error at the cell of the field `name`. With no such column, add it to the row or the sheet."""
        number = row.number if row else 0
        if name in self.columns:
            self.errors.append((number, self.table.error(row, self.columns[name], message).errors[0]))
            return
        place = [
            f"Row {number}" if row else "",
            f"{self.fields[name].heading} (no column)" if name in self.fields else "",
        ]
        text = f"{', '.join(filter(None, place))}: {message}" if any(place) else message
        self.errors.append((number, CellError(path=str(number or ""), message=text)))

    @contextmanager
    def collect_errors(self, at: SheetEntry | SheetRow | None, name: str = "", prefix: str = "") -> Iterator[None]:
        """Add what is raised inside to the sheet's errors, and go on.

        An error goes to the cell of the field `name`, or else of the field that the error names, with `prefix` before
        it. One about a part, such as `points.2.k`, goes to that part's row.
        """
        row = at.row if isinstance(at, SheetEntry) else at
        try:
            yield
        except SheetError as error:
            self.errors += [(row.number if row else 0, cell_error) for cell_error in error.errors]
            self.questions = {question.option: question for question in error.questions} | self.questions
        except USER_ERRORS as error:
            for detail in error_list(error):
                first, *rest = detail["path"].split(".")
                if rest and isinstance(at, SheetEntry) and prefix + first not in self.fields:
                    self.add_error(at.parts[int(rest[0])].row, rest[-1], detail["message"])
                else:
                    line = f"Line {int(rest[0]) + 1}: " if rest and rest[0].isdecimal() else ""
                    self.add_error(row, name or prefix + first, line + detail["message"])

    def is_blank(self, row: SheetRow, fields: Iterable[Field]) -> bool:
        """Return whether the row has nothing in the columns of these fields."""
        return not any(row[self.columns[field.name]].text for field in fields if field.name in self.columns)

    def values(self, row: SheetRow, fields: Sequence[Field]) -> dict[str, Any]:
        """Return the row's values for these fields. A cell that cannot be read adds an error, and is left out."""
        values = {}
        for field in fields:
            if column := self.columns.get(field.name):
                with self.collect_errors(row, field.name):
                    value = field.read(self.table, row, column)
                    if value not in (None, "") or field.can_be_emptied:
                        values[field.name] = value
        for field in fields:
            if isinstance(field, RelatedField):
                with self.collect_errors(row, field.name):
                    self._look_up(field, values)
            elif (
                isinstance(field, DecimalField)
                and not isinstance(field, DecimalWithUnitField)
                and " " in values.get(field.name, "")
            ):
                with self.collect_errors(row, field.name):
                    self._move_unit(field, values)
        return values

    def _look_up(self, related: RelatedField, values: dict[str, Any]) -> None:
        """Replace the related record's name and external ID in `values` with the record."""
        name, external_id = values.get(related.name), values.pop(f"{related.name}_external_id", None)
        if name or external_id:
            model = related.model_field.related_model
            if model not in self.name_indexes:
                self.name_indexes[model] = NameIndex(model)
            values[related.name] = self.name_indexes[model].find(name or "", external_id)
        elif related.name in values:
            values[related.name] = None

    def _move_unit(self, number: DecimalField, values: dict[str, Any]) -> None:
        """Move the unit that follows a number in `values` to the number's unit field."""
        values[number.name], _, unit = values[number.name].partition(" ")
        if not number.unit_field:
            raise ValidationError(f"{number.heading} has no unit, so it cannot be in {quoted(unit)}.")
        if (other := values.get(number.unit_field) or unit) != unit:
            raise ValidationError(f"It is in {unit}, but the rest of the row says {other}. Use one unit.")
        values[number.unit_field] = unit
