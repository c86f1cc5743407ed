"""The certificate as a PTB Digital Calibration Certificate, version 3.3.0."""

from lxml import etree

from certificates.output.dcc.administration import administrative_data
from certificates.output.dcc.elements import NAMESPACES, Writer
from certificates.output.dcc.measurements import measurement
from certificates.output.wording import language_of, numbered_sections
from certificates.snapshot import Snapshot

_VERSION = "3.3.0"


def certificate_dcc(snapshot: Snapshot) -> bytes:
    """Return the certificate as DCC XML."""
    writer = Writer(language_of(snapshot))
    results = writer.dcc(
        "measurementResults",
        *(measurement(snapshot, numbered, writer) for numbered in numbered_sections(snapshot, writer.language)),
    )
    # After the results, which gather the units that must be declared.
    administration = administrative_data(snapshot, writer)
    root = writer.dcc("digitalCalibrationCertificate", administration, results, schemaVersion=_VERSION)
    root.set(f"{{{NAMESPACES['xsi']}}}schemaLocation", f"{NAMESPACES['dcc']} https://ptb.de/dcc/v{_VERSION}/dcc.xsd")
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
