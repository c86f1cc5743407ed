import os
import secrets
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import requests

from tests.operations import compose
from tests.operations.cluster import INITDB
from tests.servers import ROOT, free_port, wait_for

SERVICES = compose.read_compose_file()["services"]
VARIABLES = {
    **compose.example_variables(),
    "LABCAL_SECRET_KEY": secrets.token_hex(32),
    "POSTGRES_PASSWORD": secrets.token_hex(32),
}


def test_the_file_fits_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*command, ROOT / "docker-compose.yml"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("secret", ["LABCAL_SECRET_KEY", "POSTGRES_PASSWORD"])
def test_no_secret_has_a_default(secret):
    with pytest.raises(KeyError, match=secret):
        compose.environment(SERVICES["web"], {**VARIABLES, secret: compose.example_variables()[secret]})


def test_the_image_is_not_run_as_root_and_is_given_all_that_the_wheel_is_built_from():
    assert compose.instructions("USER") == ["labcal"]
    let_in = {line[1:] for line in (ROOT / ".dockerignore").read_text().splitlines() if line.startswith("!")}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert {*wheel["packages"], *wheel["force-include"], project["project"]["readme"]} <= let_in


class LocalCompose:
    """The file's services, with only their addresses and the data folder changed."""

    def __init__(self, lab, cluster):
        self.lab, self.redis_port = lab, free_port()
        self.changes = {
            "postgresql://labcal@db:5432/labcal": lab.environment["DATABASE_URL"],
            "redis:6379": f"127.0.0.1:{self.redis_port}",
            "--port 6379": f"--bind 127.0.0.1 --port {self.redis_port}",
            "-p 6379": f"-p {self.redis_port}",
            "--port 5432": f"--port {cluster.port}",
            "0.0.0.0:8000": f"127.0.0.1:{lab.port}",
            "127.0.0.1:8000": f"127.0.0.1:{lab.port}",
        }
        given = {name: self.here(value) for name, value in compose.environment(SERVICES["web"], VARIABLES).items()}
        programs = [str(Path(sys.executable).parent), str(Path(INITDB).parent), os.environ["PATH"]]
        lab.environment.update(given, LABCAL_DATA=str(lab.data), PATH=os.pathsep.join(programs))

    def here(self, text):
        for there, here in self.changes.items():
            text = text.replace(there, here)
        return text

    def command(self, name):
        return shlex.split(self.here(compose.interpolate(SERVICES[name]["command"], VARIABLES)))

    def shell(self, line):
        return subprocess.run(line, shell=True, env=self.lab.environment, cwd=self.lab.folder, capture_output=True)

    def is_healthy(self, name):
        check = compose.interpolate(SERVICES[name]["healthcheck"]["test"], VARIABLES)
        return self.shell(self.here(check)).returncode == 0

    def up(self, *names):
        for name in names:
            self.lab.spawn(name, self.command(name))
        for name in names:
            wait_for(lambda name=name: self.is_healthy(name), f"{name} to be healthy")


@pytest.mark.services
def test_the_commands_and_health_checks_of_the_compose_file_run_a_lab(installation, cluster, redis_program):
    lab = installation(postgres=cluster.url)
    local = LocalCompose(lab, cluster)
    assert [name for name in SERVICES if "healthcheck" in SERVICES[name] and local.is_healthy(name)] == ["db"]

    assert f"{VARIABLES['LABCAL_URL']}/setup/" in lab.run(*local.command("migrate")[1:]).stdout
    checked = local.shell("django-admin check --deploy --fail-level WARNING")
    assert checked.returncode == 0, checked.stderr
    local.up("redis")
    local.up("web", "beat", "worker")

    wait_for(lambda: lab.query("SELECT 1 FROM lab_job WHERE kind = 'lab.tidy' AND status = 'done'"), "the daily jobs")
    with requests.Session() as http:
        http.trust_env = False
        http.headers.update({"X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.7"})
        assert set(http.get(f"{lab.url}/health/").json().values()) == {"ok"}
        assert http.get(f"{lab.url}/static/icon.svg").status_code == 200
        refused = http.get(f"{lab.url}/api/v1/users/")
    assert f"[{refused.headers['X-Request-ID']}] labcal.requests 192.0.2.7 GET /api/v1/users/ 401" in lab.log()
    assert b"rate:192.0.2.7" in local.shell(f"redis-cli -p {local.redis_port} keys 'labcal:*'").stdout
    assert [
        name for name in ("web", "worker", "beat") if " WARNING " in lab.log(name) or "ERROR" in lab.log(name)
    ] == []
