"""Starting and deleting a calibration, and adding and removing its attachments."""

from typing import Any

from django.core.exceptions import ValidationError

from budgets.models import Budget
from certificates.evaluation.layout import SectionLayout, load_layouts
from certificates.models import Attachment, Calibration, Plan, Procedure, UsualProcedure
from certificates.plan import PlanSection
from certificates.services.defaults import set_usual_procedure
from certificates.services.plans import count_as_author, require_open, save_plan
from certificates.services.sections import new_section, revision_in_force, section_errors
from labcal.lab.core.access import Right
from labcal.lab.core.transactions import service
from labcal.lab.models import Lab, User
from labcal.lab.services.files import store_upload
from labcal.lab.services.records import delete_record


@service(Right.ENTER)
def start_calibration(
    *, calibration: Calibration, budget: Budget | None = None, sections: list[PlanSection] | None = None, by: User
) -> Calibration:
    """Save a new calibration. Its sections come from exactly one of its procedure, `budget` and `sections`."""
    procedure = calibration.procedure
    if [procedure, budget, sections].count(None) != 2:
        raise ValidationError({"procedure": "Start from a procedure or from a budget: choose one of them."})
    if procedure:
        sections = _copy_from_procedure(procedure, calibration)
    elif budget:
        sections = [new_section(revision_in_force(budget))]
    calibration.technician, calibration.calibrated_on = by, calibration.calibrated_on or Lab.today()
    save_plan(plan=calibration, sections=sections, by=by)
    instrument_type = calibration.instrument.instrument_type
    if procedure and instrument_type and not UsualProcedure.objects.filter(instrument_type=instrument_type).exists():
        set_usual_procedure(instrument_type=instrument_type, procedure=procedure, by=by)
    return calibration


def _copy_from_procedure(procedure: Procedure, calibration: Calibration) -> list[PlanSection]:
    """Copy the procedure's settings to the calibration, and return copies of its sections.

    A calibration keeps its own copy, so that a later edit of the procedure does not change it.
    """
    if not procedure.is_active:
        raise ValidationError({"procedure": f"The procedure “{procedure}” is no longer offered for new jobs."})
    if not procedure.sections:
        raise ValidationError({"procedure": f"The procedure “{procedure}” has no sections yet."})
    calibration.method = calibration.method or procedure.name
    for name in Plan.COPIED:
        setattr(calibration, name, getattr(calibration, name) or getattr(procedure, name))
    return [_copy_to_approved_revision(layout) for layout in load_layouts(procedure.get_sections())]


def _copy_to_approved_revision(layout: SectionLayout) -> PlanSection:
    """Return a copy of the section that uses its budget's approved revision. Raise ValidationError if it cannot."""
    revision = revision_in_force(layout.revision.budget, "procedure")
    section = layout.section.copy_without_readings(revision=revision.pk)
    new_layout = SectionLayout(section, revision)
    errors = [message for _, message in section_errors(new_layout)]
    if not errors and _units(new_layout) != _units(layout):
        errors.append(f"{revision} has other units, so its tolerances and fixed values would change their meaning.")
    if errors:
        advice = f"Check and save the settings of the procedure's section “{layout.title}”."
        raise ValidationError({"procedure": f"{errors[0]} {advice}"})
    return section


def _units(layout: SectionLayout) -> list[str | None]:
    return [layout.output.get("unit"), *map(layout.unit_of, layout.section.presets)]


@service(Right.ENTER)
def delete_calibration(*, calibration: Calibration, by: User) -> None:
    require_open(calibration)
    delete_record(record=calibration, by=by)


def _record_author(calibration: Calibration, by: User) -> None:
    require_open(calibration)
    calibration.refresh_from_db()
    count_as_author(calibration, by)
    calibration.save(update_fields=["author_ids"])


@service(Right.ENTER)
def attach(*, calibration: Calibration, upload: Any, by: User) -> Attachment:
    """Store the uploaded file and attach it to an open calibration."""
    _record_author(calibration, by)
    return Attachment.objects.create(calibration=calibration, file=store_upload(upload))


@service(Right.ENTER)
def detach(*, attachment: Attachment, by: User) -> None:
    """Remove the attachment from an open calibration."""
    _record_author(attachment.calibration, by)
    attachment.delete()
