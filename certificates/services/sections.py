"""Creates and validates the sections of a procedure or a calibration."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import capfirst

from budgets.documents.points import example_point
from budgets.models import Budget, Revision
from budgets.resolver.resolve import standard_inputs
from budgets.resolver.splice import output_names
from certificates import tolerances
from certificates.evaluation.cells import ABBA
from certificates.evaluation.layout import SectionLayout, load_layouts
from certificates.plan import MAX_POINTS, MAX_READINGS, MAX_SECTIONS, Parameter, PlanPoint, PlanSection
from labcal.equipment.models import Standard
from labcal.equipment.parameters import name_key
from labcal.lab.core.errors import ErrorCollector
from labcal.quantities import units
from labcal.quantities.conversion import convert_reading

FieldError = tuple[str, str]
"""A field's name and a message."""


def revision_in_force(budget: Budget, field: str = "budget") -> Revision:
    """Return the budget's approved revision. Raise a ValidationError on `field` if it has none."""
    if (revision := budget.approved) is None:
        raise ValidationError({field: f"The budget “{budget}” has no approved revision. Have one approved first."})
    return revision


def new_section(revision: Revision, **given: Any) -> PlanSection:
    """Return a section with one empty point. The budget suggests the settings that are not given."""
    document = revision.document
    output = given.pop("output", "") or output_names(document)[0]
    layout = SectionLayout(PlanSection(revision=revision.pk, output=output), revision)
    kind = given.get("kind") or _likely_kind(layout.output)
    indication = given.get("indication", "" if kind == "value" else _likely_indication(layout))
    nominal, unit, parameters = example_point(document)
    indication_unit = layout.unit_of(indication) if indication in layout.inputs else ""
    suggested: dict[str, Any] = {
        "kind": kind,
        "indication": indication,
        "nominal_unit": unit or indication_unit or layout.output.get("unit") or "",
        "parameters": [
            Parameter(name=name, unit=parameter_unit or "") for name, (_, parameter_unit) in parameters.items()
        ],
        "quantity": capfirst(layout.output.get("description") or "") if kind == "value" else "",
        "resolution_input": next((name for name in layout.resolutions if indication and name.endswith(indication)), ""),
    }
    has_fixed_nominal = (
        nominal is not None and "nominal_unit" not in given and _has_only_single_point_standards(revision)
    )
    suggested["points"] = [PlanPoint(nominal=str(nominal) if has_fixed_nominal else "")]
    return PlanSection(revision=revision.pk, output=output, **(suggested | given))


def _has_only_single_point_standards(revision: Revision) -> bool:
    """Return whether each standard has one point, as a weight has. The budget's example is then the only test point."""
    standards = [standard_input.standard for standard_input in standard_inputs(revision.document)]
    latest = [standard.certificates.order_by("-calibrated_on").first() for standard in standards]
    return bool(latest) and all(certificate and certificate.points.count() == 1 for certificate in latest)


def _likely_kind(output: dict[str, Any]) -> str:
    description = (output.get("description") or "").casefold()
    if "correction" in description:
        return "correction"
    is_error = re.search(r"\berror\b", description) if description else re.fullmatch(r"[Ee]_.+|error", output["name"])
    return "error" if is_error else "value"


def _likely_indication(layout: SectionLayout) -> str:
    """Return the name of the input that is probably the indication, or "".

    EA-4/02 writes the indication of the item under calibration with the subscript iX.
    """
    # An observed difference or a correction is not an indication.
    names = [name for name in layout.inputs if not name.startswith(("δ", "Δ"))]
    marked = [name for name in names if name.endswith("iX")]
    if len(marked) == 1:
        return marked[0]
    return names[0] if len(names) == 1 else ""


def check_sections(sections: list[PlanSection], point_paths: Sequence[str] = ()) -> None:
    """Raise a ValidationError if the sections do not fit their budgets.

    An error in a point has a path such as `sections.0.points.2.readings.δm`. A request that sent the first points in
    another place gives their paths in `point_paths`, in the order of the certificate.

    What is typed in a point's cells is not checked here: it is kept, and the evaluation says what is wrong.
    """
    if len(sections) > MAX_SECTIONS or sum(len(section.points) for section in sections) > MAX_POINTS:
        raise ValidationError(f"There can be at most {MAX_SECTIONS} sections, and {MAX_POINTS} points in all.")
    errors, given_paths = ErrorCollector(), iter(point_paths)
    for position, layout in enumerate(load_layouts(sections)):
        for field, message in section_errors(layout):
            errors.add(f"sections.{position}.{field}", message)
        for index, point in enumerate(layout.section.points):
            path = next(given_paths, f"sections.{position}.points.{index}")
            if layout.revision.is_draft:
                continue
            for field, message in _point_errors(layout, point):
                errors.add(f"{path}.{field}" if path else field, message)
    errors.raise_any()


def section_errors(layout: SectionLayout) -> Iterator[FieldError]:
    """Yield a field's name and a message for each setting of the section that is not valid."""
    section, revision = layout.section, layout.revision
    if revision.is_draft:
        yield "revision", f"{revision} is a draft. Have it approved first."
        return
    if section.output not in (outputs := output_names(revision.document)):
        yield "output", f"{revision} has no output {section.output}. It has {', '.join(outputs)}."
    if len({name_key(parameter.name) for parameter in section.parameters}) < len(section.parameters):
        yield "parameters", "Two parameters have the same name."
    for field in ("range", "resolution"):
        if (number := getattr(section, field)) and Decimal(number) <= 0:
            yield field, f"The {field} must be above zero."
    try:
        if section.tolerance:
            tolerances.parse(section.tolerance)
    except ValueError as error:
        yield "tolerance", str(error)
    yield from _input_errors(layout)
    yield from _standard_errors(layout)


def _no_such_input(layout: SectionLayout, name: str) -> str:
    return f"{layout.revision} has no input {name} to enter. It has {', '.join(layout.inputs) or 'none'}."


def _input_errors(layout: SectionLayout) -> Iterator[FieldError]:
    section = layout.section
    named = [
        ("indication", section.indication),
        ("abba", section.abba),
        *(("presets", preset) for preset in section.presets),
    ]
    for field, name in named:
        if name and name not in layout.inputs:
            yield field, _no_such_input(layout, name)
        elif name and field != "indication" and layout.is_series(name) != (field == "abba"):
            yield field, f"{name} {'takes no' if field == 'abba' else 'takes'} readings, so it cannot be set here."
    if section.abba and section.abba == section.indication:
        yield "indication", f"ABBA cycles of {section.abba} give a difference, which is no indication. Choose none."
    if (name := section.resolution_input) and name not in layout.resolutions:
        yield "resolution_input", f"{layout.revision} has no input {name} that is known by a resolution."
    elif name and not units.compatible(section.nominal_unit, layout.resolutions[name]):
        yield "resolution_input", f"{name} is not of the same dimension as the nominal values."
    if section.indication in layout.inputs:
        try:
            convert_reading(Decimal(1), layout.unit_of(section.indication), section.nominal_unit)
        except ValueError as error:
            yield "nominal_unit", f"The indication {section.indication} is printed in this unit too. {error}"


def _standard_errors(layout: SectionLayout) -> Iterator[FieldError]:
    if not (chosen := layout.section.standards):
        return
    input_names = [standard_input.name for standard_input in standard_inputs(layout.revision.document)]
    by_id = Standard.objects.in_bulk(chosen.values())
    for name, key in chosen.items():
        if name not in input_names:
            yield (
                "standards",
                f"{layout.revision} takes no standard for {name}. It does for {', '.join(input_names) or 'none'}.",
            )
        elif key not in by_id:
            yield "standards", f"The standard chosen for {name} does not exist."


def _point_errors(layout: SectionLayout, point: PlanPoint) -> Iterator[FieldError]:
    parameters = [parameter.name for parameter in layout.section.parameters]
    for name in point.parameters.keys() - parameters:
        if point.parameters[name]:
            yield "parameters", f"The section has no parameter {name}. It has {', '.join(parameters) or 'none'}."
    for name, series in point.readings.items():
        if series and (message := _readings_error(layout, name, series)):
            yield f"readings.{name}", message


def _readings_error(layout: SectionLayout, name: str, series: list[str]) -> str:
    """Return why a point cannot have these readings of the input, or "" if it can."""
    if name not in layout.inputs:
        return _no_such_input(layout, name)
    if name in layout.section.presets:
        return f"{name} is the same at every point of this section, so a point cannot have its own."
    if not layout.is_series(name):
        max_count = 1
    elif name == layout.section.abba:
        max_count = MAX_READINGS * len(ABBA)
    else:
        max_count = MAX_READINGS
    return f"{name} takes at most {max_count}, and there are {len(series)}." if len(series) > max_count else ""
