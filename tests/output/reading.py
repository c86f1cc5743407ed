"""Reading a PDF back, as its recipient would."""

from functools import cache
from io import BytesIO

from pypdf import PdfReader

from certificates.output import certificate_dcc, certificate_pdf


def pages(pdf):
    """Each page's text, with every run of spaces as one."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(snapshot, **options):
    return " ".join(pages(certificate_pdf(snapshot, dcc=None, **options)))


@cache
def issued(sample):
    snapshot = sample()
    return certificate_pdf(snapshot, dcc=certificate_dcc(snapshot))
