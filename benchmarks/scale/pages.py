"""Each page's median time in the large lab, over that in the small one."""

import hashlib
import re
import statistics
import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from benchmarks.scale.labs import Client
from tests.operations.lab_api import LabApi

TARGET = 2
ROUNDS = 9
MARK = hashlib.md5(b"77").hexdigest()

# Besides every list of the side bar and of the API, which are found automatically. Add a page here to measure it.
PAGES = (
    "/search/?q={serial_number}",
    "/search/?q=DEMO-000777",
    "/search/?q=calliper",
    "/search/?q=nowhere",
    "/instruments/?q={serial_number}",
    "/instruments/?due=true&sort=due_on",
    "/instruments/?sort=serial_number",
    "/instruments/?page=10",
    "/calibrations/?status=submitted",
    "/calibrations/?customer={customer}",
    "/calibrations/?sort=-calibrated_on",
    "/calibrations/new/",
    "/certificates/?q={serial_number}",
    "/certificates/?status=withdrawn",
    "/certificates/?sort=issued_on",
    "/jobs/?status=failed",
    "/jobs/?q=DEMO-000777",
    "/audit/?q={serial_number}",
    "/customers/{customer}/",
    "/instruments/{instrument}/",
    "/calibrations/{calibration}/",
    "/certificates/{certificate}/",
    "/standards/{standard}/",
    "/standards/{standard}/dependants/",
    "/standards/{standard}/dependants/?since={last_year:.10}",
    "/budgets/{budget}/",
    "/cmcs/{cmc}/",
    "/api/v1/instruments/?serial_number={serial_number}",
    "/api/v1/instruments/?updated_since={last_year}",
    "/api/v1/calibrations/?status=submitted",
    "/api/v1/certificates/?updated_since={last_year}",
    "/api/v1/certificates/{certificate}/",
    "/api/v1/standards/{standard}/dependants/",
)


def _placeholders(lab_api: LabApi) -> dict[str, object]:
    serial_number = f"SN{MARK[:8].upper()}"
    [row] = lab_api.lab.query(
        "SELECT customer_id, instrument_id, calibration_id, certificate_id, standard_id, cmc_id"
        " FROM equipment_instrument i JOIN certificates_certificate c ON instrument_id = i.id"
        " JOIN certificates_standarduse ON certificate_id = c.id JOIN cmc_issuedvalue ON certificate_number = number"
        f" WHERE serial_number = '{serial_number}' ORDER BY c.id LIMIT 1"
    )
    ids = dict(zip(("customer", "instrument", "calibration", "certificate", "standard", "cmc"), row, strict=True))
    last_year = f"{datetime.now(UTC) - timedelta(days=365):%Y-%m-%dT00:00:00Z}"
    return {**ids, "budget": lab_api.budget, "serial_number": serial_number, "last_year": last_year}


def _lists(client: Client) -> Iterator[str]:
    [side_bar] = re.findall(r'<nav class="side".*?</nav>', client.get("/").text, re.DOTALL)
    yield from re.findall(r'href="([^"]+)"', side_bar)
    for name in client.get("/api/v1/").json():
        if name not in ("schema", "docs", "webhooks"):
            yield f"/api/v1/{name}/"


def paths(lab_api: LabApi, manager: Client) -> dict[str, str]:
    """Return each page's path in this lab, keyed by the pattern that is the same in both labs."""
    placeholders = _placeholders(lab_api)
    return {page: page.format(**placeholders) for page in (*_lists(manager), *PAGES)}


def _seconds(client: Client, path: str) -> float:
    started = time.perf_counter()
    client.get(path)
    return time.perf_counter() - started


def _compare(name: str, *sides: tuple[Client, str]) -> float:
    rounds = [[_seconds(*side) for side in sides] for _ in range(1 + ROUNDS)][1:]
    small, large = (statistics.median(times) for times in zip(*rounds, strict=True))
    verdict = "  MISSED" if large > TARGET * small else ""
    print(f"  {name:<56}{small * 1000:7.1f} ms{large * 1000:9.1f} ms{large / small:8.2f}{verdict}")
    return large / small


def measure(small: LabApi, large: LabApi) -> bool:
    print(f"Pages: median of {ROUNDS} requests over HTTP after one to warm up, the two labs taking turns.")
    print(f"  {'':<56}{'small':>10}{'large':>12}{'ratio':>8}")
    managers = [Client(lab_api, "manager") for lab_api in (small, large)]
    lab_paths = [paths(lab_api, manager) for lab_api, manager in zip((small, large), managers, strict=True)]
    ratios = [_compare("/ (technician)", *((Client(lab_api, "technician"), "/") for lab_api in (small, large)))]
    ratios += [
        _compare(name, (managers[0], lab_paths[0][name]), (managers[1], lab_paths[1][name])) for name in lab_paths[0]
    ]
    middle, worst = statistics.median(ratios), max(ratios)
    print(f"  {len(ratios)} pages: median ratio {middle:.2f}, worst {worst:.2f}; target at most {TARGET}.")
    return worst <= TARGET
