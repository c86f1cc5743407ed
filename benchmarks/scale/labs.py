"""Serving the small and the large lab, and an HTTP client for them."""

import json
from contextlib import ExitStack
from pathlib import Path

import requests

from benchmarks.scale.generator import generate
from tests.operations.cluster import Cluster
from tests.operations.lab_api import LabApi
from tests.servers import LabServer


def open_lab(stack: ExitStack, cluster: Cluster, folder: Path, instruments: int) -> LabApi:
    """Serve a lab of that size and return its API client. Generate the lab, unless an earlier run left it."""
    name = f"lab_{instruments}"
    # The load comes from one token and one address, which the limits would otherwise rightly refuse.
    lab = LabServer(folder / name, postgres=cluster.url, redis=True, database=name, LABCAL_API_RATE="1000000")
    stack.callback(lab.kill_all)
    lab.start_redis()
    passwords = lab.folder / "passwords.json"
    if not passwords.exists():
        lab.run_admin_sql(f"DROP DATABASE IF EXISTS {name}")
        lab.run_admin_sql(f"CREATE DATABASE {name}")
        generate(lab, instruments)
        passwords.write_text(json.dumps(lab.passwords))
    lab.passwords = json.loads(passwords.read_text())
    lab.run("serve", "--prepare")
    return LabApi(lab.serve_with_gunicorn())


class Client:
    """A signed-in user with a token, on one persistent connection."""

    def __init__(self, lab_api: LabApi, user: str, cookies: requests.cookies.RequestsCookieJar | None = None) -> None:
        self.url, self.http = lab_api.lab.url, requests.Session()
        self.http.trust_env = False
        self.http.headers["Authorization"] = f"Token {lab_api.tokens[user]}"
        if cookies:
            self.http.cookies.update(cookies)
            return
        form = {"username": user, "password": lab_api.lab.passwords[user]}
        self.http.post(f"{self.url}/sign-in/", {**form, "csrfmiddlewaretoken": self.get("/session/").json()["csrf"]})
        assert self.get("/session/").json()["signed_in"]

    def get(self, path: str, *, stream: bool = False) -> requests.Response:
        response = self.http.get(self.url + path, timeout=600, stream=stream)
        assert response.status_code == 200, f"{path}: {response.status_code}"
        assert "/sign-in/" not in response.url, f"{path}: signed out"
        return response
