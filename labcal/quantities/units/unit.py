"""A unit: its size, its dimension and the symbols that it is written with."""

from dataclasses import dataclass
from functools import lru_cache

from labcal.errors import InputError

Powers = tuple[tuple[str, float], ...]

TO_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True, slots=True)
class Unit:
    """A unit, which can be multiplied, divided and raised to a power.

    `size` is in SI base units. `symbols` are the written factors with their exponents, in written order.
    """

    size: float = 1.0
    dimension: Powers = ()
    symbols: Powers = ()

    def __post_init__(self) -> None:
        if not 1e-150 < self.size < 1e150:
            raise InputError("The unit is too large or too small to calculate with.")

    def __mul__(self, other: "Unit") -> "Unit":
        return _product(self, other)

    def __truediv__(self, other: "Unit") -> "Unit":
        return _product(self, other**-1)

    def __pow__(self, exponent: float) -> "Unit":
        return _power(self, exponent)

    def __str__(self) -> str:
        above = [_format_power(symbol, power) for symbol, power in self.symbols if power > 0]
        below = [_format_power(symbol, -power) for symbol, power in self.symbols if power < 0]
        if not below:
            return "·".join(above)
        return ("·".join(above) or "1") + "/" + (below[0] if len(below) == 1 else f"({'·'.join(below)})")

    @property
    def in_words(self) -> str:
        """Return "in mV" or "a plain number", for use in an error."""
        return f"in {self}" if self.symbols else "a plain number"

    @property
    def symbol(self) -> str | None:
        """Return the unit's one symbol, or None if it is compound or a plain number."""
        return self.symbols[0][0] if len(self.symbols) == 1 and self.symbols[0][1] == 1 else None

    @property
    def temperature_scale(self) -> str | None:
        """Return `°C`, `°F` or `K` for a unit of temperature, and None for any other."""
        if self.dimension != TEMPERATURE:
            return None
        return next((symbol for symbol, power in self.symbols if symbol in ("°C", "°F") and power > 0), "K")

    def factor_to(self, other: "Unit") -> float:
        """Return the factor to another unit, with no check of dimensions. `units.factor` checks them."""
        return 1.0 if self.size == other.size else round_factor(self.size / other.size)


ONE = Unit()
TEMPERATURE: Powers = (("K", 1),)


def round_factor(factor: float) -> float:
    """Return the factor without float noise: 0.001 for 0.0009999999999999998. One such as π/180 is left alone."""
    short = float(f"{factor:.12g}")
    return short if abs(short - factor) <= 1e-15 * factor else factor


def _exponent(power: float) -> float:
    """Return an exponent without float noise, so that three thirds make 1 and not 0.9999999999999999."""
    return round(power) if abs(power - round(power)) < 1e-6 else round(power, 9)


def _add_powers(first: Powers, second: Powers) -> Powers:
    powers = dict(first)
    for name, power in second:
        powers[name] = _exponent(powers.get(name, 0) + power)
    return tuple((name, power) for name, power in powers.items() if power)


@lru_cache(maxsize=2048)
def _product(first: Unit, second: Unit) -> Unit:
    dimension = tuple(sorted(_add_powers(first.dimension, second.dimension)))
    return Unit(round_factor(first.size * second.size), dimension, _add_powers(first.symbols, second.symbols))


@lru_cache(maxsize=2048)
def _power(unit: Unit, exponent: float) -> Unit:
    if not all(abs(power * exponent) <= 100 for _, power in unit.symbols + unit.dimension):
        raise InputError(f"The power of {unit} is too high.")
    try:
        size = round_factor(unit.size**exponent)
    except OverflowError:
        size = 0.0
    dimension, symbols = (
        _add_powers((), tuple((name, power * exponent) for name, power in powers))
        for powers in (unit.dimension, unit.symbols)
    )
    return Unit(size, dimension, symbols)


def _format_power(symbol: str, power: float) -> str:
    if power == 1:
        return symbol
    return symbol + str(int(power)).translate(TO_SUPERSCRIPT) if power == int(power) else f"{symbol}^{power:.9g}"
