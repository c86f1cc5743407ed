"""Saving a procedure or an open calibration, and the changes to their sections that both have."""

from collections.abc import Iterable, Sequence

from django.core.exceptions import ValidationError

from certificates.corrections.apply import check_recalls
from certificates.models import Calibration, Plan, Procedure
from certificates.plan import Point, Section
from certificates.services.sections import check_sections
from labcal.lab.access import Right
from labcal.lab.errors import Conflict
from labcal.lab.models import User
from labcal.lab.writing import service


def require_open(calibration: Calibration) -> None:
    """Asks the database, since the record in hand may be from before a submission or an approval."""
    status = Calibration.objects.filter(pk=calibration.pk).values_list("status", flat=True).first()
    if status == Calibration.Status.SUBMITTED:
        raise Conflict("This calibration is submitted. It can be changed once it is taken back or sent back.")
    if status == Calibration.Status.APPROVED:
        raise Conflict("This calibration is approved and can no longer change. Amend its certificate instead.")
    if calibration.pk and status is None:
        raise Conflict("This calibration has been deleted.")


def count_as_author(calibration: Calibration, user: User) -> None:
    stored = Calibration.objects.filter(pk=calibration.pk).values_list("author_ids", flat=True).first()
    calibration.author_ids = sorted({*(stored or calibration.author_ids), user.pk})


def _require_offered_rule(calibration: Calibration) -> None:
    """A job that has a rule keeps it when that is no longer offered."""
    rule = calibration.decision_rule
    if rule and not rule.is_active and not rule.calibrations.filter(pk=calibration.pk).exists():
        raise ValidationError({"decision_rule": f"The decision rule “{rule}” is no longer offered for new jobs."})


@service(Right.ENTER)
def save_plan(
    *, plan: Plan, by: User, sections: Iterable[Section] | None = None, point_paths: Sequence[str] = ()
) -> Plan:
    """Save a procedure or a calibration, with new sections if any are given. See `check_sections` for `point_paths`."""
    if isinstance(plan, Calibration):
        require_open(plan)
        _require_offered_rule(plan)
        count_as_author(plan, by)
    if sections is not None:
        sections = list(sections)
        check_sections(sections, point_paths)
        if isinstance(plan, Procedure) and any(point.readings for each in sections for point in each.points):
            raise ValidationError({"sections": "A procedure has no readings. They are entered in each calibration."})
        plan.set_sections(sections)
    plan.full_clean()
    if isinstance(plan, Calibration):
        check_recalls(plan)
    plan.save()
    return plan


def require_own_sections(plan: Plan) -> None:
    if not plan.is_edited_in_grid:
        raise Conflict("The points and readings of this calibration are changed on the page that it was made from.")


def sections_to_change(plan: Plan) -> list[Section]:
    """The stored sections, read under the lock."""
    plan.refresh_from_db()
    require_own_sections(plan)
    return plan.get_sections()


def position_of(sections: list[Section], key: str) -> int:
    for position, section in enumerate(sections):
        if section.key == key:
            return position
    raise Conflict("That section has been removed.")


@service(Right.ENTER)
def add_section(*, plan: Plan, section: Section, by: User) -> None:
    save_plan(plan=plan, sections=[*sections_to_change(plan), section], by=by)


@service(Right.ENTER)
def change_section(*, plan: Plan, key: str, settings: dict[str, object], by: User) -> None:
    sections = sections_to_change(plan)
    position = position_of(sections, key)
    old = sections[position]
    new = sections[position] = Section.model_validate(old.model_dump() | settings)
    if new.abba != old.abba and any(point.readings.get(name) for point in old.points for name in (old.abba, new.abba)):
        raise ValidationError({"abba": "The readings already typed would change their meaning. Clear them first."})
    if len(new.parameters) == len(old.parameters):
        for point in new.points:
            _rename_parameters(point, old, new)
    save_plan(plan=plan, sections=sections, by=by)


def _rename_parameters(point: Point, old: Section, new: Section) -> None:
    kept = {each.name for each in new.parameters}
    names = {
        was.name: now.name for was, now in zip(old.parameters, new.parameters, strict=True) if was.name not in kept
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
def add_as_left(*, plan: Plan, key: str, by: User) -> Section:
    """The same points again, for the results after an adjustment."""
    sections = sections_to_change(plan)
    position = position_of(sections, key)
    sections.insert(position + 1, after := sections[position].unread(stage="as-left"))
    save_plan(plan=plan, sections=sections, by=by)
    return after
