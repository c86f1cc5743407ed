"""The `labcal` command.

Each subcommand is a module of this package with `add_arguments(parser)` and `run(arguments) -> int`. Only the one
asked for is imported, so `labcal calc` and `labcal read` never load Django.
"""

import argparse
import io
import os
import sys
from importlib import import_module

from labcal import __version__

COMMANDS = {
    "serve": "Migrate the database and serve the lab",
    "demo": "Fill an empty data folder with the demo lab",
    "token": "Print a new API token for a user",
    "calc": "Evaluate a budget, fit, drift or proving document",
    "read": "Show what the importer sees in a spreadsheet or a Digital Calibration Certificate",
    "validate": "Run the published worked examples on this installation",
    "verify": "Recheck stored files, the audit trail and every certificate",
    "backup": "Write the database, files and keys to one archive",
    "restore": "Fill an empty installation from an archive",
}


class CommandError(Exception):
    """An error that the user can fix. Its text is printed with no traceback, and the exit status is 2."""


def main(argv: list[str] | None = None) -> int:
    """Run the command and return its exit status."""
    args = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows has a code page that lacks Ω and δ.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="labcal", description="From readings to an approved calibration certificate.")
    parser.add_argument("--version", action="version", version=f"labcal {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if args[:1] == [name]:
            import_module(f"{__name__}.{name}").add_arguments(subparser)
    arguments = parser.parse_args(args)
    try:
        status = int(import_module(f"{__name__}.{arguments.command}").run(arguments))
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has closed the pipe, as `head` does. Python would try to flush once more when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except CommandError as error:
        print(f"labcal {arguments.command}: {error}", file=sys.stderr)
        return 2
