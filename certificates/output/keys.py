"""The key that seals certificates: the lab's own if it has installed one, else a generated self-signed one."""

import datetime
import hashlib
import os
import shutil
import tempfile
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12

_INSTALLED = "lab.p12"
_GENERATED = "self-signed.p12"
_MAX_NAME_BYTES = 50  # X.509 allows a common name 64, and " (self-signed)" takes the rest


class SealError(ValueError):
    """A key that cannot be used for sealing. The message is for the lab's administrator."""


@dataclass(frozen=True)
class KeyDescription:
    generated: bool  # made by labcal, and not installed by the lab
    self_signed: bool
    subject: str
    issuer: str
    valid_from: datetime.datetime
    valid_until: datetime.datetime
    fingerprint: str  # SHA-256 of the certificate


def key_in_use(*, key_folder: Path, lab_name: str) -> Path:
    """Return the key's PKCS#12 file, generating one if needed. It has no password, since a worker seals unattended."""
    if (installed := key_folder / _INSTALLED).exists():
        return installed
    # One for each name, so that a lab that changes its name does not go on sealing under the old one.
    file = key_folder / f"generated-{hashlib.sha256(lab_name.encode()).hexdigest()[:16]}" / _GENERATED
    if not file.exists():
        _store_generated_key(_generate_self_signed(lab_name), file)
    return file


def describe_key(*, key_folder: Path, lab_name: str) -> KeyDescription:
    """Return the description of the key in use."""
    file = key_in_use(key_folder=key_folder, lab_name=lab_name)
    return _describe_file(file.read_bytes(), generated=file.name == _GENERATED)


@lru_cache(maxsize=4)  # opening an RSA key checks its primes, which is slow
def _describe_file(content: bytes, *, generated: bool) -> KeyDescription:
    return _describe_certificate(_load_pkcs12(content, "")[1], generated=generated)


def install_key(*, key_folder: Path, content: bytes, password: str = "") -> KeyDescription:
    """Check an uploaded PKCS#12 file and seal with it from now on. On SealError the key in use stays."""
    key, certificate, chain = _load_pkcs12(content, password)
    description = _describe_certificate(certificate, generated=False)
    check_in_date(description)
    if isinstance(key, rsa.RSAPrivateKey) and key.key_size < 2048:
        raise SealError(f"The key has {key.key_size} bits, which is too weak. Use an RSA key of 2048 bits or more.")
    for extension in certificate.extensions:
        usage = extension.value
        if isinstance(usage, x509.KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            raise SealError("The certificate is not for signing. Use one whose key usage includes digital signature.")
    written = _write_private_file(
        pkcs12.serialize_key_and_certificates(None, key, certificate, chain, NoEncryption()), key_folder / _INSTALLED
    )
    written.replace(key_folder / _INSTALLED)
    written.parent.rmdir()
    return description


def remove_key(*, key_folder: Path) -> None:
    """Delete the lab's own key, so that the generated one is used again."""
    (key_folder / _INSTALLED).unlink(missing_ok=True)


def check_in_date(key: KeyDescription) -> None:
    """Raise SealError if the key's certificate has expired or is not yet valid."""
    if not key.valid_from <= datetime.datetime.now(datetime.UTC) <= key.valid_until:
        raise SealError(
            f"The seal's certificate is valid only from {key.valid_from:%Y-%m-%d} to {key.valid_until:%Y-%m-%d}. "
            "Install a current one, or remove it to seal with a self-signed key."
        )


def _load_pkcs12(
    content: bytes, password: str
) -> tuple[rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey, x509.Certificate, list[x509.Certificate]]:
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(content, password.encode() or None)
    except (ValueError, TypeError, UnsupportedAlgorithm) as error:
        raise SealError(
            "The key cannot be opened: the password is wrong, or it is not a PKCS#12 file (.p12, .pfx)."
        ) from error
    if key is None or certificate is None:
        raise SealError("The file must hold both a private key and its certificate. Export it again with both.")
    if not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise SealError("PDF readers cannot check this kind of key. Use an RSA or an ECDSA key.")
    return key, certificate, chain


def _describe_certificate(certificate: x509.Certificate, *, generated: bool) -> KeyDescription:
    return KeyDescription(
        generated=generated,
        self_signed=certificate.subject == certificate.issuer,
        subject=", ".join(str(attribute.value) for attribute in certificate.subject),
        issuer=", ".join(str(attribute.value) for attribute in certificate.issuer),
        valid_from=certificate.not_valid_before_utc,
        valid_until=certificate.not_valid_after_utc,
        fingerprint=certificate.fingerprint(hashes.SHA256()).hex(":").upper(),
    )


def _generate_self_signed(lab_name: str) -> bytes:
    key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    common_name = f"{lab_name.encode()[:_MAX_NAME_BYTES].decode(errors='ignore')} (self-signed)".strip()
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])
    now = datetime.datetime.now(datetime.UTC)
    signing_only = x509.KeyUsage(True, True, False, False, False, False, False, False, False)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - datetime.timedelta(days=1))
        .not_valid_after(now + datetime.timedelta(days=50 * 365))
        .add_extension(signing_only, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, NoEncryption())


def _store_generated_key(content: bytes, file: Path) -> None:
    """Store a new key, unless another worker has just stored one.

    Renaming a folder onto a full one fails on every system, so of two workers one wins and both use its key.
    """
    folder = _write_private_file(content, file.parent.with_name(file.name)).parent
    try:
        folder.rename(file.parent)
    except OSError:
        shutil.rmtree(folder)
        if not file.exists():
            raise


def _write_private_file(content: bytes, beside: Path) -> Path:
    """Write a file that only its owner can read, in a new folder next to `beside` and with its name. Return it."""
    beside.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    file = Path(tempfile.mkdtemp(prefix=".new-", dir=beside.parent)) / beside.name
    file.touch(mode=0o600)
    with file.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    return file
