"""A sheet's columns and rows, with typed access to the cells."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial

from labcal.quantities import numbers
from labcal.sheets import dates
from labcal.sheets.conventions import ColumnEvidence, Conventions
from labcal.sheets.errors import Fault, Question, SheetError, quoted
from labcal.sheets.grid import Cell
from labcal.sheets.headings import Column, heading_key

YES = frozenset({"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero"})
NO = frozenset({"no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso"})
_SHORTENED = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2}")
_NUMBER_AND_UNIT = re.compile(
    r"±?\s*([-+−–]? ?[.,]?\d(?:[\d.,'’\s]{0,80}\d)?(?:[eE][-+−]?\d+)?)\s*"
    r"((?:[^\W\d]|[%°‰′″]|(?<=\s)(?:1?/|\(1)).{0,40})?"
)
_EMPTY = Cell()


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """The row's number in the file, from 1."""
    cells: dict[int, Cell]

    def __getitem__(self, column: Column) -> Cell:
        return self.cells.get(column.position, _EMPTY)


@dataclass
class Table:
    """The typed getters give None for an empty cell, and raise a `SheetError` that names the row and the column."""

    columns: list[Column]
    rows: list[Row]
    header_row: int
    format: str
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    encoding: str | None = None
    delimiter: str | None = None
    titles: list[str] = field(default_factory=list)
    """The rows above the header, which are not read as data."""
    assumptions: list[Question] = field(default_factory=list)
    """What was taken to be so, with the choice taken first, for a preview to show."""
    decimal_mark: numbers.DecimalMark | None = None
    date_order: dates.DateOrder | None = None
    _unitless: dict[int, Conventions] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def headers(self) -> list[str]:
        return [column.heading for column in self.columns]

    def match_columns(self, fields: Mapping[str, Iterable[str]]) -> dict[str, Column]:
        """The column of each field that has one, given the headings that each field goes by, best first."""
        matched: dict[str, Column] = {}
        for name, headings in fields.items():
            free = [column for column in self.columns if column not in matched.values()]
            for key in filter(None, map(heading_key, [*headings, name])):
                found = [column for column in free if heading_key(column.heading) == key]
                found = found or [column for column in free if heading_key(column.name) == key]
                if len(found) > 1:
                    raise self.error(None, found[1], f"It repeats {found[0]}. Rename or remove one of them.")
                if found:
                    matched[name] = found[0]
                    break
        return matched

    def error(self, row: Row | None, column: Column, message: str, question: Question | None = None) -> SheetError:
        """An error at a cell or, with no row, at the column's heading. Its path is the cell's address."""
        number = row.number if row else max(self.header_row, 1)
        fault = Fault(path=f"{column.letter}{number}", message=f"Row {number}, {column}: {message}")
        return SheetError([fault], [question] if question else [])

    def text(self, row: Row, column: Column) -> str:
        cell = row[column]
        if cell.fault:
            raise self.error(row, column, cell.fault)
        return cell.text

    def identifier(self, row: Row, column: Column) -> str:
        """As `text`, for a serial or certificate number: one whose digits a spreadsheet has dropped is refused."""
        text = self.text(row, column)
        if _SHORTENED.fullmatch(text) and not row[column].marked_as_text:
            message = "was shortened by a spreadsheet program. Format the column as text and enter it again."
            raise self.error(row, column, f"{quoted(text)} {message}")
        return text

    def number(self, row: Row, column: Column) -> str | None:
        """The number as `read_number` spells it. The column's own unit may follow it in the cell."""
        text, cell = self.text(row, column), row[column]
        if not text or (cell.number is not None and (column.unit == "%" or not text.endswith("%"))):
            return cell.number
        if cell.day:
            raise self.error(row, column, f"The cell holds the date {text}, not a number. Enter it again.")
        return self._spelt_number(row, column, _without_unit(text, column), lambda: self._conventions)

    def quantity(self, row: Row, column: Column) -> tuple[str | None, str | None]:
        """The number and its unit, which stands in the cell, in the cell's format or in the heading."""
        text, cell = self.text(row, column), row[column]
        match = None if cell.day else _NUMBER_AND_UNIT.fullmatch(text)
        if not match or (cell.number and not match[2]) or (match[2] and numbers.possible_readings(text)):
            number, unit = self.number(row, column), cell.shown_unit
        else:
            conventions = partial(self._conventions_without_units, column)
            number, unit = cell.number or self._spelt_number(row, column, match[1], conventions), match[2] or ""
        if unit and column.unit and unit != column.unit:
            raise self.error(row, column, f"The cell is in {quoted(unit)}, and the heading says {quoted(column.unit)}.")
        return number, number and (unit or column.unit)

    def _spelt_number(self, row: Row, column: Column, text: str, conventions: Callable[[], Conventions]) -> str:
        mark = self.decimal_mark
        try:
            if mark is None and numbers.is_ambiguous(readings := numbers.possible_readings(text)):
                mark = conventions().decimal_mark(column.position, text)
                if mark is None:
                    raise numbers.AmbiguousNumberError(text, readings)
            return numbers.read_number(text, mark)
        except numbers.AmbiguousNumberError as error:
            choices = tuple(
                (each, f"Decimal {numbers.MARK_NAMES[each]}: {text} is {value}")
                for each, value in error.readings.items()
            )
            question = Question("decimal_mark", "Which decimal mark does the file use?", choices)
            raise self.error(row, column, str(error), question) from None
        except numbers.NumberError as error:
            has_unit = re.fullmatch(r"[-+−]?[0-9][0-9.,]* ?[^0-9.,()\s-][^0-9]{0,9}", text)
            hint = " A unit goes in brackets in the heading, and holds for the whole column." if has_unit else ""
            raise self.error(row, column, f"{error}{hint}") from None

    def day(self, row: Row, column: Column) -> date | None:
        text, cell = self.text(row, column), row[column]
        if not text or cell.day:
            return cell.day
        order = self.date_order
        if order is None and len(set(dates.possible_dates(text).values())) > 1:
            order = self._conventions.date_order(column.position)
        try:
            return dates.read_date(text, order)
        except dates.AmbiguousDateError as error:
            choices = tuple(
                (each, f"{dates.ORDER_NAMES[each].capitalize()}: {text} is {day.day} {day:%B %Y}")
                for each, day in error.readings.items()
            )
            question = Question("date_order", "In which order are the file's dates written?", choices)
            raise self.error(row, column, str(error), question) from None
        except dates.DateError as error:
            raise self.error(row, column, str(error)) from None

    def flag(self, row: Row, column: Column) -> bool | None:
        text = self.text(row, column)
        if text and text.casefold() not in YES | NO:
            raise self.error(row, column, f"{quoted(text)} is neither yes nor no.")
        return text.casefold() in YES if text else None

    @cached_property
    def _conventions(self) -> Conventions:
        def evidence(column: Column) -> ColumnEvidence:
            cells = (row[column] for row in self.rows)
            untyped = (cell for cell in cells if cell.text and cell.number is None and not cell.day)
            # In CSV, only text is guarded: it shows nothing of how the file writes numbers.
            spelt = (cell for cell in untyped if not (cell.marked_as_text and self.delimiter))
            return ColumnEvidence([_without_unit(cell.text, column) for cell in spelt])

        return Conventions({column.position: evidence(column) for column in self.columns}, self.delimiter)

    def _conventions_without_units(self, column: Column) -> Conventions:
        """In a column of quantities `0,5 g` shows the decimal mark. In any other it may be the start of a name."""
        if column.position not in self._unitless:
            columns = self._conventions.columns
            texts = [
                match[1] if (match := _NUMBER_AND_UNIT.fullmatch(text)) else text
                for text in columns[column.position].texts
            ]
            self._unitless[column.position] = Conventions(
                columns | {column.position: ColumnEvidence(texts)}, self.delimiter
            )
        return self._unitless[column.position]


def _without_unit(text: str, column: Column) -> str:
    # A unit such as 1 or 1/s cannot be told from the number's own last digits.
    if column.unit and not column.unit[0].isdigit():
        return text.removesuffix(column.unit).strip() or text
    return text
