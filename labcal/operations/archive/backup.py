"""Writing the archive of a lab that may be running."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.utils import timezone

from labcal import __version__
from labcal.operations import schema
from labcal.operations.archive import container, tables
from labcal.operations.archive.container import ArchiveError, Member
from labcal.operations.archive.manifest import FORMAT, Manifest, Table

# Whoever held an archive could otherwise sign in to the running lab.
EXCLUDED_TABLES = {"django_session"}


@contextmanager
def _snapshot_transaction() -> Iterator[None]:
    """Open a transaction that sees the database as it was at its first read, and blocks no writer."""
    database: Any = connection
    database.ensure_connection()
    if database.vendor == "postgresql":
        with transaction.atomic(), database.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    usual_mode, database.transaction_mode = database.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic():
            yield
    finally:
        database.transaction_mode = usual_mode


def _files(stored_files: Any, warnings: list[str]) -> Iterator[Member]:
    """Yield each stored file, and add to `warnings` for one that is missing or damaged.

    A file is in storage before its row is committed, and never changes, so the files agree with the rows.
    """
    for path, sha256 in stored_files.objects.order_by("path").values_list("path", "sha256").distinct().iterator():
        try:
            with default_storage.open(path) as file:
                content = file.read()
        except FileNotFoundError:
            warnings.append(f"The file {path} is missing from storage, and so from the archive.")
            continue
        if hashlib.sha256(content).hexdigest() != sha256:
            warnings.append(f"The file {path} does not match its hash. It is in the archive as it is.")
        yield f"files/{path}", content


def _keys() -> Iterator[Member]:
    for file in sorted(settings.KEY_FOLDER.rglob("*")):
        name = file.relative_to(settings.KEY_FOLDER)
        # A name that starts with a dot is a key still being written.
        if file.is_file() and not any(part.startswith(".") for part in name.parts):
            yield f"keys/{name.as_posix()}", file.read_bytes()


def _members(warnings: list[str]) -> Iterator[Member]:
    migrations = schema.applied_migrations()
    # The models as the database has them: before an upgrade, the code is ahead of it.
    models = {name: model for name, model in schema.models_at(migrations).items() if name not in EXCLUDED_TABLES}
    manifest_tables = {
        name: Table(
            columns=list(tables.fields_by_column(model)),
            rows=model._base_manager.count(),
            last_id=tables.last_id(model),
        )
        for name, model in models.items()
    }
    manifest = Manifest(
        format=FORMAT, labcal=__version__, made_at=timezone.now(), migrations=migrations, tables=manifest_tables
    )
    yield container.MANIFEST, manifest.model_dump_json(indent=1).encode()
    for name, model in models.items():
        for number, part in enumerate(tables.dump(model), 1):
            yield f"tables/{name}/{number}.jsonl", part
    yield from _files(models["lab_storedfile"], warnings)
    yield from _keys()


def back_up(path: Path) -> list[str]:
    """Write the archive, and return a warning for each stored file that is missing or damaged.

    Such a file does not stop the backup, since the rest is still worth saving.
    """
    if path.exists() and (not path.is_file() or path.stat().st_size):
        raise ArchiveError(f"{path} exists, and a backup replaces nothing. Give a new name, or a folder.")
    warnings: list[str] = []
    with _snapshot_transaction():
        container.write(path, _members(warnings))
    return warnings
