"""Recording runs, and leaving them out. A run is never deleted or rewritten."""

from collections.abc import Mapping, Sequence

from django.core.exceptions import ValidationError

from certificates.proving.models import MAX_RUNS, Proving, Run, validate_positive
from certificates.proving.services.provings import require_changeable, update_calibration
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict, error_text
from labcal.lab.core.transactions import service
from labcal.lab.models import User


@service(Right.ENTER)
def add_runs(*, proving: Proving, runs: Sequence[Mapping[str, str]], by: User) -> list[Run]:
    """Record all the runs, or none if one is invalid.

    Each has a `k_factor`, or `pulses` with a `volume` and optionally its `volume_unit`.
    """
    proving.refresh_from_db()
    require_changeable(proving)
    made = proving.runs.count()
    if made + len(runs) > MAX_RUNS:
        raise ValidationError(f"A proving takes at most {MAX_RUNS} runs, and this one has {made}.")
    added = [
        Run(proving=proving, number=made + offset, recorded_by=by, **typed)
        for offset, typed in enumerate(runs, start=1)
    ]
    for position, run in enumerate(added, start=1):
        try:
            run.full_clean()
            validate_positive(run.factor)
        except ValidationError as error:
            if len(added) == 1:
                raise
            raise ValidationError(f"Run {position} of these {len(added)}: {error_text(error)}") from None
        run.save()
    update_calibration(proving.calibration, by)
    return added


def _mark(run: Run, reason: str, by: User, *, left_out: bool) -> Run:
    run.refresh_from_db()
    require_changeable(run.proving)
    if bool(run.left_out_because) == left_out:
        raise Conflict(f"Run {run.number} {'is left out' if left_out else 'counts'} already.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why."})
    run.left_out_because = reason.strip() if left_out else ""
    run.save(update_fields=["left_out_because"])
    run.log("left out" if left_out else "counted again", reason.strip())
    update_calibration(run.proving.calibration, by)
    return run


@service(Right.ENTER)
def leave_out(*, run: Run, reason: str, by: User) -> Run:
    return _mark(run, reason, by, left_out=True)


@service(Right.ENTER)
def count_again(*, run: Run, reason: str, by: User) -> Run:
    return _mark(run, reason, by, left_out=False)
