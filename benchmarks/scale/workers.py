"""Certificates a minute with two workers, over that with one."""

import time

from tests.operations.lab_api import LabApi
from tests.servers import wait_for

TARGET = 1.6
CERTIFICATES = 40


def _rate(lab_api: LabApi, workers: list[str], count: int) -> float:
    """Return how many certificates a minute the workers render, from a queue of `count`."""
    with lab_api.lab.paused(*workers):
        for _ in range(count):
            last = lab_api.approve(lab_api.create_submitted())
        started = time.perf_counter()
    waiting = "SELECT 1 FROM lab_job WHERE status IN ('queued', 'running') LIMIT 1"
    # On one connection, since opening one for each look would take its share of a core from the workers.
    with lab_api.lab.connect() as database:
        wait_for(lambda: not database.execute(waiting).fetchone(), "the certificates", 600)
    seconds = time.perf_counter() - started
    assert lab_api.call("GET", last)["pdf"] and not lab_api.count_unrendered()
    return 60 * count / seconds


def measure(small: LabApi, large: LabApi) -> bool:
    print(
        f"Workers: the time to render, seal and store {CERTIFICATES} certificates that were approved in the large lab"
    )
    print("while the workers were held still. Each worker is one process, and has been warmed up.")
    workers, rates = [], []
    large.lab.environment["LABCAL_LOG_LEVEL"] = "info"
    for name in ("first", "second"):
        (large.lab.folder / f"{name}.log").unlink(missing_ok=True)
        large.lab.start_worker(name)
        workers.append(name)
        while "done in" not in large.lab.log(name):
            _rate(large, workers, 2 * len(workers))
        rates.append(_rate(large, workers, CERTIFICATES))
    for name in workers:
        large.lab.kill(name)
    del large.lab.environment["LABCAL_LOG_LEVEL"]
    one, two = rates
    print(f"  One: {one:.0f} a minute. Two: {two:.0f}. Ratio {two / one:.2f}; target at least {TARGET}.")
    return two / one >= TARGET
