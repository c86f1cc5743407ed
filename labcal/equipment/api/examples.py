"""The example requests that the OpenAPI schema shows. The tests send each of them."""

from typing import Any

from drf_spectacular.utils import OpenApiExample

_CERTIFICATE = {"issuer": "Example Metrology Institute", "number": "2025-0412", "calibrated_on": "2025-03-14"}

REQUESTS: dict[str, dict[str, dict[str, Any]]] = {
    "customers": {
        "A customer": {"name": "Example Works Ltd", "address": "2 Example Road\nExample City", "country": "GB"}
    },
    "instrument-types": {"A type": {"name": "Torque wrench"}},
    "instruments": {
        "A weight": {"customer": 1, "description": "10 kg weight", "serial_number": "0042", "interval_months": 12}
    },
    "standards": {
        "A weight with its certificate": {
            "identifier": "M-10",
            "name": "10 kg weight, class F2",
            "unit": "g",
            "interval_months": 36,
            "certificate": {
                **_CERTIFICATE,
                "points": [{"nominal": "10 kg", "value": "10000.005", "expanded": "45 mg"}],
            },
        },
        "A thermometer with corrections": {
            "identifier": "T-10",
            "name": "Reference thermometer",
            "unit": "°C",
            "interpolation": "linear",
            "drift_half_width": "10 mK",
            "certificate": {
                **_CERTIFICATE,
                "points": [
                    {"nominal": reading, "correction": correction, "expanded": "0.015", "k": "2"}
                    for reading, correction in (("0", "-0.004"), ("50", "0.011"), ("100", "0.019"))
                ],
            },
        },
        "A calibrator with ranges": {
            "identifier": "E-10",
            "name": "Calibrator",
            "unit": "V",
            "ranges": [
                {"name": "DC 330 V", "low": "-330", "high": "330", "specification": "0.01 % * x + 1 mV"},
                {
                    "name": "AC 33 V",
                    "low": "3.3",
                    "high": "33",
                    "specification": "0.03 % * x + 600 µV",
                    "distribution": "normal",
                    "k": "2.58",
                    "parameters": {"frequency": "45 Hz to 10 kHz"},
                },
            ],
            "certificate": _CERTIFICATE,
        },
    },
    "standard-certificates": {
        "A recalibration": {
            **_CERTIFICATE,
            "standard": 1,
            "number": "2026-0098",
            "calibrated_on": "2026-03-02",
            "points": [{"nominal": "10 kg", "correction": "12 mg", "expanded": "45 mg"}],
        }
    },
    "standard-checks": {
        "A check": {"standard": 1, "checked_on": "2026-06-01", "value": "10000.021", "expanded": "30 mg"}
    },
    "standard-outages": {"Until further notice": {"standard": 1, "starts_on": "2026-07-01", "reason": "Dropped"}},
    "correct": {"A mistyped number": {"number": "2026-0089", "reason": "Two digits were swapped."}},
    "withdraw": {"Withdrawn by its issuer": {"reason": "The issuer has withdrawn it."}},
}


def request_examples(name: str) -> list[OpenApiExample]:
    return [OpenApiExample(title, body, request_only=True) for title, body in REQUESTS[name].items()]
