"""Reads the zip archive of XML parts that an xlsx or ods file is, with limits on its size."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from lxml import etree

from labcal.sheets.errors import SheetError
from labcal.sheets.grid import MAX_UNPACKED_BYTES, MEGABYTE, check_limit

CHUNK_BYTES = 64 * 1024
MAX_TAGS_IN_MEMORY = 500_000
DAMAGED = "The workbook is damaged or incomplete. Open it in a spreadsheet program and save it again."
PROTECTED = "The workbook is protected by a password. Save a copy without one."
_ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, etree.LxmlError, EOFError, OSError, RuntimeError)
_CONTENT_ERRORS = (ValueError, LookupError, ArithmeticError)


@contextmanager
def open_package(data: bytes) -> Iterator[zipfile.ZipFile]:
    """Open the archive. An error that damage causes inside the `with` block becomes a SheetError."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            parts = package.infolist()
            # zipfile reads no further than the size that a part declares, so a part gains nothing by lying.
            if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // MEGABYTE
                raise SheetError(f"The workbook is too large: it unpacks to more than {limit} MB. Split it up.")
            if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
                raise SheetError(DAMAGED)
            yield package
    except SheetError:
        raise
    except _ARCHIVE_ERRORS + _CONTENT_ERRORS as error:
        raise SheetError(DAMAGED) from error


def iter_elements(package: zipfile.ZipFile, part: str, *names: str) -> Iterator[etree._Element]:
    """Yield each element with one of these local names. It is discarded as soon as the next one is asked for."""
    tags = [f"{{*}}{name}" for name in names]
    parser = etree.XMLPullParser(tag=tags, resolve_entities=False, no_network=True, load_dtd=False)
    tags_in_memory = 0
    with package.open(part) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            if b"<!DOCTYPE" in chunk:
                raise SheetError("The workbook declares XML entities, which no spreadsheet program writes.")
            tags_in_memory += chunk.count(b"<")
            check_limit(MAX_TAGS_IN_MEMORY, tags_in_memory, "XML tags in one row")
            parser.feed(chunk)
            for _, element in parser.read_events():
                tags_in_memory = 0
                yield element
                element.clear()
                while element.getprevious() is not None:
                    del element.getparent()[0]
        parser.close()
