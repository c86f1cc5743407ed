import datetime
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, NoEncryption, pkcs12
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext
from pypdf import PdfReader

from certificates.output import SealError, describe_key, install_key, remove_key, seal
from tests.output import samples
from tests.output.reading import issued

LAB = "Demo Kalibráló Laboratórium"


def key_file(*, days=30, password=b"secret", with_key=True, signs=True):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name = x509.Name.from_rfc4514_string("CN=Demo own seal")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1)
        .not_valid_before(now - datetime.timedelta(days=60))
        .not_valid_after(now + datetime.timedelta(days=days))
        .add_extension(x509.KeyUsage(signs, signs, True, *[False] * 6), critical=True)
        .sign(key, hashes.SHA256())
    )
    encryption = BestAvailableEncryption(password) if password else NoEncryption()
    return pkcs12.serialize_key_and_certificates(None, key if with_key else None, certificate, None, encryption)


def checked(pdf):
    [signature] = PdfFileReader(BytesIO(pdf)).embedded_signatures
    return validate_pdf_signature(signature, ValidationContext(trust_roots=[signature.signer_cert]))


@pytest.fixture(scope="module")
def sealed(tmp_path_factory):
    return seal(issued(samples.weight), key_folder=tmp_path_factory.mktemp("data") / "keys", lab_name=LAB)


def test_the_seal_covers_the_whole_file_and_is_called_self_signed(sealed):
    status = checked(sealed)
    assert status.bottom_line
    assert status.coverage == SignatureCoverageLevel.ENTIRE_FILE
    assert status.signing_cert.subject.native["common_name"] == f"{LAB} (self-signed)"


def test_a_changed_byte_breaks_the_seal(sealed):
    assert not checked(sealed.replace(b"%PDF-1.7", b"%PDF-1.6", 1)).intact


def test_sealing_keeps_what_pdf_a_demands(sealed):
    reader, before = PdfReader(BytesIO(sealed)), PdfReader(BytesIO(issued(samples.weight)))
    [field] = (each.get_object() for each in reader.root_object["/AcroForm"]["/Fields"])
    assert field["/V"]["/SubFilter"] == "/ETSI.CAdES.detached"
    assert field["/F"] & 0b100100111 == 4  # printable, and neither hidden nor invisible
    assert list(field["/Rect"]) == [0, 0, 0, 0]  # so it needs no appearance
    assert reader.root_object.get("/Version", "/1.7") == "/1.7"
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert reader.xmp_metadata.pdf_producer == reader.metadata.producer
    assert reader.trailer["/ID"][0] == before.trailer["/ID"][0]
    assert dict(reader.attachments) == dict(before.attachments)


def test_workers_that_start_together_share_one_generated_key(tmp_path):
    with ThreadPoolExecutor(3) as pool:
        keys = list(pool.map(lambda _: describe_key(key_folder=tmp_path, lab_name="ő" * 80), range(3)))
    assert len({key.fingerprint for key in keys}) == 1
    [file] = tmp_path.rglob("*.p12")
    assert file.stat().st_mode & 0o077 == 0


def test_the_lab_s_own_key_seals_until_it_is_removed(tmp_path):
    assert not install_key(key_folder=tmp_path, content=key_file(), password="secret").generated
    pdf = seal(issued(samples.weight), key_folder=tmp_path, lab_name=LAB)
    assert PdfReader(BytesIO(pdf)).root_object.get("/Version", "/1.7") == "/1.7"
    status = checked(pdf)
    assert status.bottom_line
    assert status.signing_cert.subject.native["common_name"] == "Demo own seal"
    remove_key(key_folder=tmp_path)
    assert describe_key(key_folder=tmp_path, lab_name=LAB).generated


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (key_file(password=b"another"), "password is wrong"),
        (b"not a key", "not a PKCS#12"),
        (key_file(days=-1), "valid only from"),
        (key_file(with_key=False), "both a private key"),
        (key_file(signs=False), "not for signing"),
    ],
    ids=["password", "garbage", "expired", "no key", "usage"],
)
def test_an_unfit_key_is_refused_and_the_one_in_use_stays(tmp_path, content, message):
    installed = install_key(key_folder=tmp_path, content=key_file(), password="secret")
    with pytest.raises(SealError, match=message):
        install_key(key_folder=tmp_path, content=content, password="secret")
    assert describe_key(key_folder=tmp_path, lab_name=LAB) == installed


def test_a_key_that_has_since_expired_stops_sealing(tmp_path):
    (tmp_path / "lab.p12").write_bytes(key_file(days=-1, password=None))
    with pytest.raises(SealError, match="Install a current one"):
        seal(issued(samples.weight), key_folder=tmp_path, lab_name=LAB)
