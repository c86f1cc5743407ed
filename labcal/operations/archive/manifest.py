"""The manifest, in which an archive states its format, its migrations and its tables."""

from datetime import datetime
from pathlib import Path

from pydantic import BaseModel, ValidationError

from labcal.operations import schema
from labcal.operations.archive.container import ArchiveError

FORMAT = 1


class Table(BaseModel):
    columns: list[str]
    rows: int
    last_id: int | None
    """The highest id ever used. If a deleted record's id were used again, its history would show on the new one."""


class Origin(BaseModel):
    """The fields that the manifest of every format has."""

    format: int
    labcal: str


class Manifest(Origin):
    made_at: datetime
    migrations: list[schema.Migration]
    tables: dict[str, Table]


def read_manifest(path: Path, content: bytes) -> Manifest:
    """Return the manifest. Raise ArchiveError if it is damaged, or comes from a later version of labcal."""
    try:
        origin = Origin.model_validate_json(content)
        manifest = Manifest.model_validate_json(content) if origin.format <= FORMAT else None
    except ValidationError:
        raise ArchiveError(f"{path} is damaged: its manifest cannot be read.") from None
    if manifest is None or schema.unknown_migrations(manifest.migrations):
        raise ArchiveError(
            f"{path} is from a later version of labcal than this one. Restore it with {origin.labcal} or later."
        )
    return manifest
