"""`labcal serve` migrates the database and runs the embedded server."""

import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

import waitress
from django.conf import settings
from django.db import connection

from labcal import __version__
from labcal.cli import CommandError
from labcal.cli.backup import dated_name, write_archive
from labcal.cli.startup import check_configuration, migrate, start_django
from labcal.operations import schema

THREADS = 8
ALL_INTERFACES = ("0.0.0.0", "::")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
    parser.add_argument("--prepare", action="store_true", help="migrate and exit, for a lab that gunicorn serves")


def _default_address(host: str, port: int) -> str:
    if host in ALL_INTERFACES:
        print("Warning: Set LABCAL_URL to the address at which other computers reach this one.", file=sys.stderr)
        host = "127.0.0.1"
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}"


def _back_up_before_upgrade() -> None:
    if connection.vendor == "sqlite" and schema.has_lab_data() and schema.needs_migrating():
        folder = settings.DATA_FOLDER / "backups"
        folder.mkdir(exist_ok=True)
        write_archive(folder / dated_name(f"before-{__version__}"))


def _listen(host: str, port: int) -> Any:
    from labcal.wsgi import application

    try:
        return waitress.create_server(
            application,
            host=host,
            port=port,
            threads=THREADS,
            # The settings say which proxy headers count, the same under waitress as under gunicorn.
            clear_untrusted_proxy_headers=False,
            # Well above labcal's own limit, whose error message says more.
            max_request_body_size=8 * settings.MAX_UPLOAD_BYTES,
        )
    except (OSError, ValueError) as error:
        raise CommandError(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None


def _print_setup_link() -> None:
    from labcal.lab.services.users import setup_path

    if path := setup_path():
        print(f"Create the administrator at this one-time link: {settings.PUBLIC_URL}{path}", flush=True)


def run(arguments: Namespace) -> int:
    if not 0 < arguments.port < 1 << 16:
        raise CommandError(f"There is no port {arguments.port}. Give --port a number from 1 to 65535.")
    if not os.environ.get("LABCAL_URL"):
        os.environ["LABCAL_URL"] = _default_address(arguments.host, arguments.port)
    start_django()
    check_configuration()
    _back_up_before_upgrade()
    migrate()
    if arguments.prepare:
        print("The database is up to date.")
        _print_setup_link()
        return 0
    server = _listen(arguments.host, arguments.port)
    print(f"labcal is at {settings.PUBLIC_URL}/ with its data in {settings.DATA_FOLDER}. Ctrl+C stops it.", flush=True)
    _print_setup_link()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    server.run()
    return 0
