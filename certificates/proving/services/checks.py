"""The warnings and blockers of a calibration's provings. They apply however it is submitted or approved."""

from collections.abc import Iterator
from decimal import Decimal

from django.core.exceptions import ValidationError

from certificates.evaluation import Evaluation, evaluate
from certificates.models import Calibration
from certificates.proving.control import Control, point_key, row_of
from certificates.proving.models import Proving
from certificates.proving.repeatability import RunSeries
from certificates.proving.services.provings import certified_value
from certificates.proving.services.sections import budget_blocker, provings_of
from labcal.messages import Message, blocker, warning
from labcal.quantities.formatting import format_quantity


def check_provings(calibration: Calibration) -> Iterator[Message]:
    """Yield the messages about the calibration's provings. Each has its proving's id in the parameter `proving`."""
    if calibration.is_edited_in_grid:
        return
    evaluation = evaluate(calibration)
    for proving in provings_of(calibration):
        for message in _check_proving(proving, evaluation):
            yield message.prefixed(
                "{product} at {rate}: ", proving=proving.pk, product=proving.product, rate=proving.rate
            )
    for proving in calibration.provings.exclude(set_aside_because=""):
        yield warning(
            "proving-set-aside",
            "Proving {proving}: {product} at {rate} is set aside: {reason}",
            proving=proving.pk,
            product=proving.product,
            rate=proving.rate,
            reason=proving.set_aside_because,
        )


def _check_proving(proving: Proving, evaluation: Evaluation) -> Iterator[Message]:
    if message := budget_blocker(proving):
        yield message
    elif all(row.point.key != point_key(proving) for row in evaluation.results):
        yield blocker(
            "proving-budget-approved-since", "Its budget has been approved since. Submit it from the proving."
        )
    if message := RunSeries.of(proving).runs_blocker:
        yield message
    # The approval page shows only the runs that count, and the approver must see the others too.
    for run in proving.runs.all():
        if run.left_out_because:
            yield warning(
                "proving-run-left-out",
                "Run {run} ({k_factor}) is left out: {reason}",
                run=run.number,
                k_factor=format_quantity(run.factor, proving.unit),
                reason=run.left_out_because,
            )
    yield from _check_prover_value(proving)
    if (row := row_of(proving, evaluation)) and (message := Control(proving, row.output["y"]).message_to_justify):
        yield message


def _check_prover_value(proving: Proving) -> Iterator[Message]:
    try:
        certified, used, unit = Decimal(certified_value(proving)), Decimal(proving.prover_value), proving.prover.unit
    except ValidationError:
        return  # The point's own evaluation says what is wrong with the prover.
    if certified != used:
        yield warning(
            "proving-other-prover-value",
            "The runs rest on {used} for the prover, and its certificate gives {certified}.",
            used=format_quantity(used, unit),
            certified=format_quantity(certified, unit),
        )
