"""Restoring an archive into an empty installation. Either all of it is restored, or nothing."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, Storage, default_storage
from django.db import DatabaseError, connection
from django.db.migrations.recorder import MigrationRecorder

from labcal.lab.core.transactions import write_transaction
from labcal.operations import schema
from labcal.operations.archive import container, tables
from labcal.operations.archive.container import ArchiveError
from labcal.operations.archive.manifest import Manifest, read_manifest


def _require_empty() -> None:
    if schema.has_lab_data():
        raise ArchiveError(
            "There is a lab here already, and a restore replaces nothing. Set LABCAL_DATA to an empty folder and, "
            "with PostgreSQL, DATABASE_URL to an empty database."
        )
    applied = schema.applied_migrations()
    own_tables = {MigrationRecorder.Migration._meta.db_table}
    if not schema.unknown_migrations(applied):
        own_tables.update(schema.models_at(applied))
    if others := sorted(set(connection.introspection.table_names()) - own_tables):
        raise ArchiveError(f"The database holds tables that are not labcal's, such as {others[0]}. Use an empty one.")


def _check_archive(path: Path) -> Manifest:
    """Read the archive to its end and return its manifest, so that a bad one is refused before any change."""
    members = container.read(path)
    manifest = read_manifest(path, next(members)[1])
    models = schema.models_at(manifest.migrations)
    for name, table in manifest.tables.items():
        if name not in models or set(table.columns) != set(tables.fields_by_column(models[name])):
            raise ArchiveError(f"{path} does not fit its own migrations: the table {name} has other columns.")
    rows = dict.fromkeys(manifest.tables, 0)
    for name, content in members:
        match name.split("/"):
            case ["tables", table_name, _] if table_name in rows:
                rows[table_name] += content.count(b"\n")
            case ["files" | "keys", _, *_]:
                pass
            case _:
                raise ArchiveError(f"{path} holds {name!r}, which is no part of a lab.")
    if incomplete := [name for name, table in manifest.tables.items() if rows[name] != table.rows]:
        raise ArchiveError(f"{path} is damaged: the table {incomplete[0]} does not have the rows that it should.")
    return manifest


def _read_if_present(storage: Storage, name: str) -> bytes | None:
    if not storage.exists(name):
        return None
    with storage.open(name) as file:
        return file.read()


def _replace(storage: Storage, name: str, content: bytes | None) -> None:
    """Put the content in storage under that name, or with None only delete the file."""
    storage.delete(name)
    if content is not None and storage.save(name, ContentFile(content)) != name:
        raise ArchiveError(f"The storage would not keep a file under the name {name}.")


def _restore_file(storage: Storage, name: str, content: bytes, undo: ExitStack, *, may_replace: bool = False) -> None:
    """Put a file in storage, and add to `undo` the step that takes it back.

    The same file may be there already: a lab that moves to PostgreSQL can keep its data folder.
    """
    existing = _read_if_present(storage, name)
    if existing == content:
        return
    # The beginning of the same file is what an interrupted restore leaves.
    if existing and not content.startswith(existing) and not may_replace:
        raise ArchiveError(f"Another file is already stored as {name}. Restore into an empty folder and storage.")
    undo.callback(_replace, storage, name, existing)
    _replace(storage, name, content)


def _load(model: Any, columns: list[str], part: bytes) -> None:
    try:
        tables.load(model, columns, part)
    except (DatabaseError, ValidationError, ValueError, TypeError) as error:
        raise ArchiveError(f"The table {model._meta.db_table} cannot be restored: {error}") from None


@contextmanager
def _all_or_nothing() -> Iterator[ExitStack]:
    """Open one transaction, which covers the creation of tables too.

    Yield a stack whose callbacks run only if the transaction does not commit.
    """
    with ExitStack() as undo:
        # SQLite can alter tables inside a transaction only if its foreign keys were switched off before it began.
        with connection.constraint_checks_disabled(), write_transaction():
            yield undo
            connection.check_constraints()
            # The rows must not reach the disk before the files do.
            if hasattr(os, "sync"):
                os.sync()
        undo.pop_all()


def restore(path: Path) -> Manifest:
    """Restore the archive and return its manifest.

    The database is left as the archive's version had it. The caller migrates it forward.
    """
    _require_empty()
    manifest = _check_archive(path)
    models = schema.models_at(manifest.migrations)
    keys = FileSystemStorage(settings.KEY_FOLDER, file_permissions_mode=0o600, directory_permissions_mode=0o700)
    with _all_or_nothing() as undo:
        _require_empty()
        schema.rebuild_at(manifest.migrations)
        for member, content in container.read(path):
            folder, _, name = member.partition("/")
            if folder == "tables":
                table = name.partition("/")[0]
                _load(models[table], manifest.tables[table].columns, content)
            elif folder == "files":
                _restore_file(default_storage, name, content, undo)
            elif folder == "keys":
                # An installation makes itself a secret key as it starts.
                _restore_file(keys, name, content, undo, may_replace=name == settings.SECRET_KEY_FILE.name)
        for name, manifest_table in manifest.tables.items():
            if manifest_table.last_id:
                tables.set_last_id(models[name], manifest_table.last_id)
    return manifest
