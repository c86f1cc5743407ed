"""Realistic snapshots, calculated by the real service. The weight and the calliper are EA-4/02 S2 and S10."""

from datetime import date
from decimal import Decimal

from certificates.snapshot import ReportedPoint, Snapshot
from labcal.gum import calculate
from labcal.gum.version import VERSION

GUARDED = {"name": "Guard band w = U", "parameters": {"rule": "guarded"}}
FOUR_STATE = {"name": "ILAC-G8 non-binary, w = U", "parameters": {"rule": "four-state"}}


def snapshot(sections, **changes):
    fields = {
        "service_version": VERSION,
        "number": "2026-0042",
        "verification_url": "https://lab.example/v/8fK2mQx7Lw0ZpR4tYb6NcA/",
        "demo": True,
        "received_on": date(2026, 3, 2),
        "calibrated_from": date(2026, 3, 4),
        "issued_on": date(2026, 3, 6),
        "lab": {
            "name": "Demo Calibration Laboratory",
            "address": "Demo Street 1\n2800 Demo Town",
            "country": "DK",
            "email": "lab@lab.example",
            "accreditation_body": "Demo Accreditation",
            "accreditation_number": "CAL 000",
        },
        "customer": {"name": "Demo Pharma", "address": "Demo Road 12\n1117 Demo City", "country": "HU"},
        "order_number": "PO 4711",
        "item": {
            "description": "Demo instrument",
            "manufacturer": "Demo Maker",
            "model": "D-1",
            "serial_number": "007341",
        },
        "condition_on_receipt": "In working order, with no visible damage.",
        "method": "CP-01, revision 3",
        "method_description": "Direct comparison with the reference standards, after 24 h in the laboratory.",
        "conditions": [
            {"name": "temperature", "value": "20.3", "half_width": "0.5", "unit": "°C"},
            {"name": "humidity", "value": "41", "maximum": "46", "unit": "%"},
        ],
        "standards": [
            {
                "name": "Demo reference standard",
                "identifier": "REF-01",
                "certificate_number": "N-2025-118",
                "calibrated_by": "Demo National Institute",
                "calibrated_on": date(2025, 9, 17),
            }
        ],
        "calibrated_by": {"name": "Demo technician", "role": "technician"},
        "authorised_by": {"name": "Demo manager", "role": "quality manager"},
        "sections": sections,
    }
    return Snapshot.model_validate(fields | changes)


def point(document, *, tolerance=None, rule=GUARDED, **fields):
    """One point with its calculation. `tolerance` is (lower, upper), as strings or None."""
    limits = dict(zip(("lower", "upper"), tolerance or (), strict=False))
    if limits:
        conformity = {side: float(limit) for side, limit in limits.items() if limit} | rule["parameters"]
        document = document | {"outputs": [document["outputs"][0] | {"conformity": conformity}]}
    result = calculate("budget", document)
    typed = {"tolerance": limits} if limits else {}
    return ReportedPoint.from_output(result["outputs"][0], **typed, **fields), {"document": document, "result": result}


def section(points, **fields):
    return fields | {"points": [each for each, _ in points], "calculations": [each for _, each in points]}


def weight(**changes):
    document = {
        "model": "m_X = m_S + δm_D + δm + δm_C + δB",
        "outputs": [{"name": "m_X", "unit": "g"}],
        "inputs": [
            {"name": "m_S", "value": 10000.005, "unit": "g", "expanded": "45 mg", "k": 2, "description": "reference"},
            {"name": "δm_D", "unit": "g", "half_width": "15 mg", "description": "drift of the reference"},
            {"name": "δm", "unit": "g", "readings": [0.010, 0.030, 0.020], "pooled_sd": "25 mg"},
            {"name": "δm_C", "unit": "g", "half_width": "10 mg", "description": "eccentricity"},
            {"name": "δB", "unit": "g", "half_width": "10 mg", "description": "air buoyancy"},
        ],
    }
    only = point(document, nominal="10000", tolerance=("9999.5", "10000.5"), specification="OIML R 111, class M1")
    fields = {
        "item": {"description": "Weight of 10 kg", "details": "Class M1, cast iron", "serial_number": "W-0193"},
        "decision_rule": GUARDED,
        "options": {"annex": True, "relative_uncertainty": True},
    }
    return snapshot([section([only], kind="value", quantity="Conventional mass", unit="g")], **fields | changes)


def calliper(**changes):
    def at(length, indication):
        document = {
            "model": "E_X = l_iX - l_S + L_S * α * Δt + δl_iX + δl_M",
            "outputs": [{"name": "E_X", "unit": "mm"}],
            "inputs": [
                {"name": "l_iX", "value": float(indication), "unit": "mm"},
                {"name": "l_S", "value": float(length), "unit": "mm", "half_width": "0.8 µm"},
                {"name": "L_S", "value": float(length), "unit": "mm"},
                {"name": "α", "value": 11.5e-6, "unit": "1/°C"},
                {"name": "Δt", "unit": "°C", "half_width": 2},
                {"name": "δl_iX", "unit": "mm", "resolution": 0.05},
                {"name": "δl_M", "unit": "µm", "half_width": 50},
            ],
            "rounding": {"digits": 1},
        }
        return point(document, reference=length, indication=indication)

    points = [at("0.5", "0.50"), at("41.3", "41.35"), at("100", "100.05"), at("150", "150.10")]
    fields = {"item": {"description": "Vernier calliper"}, "options": {"plot": True, "annex": True}}
    return snapshot([section(points, title="External jaws", unit="mm")], **fields | changes)


def comparison(reference, error, unit, *, expanded, resolution, scatter=0.0, **document):
    """The budget of an indication against a reference, with three readings where there is scatter."""
    indication = float(reference) + error
    read = {"readings": [indication - scatter, indication, indication + scatter]} if scatter else {"value": indication}
    return {
        "model": "E_X = x_iX - x_S + δx_iX",
        "outputs": [{"name": "E_X", "unit": unit}],
        "inputs": [
            {"name": "x_iX", "unit": unit} | read,
            {"name": "x_S", "value": float(reference), "unit": unit, "expanded": expanded, "k": 2},
            {"name": "δx_iX", "unit": unit, "resolution": resolution},
        ],
    } | document


def thermometer(**changes):
    def stage(name, errors):
        points = [
            point(
                comparison(reference, error, "°C", expanded=0.03, resolution=0.01),
                reference=reference,
                indication=f"{float(reference) + error:.2f}",
                tolerance=("-0.20", "0.20"),
                rule=FOUR_STATE,
                specification="The customer’s limit, ±0.20 °C",
            )
            for reference, error in zip(("-20.00", "0.00", "37.00", "100.00", "180.00"), errors, strict=True)
        ]
        return section(points, title="Temperature", stage=name, unit="°C")

    fields = {
        "item": {
            "description": "Digital thermometer with Pt100 probe",
            "serial_number": "T-5521",
            "asset_number": "QA-17",
        },
        "adjustment": "Offset and gain were adjusted at 0 °C and 100 °C.",
        "calibrated_to": date(2026, 3, 5),
        "due_on": date(2027, 3, 5),
        "decision_rule": FOUR_STATE,
        "options": {"plot": True},
    }
    sections = [stage("as-found", (0.05, 0.11, 0.18, 0.22, 0.34)), stage("as-left", (-0.02, 0, 0.01, 0, 0.04))]
    return snapshot(sections, **fields | changes)


def meter_section(title, unit, full_scale, count, *, digit, frequency=None):
    points = []
    for index in range(count):
        reference = (Decimal(full_scale) * (index + 1) / count).quantize(Decimal(digit))
        limit = (reference * Decimal("0.0005") + 20 * Decimal(digit)).quantize(Decimal(digit))
        error = (limit * Decimal((0.1, -0.2, 0.3, 0.15, -0.4, 0.2, 1.4, 0.5, 0.97)[index % 9])).quantize(Decimal(digit))
        step = float(digit)
        document = comparison(
            reference,
            float(error),
            unit,
            expanded=step * (5 if index else 0.1),
            resolution=step,
            scatter=4 * step * (index % 9 == 3),
        )
        points.append(
            point(
                document,
                label=f"{full_scale} {unit} range",
                reference=str(reference),
                indication=str(reference + error),
                parameters=[{"name": "Frequency", "value": frequency, "unit": "Hz"}] if frequency else [],
                tolerance=(str(-limit), str(limit)),
                rule=FOUR_STATE,
                specification="±(500 ppm of reading + 20 digits)",
                accredited=not (frequency and index > count - 3),
            )
        )
    return section(points, title=title, unit=unit)


def multimeter(**changes):
    sections = [
        meter_section("DC voltage", "mV", "900", 9, digit="0.01"),
        meter_section("DC voltage", "V", "90", 9, digit="0.001"),
        meter_section("AC voltage", "V", "9", 9, digit="0.0001", frequency="1000"),
        meter_section("DC current", "µA", "450", 9, digit="0.01"),
        meter_section("Resistance", "kΩ", "18", 9, digit="0.0001"),
    ]
    fields = {"item": {"description": "Digital multimeter", "serial_number": "0048812"}, "decision_rule": FOUR_STATE}
    return snapshot(sections, **fields | changes)


def amended(**changes):
    amendment = {
        "replaces": "2026-0042",
        "replaces_issued_on": date(2026, 3, 6),
        "replaces_sha256": "ab" * 32,
        "changes": "The serial number is corrected from W-0139 to W-0193.",
        "reason": "Two digits were transposed on receipt.",
    }
    return weight(**{"number": "2026-0057", "issued_on": date(2026, 4, 1), "amendment": amendment} | changes)


def proving(**changes):
    def at(rate, shift):
        runs = [f"{run + shift:.1f}" for run in (3500.1, 3499.9, 3500.0, 3500.2, 3499.8)]
        document = {
            "model": "K = K_m * (1 + δ_P)",
            "outputs": [{"name": "K", "unit": "pulses/m³"}],
            "inputs": [
                {"name": "K_m", "unit": "pulses/m³", "readings": list(map(float, runs)), "estimator": "range"},
                {"name": "δ_P", "expanded": 0.0002, "k": 2},
            ],
        }
        listed = [{"value": run} for run in runs] + [{"value": "3493.0", "excluded_because": "air in the line"}] * (
            not shift
        )
        return point(
            document,
            parameters=[
                {"name": "flow rate", "value": rate, "unit": "m3/h"},
                {"name": "product", "value": "Diesel oil"},
            ],
            proving={"runs": listed, "range_percent": "0.011", "limit_percent": "0.05"},
        )

    points = [at("50", 1.9), at("120", 0.6), at("250", 0), at("400", -0.3)]
    fields = {"item": {"description": "Turbine meter"}, "options": {"relative_uncertainty": True}}
    return snapshot([section(points, kind="k-factor", unit="pulses/m³")], **fields | changes)


def unusual(**changes):
    """Every other coverage method and kind of limit, in a unit that D-SI has no name for."""

    def budget(**document):
        return comparison("100", 0.12, "psi", expanded=0.05, resolution=0.01, **document)

    skewed = {
        "model": "E_X = sqrt(a^2 + b^2)",
        "outputs": [{"name": "E_X", "unit": "psi"}],
        "inputs": [{"name": name, "value": 0.01, "unit": "psi", "standard": 0.05} for name in "ab"],
        "coverage": "monte-carlo",
        "monte_carlo": {"trials": 20000, "seed": 1},
    }
    points = [
        point(budget(coverage=3), nominal="100", tolerance=(None, "0.5"), remark="Rising pressure"),
        point(budget(probability=0.99), nominal="100", tolerance=("-0.1", "0.3")),
        point(budget(probability=0.5), tolerance=("0", None)),
        point(skewed, label="Cross axis"),
        point(budget(correlations=[{"between": ["x_S", "δx_iX"], "r": 0.5}]), tolerance=("-0.01", "0.01")),
    ]
    fields = {"decision_rule": GUARDED, "conditions": [], "standards": [], "options": {"plot": True, "annex": True}}
    return snapshot([section(points, unit="psi")], **fields | changes)


def wide(**changes):
    """Every column at once, with long numbers."""
    parameters = [{"name": name, "value": "12345.678", "unit": "kHz"} for name in ("Carrier", "Offset", "Bandwidth")]
    rule = {"name": "95 %", "parameters": {"rule": "probability"}}
    document = comparison("10000000.0000", 0.0123, "Hz", expanded=0.0001, resolution=0.0001, scatter=0.0004)
    values = {"nominal": "10000000", "reference": "10000000.0000", "indication": "10000000.0123"}
    fields = {"label": "Reference output, rear panel", "parameters": parameters, "tolerance": ("-0.0125", "0.0375")}
    sections = [section([point(document, rule=rule, **values, **fields)] * 2, unit="Hz")]
    return snapshot(sections, **{"decision_rule": rule, "options": {"relative_uncertainty": True}} | changes)


MARKUP = '<b>x</b> & "y" <img src="a.png"> {k} {{ z }} ]]> \x07'


def marked_up():
    """Markup in every text field, and a remark of several pages."""
    fields = thermometer(amendment={"replaces": "1", "changes": "", "reason": ""}).model_dump(mode="json")
    fields["sections"][0]["points"][0]["parameters"] = [{"name": "", "value": "", "unit": ""}]
    free = {
        "name",
        "address",
        "contact",
        "email",
        "phone",
        "website",
        "description",
        "manufacturer",
        "model",
        "details",
    }
    free |= {"serial_number", "asset_number", "order_number", "place", "condition_on_receipt", "method", "deviations"}
    free |= {"method_description", "adjustment", "identifier", "certificate_number", "customer_information", "role"}
    free |= {"external_information", "replaces", "changes", "reason", "title", "quantity", "remark", "label", "number"}
    free |= {"specification", "accreditation_body", "accreditation_number"}

    def fill(node):
        if isinstance(node, list):
            return [fill(each) for each in node]
        if not isinstance(node, dict) or {"method", "dof"} <= set(node) or "document" in node:
            return node
        return {key: MARKUP if key in free else fill(value) for key, value in node.items()}

    remarks = "\n\n".join([MARKUP, "W" * 300, "A long remark goes on. " * 300, "The last word."])
    return Snapshot.model_validate(fill(fields) | {"remarks": remarks, "notes": {"item_only": MARKUP}})


ALL = [weight, calliper, thermometer, multimeter, amended, proving, unusual, wide, marked_up]
