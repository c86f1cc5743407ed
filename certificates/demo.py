"""The demo lab's procedures, calibrations and certificates. All readings are made up."""

from decimal import Decimal
from typing import Any

from certificates.evaluation.layout import load_layouts
from certificates.models import Calibration, Certificate, DecisionRule, Procedure
from certificates.plan import PlanPoint, PlanSection
from certificates.services import approval
from certificates.services.calibrations import start_calibration
from certificates.services.defaults import set_usual_rule, usual_rule
from certificates.services.issuing import amend_certificate
from certificates.services.plans import save_plan
from certificates.services.sections import new_section
from certificates.traceability import demo as traceability
from labcal.lab.demo import Demo

TITLE = "calibrations and certificates"
ROOM = {"temperature": "20.2", "temperature_to": "20.6", "humidity": "43"}
IN_ORDER = {"en": "In working order, with no visible damage.", "da": "Funktionsdygtig og uden synlige skader."}
ABBA_CYCLES = "0.010 0.020 0.025 0.015 0.025 0.050 0.055 0.020 0.025 0.045 0.040 0.020"
DC_RANGES = {
    "0.6": ("0.0001", "0 0.1 0.2 0.3 0.4 0.5 -0.1 -0.5"),
    "6": ("0.001", "1 2 3 4 5 -1 -3 -5"),
    "60": ("0.01", "10 20 30 40 50 -10 -30 -50"),
    "600": ("0.1", "80 100 200 300 500 -100 -300 -500"),
}
AC_POINTS = [(volts, kilohertz) for volts in ("10", "20", "30", "50") for kilohertz in ("0.055", "1", "15")]


def build(demo: Demo) -> None:
    for customer, rule in (("customer", "Guard band w = U, four verdicts"), ("danish_customer", "Simple acceptance")):
        set_usual_rule(customer=demo.records[customer], rule=DecisionRule.objects.get(name=rule), by=demo.manager)
    for add in (traceability.build, _gauge_block, _calliper, _thermometer, _multimeter, _weight):
        add(demo)


def _points(nominals: str) -> list[PlanPoint]:
    return [PlanPoint(nominal=nominal) for nominal in nominals.split()]


def _procedure(demo: Demo, name: str, sections: list[PlanSection], **fields: Any) -> Procedure:
    procedure = Procedure(name=name, temperature_lower="19", temperature_upper="21", **fields)
    save_plan(plan=procedure, sections=sections, by=demo.manager)
    return procedure


def _start(demo: Demo, key: str, procedure: Procedure, days_ago: int, **fields: Any) -> Calibration:
    instrument = demo.records[key]
    calibration = Calibration(
        instrument=instrument,
        procedure=procedure,
        decision_rule=usual_rule(instrument.customer),
        received_on=demo.days_ago(days_ago + 3),
        calibrated_on=demo.days_ago(days_ago),
        **ROOM | {"condition_on_receipt": IN_ORDER[instrument.customer.language]} | fields,
    )
    return start_calibration(calibration=calibration, by=demo.technician)


def _enter(
    demo: Demo, calibration: Calibration, rows: list[str], sections: list[PlanSection] | None = None
) -> Calibration:
    """Save one point's readings from each row, where a semicolon separates one input from the next."""
    sections = sections or calibration.get_sections()
    places = [(layout, point) for layout in load_layouts(sections) for point in layout.section.points]
    for (layout, point), row in zip(places, rows, strict=False):
        point.readings = {
            entry.name: part.split() for entry, part in zip(layout.input_columns, row.split(";"), strict=True)
        }
    save_plan(plan=calibration, sections=sections, by=demo.technician)
    return calibration


def _issue(demo: Demo, calibration: Calibration) -> Certificate:
    approval.submit_calibration(calibration=calibration, by=demo.technician)
    return approval.approve_calibration(calibration=calibration, acknowledge_warnings=True, by=demo.manager)


def _weight(demo: Demo) -> None:
    points = [PlanPoint(nominal="10", tolerance="±0.5")]
    section = new_section(
        demo.records["weight_budget"], abba="δm", repeats=3, specification="OIML R 111, class M1", points=points
    )
    description = "Three ABBA cycles against a reference weight of the same nominal value."
    procedure = _procedure(
        demo, "Weights of class M1, 10 kg", [section], method_description=description, print_budgets=True
    )
    calibration = _start(demo, "weight", procedure, 345, condition_on_receipt="Clean, with light marks of use.")
    _issue(demo, _enter(demo, calibration, ["0.010 0.040 0.045 0.015 0.020 0.060 0.065 0.025 0.015 0.050 0.050 0.015"]))
    calibration = _start(demo, "weight", procedure, 1, order_number="DEMO-PO-1042")
    demo.records["weight_certificate"] = _issue(demo, _enter(demo, calibration, [ABBA_CYCLES]))


def _gauge_block(demo: Demo) -> None:
    section = new_section(
        demo.records["gauge_block_budget"],
        repeats=5,
        specification="ISO 3650, grade 0",
        tolerance="±0.20 µm",
        points=_points("50"),
    )
    procedure = _procedure(demo, "Gauge blocks of grade 0, 50 mm", [section], print_budgets=True)
    first = _issue(demo, _enter(demo, _start(demo, "gauge_block", procedure, 155), ["-100 -95 -80 -95 -10"]))
    traceability.render_now(first)
    changes, reason = "The measured length.", "The fifth reading, −100 nm, had been copied as −10 nm."
    amendment = amend_certificate(certificate=first, changes=changes, reason=reason, by=demo.technician)
    demo.records["gauge_block_certificate"] = _issue(demo, _enter(demo, amendment, ["-100 -95 -80 -95 -100"]))


def _calliper(demo: Demo) -> None:
    points = _points("10 25 50 100 150")
    section = new_section(
        demo.records["calliper_budget"],
        title="Udvendig måling",
        specification="Kundens krav",
        tolerance="±0.10",
        points=points,
    )
    procedure = _procedure(demo, "Skydelærer til 150 mm (callipers)", [section], print_plot=True)
    calibration = _start(demo, "calliper", procedure, 371, condition_on_receipt="Slidte kæber.")
    demo.records["calliper_certificate"] = _issue(
        demo, _enter(demo, calibration, ["10.00", "25.00", "50.05", "100.05", "150.10"])
    )
    waiting = _enter(demo, _start(demo, "calliper", procedure, 0), ["10.00", "25.05", "50.05", "100.10", "150.15"])
    approval.submit_calibration(calibration=waiting, by=demo.technician)


def _thermometer(demo: Demo) -> None:
    settings = {"repeats": 3, "specification": "Kundens krav", "tolerance": "±0.10", "points": _points("0 40 80")}
    procedure = _procedure(
        demo,
        "Termometre, 0 °C til 80 °C (thermometers)",
        [new_section(demo.records["thermometer_budget"], **settings)],
        print_plot=True,
    )
    calibration = _start(demo, "thermometer", procedure, 353, adjustment="Nulpunktet er justeret med −0,12 °C.")
    (as_found,) = calibration.get_sections()
    baths = ("0.011 0.014 0.012", "40.006 40.003 40.008", "80.012 80.016 80.011")
    indications = (
        "0.10 0.11 0.10",
        "40.14 40.13 40.14",
        "80.19 80.20 80.19",
        "-0.01 -0.01 -0.02",
        "40.02 40.01 40.02",
        "80.07 80.08 80.07",
    )
    rows = [f"{bath};{indication}" for bath, indication in zip(baths * 2, indications, strict=True)]
    _enter(demo, calibration, rows, [as_found, as_found.copy_without_readings(stage="as-left")])
    demo.records["thermometer_certificate"] = _issue(demo, calibration)
    again = _enter(demo, _start(demo, "thermometer", procedure, 2), [rows[3], f"{baths[1]};40.04 40.40 40.03", rows[5]])
    approval.submit_calibration(calibration=again, by=demo.technician)
    reason = "The second reading at 40 °C looks mistyped. Check it against your notes."
    approval.send_back_calibration(calibration=again, reason=reason, by=demo.manager)


def _multimeter(demo: Demo) -> None:
    sections = [
        new_section(
            demo.records["dc_voltage_budget"],
            title=f"DC voltage, {top} V range",
            range=top,
            specification="Demo data sheet",
            resolution=step,
            tolerance="±(0.5 % of reading + 2 digits)",
            points=_points(nominals),
        )
        for top, (step, nominals) in DC_RANGES.items()
    ]
    alternating = new_section(
        demo.records["ac_voltage_budget"],
        title="AC voltage, 60 V range",
        resolution="0.01",
        specification="Demo data sheet",
        tolerance="±(1 % of reading + 3 digits)",
        points=[PlanPoint(nominal=volts, parameters={"frequency": kilohertz}) for volts, kilohertz in AC_POINTS],
    )
    procedure = _procedure(demo, "Hand-held multimeters, voltage", [*sections, alternating], print_plot=True)
    for days_ago, gain in ((635, "0.0012"), (270, "0.0026")):
        calibration = _start(demo, "multimeter", procedure, days_ago)
        demo.records["multimeter_certificate"] = _issue(
            demo, _enter(demo, calibration, _indications(calibration, Decimal(gain)))
        )
    draft = _start(demo, "multimeter", procedure, 0)
    _enter(demo, draft, _indications(draft, Decimal("0.0031"))[:12])


def _indications(calibration: Calibration, gain_error: Decimal) -> list[str]:
    """Return the readings of a meter that reads high, and more so at a high frequency."""
    readings = []
    for section in calibration.get_sections():
        for point in section.points:
            error = gain_error * (1 + Decimal(point.parameters.get("frequency", 0)) / 4)
            readings.append(str((Decimal(point.nominal) * (1 + error)).quantize(Decimal(section.resolution))))
    return readings
