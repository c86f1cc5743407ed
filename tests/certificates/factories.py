"""Small builders of procedures, calibrations and certificates."""

from io import BytesIO

from pypdf import PdfReader

from certificates.models import Calibration, DecisionRule, Procedure
from certificates.plan import PlanPoint
from certificates.services.approval import approve_calibration, submit_calibration
from certificates.services.calibrations import start_calibration
from certificates.services.plans import save_plan
from certificates.services.sections import new_section
from labcal.lab.jobs import run_pending
from tests.budgets.factories import approved_budget, weight_document
from tests.equipment.factories import make_instrument, make_reference_weight

S2_READINGS = {"δm": ["0.010", "0.030", "0.020"]}
METER = {
    "model": "E_X = V_iX - V_S + δV_iX",
    "outputs": [{"name": "E_X", "unit": "V"}],
    "test_point": {"nominal": "100 V"},
    "inputs": [
        {"name": "V_iX", "value": "100.1", "unit": "V", "entered": True},
        {"name": "V_S", "unit": "V", "from_point": "nominal", "expanded": "0.020", "k": "2"},
        {"name": "δV_iX", "unit": "V", "resolution": "0.001"},
    ],
}
"""An error of indication with U = 2·√(0.010² + 0.001²/12) V = 0.020 V at every point."""


def make_rule(rule="simple", **fields):
    return DecisionRule.objects.get_or_create(name=f"Test {rule} {fields}", defaults={"rule": rule, **fields})[0]


def weight_budget(technician, manager, standard=None):
    """EA-4/02 S2 on a stored reference weight."""
    return approved_budget(technician, manager, weight_document(standard or make_reference_weight()))


def meter_budget(technician, manager):
    return approved_budget(technician, manager, METER, title="Voltmeter", measurand="DC voltage", method="Direct")


def meter_section(revision, indications, **settings):
    """`indications` by nominal value; None leaves a point unread."""
    points = [
        PlanPoint(nominal=nominal, readings={"V_iX": [read]} if read else {}) for nominal, read in indications.items()
    ]
    return new_section(revision, points=points, **settings)


def make_procedure(by, sections, **fields):
    return save_plan(plan=Procedure(**{"name": "Test procedure", **fields}), sections=sections, by=by)


def make_calibration(by, sections=None, **fields):
    calibration = Calibration(**{**fields, "instrument": fields.get("instrument") or make_instrument()})
    return start_calibration(calibration=calibration, sections=sections, by=by)


def weight_calibration(by, revision, readings=S2_READINGS, **fields):
    """A draft that gives (10 000.025 ± 0.059) g."""
    return make_calibration(by, [new_section(revision, points=[PlanPoint(readings=readings)])], **fields)


def approved(calibration, manager):
    """Its certificate, not yet rendered."""
    submit_calibration(calibration=calibration, by=calibration.technician)
    return approve_calibration(calibration=calibration, acknowledge_warnings=True, by=manager)


def issued(calibration, manager):
    certificate = approved(calibration, manager)
    run_pending()
    certificate.refresh_from_db()
    return certificate


def pdf_text(content):
    """With every kind of space made a plain one."""
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages).split())
