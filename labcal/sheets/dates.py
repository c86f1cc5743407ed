"""Reads dates as they are written in many countries and languages."""

import re
import unicodedata
from datetime import date
from functools import cache
from typing import Literal

from labcal.errors import quoted

DateOrder = Literal["dmy", "mdy", "ymd"]

ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
LANGUAGES = "en en_GB de de_AT fr es it pt nl sv da nb fi pl cs sk hu ro tr ru uk el id"
MAX_DATE_LENGTH = 80
# A two-digit year is the latest that is at most this far ahead: due dates lie a few years on, history decades back.
YEARS_AHEAD = 20

DAY_COUNT = re.compile(r"[2-6][0-9]{4}(?:[.,][0-9]+)?")
_TIME = re.compile(
    r"(?:t|,? (?:at |um |à )?)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?"
    r"(?: ?[ap]\.? ?m\.?| uhr)?(?: ?(?:z|utc|gmt))?(?: ?[+-][0-9]{2}(?::?[0-9]{2})?)?$"
)
_NUMERIC = re.compile(r"([0-9]{1,4}) ?([./-]) ?([0-9]{1,2}) ?\2 ?([0-9]{1,4})(?:\.| ?[rг]\.?|z)?")
_YEAR_FIRST = re.compile(r"([0-9]{4}) ?[年년] ?([0-9]{1,2}) ?[月월] ?([0-9]{1,2}) ?[日일]")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})")
_FILLERS = frozenset({"st", "nd", "rd", "th", "of", "the", "de", "del", "den", "er", "o", "r", "г", "р"})
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-"))


class DateError(ValueError):
    """Text that is not a date."""


class AmbiguousDateError(DateError):
    """Text that is a different date in each of several orders."""

    def __init__(self, text: str, readings: dict[DateOrder, date]) -> None:
        self.readings = readings
        meanings = " and ".join(f"{day.isoformat()} with the {ORDER_NAMES[order]}" for order, day in readings.items())
        super().__init__(
            f"{quoted(text)} is ambiguous: it is {meanings}. Write it as one of those, or give the date order."
        )


def read_date(text: str, date_order: DateOrder | None = None) -> date:
    """Return the date that the text names, ignoring a time of day after it. Raises DateError."""
    readings = possible_dates(text, date_order)
    if not readings:
        hint = "Write it as year-month-day, as in 2026-03-31."
        if DAY_COUNT.fullmatch(text):
            hint = "It looks like a spreadsheet's day count: format the column as dates and save again."
        raise DateError(f"{quoted(text)} is not a date. {hint}")
    if date_order in readings:
        return readings[date_order]
    if date_order and (len(readings) > 1 or date_order != "ymd"):
        raise DateError(f"{quoted(text)} is not a date with the {ORDER_NAMES[date_order]}.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    # Wherever dates are written with points, the day comes first.
    if "dmy" in readings and (match := _NUMERIC.fullmatch(_without_time(text))) and match[2] == ".":
        return readings["dmy"]
    raise AmbiguousDateError(text, readings)


def possible_dates(text: str, date_order: DateOrder | None = None) -> dict[DateOrder, date]:
    """Return the date that the text means in each order that makes a valid date of it.

    Text that shows its own order, such as 2026-03-31, gives the same date for every order.
    """
    if not 6 <= len(text) <= MAX_DATE_LENGTH:
        return {}
    date_text = _without_time(text)
    if match := _YEAR_FIRST.fullmatch(date_text) or _COMPACT.fullmatch(date_text):
        return _in_any_order(_make_date(*match.groups()))
    match = _NUMERIC.fullmatch(date_text)
    if not match:
        return _in_any_order(_with_month_name(date_text, date_order))
    first, separator, second, third = match.groups()
    if len(first) == 4:
        return _in_any_order(_make_date(first, second, third))
    readings: dict[DateOrder, date | None] = {
        "dmy": _make_date(third, second, first),
        "mdy": _make_date(third, first, second),
    }
    if separator == "-" or date_order == "ymd":
        readings["ymd"] = _make_date(first, second, third)
    return {order: day for order, day in readings.items() if day}


def time_of_day(text: str) -> str:
    """Return the time that follows the date, with a space before it. Return "" for midnight or no time."""
    match = _TIME.search(_normalise(text))
    written = re.sub("^[^0-9]+", "", match[0]).upper() if match else ""
    return f" {written}" if written.strip("0:.Z") and not re.fullmatch("12:00(:00)? ?AM", written) else ""


def _normalise(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).translate(_DASHES).casefold().split())


def _without_time(text: str) -> str:
    return _TIME.sub("", _normalise(text))


def _in_any_order(day: date | None) -> dict[DateOrder, date]:
    return dict.fromkeys(ORDERS, day) if day else {}


def _make_date(year: str, month: str | int, day: str) -> date | None:
    """Return the date, or None if there is no such day between 1900 and 2199."""
    if len(day) > 2 or len(year) not in (2, 4):
        return None
    latest = date.today().year + YEARS_AHEAD
    full_year = int(year) if len(year) == 4 else latest - (latest - int(year)) % 100
    try:
        return date(full_year, int(month), int(day)) if 1900 <= full_year < 2200 else None
    except ValueError:
        return None


def _with_month_name(text: str, date_order: DateOrder | None) -> date | None:
    numbers = re.findall("[0-9]+", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _FILLERS]
    if len(numbers) != 2 or not words:
        return None
    months, weekdays = _month_and_weekday_names()
    # A weekday comes first, and may be spelt like a month: "mar. 3 mars 2026".
    if words[-1] not in months or not weekdays.issuperset(words[:-1]):
        return None
    year_first = len(numbers[0]) == 4 or (date_order == "ymd" and len(numbers[1]) != 4)
    year, day = numbers if year_first else reversed(numbers)
    return _make_date(year, months[words[-1]], day)


@cache
def _month_and_weekday_names() -> tuple[dict[str, int], set[str]]:
    """Return the number of each month name, and the words in the names of weekdays.

    A name that means different months in different languages is left out.
    """
    from babel import Locale

    meanings: dict[str, set[int]] = {"mrz": {3}, "mär": {3}, "maerz": {3}}
    weekdays: set[str] = set()
    for locale in map(Locale.parse, LANGUAGES.split()):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for month, name in locale.months[context][width].items():
                    meanings.setdefault(name.casefold().rstrip("."), set()).add(month)
                for name in locale.days[context][width].values():
                    weekdays.update(re.findall(r"[^\W\d_]+", name.casefold()))
    return {name: min(months) for name, months in meanings.items() if len(months) == 1}, weekdays
