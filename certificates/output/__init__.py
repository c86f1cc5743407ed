"""A certificate's PDF, DCC and label, and the seal. Each document is made from the frozen snapshot alone."""

from certificates.output.dcc import certificate_dcc
from certificates.output.keys import KeyDescription, SealError, describe_key, install_key, remove_key
from certificates.output.pdf import certificate_pdf, file_stem, label_pdf
from certificates.output.sealing import seal
from certificates.output.wording import check_note, default_notes
from labcal.languages.language import language_names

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
