"""What a calibration's provings add to its findings, whichever page or collection submits or approves it."""

from collections.abc import Iterator
from decimal import Decimal

from django.core.exceptions import ValidationError

from certificates.evaluation import Finding, Level, evaluate
from certificates.models import Calibration
from certificates.proving.control import Control, point_key, row_of
from certificates.proving.models import Proving
from certificates.proving.repeatability import Series
from certificates.proving.services.provings import certified_value
from certificates.proving.services.sections import budget_obstacle, provings_of
from labcal.quantities.formatting import format_quantity


def proving_findings(calibration: Calibration) -> Iterator[Finding]:
    if not calibration.readings_url:
        return
    evaluation = evaluate(calibration)
    keys = {row.point.key for row in evaluation.rows}
    for proving in provings_of(calibration):
        series, where = Series.of(proving), f"{proving.product} at {proving.rate}"
        if obstacle := budget_obstacle(proving):
            yield Finding(Level.BLOCK, f"{where}: {obstacle}")
        elif point_key(proving) not in keys:
            yield Finding(Level.BLOCK, f"{where}: Its budget has been approved since. Submit it from the proving.")
        if not series.repeatable:
            yield Finding(Level.BLOCK, f"{where}: {series.headline}")
        # The approval page shows only the runs that count, and the approver must see the others too.
        for run in (run for run in proving.runs.all() if run.left_out_because):
            yield Finding(Level.WARNING, f"{where}: Run {run} is left out: {run.left_out_because}")
        if difference := _other_value(proving):
            yield Finding(Level.WARNING, f"{where}: {difference}")
        if (row := row_of(proving, evaluation)) and (control := Control(proving, row.output["y"])).is_outside:
            yield Finding(Level.JUSTIFY, f"{where}: {control.statement}")
    for proving in calibration.provings.exclude(set_aside_because=""):
        yield Finding(Level.WARNING, f"{proving} is set aside: {proving.set_aside_because}")


def _other_value(proving: Proving) -> str:
    try:
        certified, used, unit = Decimal(certified_value(proving)), Decimal(proving.prover_value), proving.prover.unit
    except ValidationError:
        return ""  # The point's own evaluation says what is wrong with the prover.
    if certified == used:
        return ""
    used_text, certified_text = format_quantity(used, unit), format_quantity(certified, unit)
    return f"The runs rest on {used_text} for the prover, and its certificate gives {certified_text}."
