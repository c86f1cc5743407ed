"""`labcal restore` fills an empty installation from an archive. It exits with 1 if the result does not verify."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from django.db import DatabaseError

from labcal.cli import CommandError, verify
from labcal.cli.startup import check_configuration, migrate, start_django


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="an archive that `labcal backup` wrote")


def run(arguments: Namespace) -> int:
    start_django()
    check_configuration()
    from labcal.operations.archive import ArchiveError, restore

    try:
        manifest = restore(arguments.file)
    except (ArchiveError, OSError, DatabaseError) as error:
        raise CommandError(f"Nothing was restored. {error}") from None
    migrate()
    print(f"Restored the lab as it was at {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC.")
    return verify.report()
