"""Starting, changing and submitting a proving."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from budgets.models import Budget, Revision
from certificates.models import Calibration
from certificates.proving.control import point_key, same_duty
from certificates.proving.models import Proving, Run
from certificates.proving.services.budget import FLOW_RATE, has_curve, require_fit, usual_revision
from certificates.proving.services.sections import provings_of, sections_of
from certificates.services.approval import submit_calibration
from certificates.services.calibrations import delete_calibration, start_calibration
from certificates.services.plans import require_open, save_plan
from labcal.equipment.models import Instrument
from labcal.equipment.valuation.values import StandardValues
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict, error_text
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.lab.services.records import delete_record

SHARED_FIELDS = ("prover", "product", "flow_unit", "unit", "limit")
"""What a further flow rate starts with."""


def certified_value(proving: Proving) -> str:
    """Return the prover's value from its certificate, on the proving's date and at its flow rate."""
    rate = Decimal(proving.flow_rate), proving.flow_unit
    nominal, unit = rate if has_curve(proving) else (None, None)
    try:
        values = StandardValues(proving.calibration.calibrated_on)
        return values.value(proving.prover, nominal, unit, {FLOW_RATE: rate}).value
    except ValidationError as error:
        raise ValidationError({"prover": error_text(error)}) from None


def update_calibration(calibration: Calibration, by: User) -> None:
    """Write the provings into their calibration's sections. This makes the user one of its authors."""
    calibration.refresh_from_db()
    calibration.readings_url = calibration.provings.earliest("id").get_absolute_url()
    save_plan(plan=calibration, sections=sections_of(provings_of(calibration)), by=by)


def require_changeable(proving: Proving) -> None:
    """Raise an error if the proving's calibration is not open, or the proving has been set aside."""
    require_open(proving.calibration)
    if Proving.objects.filter(pk=proving.pk).exclude(set_aside_because="").exists():
        raise Conflict("This proving has been set aside, and can no longer change.")


@service(Right.ENTER)
def start_proving(
    *,
    proving: Proving,
    meter: Instrument | None = None,
    proved_on: date | None = None,
    together_with: Proving | None = None,
    budget: Budget | None = None,
    by: User,
) -> Proving:
    """Start a proving of `meter`, or add a flow rate to the certificate of the proving `together_with`."""
    proving.full_clean(exclude=["calibration", "revision"])
    if together_with:
        proving.calibration = calibration = together_with.calibration
        if meter not in (None, calibration.instrument) or proved_on not in (None, calibration.calibrated_on):
            raise ValidationError({"together_with": "The provings of one certificate have the same meter and date."})
        if not budget and (proving.prover, proving.unit) == (together_with.prover, together_with.unit):
            proving.revision = together_with.revision
    elif meter:
        new_calibration = Calibration(instrument=meter, calibrated_on=proved_on, print_relative=True)  # type: ignore[misc]
        proving.calibration = start_calibration(calibration=new_calibration, sections=[], by=by)
    else:
        raise ValidationError({"meter": "Give the meter, or the proving whose certificate this flow rate joins."})
    return save_proving(proving=proving, budget=budget, by=by)


@service(Right.ENTER)
def save_proving(*, proving: Proving, budget: Budget | None = None, by: User) -> Proving:
    """Check and save a proving. If `budget` is given, the proving takes that budget's current revision."""
    require_changeable(proving)
    proving.full_clean(exclude=["revision"])
    stored = Proving.objects.filter(pk=proving.pk).first()
    _check(proving, stored)
    if not proving.prover_value or (stored and _is_prover_value_stale(proving, stored)):
        proving.prover_value = certified_value(proving)
        proving.full_clean(exclude=["revision"])
    if budget:
        proving.revision = budget.current
    elif not proving.revision_id:
        proving.revision = usual_revision(proving, by)
    if proving.revision.status == Revision.Status.RETIRED and not (stored and stored.revision == proving.revision):
        raise ValidationError({"budget": f"The budget {proving.revision} has been retired. Choose one in force."})
    require_fit(proving.revision, proving)
    proving.save()
    update_calibration(proving.calibration, by)
    return proving


def _is_prover_value_stale(proving: Proving, stored: Proving) -> bool:
    """Return whether the prover or the flow rate has changed while the prover's value was left as it was."""
    moved = has_curve(proving) and (proving.flow_rate, proving.flow_unit) != (stored.flow_rate, stored.flow_unit)
    return proving.prover_value == stored.prover_value and (moved or proving.prover != stored.prover)


def _check(proving: Proving, stored: Proving | None) -> None:
    if stored and stored.unit != proving.unit and stored.runs.exists():
        raise ValidationError({"unit": f"The runs are recorded in {stored.unit}. Set the proving aside instead."})
    if proving.limit and not proving.limit.is_active and not (stored and stored.limit == proving.limit):
        raise ValidationError({"limit": f"The limit “{proving.limit}” is no longer offered."})
    for other in provings_of(proving.calibration):
        if other != proving and same_duty(proving, other):
            raise ValidationError({"flow_rate": f"This certificate has {other.rate} already, in proving {other.pk}."})


@service(Right.ENTER)
def set_aside(*, proving: Proving, reason: str, by: User) -> Proving:
    """Take the proving off the certificate and out of the meter's history. It stays on record with its runs."""
    proving.refresh_from_db()
    require_changeable(proving)
    if not reason.strip():
        raise ValidationError({"reason": "Say why it is set aside."})
    proving.set_aside_because = reason.strip()
    proving.save()
    proving.log("set aside", reason.strip())
    update_calibration(proving.calibration, by)
    return proving


@service(Right.ENTER)
def delete_proving(*, proving: Proving, by: User) -> None:
    """Delete a proving that has no recorded runs. If it is the only one, its calibration is deleted too."""
    calibration = proving.calibration
    require_open(calibration)
    if proving.runs.filter(origin=Run.Origin.RECORDED).exists():
        raise Conflict("Runs are never deleted, and this proving has some. Set it aside instead.")
    if calibration.provings.count() == 1:
        delete_calibration(calibration=calibration, by=by)
    else:
        delete_record(record=proving, by=by)
        update_calibration(calibration, by)


@service(Right.ENTER)
def submit_proving(*, proving: Proving, by: User) -> Proving:
    """Submit the proving with the other flow rates of its certificate.

    The sections are written again first, because their budget may have been approved since the last run.
    """
    require_changeable(proving)
    update_calibration(proving.calibration, by)
    submit_calibration(calibration=proving.calibration, by=by)
    return proving


def copy_to_amendment(amendment: Calibration) -> None:
    """Copy the provings and their runs to the amendment. The originals stay as they were approved."""
    if not (amendment.amends and (originals := provings_of(amendment.amends.calibration))):
        return
    sections = amendment.get_sections()
    points = {point.key: point for section in sections for point in section.points}
    for original in sorted(originals, key=lambda proving: proving.pk):
        copy = amendment.provings.create(**{name: getattr(original, name) for name in (*Proving.SETTINGS, "revision")})
        points[point_key(original)].key = point_key(copy)
        for run in original.runs.all():
            kept = (*Run.TYPED, "number", "left_out_because", "recorded_at", "recorded_by_id")
            copy.runs.create(origin=Run.Origin.COPIED, **{name: getattr(run, name) for name in kept})
    amendment.set_sections(sections)
    amendment.readings_url = amendment.provings.earliest("id").get_absolute_url()
    amendment.save()
