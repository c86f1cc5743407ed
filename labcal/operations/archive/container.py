"""The archive's file: a gzipped tar, whose first member is the manifest and whose last is a hash of all the others.

It is not a zip, because a zip's directory grows in memory with the number of files.
"""

import gzip
import hashlib
import os
import secrets
import tarfile
import time
import zlib
from collections.abc import Iterable, Iterator
from io import BytesIO
from pathlib import Path, PureWindowsPath
from typing import Any

MANIFEST, CHECKSUM = "manifest.json", "sha256"
MAX_MEMBER_BYTES = 1 << 30

Member = tuple[str, bytes]
"""The name and the content of one file in the archive."""


class ArchiveError(Exception):
    """A backup or a restore cannot go on. The message is for the person who runs it."""


def _add_to_digest(digest: Any, name: str, content: bytes) -> None:
    digest.update(f"{name}\n{len(content)}\n".encode(errors="replace"))
    digest.update(content)


def _with_checksum(members: Iterable[Member]) -> Iterator[Member]:
    digest = hashlib.sha256()
    for member in members:
        _add_to_digest(digest, *member)
        yield member
    yield CHECKSUM, digest.hexdigest().encode()


def _is_safe_path(name: str) -> bool:
    """Return whether the path stays inside its folder on every system, since an archive may move to another."""
    parts = name.split("/")
    return "\\" not in name and all(part.strip(". ") and not PureWindowsPath(part).drive for part in parts)


def write(path: Path, members: Iterable[Member]) -> None:
    """Write the members and their checksum. The file appears whole or not at all, and only its owner can read it."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    draft.touch(mode=0o600)
    try:
        with draft.open("wb") as file:
            with gzip.GzipFile("", "wb", 6, file) as packed, tarfile.open(fileobj=packed, mode="w|") as tar:
                for name, content in _with_checksum(members):
                    entry = tarfile.TarInfo(name)
                    entry.size, entry.mode, entry.mtime = len(content), 0o600, int(time.time())
                    tar.addfile(entry, BytesIO(content))
                    tar.members.clear()  # type: ignore[attr-defined]
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _unpack(path: Path) -> Iterator[Member]:
    with gzip.open(path) as packed, tarfile.open(fileobj=packed, mode="r|") as tar:
        while entry := tar.next():
            tar.members.clear()  # type: ignore[attr-defined]
            if not _is_safe_path(entry.name):
                raise ArchiveError(f"{path} holds the path {entry.name!r}, which leads outside the lab's folders.")
            if not entry.isfile() or entry.size > MAX_MEMBER_BYTES or not (file := tar.extractfile(entry)):
                raise ArchiveError(f"{path} holds {entry.name!r}, which is no file that `labcal backup` writes.")
            yield entry.name, file.read()
        # gzip checks its own sum only at the very end.
        while packed.read(1 << 16):
            pass


def read(path: Path) -> Iterator[Member]:
    """Yield the members, manifest first. Raise ArchiveError for damage, which may show only after the last member."""
    digest, checksum_matches = hashlib.sha256(), False
    try:
        for position, (name, content) in enumerate(_unpack(path)):
            if (position == 0) != (name == MANIFEST):
                raise ArchiveError(f"{path} is not an archive that `labcal backup` wrote.")
            checksum_matches = (name, content) == (CHECKSUM, digest.hexdigest().encode())
            if name != CHECKSUM:
                _add_to_digest(digest, name, content)
                yield name, content
    except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise ArchiveError(f"{path} is damaged, or is not an archive that `labcal backup` wrote: {error}.") from None
    if not checksum_matches:
        raise ArchiveError(f"{path} is damaged: its contents do not match its checksum.")
