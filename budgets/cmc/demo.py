"""The demo lab's CMCs: one of each form, a revised one, a withdrawn one, one in review and one no longer supported."""

from importlib.resources import files
from typing import Any

from budgets.cmc.models import Cmc, Comparison
from budgets.cmc.services.comparisons import save_comparison
from budgets.cmc.services.drafts import revise_cmc, save_cmc
from budgets.cmc.services.support import queue_check
from budgets.cmc.services.workflow import approve_cmc, submit_cmc, withdraw_cmc
from budgets.models import Budget
from budgets.services.revisions import approve_revision, create_budget
from labcal.equipment.models import Standard
from labcal.equipment.services.certificates import save_certificate
from labcal.equipment.services.standards import save_standard
from labcal.gum import documents
from labcal.lab.demo import Demo

TITLE = "CMCs"
YEAR = 365


def build(demo: Demo) -> None:
    data = documents.load(files("budgets.cmc").joinpath("demo.yaml").read_bytes(), as_typed=True)
    records = demo.records
    _pressure_budget(demo, data["pressure_budget"])
    for key, fields in data["claims"].items():
        if "budget" in fields:
            budget = records[fields["budget"]].budget
            fields |= {"budget": budget, "measurand": budget.measurand, "method": budget.method}
        records[key] = save_cmc(record=Cmc(**fields), by=demo.technician)
        # While a check of all CMCs is waiting, none is queued for each one.
        queue_check()
        if key != "resistor_cmc":
            _approve(demo, records[key], since=4 * YEAR, review_in=12 if key == "calliper_cmc" else 200)
    submit_cmc(cmc=records["resistor_cmc"], comment="Demo: a new line for the next assessment.", by=demo.technician)
    records["mass_cmc"] = revise_cmc(cmc=records["mass_cmc"], changes={"absolute": "55"}, by=demo.technician)
    _approve(demo, records["mass_cmc"], since=3 * YEAR, review_in=200)
    reason = "Demo: the 5 kg reference weight is overdue and will not be replaced."
    withdraw_cmc(cmc=records["withdrawn_cmc"], reason=reason, ends_on=demo.days_ago(20), by=demo.manager)
    for key, points in data["comparisons"].items():
        for fields in points:
            shared = {"cmc": records[key], "organiser": "Demo Metrology Institute", "measured_on": demo.days_ago(240)}
            save_comparison(record=Comparison(**shared, **fields), by=demo.technician)


def _approve(demo: Demo, cmc: Cmc, *, since: int, review_in: int) -> None:
    submit_cmc(cmc=cmc, by=demo.technician)
    dates = {"effective_from": demo.days_ago(since), "next_review_on": demo.days_ago(-review_in)}
    approve_cmc(cmc=cmc, **dates, comment="Demo: agrees with the schedule of accreditation.", by=demo.manager)


def _pressure_budget(demo: Demo, document: dict[str, Any]) -> None:
    """Add a budget whose standard's latest U grows almost twice as fast with the pressure as the earlier ones did."""
    controller = Standard(identifier="P-01", name="Pressure controller, 2 MPa", unit="kPa", interpolation="linear")
    controller.manufacturer = "Demo Standards"
    demo.records["pressure_controller"] = save_standard(record=controller, by=demo.manager)
    for age, correction, share in ((2 * YEAR + 14, 8, 80), (YEAR + 14, 20, 80), (14, 14, 150)):
        day = demo.days_ago(age)
        fields = {"issuer": "Demo Metrology Institute", "number": f"DMI-{day.year}-P-01", "calibrated_on": day}
        fields |= {"due_on": demo.days_ago(age - YEAR), "unit": "Pa", "nominal_unit": "kPa"}
        points = [
            {"nominal": kpa, "correction": correction * kpa // 1000, "expanded": max(40, share * kpa // 1000 + 10)}
            for kpa in range(0, 2001, 400)
        ]
        save_certificate(standard=controller, fields=fields, points=points, by=demo.manager)
    document["inputs"][0]["from_standard"] = {"id": controller.pk}
    budget = Budget(title="Pressure gauge", measurand="Pressure", method="Comparison with a pressure controller")
    budget.description = "Demo budget. The controller's value is interpolated between its certificate's points."
    draft = create_budget(budget=budget, document=document, by=demo.technician)
    demo.records["pressure_budget"] = approve_revision(revision=draft, by=demo.manager)
