"""Checks that a budget suits a proving, and drafts a default budget for a lab that has none."""

from typing import Any

from django.core.exceptions import ValidationError

from budgets.models import Budget, Revision
from budgets.resolver.resolve import entered_inputs, standard_inputs
from budgets.services.revisions import create_budget, submit_revision
from certificates.proving.models import Proving, is_same_unit
from labcal.lab.models import User
from labcal.messages import Message, blocker
from labcal.quantities import units

PROVER_VALUE, STEP = "P_0", "d"
"""Entered inputs that a proving fills in, if its budget has them."""
FLOW_RATE = "flow rate"


def runs_input(revision: Revision) -> dict[str, Any] | None:
    """Return the budget's input that takes the runs, or None if it has none."""
    return next((fields for fields in entered_inputs(revision.document) if fields.get("estimator") == "range"), None)


def unfit_budget_blocker(revision: Revision, proving: Proving) -> Message | None:
    """Return why the revision cannot serve the proving, or None if it can."""
    if message := _check_budget(revision, proving):
        return message.prefixed("The budget “{budget}” does not serve this proving. ", budget=revision.budget)
    return None


def _check_budget(revision: Revision, proving: Proving) -> Message | None:
    runs, outputs = runs_input(revision), revision.document.get("outputs") or [{}]
    if runs is None:
        return blocker(
            "proving-budget-without-runs", "It needs an input for the runs: readings with the range estimator."
        )
    if not standard_inputs(revision.document):
        return blocker("proving-budget-without-prover", "It needs an input that is taken from a standard: the prover.")
    for fields in (runs, outputs[0]):
        if not is_same_unit(fields.get("unit"), proving.unit):
            return blocker(
                "proving-budget-other-unit", "Its runs and its first output must be in {unit}.", unit=proving.unit
            )
    filled = {runs["name"]: proving.unit, STEP: proving.unit, PROVER_VALUE: proving.prover.unit}
    for fields in entered_inputs(revision.document):
        if (name := fields["name"]) not in filled:
            return blocker(
                "proving-budget-extra-input",
                "It has {input} typed at each calibration, and a proving has no such value. Fix it in the budget.",
                input=name,
            )
        if units.compatible(fields.get("unit"), filled[name]):
            continue
        if filled[name]:
            return blocker(
                "proving-budget-input-unit",
                "Its input {input} cannot take a value in {unit}.",
                input=name,
                unit=filled[name],
            )
        return blocker("proving-budget-input-has-unit", "Its input {input} cannot take a value in no unit.", input=name)
    unit = standard_inputs(revision.document)[0].standard.unit
    if not units.compatible(unit, proving.prover.unit):
        return blocker("proving-budget-other-prover", "It is for a prover in {unit}.", unit=unit)
    return None


def require_fit(revision: Revision, proving: Proving) -> None:
    """Raise ValidationError if the revision cannot serve the proving."""
    if message := unfit_budget_blocker(revision, proving):
        raise ValidationError({"budget": [message]})


def has_curve(proving: Proving) -> bool:
    """Return whether the prover's certificate gives its value by flow rate, as a master meter's does."""
    return units.compatible(proving.prover.axis_unit, proving.flow_unit)


def usual_revision(proving: Proving, by: User) -> Revision:
    """Return the budget revision for a proving that names none.

    It is the one last used with the prover, or another that uses the prover. If none suits, a default budget is created
    and submitted for approval.
    """
    last = proving.prover.provings.filter(unit=proving.unit).values_list("revision__budget", flat=True).first()
    with_prover = Budget.objects.filter(revisions__links__standard=proving.prover).distinct().order_by("-id")
    revisions = [budget.current for budget in (*Budget.objects.filter(pk=last or 0), *with_prover)]
    for status in (Revision.Status.APPROVED, Revision.Status.DRAFT):
        for revision in revisions:
            if revision.status == status and not unfit_budget_blocker(revision, proving):
                return revision
    budget = Budget(
        title=f"K-factor against {proving.prover.identifier}, {proving.unit}"[:200],
        measurand="K-factor",
        method="Meter proving",
        description="The temperature and pressure terms start with typical values for a light oil in a steel prover. "
        "Put in your own before you approve it.",
    )
    return submit_revision(revision=create_budget(budget=budget, document=_default_document(proving), by=by), by=by)


def _default_document(proving: Proving) -> dict[str, Any]:
    """Return the document of the default budget for this proving."""
    # The runs already rest on the prover's value, so it enters as a ratio near 1 that carries its relative uncertainty.
    # A larger volume gives a smaller K-factor; a master meter's larger K-factor gives a larger one.
    unit, is_factor = proving.unit, units.compatible(proving.prover.unit, proving.unit)
    ratio = f"P_S / {PROVER_VALUE}" if is_factor else f"{PROVER_VALUE} / P_S"
    rate, entered = f"{proving.flow_rate} {proving.flow_unit}", {"entered": True}
    rows: list[tuple[str, str, str, dict[str, Any]]] = [
        ("K_r", "runs", unit, {"readings": ["3500.1", "3499.9", "3500.0"], "estimator": "range"}),
        (STEP, "one count, or the runs' last digit", unit, {"value": "0.1", **entered}),
        ("δK", "resolution", unit, {"distribution": "triangular", "half_width": STEP}),
        (PROVER_VALUE, "prover's value in the runs", proving.prover.unit, {"value": proving.prover_value, **entered}),
        ("β", "product's expansion coefficient", "1/K", {"value": "0.00085"}),
        ("δt", "temperature at the meter less that at the prover", "K", {"half_width": "0.1"}),
        ("γ", "prover's cubic expansion coefficient", "1/K", {"value": "0.000048"}),
        ("δt_S", "prover's temperature", "K", {"half_width": "0.5"}),
        ("κ", "product's compressibility", "1/MPa", {"value": "0.0008"}),
        ("δp", "pressure at the meter less that at the prover", "kPa", {"half_width": "20"}),
    ]
    inputs = [
        {"name": name, "description": description, "unit": input_unit, **fields}
        for name, description, input_unit, fields in rows
    ]
    inputs.insert(4, {"name": "P_S", "description": "prover", "from_standard": {"id": proving.prover.pk}})
    return {
        "model": f"K = (K_r + δK) * {ratio} / (1 + β * δt + γ * δt_S - κ * δp)",
        "outputs": [{"name": "K", "unit": unit, "description": "K-factor"}],
        "test_point": {"parameters": {FLOW_RATE: rate}} | ({"nominal": rate} if has_curve(proving) else {}),
        "inputs": inputs,
    }
