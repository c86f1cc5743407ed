"""Settling a column's decimal mark and date order from the rest of the file."""

import re
from functools import cached_property

from labcal.quantities import numbers
from labcal.quantities.numbers import DecimalMark
from labcal.sheets import dates
from labcal.sheets.dates import DateOrder


class ColumnEvidence:
    """What the untyped cells of one column show."""

    def __init__(self, texts: list[str]) -> None:
        self.texts = set(texts)

    @cached_property
    def _numbers(self) -> dict[str, dict[DecimalMark, str]]:
        return {text: readings for text in self.texts if (readings := numbers.possible_readings(text))}

    @cached_property
    def marks(self) -> set[DecimalMark]:
        return numbers.marks_shown(self._numbers)

    @cached_property
    def marks_for_others(self) -> set[DecimalMark]:
        """A stray `1,2` among remarks, or a serial `12.345.678`, says nothing about another column."""
        if 2 * len(self._numbers) <= len(self.texts):
            return set()
        return {mark for mark in self.marks if any(text.count(mark) == 1 for text in self._numbers)}

    @cached_property
    def may_group_thousands(self) -> bool:
        """`500` beside `1.500` is how whole numbers look with thousands grouped. `10` beside `10.002` is not."""
        whole = [abs(int(text)) for text in self._numbers if re.fullmatch("-?[0-9]{1,3}", text)]
        doubtful = [
            min(abs(float(number)) for number in readings.values())
            for readings in self._numbers.values()
            if numbers.is_ambiguous(readings)
        ]
        return bool(whole and doubtful) and max(whole) > 10 * min(doubtful)

    @cached_property
    def orders(self) -> set[DateOrder]:
        """The orders that fit every date here; none where the dates disagree."""
        fitting = set(dates.ORDERS)
        for readings in filter(None, map(dates.possible_dates, self.texts)):
            fitting &= readings.keys()
        return fitting


class Conventions:
    def __init__(self, columns: dict[int, ColumnEvidence], delimiter: str | None) -> None:
        self.columns = columns
        self.delimiter = delimiter

    @cached_property
    def _marks(self) -> set[DecimalMark]:
        return {mark for column in self.columns.values() for mark in column.marks_for_others}

    @cached_property
    def _doubtful_marks(self) -> set[str]:
        texts = (text for column in self.columns.values() for text in column.texts)
        doubtful = (text for text in texts if numbers.is_ambiguous(numbers.possible_readings(text)))
        return {"," if "," in text else "." for text in doubtful}

    @cached_property
    def _orders(self) -> set[DateOrder]:
        return set(dates.ORDERS).intersection(*(column.orders for column in self.columns.values()))

    def decimal_mark(self, position: int, text: str) -> DecimalMark | None:
        """The mark with which to read a number such as `1,500` or `1.500`; None where the file does not settle it."""
        column = self.columns[position]
        written: DecimalMark = "," if "," in text else "."
        if column.marks:
            return min(column.marks) if len(column.marks) == 1 else None
        if self._marks == {written}:
            return written
        if self._marks:
            # Another column's mark makes thousands of this one only where the column itself looks that way, or the
            # delimiter agrees: instruments write points and people type commas, into the same sheet.
            agrees = self.delimiter == ("," if written == "," else ";")
            return min(self._marks) if len(self._marks) == 1 and (agrees or column.may_group_thousands) else None
        if len(self._doubtful_marks) > 1:
            return None
        if self.delimiter == ";":
            # Semicolons part the cells where the comma is the decimal mark.
            return None if column.may_group_thousands else written
        return "." if written == "." else None

    def date_order(self, position: int) -> DateOrder | None:
        orders = self.columns[position].orders
        if len(orders) > 1:
            orders = self._orders
        return min(orders) if len(orders) == 1 else None
