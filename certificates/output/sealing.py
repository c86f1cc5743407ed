"""The PAdES seal."""

import warnings
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.serialization import load_der_private_key

from certificates.output.keys import check_in_date, describe_key, key_in_use


def seal(pdf: bytes, *, key_folder: Path, lab_name: str) -> bytes:
    """Return the PDF sealed to PAdES B-B. The seal is appended and has no appearance, so the file stays PDF/A.

    Raises SealError if the lab's own key has expired, and does not quietly seal with another.
    """
    # Imported here, as it is slow to load and only a worker needs it.
    warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    class SameVersion(IncrementalPdfFileWriter):
        def ensure_output_version(self, version: object) -> None:
            """Keep the version: PDF/A-3 is PDF 1.7, where PAdES allows ECDSA, but pyHanko would declare 2.0."""

    key = describe_key(key_folder=key_folder, lab_name=lab_name)
    check_in_date(key)
    content = key_in_use(key_folder=key_folder, lab_name=lab_name).read_bytes()
    details = signers.PdfSignatureMetadata(
        field_name="Seal",
        subfilter=fields.SigSeedSubFilter.PADES,
        md_algorithm="sha256",
        reason=f"Issued by {lab_name}" + (", sealed with a self-signed key" if key.self_signed else ""),
    )
    signer = _signer(content)
    # The seal is smaller than the key file and is written in hex. Reserving that much saves a trial signature.
    reserved_bytes = 2 * len(content) + 4096
    return signers.sign_pdf(SameVersion(BytesIO(pdf)), details, signer=signer, bytes_reserved=reserved_bytes).getvalue()


@lru_cache(maxsize=1)
def _signer(key_file: bytes) -> Any:
    """Return a pyHanko signer for a PKCS#12 file.

    Opening an RSA key checks its primes, which is slow. So the signer is kept, and it opens the key only once, where
    pyHanko's own would do so for each signature.
    """
    from pyhanko.sign import signers
    from pyhanko.sign.general import get_pyca_cryptography_hash

    loaded = signers.SimpleSigner.load_pkcs12_data(key_file, [])
    # Loading the file has just checked the primes.
    private_key: Any = load_der_private_key(loaded.signing_key.dump(), None, unsafe_skip_rsa_key_validation=True)

    class OpenKeySigner(signers.SimpleSigner):
        def sign_raw(self, data: bytes, digest_algorithm: str) -> bytes:
            if self.get_signature_mechanism_for_digest(digest_algorithm).signature_algo != "rsassa_pkcs1v15":
                return super().sign_raw(data, digest_algorithm)
            return private_key.sign(data, PKCS1v15(), get_pyca_cryptography_hash(digest_algorithm))

    return OpenKeySigner(loaded.signing_cert, loaded.signing_key, loaded.cert_registry)
