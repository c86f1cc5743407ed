"""Backup and restore. An archive is a whole lab in one file, which either database and any later version can read."""

from labcal.operations.archive.backup import back_up
from labcal.operations.archive.container import ArchiveError
from labcal.operations.archive.restore import restore

__all__ = ["ArchiveError", "back_up", "restore"]
