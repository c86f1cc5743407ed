"""Small builders of provings."""

from dataclasses import dataclass
from typing import Any

from budgets.services.revisions import approve_revision
from certificates.evaluation import evaluate
from certificates.proving.models import Proving
from certificates.proving.services.provings import start_proving, submit_proving
from certificates.proving.services.runs import add_runs
from certificates.proving.status import ProvingStatus
from certificates.services.approval import approve_calibration
from tests.equipment.factories import days_ago, make_certificate, make_standard

RUNS = "3500.1 3499.9 3500.0 3500.2 3499.8"


def make_prover(**fields):
    """1000.20 L with U = 0.20 L (k = 2), and a drift row of ±0.10 L."""
    point = {"nominal": "1000", "value": "1000.20", "expanded": "0.20"}
    prover = make_standard([point], calibrated_on=days_ago(400), **{"name": "Pipe prover", "unit": "L", **fields})
    make_certificate(prover, [{**point, "value": "1000.10"}], calibrated_on=days_ago(1400), due_on=days_ago(400))
    return prover


@dataclass
class Bench:
    technician: Any
    manager: Any
    meter: Any
    prover: Any

    def start(self, runs="", *, ago=0, together_with=None, approve_budget=True, meter=None, budget=None, **fields):
        proving = Proving(**{"prover": self.prover, "product": "Diesel", "flow_rate": "100", **fields})
        place = {"meter": meter or self.meter, "proved_on": days_ago(ago), "together_with": together_with}
        start_proving(proving=proving, **place, budget=budget, by=self.technician)
        if proving.revision.is_draft and approve_budget:
            approve_revision(revision=proving.revision, by=self.manager)
        return self.run(proving, runs) if runs else proving

    def run(self, proving, runs):
        add_runs(proving=proving, runs=[{"k_factor": factor} for factor in runs.split()], by=self.technician)
        return proving

    def approve(self, proving, **given):
        submit_proving(proving=proving, by=self.technician)
        return approve_calibration(calibration=proving.calibration, acknowledge_warnings=True, **given, by=self.manager)

    def history(self, *factors, **fields):
        """A certificate for each, a day apart."""
        return [
            self.approve(self.start(f"{factor} {factor}", ago=50 - day, **fields), justification="Test")
            for day, factor in enumerate(factors)
        ]


def standing(proving):
    return ProvingStatus.of(Proving.objects.get(pk=proving.pk))


def findings(proving):
    """As the calibration's own page and collection have them."""
    return evaluate(Proving.objects.get(pk=proving.pk).calibration)
