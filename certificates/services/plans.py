"""Saves a plan, which is a procedure or an open calibration, and adds, changes and removes its sections."""

from collections.abc import Iterable, Sequence

from django.core.exceptions import ValidationError

from certificates.corrections.apply import check_recalls
from certificates.models import Calibration, Plan, Procedure
from certificates.plan import PlanPoint, PlanSection
from certificates.services.sections import check_sections
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict
from labcal.lab.core.transactions import service
from labcal.lab.models import User


def require_open(calibration: Calibration) -> None:
    """Raise Conflict unless the calibration can still be changed.

    This asks the database, since the object may have been loaded before a submission or an approval.
    """
    status = Calibration.objects.filter(pk=calibration.pk).values_list("status", flat=True).first()
    if status == Calibration.Status.SUBMITTED:
        raise Conflict("This calibration is submitted. It can be changed once it is taken back or sent back.")
    if status == Calibration.Status.APPROVED:
        raise Conflict("This calibration is approved and can no longer change. Amend its certificate instead.")
    if calibration.pk and status is None:
        raise Conflict("This calibration has been deleted.")


def count_as_author(calibration: Calibration, user: User) -> None:
    """Add the user to the calibration's stored authors, without saving it."""
    stored = Calibration.objects.filter(pk=calibration.pk).values_list("author_ids", flat=True).first()
    calibration.author_ids = sorted({*(stored or calibration.author_ids), user.pk})


def _require_active_rule(calibration: Calibration) -> None:
    """Raise ValidationError if an inactive decision rule is newly chosen. A calibration that has it may keep it."""
    rule = calibration.decision_rule
    if rule and not rule.is_active and not rule.calibrations.filter(pk=calibration.pk).exists():
        raise ValidationError({"decision_rule": f"The decision rule “{rule}” is no longer offered for new jobs."})


@service(Right.ENTER)
def save_plan(
    *, plan: Plan, by: User, sections: Iterable[PlanSection] | None = None, point_paths: Sequence[str] = ()
) -> Plan:
    """Save a procedure or a calibration, with new sections if any are given. See `check_sections` for `point_paths`."""
    if isinstance(plan, Calibration):
        require_open(plan)
        _require_active_rule(plan)
        count_as_author(plan, by)
    if sections is not None:
        sections = list(sections)
        check_sections(sections, point_paths)
        if isinstance(plan, Procedure) and any(point.readings for section in sections for point in section.points):
            raise ValidationError({"sections": "A procedure has no readings. They are entered in each calibration."})
        plan.set_sections(sections)
    plan.full_clean()
    if isinstance(plan, Calibration):
        check_recalls(plan)
    plan.save()
    return plan


def require_edited_in_grid(plan: Plan) -> None:
    """Raise Conflict if the sections are changed on another page than the grid, as a proving's are."""
    if not plan.is_edited_in_grid:
        raise Conflict("The points and readings of this calibration are changed on the page that it was made from.")


def sections_to_change(plan: Plan) -> list[PlanSection]:
    """Reload the plan and return its sections. Call this under the write lock."""
    plan.refresh_from_db()
    require_edited_in_grid(plan)
    return plan.get_sections()


def position_of(sections: list[PlanSection], key: str) -> int:
    """Return the index of the section with that key. Raise Conflict if it has been removed."""
    for position, section in enumerate(sections):
        if section.key == key:
            return position
    raise Conflict("That section has been removed.")


@service(Right.ENTER)
def add_section(*, plan: Plan, section: PlanSection, by: User) -> None:
    save_plan(plan=plan, sections=[*sections_to_change(plan), section], by=by)


@service(Right.ENTER)
def change_section(*, plan: Plan, key: str, settings: dict[str, object], by: User) -> None:
    """Change the settings of the section with that key. A renamed parameter keeps its values."""
    sections = sections_to_change(plan)
    position = position_of(sections, key)
    old = sections[position]
    new = sections[position] = PlanSection.model_validate(old.model_dump() | settings)
    if new.abba != old.abba and any(point.readings.get(name) for point in old.points for name in (old.abba, new.abba)):
        raise ValidationError({"abba": "The readings already typed would change their meaning. Clear them first."})
    if len(new.parameters) == len(old.parameters):
        for point in new.points:
            _rename_parameters(point, old, new)
    save_plan(plan=plan, sections=sections, by=by)


def _rename_parameters(point: PlanPoint, old: PlanSection, new: PlanSection) -> None:
    kept = {parameter.name for parameter in new.parameters}
    names = {
        before.name: after.name
        for before, after in zip(old.parameters, new.parameters, strict=True)
        if before.name not in kept
    }
    point.parameters = {names.get(name, name): text for name, text in point.parameters.items()}


@service(Right.ENTER)
def remove_section(*, plan: Plan, key: str, by: User) -> None:
    sections = sections_to_change(plan)
    del sections[position_of(sections, key)]
    save_plan(plan=plan, sections=sections, by=by)


@service(Right.ENTER)
def move_section_up(*, plan: Plan, key: str, by: User) -> None:
    sections = sections_to_change(plan)
    position = position_of(sections, key)
    sections.insert(max(position - 1, 0), sections.pop(position))
    save_plan(plan=plan, sections=sections, by=by)


@service(Right.ENTER)
def add_as_left(*, plan: Plan, key: str, by: User) -> PlanSection:
    """Add and return a copy of the section with no readings, for the results after an adjustment."""
    sections = sections_to_change(plan)
    position = position_of(sections, key)
    as_left = sections[position].copy_without_readings(stage="as-left")
    sections.insert(position + 1, as_left)
    save_plan(plan=plan, sections=sections, by=by)
    return as_left
