"""Builds the cells that a workbook stores with a type, with what their format adds: zeros, a percent sign or a date."""

import math
import re
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from labcal.quantities.decimals import exact_decimal
from labcal.quantities.numbers import NumberError, read_number
from labcal.sheets.grid import Cell

EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)
EXCEL_DIGITS = 15
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]')


def boolean_cell(value: bool) -> Cell:
    return Cell("yes" if value else "no")


def error_cell(code: str) -> Cell:
    return Cell(code, error=f"The cell holds the spreadsheet error {code}.")


def uncalculated_cell() -> Cell:
    message = "The cell holds a formula with no saved result. Open the file in a spreadsheet program and save it again."
    return Cell("=", error=message)


def datetime_cell(moment: datetime) -> Cell:
    text = moment.date().isoformat() if moment.time() == time() else moment.isoformat(" ", "seconds")
    return Cell(text, day=moment.date())


def number_cell(value: float, number_format: str = "General", epoch: datetime = EPOCH_1900) -> Cell:
    """Return a cell with the stored value in full, and with any zeros that the format adds.

    The value is never rounded to what the format shows.
    """
    if not math.isfinite(value):
        return error_cell("#NUM!")
    code = _placeholders(number_format)
    if re.search("[ymdhs]", code):
        return _date_cell(value, code, epoch)
    # The last bit of 0.1 + 0.2 is noise that no spreadsheet shows.
    rounded = Decimal(f"{value:.{EXCEL_DIGITS}g}")
    is_noise = abs(float(rounded) - value) <= math.ulp(value)
    number = (rounded if is_noise else exact_decimal(value)).normalize()
    percent = "%" if "%" in code else ""
    text = _with_zeros(number.scaleb(2) if percent else number, code)
    try:
        read_number(text, ".")
    except NumberError:
        return Cell(text)
    return Cell(_as_identifier(text, number_format) + percent, number=text, format_unit=_unit_in_format(number_format))


@lru_cache(maxsize=256)
def _unit_in_format(number_format: str) -> str:
    match = re.search(r'(?:[0#?]|General)((?:"[^"]*"|\\.| )+)$', re.sub("_.", "", number_format.partition(";")[0]))
    return re.sub(r'["\\]', "", match[1]).strip() if match else ""


@lru_cache(maxsize=256)
def _placeholders(number_format: str) -> str:
    """Return the first section of a number format in lower case, without its literal text."""
    return _LITERAL.sub("", number_format).partition(";")[0].lower().replace("general", "").replace("standard", "")


def _with_zeros(number: Decimal, code: str) -> str:
    """Return the number with all its digits, and at least as many decimals as the format has."""
    decimals = len(match[1]) if (match := re.search(r"\.(0+)", code)) else 0
    _, digits, exponent = number.as_tuple()
    if "e+" in code or "e-" in code:
        return f"{number:.{max(decimals, len(digits) - 1)}E}" if number else f"{0:.{decimals}f}"
    if number.adjusted() >= EXCEL_DIGITS + 2 or number.adjusted() < -30:
        return f"{number:E}"
    return f"{number:.{max(decimals, -int(exponent), 0)}f}"


def _as_identifier(text: str, number_format: str) -> str:
    """Return a whole number as a format such as `00000` or `000-000` shows it. Other text is unchanged."""
    pattern = number_format.replace("\\", "").replace('"', "")
    if not text.isdigit() or not re.fullmatch("0[0 /-]*0", pattern):
        return text
    digits = list(text.zfill(pattern.count("0")))
    filled = [digits.pop() if place == "0" else place for place in reversed(pattern)]
    return "".join(digits + filled[::-1])


def _date_cell(days: float, code: str, epoch: datetime) -> Cell:
    try:
        span = timedelta(seconds=round(days * 86_400))
        if not re.search("[yd]|^[^hs]*$", code):
            return Cell(str(span))
        moment = epoch + span
        if epoch == EPOCH_1900 and days < 60:
            # Excel counts a 29 February 1900, which did not exist.
            moment += timedelta(days=1)
        return datetime_cell(moment)
    except OverflowError:
        return Cell(repr(days), error="The cell is formatted as a date, but its number is no date.")
