"""Twenty clients at once for a minute, on loopback."""

import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import requests

from benchmarks.scale.labs import Client
from benchmarks.scale.pages import paths
from tests.operations.lab_api import LabApi
from tests.servers import wait_for

CLIENTS, SECONDS, SHARE_OF_WRITES = 20, 60, 0.03


def measure(small: LabApi, large: LabApi) -> bool:
    print(
        f"Load: {CLIENTS} clients with no pause for {SECONDS} s on the large lab, with one worker. Each step asks for"
    )
    print(f"one of those pages or, {SHARE_OF_WRITES:.0%} of the time, creates, submits and approves a calibration.")
    manager, before = Client(large, "manager"), len(large.serials())
    pages = list(paths(large, manager).values())
    large.lab.start_worker()
    end = time.monotonic() + SECONDS
    times: list[float] = []
    errors: list[Exception] = []

    def visit(seed: int) -> None:
        client, chance = Client(large, "manager", manager.http.cookies), random.Random(seed)
        while (started := time.monotonic()) < end:
            try:
                if chance.random() < SHARE_OF_WRITES:
                    large.approve(large.create_submitted())
                else:
                    client.get(chance.choice(pages))
            except (AssertionError, requests.RequestException) as error:
                errors.append(error)
            times.append(time.monotonic() - started)

    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(visit, range(CLIENTS)))
    wait_for(lambda: not large.count_unrendered(), "the certificates to be rendered", 600)
    large.lab.kill("worker")
    serials, percentiles = large.serials(), statistics.quantiles(times, n=100)
    unbroken = serials == list(range(1, len(serials) + 1))
    print(f"  {len(times)} steps: median {percentiles[49]:.2f} s, 95th percentile {percentiles[94]:.2f} s.")
    print(f"  {len(serials) - before} certificates issued, numbered with {'no' if unbroken else 'A'} gap.")
    print(f"  {len(errors)} errors; target 0.", *errors[:5], sep="\n    ")
    return unbroken and not errors
