"""A standard as a budget input on a date: its value, its extra rows, and its warnings and blockers."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment.models import IntermediateCheck, Outage, Standard, StandardCertificate
from labcal.equipment.parameters import Parameters, normalise_name, normalise_parameters, read_stored
from labcal.equipment.quantities import typed_quantity
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.points import StandardPoint
from labcal.equipment.valuation.rows import ExtraRow
from labcal.gum import InputError
from labcal.lab.core.errors import error_text, errors_at
from labcal.messages import Message, blocker, warning
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference, temperature_scale
from labcal.quantities.decimals import clean_decimal
from labcal.quantities.formatting import decimal_text, format_quantity
from labcal.quantities.quantity import split_quantity

MAX_DISTANCE_FROM_VALUE = Decimal("0.05")
"""How far from its one value, as a fraction of it, a standard with no nominal can be used without a warning."""


@dataclass(frozen=True)
class StandardValue:
    """A standard at one point on one day. The value to use is `value` plus the rows.

    The numbers are decimal text in `unit`, which is the standard's.
    """

    standard: Standard
    certificate: StandardCertificate
    key: Hashable
    """Equal for the same standard at the same point, in whatever units it was requested."""
    point: str
    """The point's label."""
    value: str
    unit: str
    expanded: str | None
    k: str | None
    dof: str | None
    rows: tuple[ExtraRow, ...]
    blockers: tuple[Message, ...]
    warnings: tuple[Message, ...]

    @property
    def messages(self) -> tuple[Message, ...]:
        return (*self.blockers, *self.warnings)

    @property
    def fields(self) -> dict[str, Any]:
        """Return the value as an input of a budget document, without a name."""
        names = ("value", "unit", "expanded", "k", "dof")
        return {name: getattr(self, name) for name in names if getattr(self, name)}


@dataclass(frozen=True)
class _StandardState:
    """What applies to a standard on the day, at all of its points."""

    evidence: Evidence
    blockers: tuple[Message, ...]
    warnings: tuple[Message, ...]


class StandardValues:
    """Gives the values of standards on one day. It caches what it reads, so make a new one for each calculation."""

    def __init__(self, on: date) -> None:
        self.on = on
        self._states: dict[int, _StandardState] = {}
        self._values: dict[Hashable, StandardValue] = {}

    def blockers(self, standard: Standard) -> tuple[Message, ...]:
        """Return the reasons why a calibration on this day cannot be submitted with the standard."""
        return self._state(standard).blockers

    def certificate(self, standard: Standard) -> StandardCertificate | None:
        """Return the standard's latest valid certificate on this day, if it has one."""
        evidence = self._state(standard).evidence
        return evidence.latest.certificate if evidence.certificates else None

    def value(
        self,
        standard: Standard,
        nominal: Decimal | None = None,
        unit: str | None = None,
        parameters: Mapping[str, tuple[Decimal, str | None]] | None = None,
    ) -> StandardValue:
        """Return the standard's value at a point, or raise a ValidationError that names the standard.

        `unit` is the unit of `nominal`. By default it is that of the standard's nominals.
        """
        at = {
            normalise_name(name): (Decimal(str(number)), parameter_unit or "")
            for name, (number, parameter_unit) in (parameters or {}).items()
        }
        cache_key = (standard.pk, nominal, unit, tuple(sorted(at.items())))
        if cache_key not in self._values:
            self._values[cache_key] = self._calculate(self._state(standard), nominal, unit, at)
        return self._values[cache_key]

    def value_from_text(self, standard: Standard, nominal: str, parameters: str) -> StandardValue:
        """Return what `value` does, for a point as a user types it: `10 V` and `frequency = 1 kHz`."""
        number, unit = split_quantity(typed_quantity(nominal)) if nominal else (None, None)
        return self.value(standard, number, unit, read_stored(normalise_parameters(parameters)))

    def _calculate(
        self, state: _StandardState, nominal: Decimal | None, unit: str | None, at: Parameters
    ) -> StandardValue:
        evidence, standard = state.evidence, state.evidence.standard
        if not evidence.certificates:
            raise ValidationError([state.blockers[0]])
        try:
            converted = None if nominal is None else convert_nominal(evidence, Decimal(str(nominal)), unit)
            estimate = evidence.estimate(converted, at, self.on)
        except (ValidationError, InputError) as error:
            raise ValidationError(f"Standard {standard}: {error_text(error)}") from None
        point = estimate.point
        point_warnings = [
            message.prefixed("Standard {standard}: ", standard=standard)
            for message in (*estimate.warnings, *_distance_warnings(standard, point, converted))
        ]
        expanded, k, dof = (
            None if number is None else decimal_text(number) for number in (point.expanded, point.k, point.dof)
        )
        return StandardValue(
            standard=standard,
            certificate=evidence.latest.certificate,
            key=_point_key(standard, point),
            point=point.label(standard),
            value=decimal_text(point.value),
            unit=standard.unit,
            expanded=expanded,
            k=k,
            dof=dof,
            rows=estimate.rows,
            blockers=state.blockers,
            warnings=(*state.warnings, *point_warnings),
        )

    def _state(self, standard: Standard) -> _StandardState:
        if standard.pk not in self._states:
            evidence = Evidence.read(standard, self.on)
            blockers, warnings = tuple(self._blockers(evidence)), tuple(self._check_warnings(evidence))
            self._states[standard.pk] = _StandardState(evidence, blockers, warnings)
        return self._states[standard.pk]

    def _blockers(self, evidence: Evidence) -> Iterator[Message]:
        standard, on = evidence.standard, self.on
        if revoked := evidence.revoked:
            yield blocker(
                "standard-certificate-revoked",
                "Standard {standard} has no valid certificate on {on}: {reason}.",
                standard=standard,
                on=on,
                reason=revoked.reason.rstrip("."),
            )
        elif not evidence.certificates:
            yield blocker(
                "standard-no-certificate", "Standard {standard} has no certificate on {on}.", standard=standard, on=on
            )
        elif (certificate := evidence.latest.certificate).due_on < on:
            yield blocker(
                "standard-overdue",
                "Standard {standard} is overdue on {on}: its certificate {certificate} was due on {due_on}.",
                standard=standard,
                on=on,
                certificate=certificate.number,
                due_on=certificate.due_on,
            )
        if standard.retired_on and standard.retired_on <= on:
            yield blocker(
                "standard-retired",
                "Standard {standard} is out of service on {on}: it was retired on {retired_on}.",
                standard=standard,
                on=on,
                retired_on=standard.retired_on,
            )
        for outage in Outage.objects.filter(standard=standard, starts_on__lte=on):
            if outage.covers(on):
                yield blocker(
                    "standard-out-of-service",
                    "Standard {standard} is out of service on {on}: {reason}.",
                    standard=standard,
                    on=on,
                    reason=outage.reason.rstrip("."),
                )

    def _check_warnings(self, evidence: Evidence) -> Iterator[Message]:
        for check in failed_checks(evidence, self.on):
            yield warning(
                "standard-check-failed",
                "Standard {standard} failed its intermediate check of {checked_on}.",
                standard=evidence.standard,
                checked_on=check.checked_on,
            )


def failed_checks(evidence: Evidence, until: date = date.max) -> list[IntermediateCheck]:
    """Return the latest check of each point since the latest certificate, if that check failed."""
    if not evidence.certificates:
        return []
    period = (evidence.latest.certificate.calibrated_on, until)
    checks = IntermediateCheck.objects.filter(standard=evidence.standard, checked_on__range=period)
    latest_by_point = {check.point: check for check in checks}
    return [check for check in latest_by_point.values() if not check.passed]


def convert_nominal(evidence: Evidence, nominal: Decimal, unit: str | None) -> Decimal | None:
    """Return a nominal in the unit of the standard's nominals, or raise ValidationError.

    Return None if the standard has only one value and the nominal is another quantity, so that it does not matter.
    """
    axis_unit = evidence.standard.axis_unit
    if not nominal.is_finite():
        raise ValidationError("The nominal is not a finite number.")
    if not unit:
        return nominal
    if not units.compatible(unit, axis_unit) and len(evidence.latest.points) == 1 and not evidence.ranges:
        # For example, a shunt's one resistance is used at every test point of current.
        return None
    with errors_at():
        converted = convert_difference(nominal, unit, axis_unit)
    if temperature_scale(unit) != temperature_scale(axis_unit):
        raise ValidationError(
            f"Its points are in {axis_unit}, but the nominal is in {unit}, and a temperature is never shifted unasked. "
            "Change the scale in the budget with celsius(), kelvin() or fahrenheit()."
        )
    return converted


def _distance_warnings(standard: Standard, point: StandardPoint, nominal: Decimal | None) -> Iterator[Message]:
    """Yield a warning if a certificate's only value, which has no nominal, is used at a very different nominal."""
    if point.nominal is not None or nominal is None or standard.nominal_unit:
        return
    if abs(point.value - nominal) > MAX_DISTANCE_FROM_VALUE * abs(point.value):
        yield warning(
            "standard-far-from-its-value",
            "Its one value, {value}, is used at {nominal}.",
            value=format_quantity(point.value, standard.unit),
            nominal=format_quantity(nominal, standard.unit),
        )


def _point_key(standard: Standard, point: StandardPoint) -> Hashable:
    """Return a key that float noise and the units of the parameters do not change."""
    nominal = None if point.nominal is None else clean_decimal(point.nominal, 13)
    parameters = tuple(
        (name, clean_decimal(float(number) * units.parse(unit).size))
        for name, (number, unit) in sorted(point.parameters.items())
    )
    return standard.pk, nominal, parameters
