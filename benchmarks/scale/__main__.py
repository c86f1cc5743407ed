"""python -m benchmarks.scale [--keep FOLDER] [--only PART]

Needs Linux, the test requirements, and PostgreSQL's and Redis's server programs: it starts its own on loopback, with
their default settings. The exit status is 1 if a target is missed.
"""

import argparse
import os
import platform
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from benchmarks.scale import exports, load, pages, workers
from benchmarks.scale.labs import open_lab
from tests.operations.cluster import Cluster

PARTS = {"pages": pages, "load": load, "workers": workers, "exports": exports}
INSTRUMENTS = 100_000


def _temporary_folder(stack: ExitStack) -> Path:
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    # Run as root, PostgreSQL is another user and must reach its own folder in this one.
    folder.chmod(0o711)
    return folder


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the labs here, and use those that are there")
    parser.add_argument("--only", action="append", choices=PARTS)
    arguments = parser.parse_args()
    with ExitStack() as stack:
        folder = arguments.keep.resolve() if arguments.keep else _temporary_folder(stack)
        cluster, started = stack.enter_context(Cluster(folder / "postgres")), time.monotonic()
        labs = [open_lab(stack, cluster, folder, size) for size in (INSTRUMENTS // 100, INSTRUMENTS)]
        [(server,)] = labs[0].lab.query("SHOW server_version")
        print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, PostgreSQL {server}")
        for lab_api in labs:
            [(instruments, calibrations, size)] = lab_api.lab.query(
                "SELECT (SELECT count(*) FROM equipment_instrument), (SELECT count(*) FROM certificates_calibration),"
                " pg_size_pretty(pg_database_size(current_database()))"
            )
            print(f"A lab of {instruments} instruments and {calibrations} calibrations, {size}")
        print(f"Both under gunicorn with 2 processes of 4 threads; ready in {time.monotonic() - started:.0f} s")
        missed = []
        for name in [name for name in PARTS if name in (arguments.only or PARTS)]:
            print(flush=True)
            if not PARTS[name].measure(*labs):
                missed.append(name)
    print(f"\nMissed: {', '.join(missed)}." if missed else "\nEvery target is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
