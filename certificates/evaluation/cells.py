"""Reads and writes the cells of a point. A cell's address is text such as `nominal` or `reading:δm:2`."""

from decimal import Decimal, localcontext

from certificates.plan import PlanPoint
from labcal.quantities.decimals import EXACT

FIELD_CELLS = ("label", "nominal", "tolerance", "remark")
ABBA = ("A", "B", "B", "A")


def reading_cell(name: str, position: int) -> str:
    """Return the address of one reading of the input `name`. Positions count from 0."""
    return f"reading:{name}:{position}"


def parameter_cell(name: str) -> str:
    """Return the address of the parameter's cell."""
    return f"parameter:{name}"


def _split_reading_address(address: str) -> tuple[str, int]:
    _, name, position = address.split(":")
    return name, int(position)


def text_in(point: PlanPoint, address: str) -> str:
    """Return the text in the cell, or "" if it is empty."""
    if address in FIELD_CELLS:
        return str(getattr(point, address))
    if address.startswith("parameter:"):
        return point.parameters.get(address.partition(":")[2], "")
    name, position = _split_reading_address(address)
    series = point.readings.get(name, [])
    return series[position] if position < len(series) else ""


def set_text(point: PlanPoint, address: str, text: str) -> None:
    """Put the text in the cell. Empty readings at the end of a series are dropped."""
    if address in FIELD_CELLS:
        setattr(point, address, text)
    elif address.startswith("parameter:"):
        point.parameters[address.partition(":")[2]] = text
    else:
        name, position = _split_reading_address(address)
        series = point.readings.setdefault(name, [])
        series += [""] * (position + 1 - len(series))
        series[position] = text
        while series and not series[-1]:
            series.pop()


def abba_difference(first_a: Decimal, first_b: Decimal, second_b: Decimal, second_a: Decimal) -> Decimal:
    """Return the unknown B minus the standard A, free of a linear drift of the balance (EA-4/02 S2.8)."""
    with localcontext(EXACT):
        return (first_b + second_b - first_a - second_a) / 2
