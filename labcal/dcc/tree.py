"""Parses a certificate's XML, with no entities and no network, and finds its elements in any namespace."""

import codecs
from collections.abc import Iterator
from typing import TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element

MAX_BYTES = 20 * 1024 * 1024
MAX_TAGS = 1_000_000
ROOT = "digitalCalibrationCertificate"


class DccError(ValueError):
    """A file that cannot be read as a Digital Calibration Certificate."""


def is_xml(data: bytes) -> bool:
    """Return whether the data starts with <, after any byte-order mark and white space."""
    return data[:1024].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def parse(data: bytes) -> Element:
    """Return the certificate's root element. Raises DccError if the data is not one certificate in XML."""
    if len(data) > MAX_BYTES or data.count(b"<") > MAX_TAGS:
        raise DccError(f"The file is too large: the limit is {MAX_BYTES // 2**20} MB and {MAX_TAGS} XML tags.")
    if not data.strip():
        raise DccError("The file is empty.")
    if not is_xml(data):
        raise DccError("The file is not XML, so it is not a Digital Calibration Certificate.")
    encoding = _marked_encoding(data)
    parser = etree.XMLParser(
        encoding="utf-8" if encoding else None,
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        # An editor that saves in another encoding changes the byte-order mark and leaves the declaration as it was.
        root = etree.fromstring(
            data.decode(encoding).lstrip("\ufeff \t\r\n").encode() if encoding else _strip_before_declaration(data),
            parser,
        )
    except UnicodeError:
        raise DccError(f"The file is not valid {encoding} text.") from None
    except etree.XMLSyntaxError as error:
        raise DccError(f"The file is not well-formed XML: {error.msg}.") from None
    declarations = root.getroottree().docinfo.internalDTD
    if (declarations is not None and declarations.entities()) or next(root.iter(etree.Entity), None) is not None:
        raise DccError("The file uses XML entities, which are not read. Ask for a certificate without them.")
    # A signature may envelop the certificate.
    certificates = list(root.iter(f"{{*}}{ROOT}"))
    if not certificates:
        raise DccError(f"The file is XML, but not a Digital Calibration Certificate: its root is <{local_name(root)}>.")
    if len(certificates) > 1 and certificates[0] is not root:
        raise DccError(f"The file holds {len(certificates)} certificates. Give one at a time.")
    return certificates[0]


def _strip_before_declaration(data: bytes) -> bytes:
    return data.lstrip() if data.lstrip().startswith(b"<?xml") and b"\x00" not in data[:1024] else data


def _marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark gives, or None if there is no mark."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8" if data.startswith(codecs.BOM_UTF8) else None


def local_name(element: Element) -> str:
    """Return the element's tag without its namespace."""
    return str(element.tag).rpartition("}")[2]


def find_all(element: Element | None, path: str) -> Iterator[Element]:
    """Yield the elements at a path of local names, in which `//` stands for any depth."""
    steps = (step if step in ("", ".", "*") else f"{{*}}{step}" for step in path.split("/"))
    return iter(()) if element is None else element.iterfind("/".join(steps))


def find_first(element: Element | None, path: str) -> Element | None:
    return next(find_all(element, path), None)


def text_of(element: Element | None) -> str:
    """Return the element's text on one line, without any markup."""
    return "" if element is None else " ".join("".join(element.itertext()).split())


def translated_text(element: Element | None, path: str) -> str:
    """Return a text that may come in several languages: in English if possible, or else in the first language."""
    text_element = find_first(element, path)
    by_language: dict[str, list[str]] = {}
    for content in find_all(text_element, "content"):
        if text := text_of(content):
            by_language.setdefault(content.get("lang", "")[:2].lower(), []).append(text)
    if by_language:
        return " ".join(by_language.get("en") or next(iter(by_language.values())))
    return text_of(text_element) if text_element is not None and not len(text_element) else ""


def proper_name(element: Element | None, path: str) -> str:
    """Return the name of a person or an organisation, in the first language given."""
    return next(filter(None, map(text_of, find_all(element, f"{path}/content"))), "") or translated_text(element, path)


def ref_types(element: Element) -> list[str]:
    """Return the terms in the element's `refType` attribute, which say what it holds, such as `basic_nominalValue`."""
    return element.get("refType", "").split()
