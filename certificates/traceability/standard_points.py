"""Converts a result on one of the lab's certificates to a point of a working standard's certificate."""

from decimal import Decimal

from certificates.snapshot import ParameterValue, ReportedPoint, ReportedSection
from labcal.equipment.models import Standard
from labcal.errors import InputError
from labcal.lab.fields import preferred_mark
from labcal.quantities import units
from labcal.quantities.formatting import decimal_text
from labcal.quantities.quantity import join_unit, normalise_quantity, split_quantity

DEVIATIONS = ("error", "correction")


def value_unit(section: ReportedSection) -> str:
    """Return the unit of the item's own values. An error may be in another unit, or relative."""
    return section.given_unit if section.kind in DEVIATIONS else section.unit


def fits_standard(section: ReportedSection, standard: Standard) -> bool:
    """Return whether the section's values can be converted to the standard's unit."""
    return units.compatible(value_unit(section), standard.unit)


def to_standard_point(section: ReportedSection, point: ReportedPoint, standard: Standard, *, by_reading: bool) -> dict:
    """Return the result as the fields of a point on the standard's certificate.

    With `by_reading`, an error or a correction is placed at the indication, to which it belongs. Without it, for a
    standard that is used only at its points, it is placed at the nominal value.
    """
    is_deviation = section.kind in DEVIATIONS
    if not is_deviation:
        nominal = point.nominal
    elif by_reading:
        nominal = point.indication or point.nominal
    else:
        nominal = point.nominal or point.indication
    if nominal:
        nominal = join_unit(nominal, section.given_unit)
    parameters = {parameter.name: text for parameter in point.parameters if (text := _parameter_text(parameter))}
    if not nominal and standard.nominal_unit:
        # A meter's K-factor has no nominal, and is a function of the flow rate.
        fitting = [name for name, text in parameters.items() if _is_in(text, standard.nominal_unit)]
        if fitting:
            nominal = parameters.pop(fitting[0])
    dof = point.coverage.dof
    return {
        "nominal": nominal or "",
        section.kind if is_deviation else "value": _with_unit(point.y, section.unit, standard),
        "expanded": _with_unit(point.U, section.unit, standard),
        "k": point.k,
        # EA-4/02 E2(c): truncate, never round.
        "dof": "" if dof is None else str(max(1, int(dof + 1e-9))),
        "parameters": parameters,
    }


def _is_in(text: str, unit: str) -> bool:
    return units.compatible(split_quantity(text)[1], unit)


def _parameter_text(parameter: ParameterValue) -> str:
    """Return the parameter as text, or "" if it is a word (such as a medium), which a standard's point cannot hold."""
    try:
        return normalise_quantity(join_unit(parameter.value, parameter.unit), if_ambiguous=preferred_mark())
    except InputError:
        return ""


def _with_unit(number: str, unit: str, standard: Standard) -> str:
    if not unit and standard.unit:
        # A bare number would be read in the standard's unit, so a relative result is written in ppm.
        return f"{decimal_text(Decimal(number).scaleb(6))} ppm"
    return join_unit(number, unit)
