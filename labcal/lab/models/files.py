"""Stored files."""

import hashlib
from base64 import b64encode

from django.core.files.storage import default_storage
from django.db import models
from django.utils import timezone

from labcal.lab.core.guards import Guard
from labcal.lab.models.base import Audited


class DamagedFile(OSError):
    """The bytes in storage are missing, or are not those that were stored."""


class StoredFile(Audited):
    """A file in Django's storage, with its hash. It is never changed or deleted; a record can only point to another."""

    name = models.CharField(max_length=255)
    path = models.CharField(max_length=255, db_index=True)
    content_type = models.CharField(max_length=100)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    created_at = models.DateTimeField(default=timezone.now)

    guard = Guard()

    class Meta:
        verbose_name = "file"

    def __str__(self) -> str:
        return self.name

    def read(self) -> bytes:
        """Return the file's bytes. Raise DamagedFile if they are missing or do not match the hash."""
        try:
            with default_storage.open(self.path) as file:
                content = file.read()
        except FileNotFoundError:
            raise DamagedFile(f"The file {self.name} is missing from storage ({self.path}).") from None
        if hashlib.sha256(content).hexdigest() != self.sha256:
            raise DamagedFile(f"The file {self.name} in storage ({self.path}) does not match its hash.")
        return content

    def data_url(self) -> str:
        """Return the file as a `data:` URL, for embedding in a PDF."""
        return f"data:{self.content_type};base64,{b64encode(self.read()).decode()}"
