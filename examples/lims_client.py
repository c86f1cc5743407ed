"""A LIMS's part in one calibration: register an instrument, post its readings, and fetch the certificate.

    export LABCAL_DATA=demo-data
    python examples/lims_client.py http://127.0.0.1:8000 "$(labcal token technician)" order-1

It waits until a quality manager has approved the calibration. If it is run again with the same order number, it
creates nothing twice. It needs `pip install requests`.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import requests


class Labcal:
    """A small client of labcal's API."""

    def __init__(self, site: str, token: str) -> None:
        self.root = f"{site.rstrip('/')}/api/v1/"
        self.session = requests.Session()
        self.session.headers["Authorization"] = f"Token {token}"

    def call(self, method: str, address: str, **options: Any) -> requests.Response:
        """Send a request and return the response. On an error, exit with its messages."""
        response = self.session.request(
            method, address if "://" in address else self.root + address, timeout=60, **options
        )
        if not response.ok:
            raise SystemExit("\n".join(f"{error['path']}: {error['message']}" for error in response.json()["errors"]))
        return response

    def get(self, address: str, **filters: str) -> Any:
        return self.call("GET", address, params=filters).json()

    def post(self, address: str, key: str, **fields: Any) -> Any:
        """Post the fields and return the answer. A repeat with the same key gets the first answer."""
        return self.call("POST", address, json=fields, headers={"Idempotency-Key": key}).json()

    def wait_for(self, address: str, field: str) -> Any:
        """Return the record once that field is set. A webhook for `certificate.issued` would avoid the polling."""
        while not (record := self.get(address))[field]:
            if record["status"] == "sent-back" or record.get("render_error"):
                raise SystemExit(record.get("render_error") or f"Sent back: {record['sent_back_reason']}")
            time.sleep(1)
        return record


def calibrate(labcal: Labcal, order: str) -> Path:
    """Take one order from registration to its certificate, and return the path of the saved PDF."""
    customer = labcal.get("customers/", q="Demo")["results"][0]
    budget = labcal.get("budgets/", q="EA-4/02 S2")["results"][0]
    instrument = labcal.post(
        "instruments/", f"{order}/instrument", customer=customer["id"], description="10 kg weight", serial_number=order
    )
    calibration = labcal.post(
        "calibrations/",
        f"{order}/calibration",
        external_id=order,
        instrument=instrument["id"],
        budget=budget["id"],
        readings={"δm": ["0.010", "0.030", "0.020"]},
    )
    print(calibration["results"][0]["statement"])
    labcal.post(f"{calibration['url']}submit/", f"{order}/submit")

    print("Submitted. Waiting for a quality manager to approve it.", flush=True)
    certificate = labcal.wait_for(labcal.wait_for(calibration["url"], "certificate")["certificate"], "pdf")
    file = Path(f"{certificate['number']}.pdf")
    file.write_bytes(labcal.call("GET", certificate["pdf"]).content)
    return file


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("site", "token", "order"):
        parser.add_argument(name)
    arguments = parser.parse_args()
    print("Saved", calibrate(Labcal(arguments.site, arguments.token), arguments.order))
