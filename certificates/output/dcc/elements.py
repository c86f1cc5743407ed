"""The DCC's recurring elements. The schema refuses empty text, so what is empty is left out."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from lxml import etree

from labcal.dcc.units import to_dsi
from labcal.languages.language import Language, strip_markup
from labcal.plots.svg import replace_control_characters
from labcal.quantities import units
from labcal.quantities.formatting import decimal_text

NAMESPACES = {
    "dcc": "https://ptb.de/dcc",
    "si": "https://ptb.de/si",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
Element = Any


class Writer:
    """Makes elements in the certificate's language. Each method returns None for an element that would be empty.

    `other_units` collects the units that D-SI has no name for.
    """

    def __init__(self, language: Language) -> None:
        self.language = language
        self.other_units: dict[str, str] = {}

    def dcc(self, tag: str, *children: Element, **attributes: str) -> Element:
        """Return an element of the DCC's namespace. A child is an element, its text, or None."""
        return _element("dcc", tag, children, attributes)

    def si(self, tag: str, *children: Element) -> Element:
        """Return an element of the D-SI namespace."""
        return _element("si", tag, children, {})

    def text(self, tag: str, *paragraphs: str) -> Element:
        """Return an element with all the paragraphs in one `content`: the Schematron rules allow one a language."""
        return self.dcc(
            tag, self.dcc("content", "\n".join(filter(None, map(strip_markup, paragraphs))), lang=self.language.code)
        )

    def name(self, key: str) -> Element:
        """Return a `name` element with the language's text for a key."""
        return self.text("name", self.language.translate(key))

    def xml_list(self, tag: str, entries: Iterable[str]) -> Element:
        return self.si(f"{tag}XMLList", " ".join(entries))

    def values(self, values: Iterable[str], unit: str, *extra: Element, labels: Element = None) -> Element:
        """Return a D-SI list of numbers in one unit."""
        return self.si(
            "realListXMLList",
            labels,
            self.xml_list("value", map(xml_number, values)),
            self.xml_list("unit", [self.unit(unit)]),
            *extra,
        )

    def unit(self, unit: str) -> str:
        """Return the unit in D-SI's spelling, and record it in `other_units` if D-SI has no name for it."""
        printed = units.display(unit)
        dsi_unit = xml_token(to_dsi(printed))
        if dsi_unit.startswith("|"):
            self.other_units[dsi_unit] = printed
        return dsi_unit

    def identification(self, issuer: str, value: str, key: str, ref_type: str = "") -> Element:
        if not value.strip():
            return None
        return self.dcc(
            "identification", self.dcc("issuer", issuer), self.dcc("value", value), self.name(key), refType=ref_type
        )


def xml_number(value: str) -> str:
    """Return the digits that the PDF prints, as XML writes them. An exponent stays only to avoid false zeros."""
    exact = Decimal(value)
    if int(exact.as_tuple().exponent) > 0:
        return str(exact if exact else exact.copy_abs())
    return decimal_text(exact)


def xml_token(text: str) -> str:
    """Return the text as an entry of an XML list, which cannot hold a space or be empty."""
    return re.sub(r"\s+", "_", replace_control_characters(text).strip()) or "-"


def _element(prefix: str, tag: str, children: Iterable[Element], attributes: dict[str, str]) -> Element:
    non_empty = {name: value for name, value in attributes.items() if value}
    element = etree.Element(f"{{{NAMESPACES[prefix]}}}{tag}", non_empty, nsmap=NAMESPACES)
    for child in children:
        if isinstance(child, str):
            element.text = replace_control_characters(strip_markup(child)).replace("\r\n", "\n").strip()
        elif child is not None:
            element.append(child)
    return element if len(element) or element.text else None
