"""Calibrations that can be built both today and with the first release, with fixed dates and names.

`first_release.json` has the fingerprint and the summary that the first release (commit b818255) stored when it
submitted each of them. It was made in a checkout of that commit, by a test that called
`record(technician, manager, path)`. Do not make it again with later code, and do not change these calibrations.
"""

import json
from datetime import date
from pathlib import Path

from budgets.services.revisions import approve_revision
from certificates.plan import PlanPoint
from certificates.proving.models import Proving
from certificates.proving.services.provings import start_proving, submit_proving
from certificates.proving.services.runs import add_runs, leave_out
from certificates.services.approval import submit_calibration
from certificates.services.sections import new_section
from tests.budgets.factories import approved_budget
from tests.certificates.factories import make_calibration
from tests.cmc.factories import approved_cmc
from tests.equipment.factories import make_certificate, make_instrument, make_standard

DAY = date(2025, 6, 2)


def certified_standard(identifier, unit, point):
    """It has one certificate, which is too few for its drift, so every use of it has a warning."""
    standard = make_standard(identifier=identifier, unit=unit)
    dates = {"calibrated_on": date(2025, 1, 10), "due_on": date(2099, 1, 10)}
    make_certificate(standard, [point], number=f"TI-{identifier}", **dates)
    return standard


def submit(technician, section):
    instrument = make_instrument(serial_number="SN-1")
    calibration = make_calibration(technician, [section], instrument=instrument, calibrated_on=DAY)
    return submit_calibration(calibration=calibration, by=technician)


def with_warnings(technician, manager):
    """The standard has no drift, there are few readings, and U is raised to the CMC."""
    standard = certified_standard("M-1", "g", {"nominal": "100", "value": "100.0050", "expanded": "0.0040"})
    inputs = [
        {"name": "m_S", "from_standard": {"id": str(standard.pk)}},
        {"name": "δm", "unit": "g", "readings": ["0.010", "0.030", "0.020"], "entered": True},
    ]
    document = {"model": "m_X = m_S + δm", "outputs": [{"name": "m_X", "unit": "g"}], "inputs": inputs}
    revision = approved_budget(technician, manager, document)
    approved_cmc(technician, manager, measurand="Mass", upper="200", unit="g", absolute="20", absolute_unit="mg")
    series = (["0.010", "0.011", "0.012"], ["0.010", "0.030", "0.020"])
    points = [PlanPoint(nominal="100", readings={"δm": readings}) for readings in series]
    return submit(technician, new_section(revision, points=points))


def with_conversions(technician, manager):
    """The nominal value and the standard's U are in m³/h, and the rest is in L/min."""
    standard = certified_standard("Q-1", "L/min", {"nominal": "100 m³/h", "value": "1671.7", "expanded": "0.1 m³/h"})
    inputs = [
        {"name": "Q_iX", "unit": "L/min", "value": "1670", "entered": True},
        {"name": "Q_S", "unit": "L/min", "from_standard": {"id": str(standard.pk)}},
        {"name": "δQ_iX", "unit": "L/min", "resolution": "1"},
    ]
    document = {"model": "E_X = Q_iX - Q_S + δQ_iX", "outputs": [{"name": "E_X", "unit": "L/min"}], "inputs": inputs}
    revision = approved_budget(technician, manager, document, title="Flow meter", measurand="Flow rate")
    points = [PlanPoint(nominal="100", readings={"Q_iX": ["1675"]})]
    return submit(technician, new_section(revision, nominal_unit="m³/h", resolution="0.1", points=points))


def with_a_proving(technician, manager):
    """A run is left out."""
    prover = certified_standard("P-1", "L", {"nominal": "1000", "value": "1000.20", "expanded": "0.20"})
    proving = Proving(prover=prover, product="Diesel", flow_rate="100")
    start_proving(proving=proving, meter=make_instrument(serial_number="SN-1"), proved_on=DAY, by=technician)
    approve_revision(revision=proving.revision, by=manager)
    factors = ["3500.1", "3499.9", "3500.0", "3500.2", "3499.8", "3510"]
    runs = add_runs(proving=proving, runs=[{"k_factor": factor} for factor in factors], by=technician)
    leave_out(run=runs[-1], reason="Air in the line", by=technician)
    return submit_proving(proving=proving, by=technician).calibration


BUILDERS = {build.__name__: build for build in (with_warnings, with_conversions, with_a_proving)}


def record(technician, manager, path):
    stored = {}
    for name, build in BUILDERS.items():
        calibration = build(technician, manager)
        summary = json.loads(calibration.submitted_summary)
        stored[name] = {"fingerprint": calibration.submitted_fingerprint, "summary": summary}
    Path(path).write_text(json.dumps(stored, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def submitted_by_first_release(name, technician, manager):
    """Return the calibration with what the first release stored at its submission."""
    stored = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))[name]
    calibration = BUILDERS[name](technician, manager)
    calibration.submitted_fingerprint = stored["fingerprint"]
    calibration.submitted_summary = json.dumps(stored["summary"])
    calibration.save()
    return calibration
