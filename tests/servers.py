"""Running a whole lab in real processes, with its own ports, folder and database."""

import os
import re
import secrets
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import requests

ROOT = Path(__file__).parent.parent
POSTGRES = os.environ.get("LABCAL_TEST_DATABASE_URL", "")
WITH_REDIS = bool(os.environ.get("LABCAL_TEST_REDIS"))


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=120):
    """Return the first true value of `condition()`. Fail, naming `what`, if there is none in time."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Timed out waiting for {what}"
        time.sleep(0.1)
    return result


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class LabServer:
    """An installation of labcal. As a context manager, it ends its processes and drops its database on exit.

    `labcal` is the command to run, `copy_of` a LabServer whose data to start with, and other keywords are environment
    variables.
    """

    def __init__(
        self, folder, *, postgres=POSTGRES, redis=WITH_REDIS, labcal=None, database=None, copy_of=None, **environment
    ):
        self.folder, self.postgres, self.port = Path(folder), postgres, free_port()
        self.folder.mkdir(parents=True, exist_ok=True)
        self.data = self.folder / "data"
        self.url = f"http://127.0.0.1:{self.port}"
        self.labcal = labcal or [sys.executable, "-m", "labcal"]
        self.processes, self.passwords, self.copy_of = {}, {}, copy_of
        self.redis_port = free_port() if redis else None
        self.database = database or f"labcal_test_{secrets.token_hex(6)}"
        self.environment = {
            **{name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"},
            "PYTHONPATH": "" if labcal else str(ROOT),
            "LABCAL_DATA": str(self.data),
            "LABCAL_URL": self.url,
            "DATABASE_URL": urlsplit(postgres)._replace(path=f"/{self.database}").geturl() if postgres else "",
            "REDIS_URL": f"redis://127.0.0.1:{self.redis_port}/0" if redis else "",
            **environment,
        }

    def __enter__(self):
        if original := self.copy_of:
            shutil.copytree(original.data, self.data)
            self.passwords = original.passwords
            self.run_admin_sql(f"CREATE DATABASE {self.database} TEMPLATE {original.database}")
        else:
            self.run_admin_sql(f"CREATE DATABASE {self.database}")
        if self.redis_port:
            self.start_redis()
        return self

    def __exit__(self, *error):
        self.kill_all()
        self.run_admin_sql(f"DROP DATABASE {self.database} WITH (FORCE)")

    def run_admin_sql(self, statement):
        """Run a statement on the PostgreSQL server, outside the lab's database. On SQLite, do nothing."""
        if self.postgres:
            with psycopg.connect(self.postgres, autocommit=True) as connection:
                connection.execute(statement)

    def connect(self):
        """Return a connection to the lab's database that does not go through labcal."""
        if self.postgres:
            return psycopg.connect(self.environment["DATABASE_URL"], autocommit=True)
        return sqlite3.connect(self.data / "labcal.sqlite3", isolation_level=None, timeout=60)

    def query(self, statement):
        with closing(self.connect()) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def run(self, *arguments, check=True):
        """Run `labcal ARGUMENTS` on this lab, and return the finished process."""
        command = [*self.labcal, *map(str, arguments)]
        done = subprocess.run(command, env=self.environment, cwd=self.folder, capture_output=True, encoding="utf-8")
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def spawn(self, name, command):
        """Start a command in the background, with its output in NAME.log."""
        with (self.folder / f"{name}.log").open("ab") as log:
            self.processes[name] = subprocess.Popen(
                list(map(str, command)),
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def kill(self, name):
        """End that process and its children at once, as a power cut would."""
        process = self.processes.pop(name)
        if process.poll() is None:
            if hasattr(os, "killpg"):
                os.killpg(process.pid, signal.SIGKILL)
            else:
                process.kill()
        process.wait()
        if name == "web":
            # gunicorn's children share its port, and may outlive it by a moment.
            wait_for(lambda: not is_listening(self.port), "the port to be free")

    def kill_all(self):
        for name in reversed(list(self.processes)):
            self.kill(name)

    @contextmanager
    def paused(self, *names):
        """Pause those processes and their children while the block runs."""
        groups = [self.processes[name].pid for name in names]
        for group in groups:
            os.killpg(group, signal.SIGSTOP)
        try:
            yield
        finally:
            for group in groups:
                os.killpg(group, signal.SIGCONT)

    def log(self, name="web"):
        return (self.folder / f"{name}.log").read_text(encoding="utf-8")

    def wait_for_port(self, name, port):
        wait_for(lambda: is_listening(port) or self.processes[name].poll() is not None, f"{name} to listen")
        assert self.processes[name].poll() is None, self.log(name)

    def start_redis(self):
        self.spawn("redis", ["redis-server", "--bind", "127.0.0.1", "--port", self.redis_port, "--save", ""])
        self.wait_for_port("redis", self.redis_port)

    def start_worker(self, name="worker", *options):
        self.spawn(
            name, [sys.executable, "-m", "celery", "-A", "labcal", "worker", "--concurrency", 1, "-n", name, *options]
        )

    def start_beat(self):
        self.spawn("beat", [sys.executable, "-m", "celery", "-A", "labcal", "beat"])

    def fill_demo(self):
        """Run `labcal demo`, and keep its passwords. This is slow, so most tests use the `demo_server` fixture."""
        self.passwords = dict(re.findall(r"^  (\w+) +(\S+)$", self.run("demo").stdout, re.MULTILINE))
        return self

    def serve(self):
        self.spawn("web", [*self.labcal, "serve", "--port", self.port])
        self.wait_for_port("web", self.port)
        if self.redis_port and "worker" not in self.processes:
            self.start_worker("worker", "--beat")
        return self

    def serve_with_gunicorn(self, processes=2):
        options = ["--bind", f"127.0.0.1:{self.port}", "--workers", processes, "--threads", 4, "--no-control-socket"]
        self.spawn("web", [sys.executable, "-m", "gunicorn", "labcal.wsgi", *options])
        self.wait_for_port("web", self.port)
        return self

    def api(self, username):
        """Return a `requests` session with a new token of that user."""
        session = requests.Session()
        session.trust_env = False
        session.headers["Authorization"] = f"Token {self.run('token', username).stdout.strip()}"
        return session
