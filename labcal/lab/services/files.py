"""Putting files into storage, and checking them."""

import hashlib
import mimetypes
import os
import re
import secrets
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from PIL import Image

from labcal.lab.core.transactions import write_transaction
from labcal.lab.models import StoredFile

MAX_PIXELS = 40_000_000
MAX_PICTURE_SIDE = 900


def _write(path: str, content: bytes) -> None:
    default_storage.save(path, ContentFile(content))
    if isinstance(default_storage, FileSystemStorage):
        # The row must not reach the disk before the bytes do.
        with default_storage.open(path, "r+b") as file:
            os.fsync(file.fileno())


def _create_row(name: str, path: str, size: int, digest: str) -> StoredFile:
    name = re.sub(r"[\x00-\x1f\x7f/\\]", "_", name)[-200:] or "file"
    content_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return StoredFile.objects.create(name=name, path=path, content_type=content_type, size=size, sha256=digest)


def store_file(*, name: str, content: bytes) -> StoredFile:
    """Store a file permanently and return its row. Its path is its hash, so the same bytes are stored once."""
    digest = hashlib.sha256(content).hexdigest()
    path = f"uploads/{digest[:2]}/{digest}"
    with write_transaction():
        if not StoredFile.objects.filter(path=path).exists():
            # Any file at this path is left from a transaction that never committed.
            default_storage.delete(path)
            _write(path, content)
        return _create_row(name, path, len(content), digest)


def store_in_folder(*, folder: str, name: str, content: bytes) -> StoredFile:
    """Store a file permanently in a record's own folder and return its row.

    Files that uncommitted attempts left in the folder are deleted. Each attempt has a path of its own, so one that
    stalls and wakes cannot overwrite what another has committed.
    """
    with write_transaction():
        try:
            paths = {f"{folder}/{file_name}" for file_name in default_storage.listdir(folder)[1]}
        except FileNotFoundError:
            paths = set()
        # The query follows the listing, so that a process that has lost its connection and its lock stops here.
        for leftover in paths - set(StoredFile.objects.filter(path__in=paths).values_list("path", flat=True)):
            default_storage.delete(leftover)
        path = f"{folder}/{secrets.token_hex(4)}-{name}"
        _write(path, content)
        return _create_row(name, path, len(content), hashlib.sha256(content).hexdigest())


def read_upload(upload: Any, field: str = "file") -> bytes:
    """Return the bytes of an uploaded file. Raise a ValidationError of that field if it is too large."""
    if upload.size > settings.MAX_UPLOAD_BYTES:
        raise ValidationError({field: f"{upload.name} is larger than {settings.MAX_UPLOAD_BYTES >> 20} MB."})
    return upload.read()


def store_upload(upload: Any, field: str = "file") -> StoredFile:
    return store_file(name=upload.name, content=read_upload(upload, field))


def store_picture(upload: Any, field: str) -> StoredFile:
    """Store an uploaded logo, redrawn as a small PNG so that only its pixels reach pages and certificates."""
    try:
        with Image.open(BytesIO(read_upload(upload, field)), formats=["PNG", "JPEG", "GIF", "WEBP"]) as image:
            if image.width * image.height > MAX_PIXELS:
                raise ValidationError({field: f"{upload.name} has more than {MAX_PIXELS // 10**6} million pixels."})
            picture = image.convert("RGBA")
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise ValidationError({field: f"{upload.name} is not a PNG, JPEG, GIF or WebP picture."}) from None
    picture.thumbnail((MAX_PICTURE_SIDE, MAX_PICTURE_SIDE))
    png = BytesIO()
    picture.save(png, "PNG", optimize=True)
    return store_file(name=f"{field}.png", content=png.getvalue())


def file_errors() -> Iterator[str]:
    """Yield a sentence for each stored file that is missing or does not match its hash."""
    for file in StoredFile.objects.iterator():
        try:
            file.read()
        except OSError as error:
            yield str(error)
