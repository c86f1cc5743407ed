"""The DCC's recurring elements. The schema refuses empty text, so what is empty is left out."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from lxml import etree

from labcal.dcc.units import to_dsi
from labcal.pdf.language import Language, plain
from labcal.plots.svg import printable
from labcal.quantities import units

NAMESPACES = {
    "dcc": "https://ptb.de/dcc",
    "si": "https://ptb.de/si",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
Element = Any


class Writer:
    """Makes elements in the certificate's language, and notes the units that D-SI has no name for."""

    def __init__(self, words: Language) -> None:
        self.words = words
        self.other_units: dict[str, str] = {}

    def dcc(self, tag: str, *children: Element, **attributes: str) -> Element:
        return _element("dcc", tag, children, attributes)

    def si(self, tag: str, *children: Element) -> Element:
        return _element("si", tag, children, {})

    def text(self, tag: str, *paragraphs: str) -> Element:
        """One content element, since the Schematron rules allow one a language."""
        return self.dcc(tag, self.dcc("content", "\n".join(filter(None, map(plain, paragraphs))), lang=self.words.code))

    def name(self, key: str) -> Element:
        return self.text("name", self.words.say(key))

    def listed(self, tag: str, entries: Iterable[str]) -> Element:
        return self.si(f"{tag}XMLList", " ".join(entries))

    def values(self, values: Iterable[str], unit: str, *more: Element, labels: Element = None) -> Element:
        return self.si(
            "realListXMLList",
            labels,
            self.listed("value", map(number, values)),
            self.listed("unit", [self.unit(unit)]),
            *more,
        )

    def unit(self, unit: str) -> str:
        shown = units.display(unit)
        written = token(to_dsi(shown))
        if written.startswith("|"):
            self.other_units[written] = shown
        return written

    def identification(self, issuer: str, value: str, key: str, ref_type: str = "") -> Element:
        if not value.strip():
            return None
        return self.dcc(
            "identification", self.dcc("issuer", issuer), self.dcc("value", value), self.name(key), refType=ref_type
        )


def number(value: str) -> str:
    """The same digits, in the plain form that the PDF prints."""
    exact = Decimal(value)
    if not exact:
        exact = exact.copy_abs()
    return str(exact) if int(exact.as_tuple().exponent) > 0 else f"{exact:f}"


def token(text: str) -> str:
    """An entry of an XML list, which cannot hold a space."""
    return re.sub(r"\s+", "_", printable(text).strip()) or "-"


def _element(prefix: str, tag: str, children: Iterable[Element], attributes: dict[str, str]) -> Element:
    given = {name: value for name, value in attributes.items() if value}
    element = etree.Element(f"{{{NAMESPACES[prefix]}}}{tag}", given, nsmap=NAMESPACES)
    for child in children:
        if isinstance(child, str):
            element.text = printable(plain(child)).replace("\r\n", "\n").strip()
        elif child is not None:
            element.append(child)
    return element if len(element) or element.text else None
