"""Starting Django for the commands that work on a lab."""

import os
import sys

import django
from django.conf import settings
from django.core.checks import run_checks
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection

from labcal.cli import CommandError
from labcal.operations import checks, schema

MIGRATION_LOCK = int.from_bytes(b"labcal:m")


def start_django() -> None:
    """Set Django up. Raise CommandError if the settings, the data folder or the database cannot be used."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labcal.settings")
    try:
        django.setup()
        applied = schema.applied_migrations()
    except ImproperlyConfigured as error:
        raise CommandError(str(error)) from None
    except (PermissionError, FileExistsError, NotADirectoryError) as error:
        raise CommandError(f"Cannot use the data folder: {error}. Set LABCAL_DATA to a folder of yours.") from None
    except DatabaseError as error:
        raise CommandError(f"Cannot open the database: {error}") from None
    if unknown := schema.unknown_migrations(applied):
        raise CommandError(
            f"The database has had the migration {unknown[0]}, which this version of labcal does not know. Install "
            "the later version again, or restore the backup from before the upgrade into an empty installation."
        )


def check_configuration() -> None:
    """Print each configuration warning, and raise CommandError for the first error."""
    for message in run_checks(tags=[checks.TAG], include_deployment_checks=True):
        if message.is_serious():
            raise CommandError(f"{message.msg} {message.hint}")
        print(f"Warning: {message.msg} {message.hint}", file=sys.stderr)


def has_tables() -> bool:
    """Return whether the database has ever been migrated."""
    return "lab_user" in connection.introspection.table_names()


def open_lab(*, require_migrated: bool = True) -> None:
    """Start Django, and raise CommandError if there is no lab yet or, by default, if it needs migrating."""
    start_django()
    if not has_tables():
        raise CommandError(f"There is no lab in {settings.DATA_FOLDER}. Set LABCAL_DATA, or run `labcal serve` first.")
    if require_migrated and schema.needs_migrating():
        raise CommandError("The database is from an earlier version. `labcal serve --prepare` brings it up to date.")


def migrate() -> None:
    """Bring the database up to date."""
    if connection.vendor == "postgresql":
        # Of servers that start together, one migrates and the others wait. Closing the connection unlocks.
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        call_command("migrate", verbosity=0, interactive=False)
    finally:
        connection.close()
