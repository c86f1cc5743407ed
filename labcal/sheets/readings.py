"""Reads a sheet of readings: a row for each point and a column for each input.

Repeated readings are numbered, as in `Vi 1 [mV]` and `Vi 2 [mV]`.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

from labcal.errors import quoted
from labcal.sheets.errors import SheetError
from labcal.sheets.headings import Column, heading_key, letters_and_digits
from labcal.sheets.table import SheetRow, Table

_NUMBERED = re.compile(r"(.+?)[ _#.:(-]+([0-9]{1,6})\)?")
# Units whose prefix is as likely to be milli as mega, once a heading has been put into one letter case.
_AMBIGUOUS_PREFIX = re.compile(r"M[^\W\d_].*|m(?:ω|ohm|pa|hz|w|n|j)")


@dataclass(frozen=True)
class SheetInput:
    """What a row gives an input: `value` from a plain column, or `readings` from numbered ones."""

    value: str | None
    readings: tuple[str, ...] | None
    unit: str | None


@dataclass(frozen=True)
class SheetPoint:
    """The inputs that one row gives, by name. `row` is the row's number in the file."""

    row: int
    inputs: dict[str, SheetInput]


@dataclass(frozen=True)
class _InputColumn:
    """A column that is matched to an input. `is_unspaced` is for a repeat written as `Vi1`."""

    column: Column
    name: str
    repeat: int | None
    is_unspaced: bool = False


def read_points(
    table: Table, input_names: Collection[str] | Mapping[str, str | None], *, other_columns: Collection[Column] = ()
) -> list[SheetPoint]:
    """Return a point for each row of the table. Every column must be an input's, or one of `other_columns`.

    If `input_names` maps each name to the input's unit, that also decides the unit in a heading such as `VI 1 [MV]`.
    """
    sources = _match_columns(table, [column for column in table.columns if column not in other_columns], input_names)
    if not table.rows:
        raise SheetError("The sheet has a header, but no rows of readings under it.")
    points, errors = [], []
    for row in table.rows:
        inputs = {}
        for name, group in sources.items():
            try:
                inputs[name] = _read_input(table, row, group)
            except SheetError as error:
                errors.append(error)
        points.append(SheetPoint(row.number, inputs))
    if errors:
        raise SheetError.combine(errors)
    return points


def _read_input(table: Table, row: SheetRow, group: list[_InputColumn]) -> SheetInput:
    numbers, errors = [], []
    for source in group:
        try:
            numbers.append(table.number(row, source.column))
        except SheetError as error:
            errors.append(error)
    if errors:
        raise SheetError.combine(errors)
    first, values = group[0], tuple(filter(None, numbers))
    if not values:
        raise table.error(row, first.column, f"There is no value for {first.name}.")
    if first.repeat is None:
        return SheetInput(values[0], None, first.column.unit)
    return SheetInput(None, values, first.column.unit)


def _match_columns(table: Table, columns: list[Column], names: Collection[str]) -> dict[str, list[_InputColumn]]:
    """Return the columns of each input, in the order of their repeats."""
    sources, errors = [], []
    for column in columns:
        try:
            sources.append(_match_column(column, names))
        except ValueError as error:
            errors.append(table.error(None, column, str(error)))
    # One heading whose case was changed shows that the same was done to the others.
    case_changed = any(map(_has_other_case, sources))
    groups: dict[str, list[_InputColumn]] = {}
    for source in sources:
        input_unit = names.get(source.name) if isinstance(names, Mapping) else None
        try:
            column = replace(source.column, unit=_column_unit(source.column, input_unit, case_changed=case_changed))
            groups.setdefault(source.name, []).append(replace(source, column=column))
        except ValueError as error:
            errors.append(table.error(None, source.column, str(error)))
    for group in groups.values():
        group.sort(key=lambda source: source.repeat or 0)
        errors += [
            table.error(None, source.column, message)
            for source in group
            if (message := _conflict_message(source, group))
        ]
    if errors:
        raise SheetError.combine(errors)
    if not groups:
        raise SheetError(f"No column is headed by an input's name. The inputs are {', '.join(names)}.")
    return groups


def _unicode_key(name: str) -> str:
    return unicodedata.normalize("NFKC", name)


def _match_column(column: Column, names: Collection[str]) -> _InputColumn:
    """Return the one input that the heading names, trying the most literal spelling first. Raises ValueError."""
    if not column.heading:
        raise ValueError("It has values but no heading. Head it with an input's name, or remove it.")
    heading = _unicode_key(column.name)
    numbered = _NUMBERED.fullmatch(heading)
    keys: tuple[Callable[[str], str], ...] = (_unicode_key, _caseless_key, letters_and_digits, heading_key)
    for key in keys:
        matches = [_InputColumn(column, name, None) for name in names if key(name) == key(heading)]
        if numbered and not (matches and key in (_unicode_key, _caseless_key)):
            matches += [_InputColumn(column, name, int(numbered[2])) for name in names if key(name) == key(numbered[1])]
        if matches:
            break
    else:
        matches = _match_unspaced_repeat(column, names)
    if len(matches) > 1:
        choices = " or ".join(source.name for source in matches)
        raise ValueError(f"It could mean {choices}. Spell the name exactly as the budget does.")
    if not matches:
        raise ValueError(f"It matches no input. Rename or remove it; the inputs are {', '.join(names)}.")
    return matches[0]


def _caseless_key(name: str) -> str:
    return _unicode_key(name).casefold()


def _match_unspaced_repeat(column: Column, names: Collection[str]) -> list[_InputColumn]:
    """Match `Vi1` as a repeat of Vi, unless the budget has inputs with names such as Vi2."""
    keys = [heading_key(name) for name in names]
    matches = []
    for name, key in zip(names, keys, strict=True):
        pattern = re.compile(re.escape(key) + "([0-9]{1,6})")
        match = pattern.fullmatch(heading_key(column.name))
        if match and not any(map(pattern.fullmatch, keys)):
            matches.append(_InputColumn(column, name, int(match[1]), is_unspaced=True))
    return matches


def _has_other_case(source: _InputColumn) -> bool:
    """Return whether the heading is all in one letter case, and the input's name is not written that way."""
    return _in_one_case(source.column) and not letters_and_digits(source.column.heading).startswith(
        letters_and_digits(source.name)
    )


def _in_one_case(column: Column) -> bool:
    return column.heading.isupper() or column.heading.islower()


def _column_unit(column: Column, input_unit: str | None, *, case_changed: bool) -> str | None:
    """Return the heading's unit, with its letter case restored if it was changed.

    Raises ValueError if the prefix could be milli or mega.
    """
    unit = column.unit
    if not unit or not _in_one_case(column) or _unicode_key(unit) == _unicode_key(input_unit or ""):
        return unit
    is_like_input_unit = _caseless_key(unit) == _caseless_key(input_unit or "")
    if is_like_input_unit and case_changed:
        return input_unit
    if (is_like_input_unit or case_changed) and _AMBIGUOUS_PREFIX.fullmatch(unit):
        raise ValueError(
            f"The heading is all in one letter case, so the unit {quoted(unit)} may be milli or mega. "
            "Write the names and units as the budget does."
        )
    return unit


def _conflict_message(source: _InputColumn, group: list[_InputColumn]) -> str | None:
    """Return why the column does not fit with the other columns of its input, or None if it does."""
    first = group[0]
    if source.is_unspaced and (len(group) < 2 or first.repeat != 1):
        return f"It matches no input. For a repeat of {source.name}, write {source.name} {source.repeat}."
    if source is first:
        return None
    same_repeat = next(other for other in group if other.repeat == source.repeat)
    if same_repeat is not source:
        return f"It repeats {same_repeat.column}. Number repeated readings: {source.name} 1, {source.name} 2."
    if first.repeat is None:
        return f"It gives a reading of {source.name}, whose value {first.column} gives. Keep one or the other."
    if _unicode_key(source.column.unit or "") != _unicode_key(first.column.unit or ""):
        return f"Its unit is not that of {first.column}. Give all the repeats of an input the same unit."
    return None
