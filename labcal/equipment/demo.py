"""The demo lab's customers, instruments and standards. All of it is made up."""

from collections.abc import Sequence
from typing import Any

from labcal.equipment.models import Customer, Instrument, InstrumentType, IntermediateCheck, Outage, Standard
from labcal.equipment.services.certificates import save_certificate
from labcal.equipment.services.checks import save_check
from labcal.equipment.services.standards import save_standard
from labcal.lab.demo import Demo
from labcal.lab.services.records import save_record

TITLE = "customers, instruments and standards"
YEAR = 365
INSTRUMENTS = {
    "weight": ("customer", "Weight", "10 kg weight, class M1", "W10-0042", 20),
    "gauge_block": ("customer", "Gauge block", "50 mm gauge block, grade 0", "GB-5007", 210),
    "calliper": ("danish_customer", "Calliper", "Vernier calliper, 150 mm", "004711", -6),
    "thermometer": ("danish_customer", "Thermometer", "Digital thermometer with probe", "TH-2291", 12),
    "multimeter": ("customer", "Multimeter", "Hand-held digital multimeter", "DMM-88120", 95),
}


def build(demo: Demo) -> None:
    _instruments(demo)
    for add in (_weights, _gauge_blocks, _thermometer, _calibrator, _resistor):
        add(demo)


def _instruments(demo: Demo) -> None:
    def save(record: Any) -> Any:
        return save_record(record=record, by=demo.technician)

    demo.records["customer"] = save(
        Customer(
            name="Demo Manufacturing Ltd",
            address="2 Example Road\nDemo City",
            country="GB",
            email="quality@example.com",
            due_dates_agreed=True,
        )
    )
    demo.records["danish_customer"] = save(
        Customer(name="Demo Måleteknik ApS", address="Eksempelvej 3\n0000 Demoby", country="DK", language="da")
    )
    for key, (customer, kind, description, serial_number, days_left) in INSTRUMENTS.items():
        demo.records[key] = save(
            Instrument(
                customer=demo.records[customer],
                instrument_type=save(InstrumentType(name=kind)),
                description=description,
                manufacturer="Demo Instruments",
                serial_number=serial_number,
                interval_months=12,
                due_on=demo.days_ago(-days_left),
            )
        )


def _standard(demo: Demo, key: str, identifier: str, name: str, ranges: Any = None, **fields: Any) -> Standard:
    record = Standard(identifier=identifier, name=name, manufacturer="Demo Standards", **fields)
    demo.records[key] = save_standard(record=record, ranges=ranges, by=demo.manager)
    return record


def _add_certificates(
    demo: Demo, standard: Standard, tables: Sequence[list[dict[str, Any]]], *, latest: int, every: int, **fields: Any
) -> None:
    """Add one certificate for each table of points, `every` days apart, the last of them `latest` days ago."""
    for position, points in enumerate(tables):
        age = latest + every * (len(tables) - 1 - position)
        day = demo.days_ago(age)
        identity = {"issuer": "Demo Metrology Institute", "number": f"DMI-{day.year}-{standard.identifier}"}
        dates = {"calibrated_on": day, "due_on": demo.days_ago(age - every)}
        save_certificate(standard=standard, fields={**identity, **dates, **fields}, points=points, by=demo.manager)


def _weights(demo: Demo) -> None:
    weight = _standard(demo, "reference_weight", "M-01", "10 kg weight, class F2", unit="g", interval_months=24)
    values = ("9999.998", "9999.992", "10000.007", "9999.999", "10000.005")
    tables = [[{"nominal": "10 kg", "value": value, "expanded": "45 mg"}] for value in values]
    _add_certificates(demo, weight, tables, latest=150, every=2 * YEAR)

    overdue = _standard(demo, "overdue_standard", "M-02", "5 kg weight, class F2", unit="g", interval_months=24)
    tables = [[{"nominal": "5 kg", "correction": mg, "expanded": "25 mg"}] for mg in ("4 mg", "9 mg", "-38 mg")]
    _add_certificates(demo, overdue, tables, latest=2 * YEAR + 21, every=2 * YEAR)


def _gauge_blocks(demo: Demo) -> None:
    blocks = _standard(demo, "gauge_blocks", "L-01", "Gauge block set, grade K", unit="mm", interval_months=36)
    deviations = {10: (-10, 22), 20: (35, 24), 25: (10, 25), 50: (20, 30), 100: (-45, 42), 150: (60, 55)}
    tables = [
        [
            {"nominal": nominal, "correction": deviation + change * nominal // 50, "expanded": expanded}
            for nominal, (deviation, expanded) in deviations.items()
        ]
        for change in (-18, -24, 6, 0)
    ]
    _add_certificates(demo, blocks, tables, latest=300, every=3 * YEAR, unit="nm", nominal_unit="mm")


def _thermometer(demo: Demo) -> None:
    thermometer = _standard(
        demo, "reference_thermometer", "T-01", "Reference thermometer, Pt100", unit="°C", interpolation="linear"
    )
    corrections = {-40: -21, -20: -12, 0: -4, 50: 11, 100: 19, 150: 22, 200: 18, 250: 9}
    tables = [
        [
            {"nominal": reading, "correction": correction + change, "expanded": 15 if reading <= 100 else 30}
            for reading, correction in corrections.items()
        ]
        for change in (-7, -2, -5, -1, 0)
    ]
    _add_certificates(demo, thermometer, tables, latest=100, every=YEAR, unit="mK", nominal_unit="°C")


def _calibrator(demo: Demo) -> None:
    direct = {"330 mV": "0.006 % * x + 3 µV", "3.3 V": "0.005 % * x + 5 µV", "33 V": "0.005 % * x + 50 µV"}
    direct |= {"330 V": "0.01 % * x + 1 mV", "1020 V": "0.01 % * x + 2 mV"}
    ranges: list[dict[str, Any]] = [
        {"name": f"DC {top}", "low": f"-{top}", "high": top, "specification": formula}
        for top, formula in direct.items()
    ]
    for low, top, floor in (("10 mV", "3.3 V", "60 µV"), ("3.3 V", "33 V", "600 µV"), ("33 V", "1020 V", "20 mV")):
        for band, share in (("45 Hz to 10 kHz", "0.03 %"), ("10 kHz to 100 kHz", "0.09 %")):
            span = {"name": f"AC {top}", "low": low, "high": top, "specification": f"{share} * x + {floor}"}
            ranges.append({**span, "distribution": "normal", "k": "2.58", "parameters": {"frequency": band}})
    calibrator = _standard(demo, "calibrator", "E-01", "Multifunction calibrator", ranges, unit="V")
    tables: list[list[dict[str, Any]]] = [
        [
            {"nominal": "1", "value": one, "expanded": "0.000010"},
            {"nominal": "10", "value": ten, "expanded": "0.00010"},
            {"nominal": "100", "value": hundred, "expanded": "0.002"},
            {"nominal": "10", "value": alternating, "expanded": "0.0008", "parameters": {"frequency": "1 kHz"}},
        ]
        for one, ten, hundred, alternating in (
            ("0.999994", "10.00008", "99.998", "10.0004"),
            ("0.999998", "10.00003", "100.001", "9.9998"),
            ("1.000005", "10.00006", "99.999", "10.0003"),
            ("1.000002", "10.00002", "100.000", "10.0001"),
        )
    ]
    _add_certificates(demo, calibrator, tables, latest=60, every=YEAR)


def _resistor(demo: Demo) -> None:
    settings = {"drift_method": "line", "drift_limit": "10 ppm", "limit_from": "nominal"}
    settings |= {"drift_rate": "1 ppm", "drift_half_width": "0.5 ppm"}
    resistor = _standard(demo, "resistor", "R-01", "10 kΩ standard resistor", unit="Ω", **settings)
    values = ("9999.992", "10000.001", "10000.007", "10000.018", "10000.025", "10000.036", "10000.043", "10000.053")
    tables = [[{"nominal": "10 kΩ", "value": value, "expanded": "5 mΩ"}] for value in values]
    _add_certificates(demo, resistor, tables, latest=120, every=YEAR)
    readings = ("10000.0445", "10000.0449", "10000.0481", "10000.0474", "10000.0512", "10000.0521", "10000.0549")
    for position, value in enumerate((*readings, "10000.0546")):
        check = IntermediateCheck(
            standard=resistor,
            checked_on=demo.days_ago(440 - 60 * position),
            value=value,
            expanded="3 mΩ",
            note="Against the demo check resistor",
        )
        save_check(record=check, by=demo.technician)
    away = Outage(standard=resistor, starts_on=demo.days_ago(3 * YEAR + 130), returned_on=demo.days_ago(3 * YEAR + 112))
    away.reason = "Away for calibration"
    save_record(record=away, by=demo.technician)
