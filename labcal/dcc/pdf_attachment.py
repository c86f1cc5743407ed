"""Finds the certificate that a PDF carries as an attachment."""

import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from labcal.dcc.tree import MAX_BYTES, ROOT, DccError, is_xml

MAX_NODES = 200
_ROOT_NAMES = [ROOT.encode(encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be")]


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024] and not is_xml(data)


def certificate_xml(data: bytes) -> bytes:
    """Return the data itself or, if it is a PDF, the one Digital Calibration Certificate attached to it."""
    if not is_pdf(data):
        return data
    if len(data) > MAX_BYTES:
        raise DccError(f"The file is too large: the limit is {MAX_BYTES // 2**20} MB.")
    try:
        certificates = {
            file for file in _attachments(data) if is_xml(file) and any(name in file for name in _ROOT_NAMES)
        }
    except DccError:
        raise
    except Exception:
        # A damaged PDF makes the library fail in many ways, most of them not its own exceptions.
        raise DccError("The PDF is damaged, so its attachments cannot be read.") from None
    if not certificates:
        raise DccError("The PDF has no Digital Calibration Certificate attached. Ask for the XML, or type it in.")
    if len(certificates) > 1:
        raise DccError(
            f"The PDF has {len(certificates)} certificates attached. Save the one that you want, and use that."
        )
    return certificates.pop()


def _attachments(data: bytes) -> Iterator[bytes]:
    from pyhanko.pdf_utils.reader import PdfFileReader

    reader = PdfFileReader(BytesIO(data), strict=False)
    if reader.encrypted:
        raise DccError("The PDF is encrypted. Save its attached XML from a PDF viewer, and use that.")
    # ISO 32000-2: files are listed in a name tree (7.7.4), as associated files (14.13), or both.
    nodes = [_get(_get(reader.root, "/Names"), "/EmbeddedFiles"), *(_get(reader.root, "/AF") or ())]
    bytes_left = 4 * MAX_BYTES
    for _ in range(MAX_NODES):
        if not nodes:
            return
        node = nodes.pop()
        if node:
            node = node.get_object()
        nodes += [*(_get(node, "/Kids") or ()), *list(_get(node, "/Names") or ())[1::2]]
        if (stream := _get(_get(node, "/EF"), "/F") or _get(_get(node, "/EF"), "/UF")) is not None:
            content = _decompress(stream)
            bytes_left -= len(content)
            if bytes_left < 0:
                break
            yield content
    raise DccError("The PDF has too much attached. Save its XML from a PDF viewer, and use that.")


def _get(dictionary: Any, key: str) -> Any:
    return dictionary[key] if dictionary and key in dictionary else None


def _decompress(stream: Any) -> bytes:
    """Return a stream's content, up to the size limit. The library's own decoding has no limit."""
    filters = _get(stream, "/Filter") or []
    if not filters:
        return stream.encoded_data
    if filters in ("/FlateDecode", ["/FlateDecode"]):
        return zlib.decompressobj().decompress(stream.encoded_data, MAX_BYTES + 1)
    raise DccError("The PDF's attachment is packed in an unusual way. Save it from a PDF viewer, and use that.")
