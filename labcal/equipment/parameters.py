"""Parameters: what a point or a range holds at, such as a frequency."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import quantities
from labcal.equipment.quantities import Quantity
from labcal.quantities import units

Parameters = dict[str, Quantity]

MOST_PARAMETERS = 8
LONGEST_NAME = 40


def name_key(name: str) -> str:
    """As a standard stores it."""
    return " ".join(name.casefold().split())


def folded(name: str) -> str:
    """Names match whatever their case and spacing."""
    return "".join(name.casefold().split())


def tidy(given: Any, tidy_value: Callable[[Any], str] = quantities.tidy) -> dict[str, str]:
    """From a mapping, or from text such as `frequency = 1 kHz; current = 10 mA`."""
    if isinstance(given, str):
        pairs = [part.partition("=")[::2] for part in given.split(";") if part.strip()]
    else:
        pairs = list(given.items()) if isinstance(given, Mapping) else [("", "")]
    found = {}
    for name, value in pairs:
        key = name_key(name)
        if not 0 < len(key) <= LONGEST_NAME or set(key) & set("=;") or not 0 < len(str(value).strip()) <= 200:
            raise ValidationError("Write each parameter as a name and a value, like frequency = 1 kHz.")
        if key in found:
            raise ValidationError(f"The parameter {key} is given twice.")
        found[key] = tidy_value(value)
    if len(found) > MOST_PARAMETERS:
        raise ValidationError(f"Give at most {MOST_PARAMETERS} parameters.")
    return found


def tidy_span(typed: Any) -> str:
    """`45 Hz to 10 kHz`, or a single value. An end with no unit takes the other's."""
    ends = [quantities.tidy(end) for end in str(typed).split(" to ", 1)]
    low, high = span(text := " to ".join(ends))
    if quantities.convert(low, high[1]) > high[0]:
        raise ValidationError(f"Write the lower end first in {text}.")
    return text


def span(text: str) -> tuple[Quantity, Quantity]:
    first, _, last = text.partition(" to ")
    high = quantities.split(last or first, quantities.split(first)[1])
    return quantities.split(first, high[1]), high


def as_text(stored: Mapping[str, str]) -> str:
    return "; ".join(f"{name} = {value}" for name, value in sorted(stored.items()))


def in_words(parameters: Parameters) -> str:
    return ", ".join(f"{name} {quantities.words(*quantity)}" for name, quantity in sorted(parameters.items()))


def lies_in(quantity: Quantity, low: Quantity, high: Quantity) -> bool:
    number, unit = quantity
    return units.compatible(unit, low[1]) and quantities.within(
        number, quantities.convert(low, unit), quantities.convert(high, unit)
    )


def equal(first: Parameters, second: Parameters) -> bool:
    return first.keys() == second.keys() and all(lies_in(first[name], second[name], second[name]) for name in first)


def relevant(asked: Parameters, known: Iterable[Parameters]) -> Parameters:
    """Those of the asked parameters that the standard's points or ranges tell apart."""
    examples = {name: quantity for parameters in known for name, quantity in parameters.items()}
    own = {folded(name): name for name in examples}
    asked = {name if name in examples else own.get(folded(name), name): it for name, it in asked.items()}
    for name in asked.keys() - examples.keys():
        for missing in examples.keys() - asked.keys():
            # Passing over an `f` of 1 kHz would hand an AC point the DC values.
            if asked[name][1] and units.compatible(asked[name][1], examples[missing][1]):
                raise ValidationError(f"It has a parameter named {missing}, but {name} was given. Use the same name.")
    return {name: quantity for name, quantity in asked.items() if name in examples}
