"""A sheet's columns and rows, with typed access to the cells."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial

from labcal.errors import quoted
from labcal.quantities import numbers
from labcal.quantities.numbers import split_number
from labcal.sheets import dates
from labcal.sheets.conventions import ColumnEvidence, Conventions
from labcal.sheets.errors import CellError, Question, SheetError
from labcal.sheets.grid import Cell
from labcal.sheets.headings import Column, heading_key

YES = frozenset({"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero"})
NO = frozenset({"no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso"})
_SHORTENED = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2}")
# A unit such as /min or (1/min) needs a space before it, since `1/2` and `1.234(12)` are not quantities.
_UNIT = re.compile(r"(?:[^\W\d]|[%°‰′″]|(?<=\s)(?:1?/|\(1)).{0,40}")
_EMPTY = Cell()


@dataclass(frozen=True, slots=True)
class SheetRow:
    """A row under the header. `row[column]` gives a cell, which may be empty."""

    number: int
    """The row's number in the file, from 1."""
    cells: dict[int, Cell]

    def __getitem__(self, column: Column) -> Cell:
        return self.cells.get(column.position, _EMPTY)


@dataclass
class Table:
    """The columns and rows of one sheet.

    The methods that read a cell return None if it is empty, and raise a SheetError that names its row and column.
    """

    columns: list[Column]
    rows: list[SheetRow]
    header_row: int
    format: str
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    encoding: str | None = None
    delimiter: str | None = None
    titles: list[str] = field(default_factory=list)
    """The rows above the header, which are not read as data."""
    assumptions: list[Question] = field(default_factory=list)
    """What was assumed about the file, for a preview to show. The first choice of each is the one that was used."""
    decimal_mark: numbers.DecimalMark | None = None
    date_order: dates.DateOrder | None = None
    _unitless: dict[int, Conventions] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def headers(self) -> list[str]:
        return [column.heading for column in self.columns]

    def match_columns(self, fields: Mapping[str, Iterable[str]]) -> dict[str, Column]:
        """Return the column of each field that has one. `fields` gives each field's possible headings, best first."""
        matched: dict[str, Column] = {}
        for name, headings in fields.items():
            free = [column for column in self.columns if column not in matched.values()]
            for key in filter(None, map(heading_key, [*headings, name])):
                candidates = [column for column in free if heading_key(column.heading) == key]
                candidates = candidates or [column for column in free if heading_key(column.name) == key]
                if len(candidates) > 1:
                    raise self.error(None, candidates[1], f"It repeats {candidates[0]}. Rename or remove one of them.")
                if candidates:
                    matched[name] = candidates[0]
                    break
        return matched

    def error(self, row: SheetRow | None, column: Column, message: str, question: Question | None = None) -> SheetError:
        """Return an error at a cell or, with no row, at the column's heading. Its path is the cell's address."""
        number = row.number if row else max(self.header_row, 1)
        error = CellError(path=f"{column.letter}{number}", message=f"Row {number}, {column}: {message}")
        return SheetError([error], [question] if question else [])

    def text(self, row: SheetRow, column: Column) -> str:
        cell = row[column]
        if cell.error:
            raise self.error(row, column, cell.error)
        return cell.text

    def identifier(self, row: SheetRow, column: Column) -> str:
        """Return the text of a serial or certificate number. Refuse one whose digits a spreadsheet has dropped."""
        text = self.text(row, column)
        if _SHORTENED.fullmatch(text) and not row[column].marked_as_text:
            message = "was shortened by a spreadsheet program. Format the column as text and enter it again."
            raise self.error(row, column, f"{quoted(text)} {message}")
        return text

    def number(self, row: SheetRow, column: Column) -> str | None:
        """Return the number as `read_number` spells it. The column's unit may follow it in the cell."""
        text, cell = self.text(row, column), row[column]
        if not text or (cell.number is not None and (column.unit == "%" or not text.endswith("%"))):
            return cell.number
        if cell.day:
            raise self.error(row, column, f"The cell holds the date {text}, not a number. Enter it again.")
        return self._read_text_number(row, column, _without_unit(text, column), lambda: self._conventions)

    def quantity(self, row: SheetRow, column: Column) -> tuple[str | None, str | None]:
        """Return the number and its unit. The unit may be in the cell, in the cell's format or in the heading."""
        text, cell = self.text(row, column), row[column]
        digits, unit = ("", "") if cell.day else _split_unit(text)
        if not digits or (cell.number and not unit) or (unit and numbers.possible_readings(text)):
            number, unit = self.number(row, column), cell.format_unit
        else:
            conventions = partial(self._conventions_without_units, column)
            number = cell.number or self._read_text_number(row, column, digits, conventions)
        if unit and column.unit and unit != column.unit:
            raise self.error(row, column, f"The cell is in {quoted(unit)}, and the heading says {quoted(column.unit)}.")
        if number is None:
            return None, None
        return number, unit or column.unit

    def _read_text_number(
        self, row: SheetRow, column: Column, text: str, conventions: Callable[[], Conventions]
    ) -> str:
        """Return the number that a text cell holds. The file's conventions are consulted only if it is ambiguous."""
        mark = self.decimal_mark
        try:
            if mark is None and numbers.is_ambiguous(readings := numbers.possible_readings(text)):
                mark = conventions().decimal_mark(column.position, text)
                if mark is None:
                    raise numbers.AmbiguousNumberError(text, readings)
            return numbers.read_number(text, mark)
        except numbers.AmbiguousNumberError as error:
            choices = tuple(
                (choice, f"Decimal {numbers.MARK_NAMES[choice]}: {text} is {value}")
                for choice, value in error.readings.items()
            )
            question = Question("decimal_mark", "Which decimal mark does the file use?", choices)
            raise self.error(row, column, str(error), question) from None
        except numbers.NumberError as error:
            has_unit = re.fullmatch(r"[-+−]?[0-9][0-9.,]* ?[^0-9.,()\s-][^0-9]{0,9}", text)
            hint = " A unit goes in brackets in the heading, and holds for the whole column." if has_unit else ""
            raise self.error(row, column, f"{error}{hint}") from None

    def day(self, row: SheetRow, column: Column) -> date | None:
        """Return the cell's date. An ambiguous one is read in the order that the file's other dates show."""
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
                (choice, f"{dates.ORDER_NAMES[choice].capitalize()}: {text} is {day.day} {day:%B %Y}")
                for choice, day in error.readings.items()
            )
            question = Question("date_order", "In which order are the file's dates written?", choices)
            raise self.error(row, column, str(error), question) from None
        except dates.DateError as error:
            raise self.error(row, column, str(error)) from None

    def flag(self, row: SheetRow, column: Column) -> bool | None:
        """Return True for yes and False for no, in any of several languages."""
        text = self.text(row, column)
        if text and text.casefold() not in YES | NO:
            raise self.error(row, column, f"{quoted(text)} is neither yes nor no.")
        return text.casefold() in YES if text else None

    @cached_property
    def _conventions(self) -> Conventions:
        def evidence(column: Column) -> ColumnEvidence:
            cells = (row[column] for row in self.rows)
            untyped = (cell for cell in cells if cell.text and cell.number is None and not cell.day)
            # In CSV, only text is escaped: it shows nothing of how the file writes numbers.
            unescaped = (cell for cell in untyped if not (cell.marked_as_text and self.delimiter))
            return ColumnEvidence([_without_unit(cell.text, column) for cell in unescaped])

        return Conventions({column.position: evidence(column) for column in self.columns}, self.delimiter)

    def _conventions_without_units(self, column: Column) -> Conventions:
        """Return the conventions with the units taken off this column's cells.

        In a column of quantities, `0,5 g` shows the decimal mark. In any other it may be the start of a name.
        """
        if column.position not in self._unitless:
            columns = self._conventions.columns
            texts = [_split_unit(text)[0] or text for text in columns[column.position].texts]
            self._unitless[column.position] = Conventions(
                columns | {column.position: ColumnEvidence(texts)}, self.delimiter
            )
        return self._unitless[column.position]


def _split_unit(text: str) -> tuple[str, str]:
    """Return the number, as written, and the unit of text such as `±45 mg`. Both are "" if it is not a quantity."""
    text = text.strip()
    number, unit = split_number(text.removeprefix("±")) or ("", "")
    if unit and not _UNIT.fullmatch(text, pos=len(text) - len(unit)):
        return "", ""
    return number, unit


def _without_unit(text: str, column: Column) -> str:
    # A unit such as 1 or 1/s cannot be told from the number's own last digits.
    if column.unit and not column.unit[0].isdigit():
        return text.removesuffix(column.unit).strip() or text
    return text
