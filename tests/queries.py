"""Counting the queries that a request costs."""

import time
from unittest import mock

from django.db import connection
from django.test.utils import CaptureQueriesContext


def queries_of(client, url):
    """Return every SQL statement of one GET, reads and writes alike.

    The first request of each minute also renews the session. So the clock is held still, and another request goes
    first and does the renewing.
    """
    with mock.patch("time.time", return_value=time.time()):
        client.get("/session/")
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
    return [query["sql"] for query in queries]
