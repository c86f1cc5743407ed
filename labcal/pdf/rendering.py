"""From a Django template to PDF/A-3."""

import logging
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string

from labcal.plots.svg import replace_control_characters

# Pango and fontconfig are not safe to enter from two threads, and layout holds the interpreter lock in any case.
_ONE_AT_A_TIME = threading.Lock()


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Return False for WeasyPrint's note, on each font of each PDF, that it subsets the font without HarfBuzz.

    The PDF is as good that way, and only slower to make.
    """
    return "HarfBuzz-Subset" not in str(record.msg)


logging.getLogger("weasyprint").addFilter(_is_worth_logging)


@dataclass(frozen=True)
class Attachment:
    """A file that is embedded in the PDF."""

    name: str
    content: bytes
    description: str = ""
    relationship: str = "Data"  # PDF/A-3's AFRelationship


def render_pdf(template_name: str, context: Mapping[str, Any], *, attachments: Sequence[Attachment] = ()) -> bytes:
    """Return the template as a PDF.

    Addresses in the template are relative to the static folder, such as `pdf/report.css`, or are data: URLs.
    """
    # Imported here, as it takes a second and needs Pango, which the rest of the application does without.
    import weasyprint

    from labcal.pdf.fetching import OwnFilesOnly

    markup = replace_control_characters(render_to_string(template_name, dict(context)))
    static = Path(settings.STATIC_SOURCE).resolve()
    embedded = [
        weasyprint.Attachment(
            file_obj=BytesIO(file.content), name=file.name, description=file.description, relationship=file.relationship
        )
        for file in attachments
    ]
    with _ONE_AT_A_TIME:
        document = weasyprint.HTML(string=markup, base_url=static.as_uri() + "/", url_fetcher=OwnFilesOnly(static))
        return document.write_pdf(pdf_variant="pdf/a-3b", attachments=embedded, finisher=_fix_for_pdf_a)


def _fix_for_pdf_a(_: Any, pdf: Any) -> None:
    # WeasyPrint lists each attachment twice.
    if "AF" in pdf.catalog:
        pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])
    # A seal would extend this entry but replace its twin in the XMP, and PDF/A wants the two to agree.
    del pdf.info["Producer"]
