"""Serves a certificate's files, for its page and for the API."""

from django.http import FileResponse, Http404

from certificates import output
from certificates.models import Certificate
from labcal.lab.ui.downloads import download, download_stored


def download_file(certificate: Certificate, kind: str) -> FileResponse:
    """Return the certificate's "pdf", "dcc", "label" or "snapshot" as a download. Raise Http404 if it has none."""
    if kind == "snapshot":
        return download(certificate.snapshot_json.encode(), f"{certificate}.json", "application/json")
    if kind == "label":
        if certificate.status != Certificate.Status.ISSUED:
            raise Http404(f"Only a valid certificate has a label, and {certificate} is {certificate.status}.")
        return download(output.label_pdf(certificate.snapshot), f"{certificate}-label.pdf", "application/pdf")
    if not (file := certificate.pdf if kind == "pdf" else certificate.dcc):
        raise Http404(f"Certificate {certificate} has not been rendered yet.")
    return download_stored(file)
