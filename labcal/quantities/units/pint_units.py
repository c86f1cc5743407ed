"""Looks up in Pint every unit that the lab vocabulary does not define."""

import threading
from functools import cache
from typing import Any

from labcal.quantities.units.unit import Unit, round_factor

_BASE_UNITS = {
    "meter": "m", "kilogram": "kg", "second": "s", "ampere": "A", "kelvin": "K", "mole": "mol", "candela": "cd",
}  # fmt: skip
# Pint keeps physical constants among its units, which would make "2 alpha" a number with no error.
_CONSTANTS = ("constant", "speed_of_light", "charge", "_mass", "number", "zeta", "wien", "factor", "tansec", "ln10")
_MIN_FULL_NAME_LENGTH = 5
_lock = threading.Lock()


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def look_up(word: str) -> Unit | None:
    """Return Pint's unit for a word, or None if it has none that a lab could mean."""
    if not word.isidentifier() or word.startswith("_"):
        return None
    with _lock:
        registry = _registry()
        candidates = registry.parse_unit_name(word)
        if not candidates:
            return None
        prefix, name, _ = candidates[0]
        if name == "pi" or any(part in name for part in _CONSTANTS):
            return None
        # Pint takes any prefix and any plural, so that "fts" or "dat" would be units. Only full names get that freedom.
        is_plural = word.endswith("s") and any(name == other for _, other, _ in registry.parse_unit_name(word[:-1]))
        if (prefix or is_plural) and len(word) < _MIN_FULL_NAME_LENGTH and word != "days":
            return None
        if registry.Quantity(0.0, name).to_base_units().magnitude != 0:
            return None
        quantity = registry.Quantity(1.0, prefix + name).to_base_units()
    powers = [(base, power) for base, power in quantity.unit_items() if base not in ("radian", "count")]
    if any(base not in _BASE_UNITS for base, _ in powers) or quantity.magnitude <= 0:
        return None
    dimension = tuple(sorted((_BASE_UNITS[base], power) for base, power in powers))
    return Unit(round_factor(float(quantity.magnitude)), dimension, ((word, 1),))
