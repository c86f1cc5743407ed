"""A certificate's points, converted to its standard's units."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.models import CertificatePoint, Standard, StandardCertificate
from labcal.equipment.parameters import Parameters
from labcal.lab.core.errors import errors_at
from labcal.quantities.conversion import convert_relative, convert_value
from labcal.quantities.formatting import format_quantity
from labcal.quantities.quantity import split_quantity


@dataclass(frozen=True)
class StandardPoint:
    """A standard's value and uncertainty at one nominal, in the standard's units."""

    nominal: Decimal | None
    parameters: Parameters
    value: Decimal
    expanded: Decimal | None = None
    """None where no certificate covers the nominal, so that only a specification applies."""
    k: Decimal | None = None
    dof: Decimal | None = None

    def label(self, standard: Standard) -> str:
        return point_label(standard, self.nominal, self.parameters)


def point_label(standard: Standard, nominal: Decimal | None, point_parameters: Parameters) -> str:
    """Return text such as `10 V, frequency 1 kHz`. It is empty if there is no nominal and no parameter."""
    nominal_text = "" if nominal is None else format_quantity(nominal.normalize(), standard.axis_unit)
    return ", ".join(filter(None, [nominal_text, parameters.describe(point_parameters)]))


def read_point(standard: Standard, certificate: StandardCertificate, stored: CertificatePoint) -> StandardPoint:
    """Return a stored point in the standard's units. Raises ValidationError for a field that cannot be converted."""
    nominal = None
    if stored.nominal:
        with errors_at("nominal"):
            stated_nominal = split_quantity(stored.nominal, certificate.nominal_unit or certificate.unit)
            nominal = convert_value(*stated_nominal, standard.axis_unit)
    with errors_at(stored.stated_as):
        stated = split_quantity(stored.stated, certificate.unit)
        if stored.value:
            value = convert_value(*stated, standard.unit)
        elif nominal is None or standard.nominal_unit:
            raise ValidationError(f"The {stored.stated_as} needs a nominal of the same quantity. Or give the value.")
        else:
            deviation = convert_relative(*stated, standard.unit, of=nominal)
            value = nominal + deviation if stored.correction else nominal - deviation
    with errors_at("expanded"):
        stated_expanded = split_quantity(stored.expanded, certificate.uncertainty_unit or certificate.unit)
        expanded = convert_relative(*stated_expanded, standard.unit, of=abs(value))
    dof = Decimal(stored.dof) if stored.dof else None
    return StandardPoint(nominal, parameters.read_stored(stored.parameters), value, expanded, Decimal(stored.k), dof)


def group_into_series(points: Iterable[StandardPoint]) -> list[list[StandardPoint]]:
    """Return the points grouped into series. A series has equal parameters, and is in order of nominal."""
    all_series: list[list[StandardPoint]] = []
    for point in points:
        for series in all_series:
            if parameters.are_equal(series[0].parameters, point.parameters):
                series.append(point)
                break
        else:
            all_series.append([point])
    return [sorted(series, key=lambda point: point.nominal or 0) for series in all_series]
