"""The cells of a point. Each has an address, such as `nominal`, `parameter:f` or `reading:δm:2`."""

from decimal import Decimal, localcontext

from certificates.plan import Point
from labcal.quantities.decimals import EXACT

OWN_CELLS = ("label", "nominal", "tolerance", "remark")
ABBA = ("A", "B", "B", "A")


def reading_cell(name: str, position: int) -> str:
    return f"reading:{name}:{position}"


def parameter_cell(name: str) -> str:
    return f"parameter:{name}"


def _reading_place(address: str) -> tuple[str, int]:
    _, name, position = address.split(":")
    return name, int(position)


def text_in(point: Point, address: str) -> str:
    if address in OWN_CELLS:
        return str(getattr(point, address))
    if address.startswith("parameter:"):
        return point.parameters.get(address.partition(":")[2], "")
    name, position = _reading_place(address)
    return "".join(point.readings.get(name, [])[position : position + 1])


def write(point: Point, address: str, text: str) -> None:
    if address in OWN_CELLS:
        setattr(point, address, text)
    elif address.startswith("parameter:"):
        point.parameters[address.partition(":")[2]] = text
    else:
        name, position = _reading_place(address)
        series = point.readings.setdefault(name, [])
        series += [""] * (position + 1 - len(series))
        series[position] = text
        while series and not series[-1]:
            series.pop()


def abba_difference(first_a: Decimal, first_b: Decimal, second_b: Decimal, second_a: Decimal) -> Decimal:
    """The unknown B less the standard A, free of a linear drift of the balance (EA-4/02 S2.8)."""
    with localcontext(EXACT):
        return (first_b + second_b - first_a - second_a) / 2
