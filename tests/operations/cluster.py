"""A private PostgreSQL server, which a test may stop and start."""

import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import psycopg

from tests.servers import free_port, wait_for

# Debian keeps the server's programs off the PATH.
SEARCH_PATH = [os.environ.get("PATH", ""), *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))]
INITDB = shutil.which("initdb", path=os.pathsep.join(SEARCH_PATH)) if os.name == "posix" else None


class Cluster:
    """A context manager that runs the server. It keeps its data if it is given a folder, and else deletes it."""

    def __init__(self, folder=None, **settings):
        self.kept, self.settings, self.port = folder is not None, settings, free_port()
        self.folder = Path(folder or tempfile.mkdtemp(prefix="labcal-postgres-"))
        self.url = f"postgresql://labcal@127.0.0.1:{self.port}/postgres"
        # PostgreSQL refuses to run as root.
        self.account = {"user": "nobody", "extra_groups": []} if os.geteuid() == 0 else {}
        self.process = None

    def __enter__(self):
        self.folder.mkdir(parents=True, exist_ok=True)
        if self.account:
            shutil.chown(self.folder, self.account["user"])
        if not (self.folder / "data").exists():
            options = ["--username=labcal", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"]
            subprocess.run([INITDB, *options, "data"], cwd=self.folder, check=True, capture_output=True, **self.account)
        self.start()
        return self

    def __exit__(self, *error):
        self.stop(signal.SIGINT if self.kept else signal.SIGQUIT)
        if not self.kept:
            shutil.rmtree(self.folder)

    def _accepts_connections(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        try:
            psycopg.connect(self.url).close()
        except psycopg.OperationalError:
            return False
        return True

    def start(self):
        settings = {"port": self.port, "listen_addresses": "127.0.0.1", "unix_socket_directories": "", **self.settings}
        command = [Path(INITDB).with_name("postgres"), "-D", "data", *(f"--{n}={v}" for n, v in settings.items())]
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(command, cwd=self.folder, stdout=log, stderr=log, **self.account)
        wait_for(self._accepts_connections, "PostgreSQL to answer")

    def stop(self, signal_number=None):
        """Stop the server. By default it writes no checkpoint, so the next start is a recovery from a crash."""
        self.process.send_signal(signal_number or signal.SIGQUIT)
        self.process.wait()
