"""`labcal backup` writes an archive. It exits with 1 if a stored file was missing or damaged."""

import sys
from argparse import ArgumentParser, Namespace
from datetime import UTC, datetime
from pathlib import Path

from django.db import DatabaseError

from labcal.cli import CommandError
from labcal.cli.startup import open_lab


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a new file, or a folder in which to make one named by the time")


def dated_name(prefix: str) -> str:
    """Return an archive's file name with the current time in it."""
    return f"{prefix}-{datetime.now(UTC):%Y-%m-%dT%H%M%SZ}.tar.gz"


def write_archive(path: Path) -> int:
    """Back the lab up, print what happened, and return the exit status."""
    from labcal.operations.archive import ArchiveError, back_up

    try:
        warnings = back_up(path)
    except ArchiveError as error:
        raise CommandError(str(error)) from None
    except (OSError, DatabaseError) as error:
        raise CommandError(f"No archive was written to {path}: {error}") from None
    for warning in warnings:
        print(warning, file=sys.stderr)
    print(f"The lab is backed up in {path} ({path.stat().st_size / 1e6:.1f} MB). It holds the keys: keep it safe.")
    return 1 if warnings else 0


def run(arguments: Namespace) -> int:
    open_lab(require_migrated=False)
    return write_archive(arguments.file / dated_name("labcal") if arguments.file.is_dir() else arguments.file)
