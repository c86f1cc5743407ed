"""A bench on which certificates are issued against standards, and recalled."""

from certificates.models import Certificate
from certificates.models.certificates import RENDER_JOB
from certificates.plan import PlanPoint
from certificates.services.sections import new_section
from certificates.traceability.recall.services import start_recall
from certificates.traceability.working_standards import use_as_standard
from labcal.lab.jobs import run_pending
from labcal.lab.models import Job
from labcal.lab.services.files import store_file
from tests.budgets.factories import approved_budget
from tests.certificates.factories import approved, make_calibration, make_rule
from tests.equipment.factories import days_ago, make_standard

WEIGHING = {
    "model": "m_X = m_S + δm",
    "outputs": [{"name": "m_X", "unit": "g"}],
    "test_point": {"nominal": "1000 g"},
    "inputs": [{"name": "δm", "value": "0", "unit": "g", "entered": True, "standard": "0.020"}],
}
"""On a weight with U = 30 mg, U = 2·√(15² + 20²) mg = 50 mg."""
THERMOMETRY = {
    "model": "E_X = t_iX - (t_iS + δt_S)",
    "outputs": [{"name": "E_X", "unit": "°C"}],
    "test_point": {"nominal": "50 °C"},
    "inputs": [
        {"name": "t_iX", "value": "50", "unit": "°C", "entered": True, "standard": "0.020"},
        {"name": "t_iS", "value": "50", "unit": "°C", "entered": True},
    ],
}
VOLTMETER = {
    "model": "E_X = V_iX - V_S",
    "outputs": [{"name": "E_X", "unit": "V"}],
    "test_point": {"nominal": "10 V"},
    "inputs": [{"name": "V_iX", "value": "10", "unit": "V", "entered": True, "standard": "0.001"}],
}


def old_standard(points, **fields):
    return make_standard(points, **{"calibrated_on": days_ago(400), "drift_method": "none", **fields})


def kilogram(**fields):
    return old_standard([{"nominal": "1000", "value": "1000.010", "expanded": "30 mg"}], **fields)


def thermometer(corrections, **fields):
    points = [{"nominal": at, "correction": it, "expanded": "0.030"} for at, it in corrections.items()]
    return old_standard(points, unit="°C", interpolation="linear", interpolation_half_width="0", **fields)


class Bench:
    def __init__(self, technician, manager):
        self.technician, self.manager, self.budgets = technician, manager, {}

    def budget(self, document, name, standard, **link):
        if (key := (name, standard.pk)) not in self.budgets:
            inputs = [*document["inputs"], {"name": name, "from_standard": {"id": str(standard.pk), **link}}]
            title = f"Test {len(self.budgets)}"
            self.budgets[key] = approved_budget(
                self.technician, self.manager, document | {"inputs": inputs}, title=title
            )
        return self.budgets[key]

    def draft(self, sections, days=300, **job):
        rule = make_rule() if sections[0].tolerance else None
        return make_calibration(
            self.technician, sections, calibrated_on=days_ago(days), **{"decision_rule": rule, **job}
        )

    def issue(self, calibration):
        """With a plain file for a PDF, since rendering takes seconds."""
        certificate = approved(calibration, self.manager)
        Job.objects.filter(kind=RENDER_JOB).delete()
        certificate.pdf = store_file(name=f"{certificate}.pdf", content=str(certificate).encode())
        certificate.status = Certificate.Status.ISSUED
        certificate.save()
        return certificate

    def weighing(self, standard, difference="0", nominal="1000", **settings):
        points = [PlanPoint(nominal=nominal, readings={"δm": [difference]})]
        return new_section(self.budget(WEIGHING, "m_S", standard), points=points, **settings)

    def weigh(self, standard, difference="0", tolerance="", **job):
        return self.issue(self.draft([self.weighing(standard, difference, tolerance=tolerance)], **job))

    def comparison(self, standard, readings, **settings):
        """`readings` has the thermometer's indication by the reference's."""
        revision = self.budget(THERMOMETRY, "δt_S", standard, nominal="t_iS", correction=True)
        points = [PlanPoint(nominal=at, readings={"t_iS": [at], "t_iX": [read]}) for at, read in readings.items()]
        return new_section(revision, points=points, **{"kind": "error", "indication": "t_iX", **settings})

    def compare(self, standard, readings, days=300, **settings):
        return self.issue(self.draft([self.comparison(standard, readings, **settings)], days))

    def voltages(self, standard, nominals, **settings):
        points = [PlanPoint(nominal=at, readings={"V_iX": [at]}) for at in nominals]
        return new_section(self.budget(VOLTMETER, "V_S", standard), points=points, **settings)

    def adopt(self, certificate, **choice):
        choice = choice or {"identifier": f"W-{certificate.pk}"}
        return use_as_standard(certificate=certificate, **choice, by=self.technician)

    def recall(self, standard, points=None, **span):
        recall = start_recall(standard=standard, reason="Out of tolerance", points=points, **span, by=self.manager)
        run_pending()
        recall.refresh_from_db()
        assert recall.status == "open", recall.job.error
        return recall


def recomputed(recall, certificate, *names):
    """Those fields of each point, in the certificate's order."""
    points = sorted(recall.items.get(certificate=certificate).points, key=lambda point: point["point"])
    return [tuple(point[name] for name in names) if names[1:] else point[names[0]] for point in points]
