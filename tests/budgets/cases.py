"""Every budget that is known with its right answer, and a result in a form that can be compared."""

from datetime import date
from pathlib import Path

from budgets.resolver.evaluation import BudgetEvaluation
from labcal.gum import InputError, calculate, documents, examples

FOLDERS = (Path(__file__).parents[1] / "gum" / "cases", Path(__file__).parents[3] / "shared" / "cases")
FEW_TRIALS = 2000


def budget_cases():
    found = {example.key: example.document for example in examples.all_examples() if example.kind == "budget"}
    for path in sorted(path for folder in FOLDERS for path in folder.glob("*.yaml")):
        for case in documents.read(path.read_bytes()):
            if case.get("kind", "budget") == "budget" and "refuse" not in case:
                found[case.get("name") or case["title"]] = case["document"]
    return found


def outcome_of(document, *, stored=False):
    """A simulation is cut short, and the trials that it asked for are compared instead."""
    run = document.get("monte_carlo")
    asked = str((run or {}).get("trials", ""))
    if run is not None or document.get("coverage") == "monte-carlo":
        document = {**document, "monte_carlo": {**(run or {}), "trials": FEW_TRIALS}}
    try:
        return asked, BudgetEvaluation(document, date.today()).quick_result() if stored else calculate(
            "budget", document
        )
    except InputError as error:
        raise AssertionError(f"{document}: {error}") from None
