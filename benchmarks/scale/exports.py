"""The peak memory of a server that exports a whole list of the large lab, over that for the small one."""

import re
import time
from pathlib import Path

from benchmarks.scale.labs import Client
from tests.operations.lab_api import LabApi

# For a hundred times the rows.
TARGET = 1.25
EXPORTS = ("/instruments/?export=csv", "/instruments/?export=xlsx")


def _peak_megabytes(lab_api: LabApi) -> float:
    master = lab_api.lab.processes["web"].pid
    [server] = Path(f"/proc/{master}/task/{master}/children").read_text().split()
    return int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{server}/status").read_text())[0]) / 1024


def _export(lab_api: LabApi, path: str) -> float:
    lab_api.lab.kill("web")
    lab_api.lab.serve_with_gunicorn(1)
    client, started = Client(lab_api, "manager"), time.perf_counter()
    size = sum(map(len, client.get(path, stream=True).iter_content(1 << 16)))
    peak = _peak_megabytes(lab_api)
    print(f"  {path:<28}{size / 1e6:7.2f} MB in {time.perf_counter() - started:5.1f} s, peak {peak:.0f} MB")
    return peak


def measure(small: LabApi, large: LabApi) -> bool:
    print(
        "Exports: the peak resident memory of a new server process, from Linux's /proc, in the small lab and the large."
    )
    ratios = []
    for path in EXPORTS:
        few, many = _export(small, path), _export(large, path)
        ratios.append(many / few)
    print(f"  Worst ratio {max(ratios):.2f}; target at most {TARGET}.")
    return max(ratios) <= TARGET
