"""The demo lab's budgets: approved ones on its standards, and a revision that awaits approval."""

from copy import deepcopy
from importlib.resources import files

from budgets.models import Revision
from budgets.services.importexport import budget_for
from budgets.services.revisions import approve_revision, create_budget, save_draft, start_revision, submit_revision
from labcal.gum import documents
from labcal.lab.demo import Demo

TITLE = "budgets"


def build(demo: Demo) -> None:
    for key, entry in documents.load(files("budgets").joinpath("demo.yaml").read_bytes(), as_typed=True).items():
        document = deepcopy(entry["document"])
        for fields in document["inputs"]:
            if link := fields.get("from_standard"):
                link["id"] = demo.records[link["id"]].pk
        budget = budget_for(document)
        budget.measurand, budget.method = entry["measurand"], entry["method"]
        draft = create_budget(budget=budget, document=document, by=demo.technician)
        demo.records[key] = approve_revision(revision=draft, by=demo.manager)
    _revise(demo, demo.records["thermometer_budget"])


def _revise(demo: Demo, approved: Revision) -> None:
    draft = start_revision(revision=approved, by=demo.technician)
    document = deepcopy(draft.document)
    document["model"] = document["model"].replace("δt_B", "δt_B + δt_I")
    document["inputs"][2]["half_width"] = "12"
    document["inputs"].insert(3, {"name": "δt_I", "description": "immersion", "unit": "mK", "half_width": "8"})
    note = "Demo revision: the bath was surveyed again, and immersion now has a row of its own."
    submit_revision(
        revision=save_draft(revision=draft, document=document, note=note, by=demo.technician), by=demo.technician
    )
