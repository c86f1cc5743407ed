"""Works out a column's decimal mark and date order from the rest of the file."""

import re
from functools import cached_property

from labcal.quantities import numbers
from labcal.quantities.numbers import DecimalMark
from labcal.sheets import dates
from labcal.sheets.dates import DateOrder


class ColumnEvidence:
    """What the text cells of one column show about how the file writes numbers and dates."""

    def __init__(self, texts: list[str]) -> None:
        self.texts = set(texts)

    @cached_property
    def _numbers(self) -> dict[str, dict[DecimalMark, str]]:
        return {text: readings for text in self.texts if (readings := numbers.possible_readings(text))}

    @cached_property
    def marks(self) -> set[DecimalMark]:
        """The decimal marks of the column's numbers that can be read in only one way."""
        return numbers.marks_shown(self._numbers)

    @cached_property
    def marks_for_others(self) -> set[DecimalMark]:
        """The marks that also count as evidence for other columns.

        A stray `1,2` among remarks, or a serial number `12.345.678`, says nothing about another column.
        """
        if 2 * len(self._numbers) <= len(self.texts):
            return set()
        return {mark for mark in self.marks if any(text.count(mark) == 1 for text in self._numbers)}

    @cached_property
    def may_group_thousands(self) -> bool:
        """Whether the column looks like whole numbers with their thousands grouped.

        `500` beside `1.500` does, and `10` beside `10.002` does not.
        """
        whole = [abs(int(text)) for text in self._numbers if re.fullmatch("-?[0-9]{1,3}", text)]
        ambiguous = [
            min(abs(float(number)) for number in readings.values())
            for readings in self._numbers.values()
            if numbers.is_ambiguous(readings)
        ]
        return bool(whole and ambiguous) and max(whole) > 10 * min(ambiguous)

    @cached_property
    def orders(self) -> set[DateOrder]:
        """The date orders that fit every date in the column. It is empty if the dates disagree."""
        fitting = set(dates.ORDERS)
        for readings in filter(None, map(dates.possible_dates, self.texts)):
            fitting &= readings.keys()
        return fitting


class Conventions:
    """The decimal mark and the date order of each column of one file."""

    def __init__(self, columns: dict[int, ColumnEvidence], delimiter: str | None) -> None:
        self.columns = columns
        self.delimiter = delimiter

    @cached_property
    def _marks(self) -> set[DecimalMark]:
        return {mark for column in self.columns.values() for mark in column.marks_for_others}

    @cached_property
    def _ambiguous_marks(self) -> set[str]:
        texts = (text for column in self.columns.values() for text in column.texts)
        ambiguous = (text for text in texts if numbers.is_ambiguous(numbers.possible_readings(text)))
        return {"," if "," in text else "." for text in ambiguous}

    @cached_property
    def _orders(self) -> set[DateOrder]:
        return set(dates.ORDERS).intersection(*(column.orders for column in self.columns.values()))

    def decimal_mark(self, position: int, text: str) -> DecimalMark | None:
        """Return the mark with which to read a number such as `1,500`, or None if the file does not show it."""
        column = self.columns[position]
        written: DecimalMark = "," if "," in text else "."
        if column.marks:
            return min(column.marks) if len(column.marks) == 1 else None
        if self._marks == {written}:
            return written
        if self._marks:
            # Read this mark as a thousands separator only if the column itself looks that way, or the
            # delimiter agrees: instruments write points and people type commas, into the same sheet.
            agrees = self.delimiter == ("," if written == "," else ";")
            return min(self._marks) if len(self._marks) == 1 and (agrees or column.may_group_thousands) else None
        if len(self._ambiguous_marks) > 1:
            return None
        if self.delimiter == ";":
            # Semicolons separate the cells where the comma is the decimal mark.
            return None if column.may_group_thousands else written
        return "." if written == "." else None

    def date_order(self, position: int) -> DateOrder | None:
        """Return the only date order that fits the column, or else the whole file. Return None if there is none."""
        orders = self.columns[position].orders
        if len(orders) > 1:
            orders = self._orders
        return min(orders) if len(orders) == 1 else None
