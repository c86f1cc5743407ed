"""Labs that are slow to build. Each is built once for a whole run, and tests work on copies of it."""

import json
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from tests.servers import LabServer

MAX_WAIT_SECONDS = 1800


def shared_folder(tmp_path_factory):
    """Return a folder that every xdist worker of this run shares, and that no later run sees.

    .ci/run names a new one in LABCAL_TEST_SHARED, so that its passes share it too.
    """
    if folder := os.environ.get("LABCAL_TEST_SHARED"):
        return Path(folder)
    folder = tmp_path_factory.getbasetemp()
    return folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder


def build_once(folder, build):
    """Return the SQLite lab in `folder`, calling `build(lab)` unless another process already has.

    `build` fills the lab and writes `lab.archive`. The dict that it returns is set as attributes of the lab.
    """
    finished = folder / "finished.json"
    # An SQLite transaction is a file lock that works on every system, and is released if its process dies.
    with closing(sqlite3.connect(folder.with_suffix(".lock"), timeout=MAX_WAIT_SECONDS)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not finished.exists():
            # A build that failed may have left half a lab.
            shutil.rmtree(folder, ignore_errors=True)
        lab = LabServer(folder, postgres="", redis=False)
        lab.archive = folder / "lab.tar.gz"
        if not finished.exists():
            finished.write_text(json.dumps(build(lab)))
    vars(lab).update(json.loads(finished.read_text()))
    return lab
