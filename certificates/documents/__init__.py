"""A certificate's PDF, DCC and label, and the seal. Each document is made from the frozen snapshot alone."""

from certificates.documents.dcc import certificate_dcc
from certificates.documents.keys import KeyDescription, SealError, describe_key, install_key, remove_key
from certificates.documents.pdf import certificate_pdf, file_stem, label_pdf
from certificates.documents.sealing import seal
from certificates.documents.wording import check_note, default_notes
from labcal.pdf.language import language_names

__all__ = [
    "KeyDescription",
    "SealError",
    "certificate_dcc",
    "certificate_pdf",
    "check_note",
    "default_notes",
    "describe_key",
    "file_stem",
    "install_key",
    "label_pdf",
    "language_names",
    "remove_key",
    "seal",
]
