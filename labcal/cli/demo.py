"""`labcal demo`: fill an empty data folder with the demo lab. Progress goes to stderr, and the passwords to stdout."""

import gc
import multiprocessing
import os
import secrets
import signal
import sys
import warnings
from argparse import ArgumentParser, Namespace
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from importlib import import_module

from labcal.cli import CommandError
from labcal.cli.startup import has_tables, migrate, start_django

MAX_PROCESSES = 4
# Laying out a PDF makes millions of objects that live on, and Python's default of 700 would scan them again and again.
OBJECTS_BETWEEN_COLLECTIONS = 200_000


def add_arguments(parser: ArgumentParser) -> None:
    pass


def run(arguments: Namespace) -> int:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    start_django()
    from django.conf import settings

    from labcal.lab.models import Job, User

    if has_tables() and User.objects.exists():
        raise CommandError(f"There is a lab in {settings.DATA_FOLDER} already. Set LABCAL_DATA to an empty folder.")
    passwords = _build()
    print(f"The demo lab is in {settings.DATA_FOLDER}. Sign in as:\n")
    for username, password in passwords.items():
        print(f"  {username:<12}{password}")
    print()
    if unfinished := Job.objects.exclude(error="").first():
        raise CommandError(f"{unfinished} failed: {unfinished.error}")
    return 0


def _build() -> dict[str, str]:
    """Make the database, add the records, run their background jobs on all cores, and return the users' passwords."""
    from django.contrib.auth.hashers import make_password

    from labcal.lab.demo import USERS, add_demo_records

    passwords = {username: secrets.token_hex(8) for username in USERS}
    _show_progress("Making the database")
    # Hashing is slow on purpose, and can use the other cores meanwhile.
    with ThreadPoolExecutor() as threads:
        hashes = threads.map(make_password, passwords.values())
        migrate()
    password_hashes = dict(zip(passwords, hashes, strict=True))

    worker_count = min(os.cpu_count() or 1, MAX_PROCESSES) - 1
    with ProcessPoolExecutor(max(worker_count, 1), multiprocessing.get_context("spawn"), _start_worker) as pool:
        # The workers start now, so that they are ready by the time there are jobs for them.
        for _ in range(worker_count):
            pool.submit(_load_pdf_libraries)
        add_demo_records(password_hashes, progress=_show_progress)
        _show_progress("Rendering the certificates and checking the CMCs")
        workers = [pool.submit(_run_jobs) for _ in range(worker_count)]
        _run_jobs()
        for worker in workers:
            worker.result()
    return passwords


def _show_progress(step: str) -> None:
    print(f"{step} …", file=sys.stderr, flush=True)


def _start_worker() -> None:
    # Ctrl+C is for the main process, which then ends its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    start_django()


def _load_pdf_libraries() -> None:
    # Both warn of things that will be deprecated, which is nothing that the user can act on.
    with warnings.catch_warnings(action="ignore"):
        import_module("weasyprint")
        import_module("pyhanko.sign")


def _run_jobs() -> None:
    from labcal.lab.jobs import run_pending

    run_pending()
