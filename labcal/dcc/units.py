r"""Converts between units as a lab writes them, such as `mV`, and D-SI unit strings, such as `\milli\volt`.

D-SI, the Digital System of Units, is the format in which a DCC gives its quantities.
"""

import re
import unicodedata
from decimal import Decimal

from labcal.quantities.units.unit import TO_SUPERSCRIPT


def _pairs(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


PREFIXES = _pairs(
    "quecto=q ronto=r yocto=y zepto=z atto=a femto=f pico=p nano=n micro=µ milli=m centi=c deci=d "
    "deca=da hecto=h kilo=k mega=M giga=G tera=T peta=P exa=E zetta=Z yotta=Y ronna=R quetta=Q"
)
WITH_PREFIX = _pairs(
    "metre=m gram=g second=s ampere=A kelvin=K mole=mol candela=cd radian=rad steradian=sr hertz=Hz newton=N "
    "pascal=Pa joule=J watt=W coulomb=C volt=V farad=F ohm=Ω siemens=S weber=Wb tesla=T henry=H degreecelsius=°C "
    "lumen=lm lux=lx becquerel=Bq gray=Gy sievert=Sv katal=kat litre=L electronvolt=eV bar=bar neper=Np dalton=Da"
)
# These take no prefix, or other units would be misread: ft as a femtotonne, and yd as a yoctoday.
WITHOUT_PREFIX = _pairs(
    "kilogram=kg one=1 percent=% ppm=ppm minute=min hour=h day=d degree=° arcminute=′ arcsecond=″ tonne=t hectare=ha "
    "decibel=dB astronomicalunit=au angstrom=Å knot=kn nauticalmile=nmi mmHg=mmHg bit=bit"
)
_SYMBOLS = WITH_PREFIX | WITHOUT_PREFIX
_OTHER_SPELLINGS = {"ohm": "Ohm ohm", "litre": "l", "degreecelsius": "degC ºC ℃"}
_OTHER_SYMBOLS = _pairs("deg=degree arcmin=arcminute arcsec=arcsecond %RH=percent %rh=percent %rF=percent sec=second")
_PRODUCTS = {"Nm": r"\newton\metre", "Wh": r"\watt\hour", "Ah": r"\ampere\hour", "VA": r"\volt\ampere"}
_OLDER_NAMES = {name.lower(): name for name in (*_SYMBOLS, *PREFIXES)} | _pairs("meter=metre liter=litre deka=deca")
# Certificates kept to base units spell these out. Hz and J are left out, since 1/s and N·m are spelt the same.
_DERIVED = {
    frozenset(zip(("kg", "m", "s", "A"), map(Decimal, exponents), strict=False)): symbol
    for symbol, exponents in {
        "N": (1, 1, -2),
        "Pa": (1, -1, -2),
        "W": (1, 2, -3),
        "V": (1, 2, -3, -1),
        "Ω": (1, 2, -3, -2),
    }.items()
}
_FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
# A symbol with an optional exponent: "m", "m2", "s^-1" or "Hz^0.5".
_FACTOR = re.compile(r"(?P<symbol>1|[^0-9^-]+)(?:\^?(?P<exponent>-?[0-9]{1,2})|\^(?P<fraction>-?[0-9]\.[0-9]{1,3}))?")
# One D-SI word with an optional exponent: \milli or \metre\tothe{2}.
_DSI_TERM = re.compile(r"\\([A-Za-z]+)(?:\\tothe\{([+-]?[0-9]{1,2}(?:\.[0-9]{1,3})?)\})?")


class UnitError(ValueError):
    """A unit string that is not D-SI."""


def _names() -> dict[str, str]:
    """Return the D-SI name of each symbol that a lab may write."""
    prefixes = {symbol: f"\\{name}" for name, symbol in PREFIXES.items()} | dict.fromkeys("uμ", r"\micro") | {"": ""}
    units = {symbol: f"\\{name}" for name, symbol in WITH_PREFIX.items()} | _PRODUCTS
    units |= {symbol: f"\\{name}" for name, symbols in _OTHER_SPELLINGS.items() for symbol in symbols.split()}
    names = {prefix + symbol: prefixes[prefix] + units[symbol] for prefix in prefixes for symbol in units}
    names |= {symbol: f"\\{name}" for name, symbol in WITHOUT_PREFIX.items()}
    return names | {symbol: f"\\{name}" for symbol, name in _OTHER_SYMBOLS.items()}


_NAMES = _names()


def to_dsi(unit: str) -> str:
    r"""Return the unit in D-SI: `\milli\volt` for `mV`.

    A unit that D-SI has no name for is written as it is, after the sign |, as in `|psi`.
    """
    unit = " ".join(unit.split())
    text = unicodedata.normalize("NFC", unit).translate(_FROM_SUPERSCRIPT).replace("**", "^")
    # Remove a space that is not a multiplication: "% RH" becomes "%RH", and "° C" becomes "°C".
    text = re.sub(r"(?<=%) (?=[rR][hHF]$)|(?<=°) (?=[CF])", "", text)
    # Remove the brackets around an exponent: "s^(-1)" becomes "s^-1".
    text = re.sub(r"\^\(([^()]*)\)", r"^\1", text)
    terms = []
    for index, part in enumerate(piece.strip() for piece in (text or "1").split("/")):
        bracketed = part.startswith("(") and part.endswith(")")
        # Split at each multiplication: "N·m", "N * m", "N m" or "N.m". The point in "Hz^0.5" is not one.
        factors = re.split(r" ?[·⋅*×] ?| |(?<![0-9])\.", part[1:-1].strip() if bracketed else part)
        # J/kg·K is read one way by some and the other way by others.
        if index and len(factors) > 1 and not bracketed:
            return f"|{unit}"
        terms += [_term(factor, -1 if index else 1) for factor in factors]
    if None in terms:
        return f"|{unit}"
    return "".join(term for term in terms if term and term != r"\one") or r"\one"


def _term(factor: str, sign: int) -> str | None:
    """Return one factor of a unit in D-SI, or None if it has no name there. `sign` is -1 in a denominator."""
    match = _FACTOR.fullmatch(factor)
    name = _NAMES.get(match["symbol"]) if match else None
    if not match or not name or (name == r"\one" and factor != "1"):
        return None
    written = match["exponent"] or match["fraction"]
    exponent = sign * Decimal(written or 1)
    if exponent == 1 or name == r"\one":
        return name
    if name.endswith(tuple(_PRODUCTS.values())):
        # Nm³ is a normal cubic metre.
        first, _, second = name.rpartition("\\")
        return None if written else rf"{first}\tothe{{-1}}\{second}\tothe{{-1}}"
    return rf"{name}\tothe{{{exponent}}}"


def from_dsi(unit: str) -> str:
    r"""Return the unit as a lab writes it: `mV` for `\milli\volt`, `psi` for `|psi`, and `1` for `\one`.

    Raises UnitError if it is not D-SI.
    """
    text = unit.strip()
    if text.startswith("|") and text[1:].strip():
        return text[1:].strip()
    factors = _factors("".join(text.split()))
    if not factors:
        raise UnitError(f"“{text[:100]}” is not a D-SI unit.")
    if len(set(factors)) == len(factors) and frozenset(factors) in _DERIVED:
        return _DERIVED[frozenset(factors)]
    above = [_with_exponent(symbol, exponent) for symbol, exponent in factors if exponent > 0 and symbol != "1"]
    below = [_with_exponent(symbol, -exponent) for symbol, exponent in factors if exponent < 0 and symbol != "1"]
    numerator = "·".join(above) or "1"
    if not below:
        return numerator
    return f"{numerator}/{below[0]}" if len(below) == 1 else f"{numerator}/({'·'.join(below)})"


def _factors(text: str) -> list[tuple[str, Decimal]]:
    """Return each symbol with its exponent, or [] if the text is not D-SI."""
    if _DSI_TERM.sub("", text):
        return []
    factors, prefix, sign, unfinished = [], "", 1, False
    for word, exponent in _DSI_TERM.findall(text):
        name = _OLDER_NAMES.get(word.lower(), word)
        unfinished = name not in _SYMBOLS
        if name in PREFIXES and not (prefix or exponent):
            prefix = PREFIXES[name]
        elif name == "per" and sign > 0 and not (prefix or exponent):
            sign = -1
        elif name in WITH_PREFIX or (name in WITHOUT_PREFIX and not prefix):
            factors.append((prefix + _SYMBOLS[name], sign * Decimal(exponent or 1)))
            prefix = ""
        else:
            return []
    return [] if unfinished else factors


def _with_exponent(symbol: str, exponent: Decimal) -> str:
    if exponent == 1:
        return symbol
    return (
        symbol + str(int(exponent)).translate(TO_SUPERSCRIPT) if exponent == int(exponent) else f"{symbol}^{exponent}"
    )
