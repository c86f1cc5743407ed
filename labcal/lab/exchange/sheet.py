"""A table whose columns are matched to a layout's fields, and the faults found in it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from labcal.lab.errors import USER_ERRORS, error_list
from labcal.lab.exchange.fields import Field, Number, Quantity
from labcal.lab.exchange.related import Directory, Related
from labcal.sheets import Column, Question, Row, SheetError, Table
from labcal.sheets.errors import Fault, quoted
from labcal.sheets.headings import heading_key


class Change(NamedTuple):
    field: str
    old: str
    new: str


@dataclass(eq=False)
class Entry:
    """What the sheet says of one record. `values` lacks whatever is to be left alone."""

    row: Row
    values: dict[str, Any]
    parts: list["Entry"] = field(default_factory=list)
    stored: Any = None
    changes: list[Change] = field(default_factory=list)

    @property
    def size(self) -> int:
        """How many rows of the database it stands for."""
        return 1 + sum(part.size for part in self.parts)

    def row_numbers(self) -> set[int]:
        return {self.row.number}.union(*(part.row_numbers() for part in self.parts))


class Sheet:
    def __init__(self, table: Table, fields: Sequence[Field], chosen: Mapping[str, str], name: str) -> None:
        """`chosen` gives a field's name, or nothing to pass the column over, by a column's letter or heading."""
        self.name, self.table, self.all_columns = name, table, table.columns
        self.fields = {each.name: each for each in fields}
        self.faults: list[tuple[int, Fault]] = []
        self.questions: dict[str, Question] = {}
        self.notes: dict[str, None] = {}
        self.directories: dict[Any, Directory] = {}
        self.columns: dict[str, Column] = {}
        self.unknown: list[Column] = []
        self._match(chosen)
        # A serial number such as 1.234,5 must not decide how a measured value is read.
        telling = [column for name, column in self.columns.items() if self.fields[name].shows_conventions]
        self.table = replace(table, columns=telling)

    def _match(self, chosen: Mapping[str, str]) -> None:
        free = list(self.all_columns)
        for place, name in chosen.items():
            column = next((each for each in free if each.letter == place), None)
            column = column or next((each for each in free if heading_key(each.heading) == heading_key(place)), None)
            if column is None:
                self.fault(None, "", f"The sheet has no column {quoted(place)}.")
                continue
            free.remove(column)
            if name in self.columns:
                self.fault(None, name, f"Column {column.letter} is also matched to {self.fields[name].heading}.")
            elif name:
                self.columns[name] = column
        for name, each in self.fields.items():
            if name not in self.columns:
                with self.blaming(None):
                    suited = replace(self.table, columns=[column for column in free if each.suits(column)])
                    self.columns |= suited.match_columns({name: each.headings})
                free = [column for column in free if column != self.columns.get(name)]
        self.unknown = [column for column in free if any(row[column].text for row in self.table.rows)]
        in_capitals = "".join(column.name for column in self.all_columns).isupper()
        for name, column in self.columns.items():
            with self.blaming(None, name):
                self.fields[name].check_heading(column)
                if in_capitals and self.fields[name].shows_conventions and re.match(r"M\w", column.unit or ""):
                    raise ValidationError(
                        "The headings are all in capitals, so this M may be milli or mega. Write this heading in "
                        "mixed case, with the unit as it is meant."
                    )

    def note(self, text: str) -> None:
        self.notes[text] = None

    def fault(self, row: Row | None, name: str, message: str) -> None:
        number = row.number if row else 0
        if name in self.columns:
            self.faults.append((number, self.table.error(row, self.columns[name], message).errors[0]))
            return
        place = [
            f"Row {number}" if row else "",
            f"{self.fields[name].heading} (no column)" if name in self.fields else "",
        ]
        text = f"{', '.join(filter(None, place))}: {message}" if any(place) else message
        self.faults.append((number, Fault(path=str(number or ""), message=text)))

    @contextmanager
    def blaming(self, at: Entry | Row | None, name: str = "", prefix: str = "") -> Iterator[None]:
        """Note a refusal at the cell of field `name`, or else of the field that it names, and go on."""
        row = at.row if isinstance(at, Entry) else at
        try:
            yield
        except SheetError as error:
            self.faults += [(row.number if row else 0, fault) for fault in error.errors]
            self.questions = {question.option: question for question in error.questions} | self.questions
        except USER_ERRORS as error:
            for fault in error_list(error):
                first, *rest = fault["path"].split(".")
                if rest and isinstance(at, Entry) and prefix + first not in self.fields:
                    self.fault(at.parts[int(rest[0])].row, rest[-1], fault["message"])
                else:
                    line = f"Line {int(rest[0]) + 1}: " if rest and rest[0].isdecimal() else ""
                    self.fault(row, name or prefix + first, line + fault["message"])

    def is_blank(self, row: Row, fields: Iterable[Field]) -> bool:
        return not any(row[self.columns[each.name]].text for each in fields if each.name in self.columns)

    def values(self, row: Row, fields: Sequence[Field]) -> dict[str, Any]:
        values = {}
        for each in fields:
            if column := self.columns.get(each.name):
                with self.blaming(row, each.name):
                    value = each.read(self.table, row, column)
                    if value not in (None, "") or each.can_be_emptied:
                        values[each.name] = value
        for each in fields:
            if isinstance(each, Related):
                with self.blaming(row, each.name):
                    self._look_up(each, values)
            elif isinstance(each, Number) and not isinstance(each, Quantity) and " " in values.get(each.name, ""):
                with self.blaming(row, each.name):
                    self._move_unit(each, values)
        return values

    def _look_up(self, related: Related, values: dict[str, Any]) -> None:
        name, external_id = values.get(related.name), values.pop(f"{related.name}_external_id", None)
        if name or external_id:
            model = related.model_field.related_model
            if model not in self.directories:
                self.directories[model] = Directory(model)
            values[related.name] = self.directories[model].find(name or "", external_id)
        elif related.name in values:
            values[related.name] = None

    def _move_unit(self, number: Number, values: dict[str, Any]) -> None:
        values[number.name], _, unit = values[number.name].partition(" ")
        if not number.unit_field:
            raise ValidationError(f"{number.heading} has no unit, so it cannot be in {quoted(unit)}.")
        if (other := values.get(number.unit_field) or unit) != unit:
            raise ValidationError(f"It is in {unit}, but the rest of the row says {other}. Use one unit.")
        values[number.unit_field] = unit
