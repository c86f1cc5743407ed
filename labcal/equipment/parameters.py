"""Parameters: the conditions, such as a frequency, under which a point or a range applies.

They are stored as text by name, like `{"frequency": "1 kHz"}`. A range's parameter may be a span: `45 Hz to 10 kHz`.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment.quantities import typed_quantity
from labcal.lab.core.errors import errors_at
from labcal.quantities import units
from labcal.quantities.conversion import convert_value
from labcal.quantities.decimals import is_within
from labcal.quantities.formatting import format_quantity
from labcal.quantities.quantity import Quantity, split_quantity

Parameters = dict[str, Quantity]

MAX_PARAMETERS = 8
MAX_NAME_LENGTH = 40
MAX_VALUE_LENGTH = 200


def normalise_name(name: str) -> str:
    """Return a parameter's name as a standard stores it: in lower case, with one space between words."""
    return " ".join(name.casefold().split())


def name_key(name: str) -> str:
    """Return the key by which names are compared, so that their case and spacing do not count."""
    return "".join(name.casefold().split())


def normalise_parameters(typed: Any, normalise_value: Callable[[Any], str] = typed_quantity) -> dict[str, str]:
    """Return parameters as they are stored, or raise ValidationError.

    `typed` is a mapping, or text such as `frequency = 1 kHz; current = 10 mA`.
    """
    format_error = "Write each parameter as a name and a value, like frequency = 1 kHz."
    if isinstance(typed, str):
        parts = [part.partition("=") for part in typed.split(";") if part.strip()]
        pairs = [(name, value) for name, _, value in parts]
    elif isinstance(typed, Mapping):
        pairs = list(typed.items())
    else:
        raise ValidationError(format_error)
    stored = {}
    for typed_name, value in pairs:
        name = normalise_name(typed_name)
        is_valid_name = 0 < len(name) <= MAX_NAME_LENGTH and "=" not in name and ";" not in name
        if not is_valid_name or not 0 < len(str(value).strip()) <= MAX_VALUE_LENGTH:
            raise ValidationError(format_error)
        if name in stored:
            raise ValidationError(f"The parameter {name} is given twice.")
        stored[name] = normalise_value(value)
    if len(stored) > MAX_PARAMETERS:
        raise ValidationError(f"Give at most {MAX_PARAMETERS} parameters.")
    return stored


def normalise_span(typed: Any) -> str:
    """Return a span such as `45 Hz to 10 kHz`, or a single value, as it is stored. Raises ValidationError."""
    text = " to ".join(typed_quantity(end) for end in str(typed).split(" to ", 1))
    low, (high_number, high_unit) = split_span(text)
    with errors_at():
        if convert_value(*low, high_unit) > high_number:
            raise ValidationError(f"Write the lower end first in {text}.")
    return text


def split_span(text: str) -> tuple[Quantity, Quantity]:
    """Return the two ends of a stored span. An end with no unit takes the other's, and a single value is both ends."""
    first, _, last = text.partition(" to ")
    high = split_quantity(last or first, split_quantity(first)[1])
    return split_quantity(first, high[1]), high


def read_stored(stored: Mapping[str, str]) -> Parameters:
    """Return a point's stored parameters as numbers with units."""
    return {name: split_quantity(text) for name, text in stored.items()}


def as_text(stored: Mapping[str, str]) -> str:
    """Return stored parameters as a user types them: `current = 10 mA; frequency = 1 kHz`."""
    return "; ".join(f"{name} = {value}" for name, value in sorted(stored.items()))


def describe(parameters: Parameters) -> str:
    """Return parameters for a label or a message: `current 10 mA, frequency 1 kHz`."""
    return ", ".join(f"{name} {format_quantity(*quantity)}" for name, quantity in sorted(parameters.items()))


def is_in_span(quantity: Quantity, low: Quantity, high: Quantity) -> bool:
    """Return whether a quantity is between two others. One of another dimension never is."""
    number, unit = quantity
    return units.compatible(unit, low[1]) and is_within(number, convert_value(*low, unit), convert_value(*high, unit))


def are_equal(first: Parameters, second: Parameters) -> bool:
    """Return whether both have the same names and the same values, whatever their units."""
    if first.keys() != second.keys():
        return False
    return all(is_in_span(first[name], second[name], second[name]) for name in first)


def select_relevant(requested: Parameters, known: Iterable[Parameters]) -> Parameters:
    """Return those of the requested parameters that the standard's points or ranges have, under the standard's names.

    Raises ValidationError if a requested parameter looks like one of the standard's under another name.
    """
    examples = {name: quantity for parameters in known for name, quantity in parameters.items()}
    names_by_key = {name_key(name): name for name in examples}
    renamed = {
        name if name in examples else names_by_key.get(name_key(name), name): quantity
        for name, quantity in requested.items()
    }
    for name in renamed.keys() - examples.keys():
        unit = renamed[name][1]
        for missing in examples.keys() - renamed.keys():
            # If an `f` of 1 kHz were ignored, an AC point would get the DC values.
            if unit and units.compatible(unit, examples[missing][1]):
                raise ValidationError(f"It has a parameter named {missing}, but {name} was given. Use the same name.")
    return {name: quantity for name, quantity in renamed.items() if name in examples}
