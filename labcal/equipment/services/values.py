"""A standard as a budget input on a date: its value, its further rows, and what stands against using it."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import quantities
from labcal.equipment.models import IntermediateCheck, Outage, Standard, StandardCertificate
from labcal.equipment.parameters import Parameters, name_key, tidy
from labcal.equipment.quantities import plain, words
from labcal.equipment.services.evidence import Estimate, Evidence
from labcal.equipment.services.rows import Row
from labcal.gum import InputError
from labcal.lab.errors import error_text
from labcal.messages import Message, blocker, warning
from labcal.quantities import units

FAR_FROM_NOMINAL = Decimal("0.05")


@dataclass(frozen=True)
class StandardValue:
    """Numbers are decimal strings in `unit`, which is the standard's. The value to use is `value` plus the rows."""

    standard: Standard
    certificate: StandardCertificate
    key: Hashable
    point: str
    value: str
    unit: str
    expanded: str | None
    k: str | None
    dof: str | None
    rows: tuple[Row, ...]
    blocks: tuple[Message, ...]
    warnings: tuple[Message, ...]

    @property
    def messages(self) -> tuple[Message, ...]:
        return (*self.blocks, *self.warnings)

    @property
    def fields(self) -> dict[str, Any]:
        """In the budget document's input form, without a name."""
        names = ("value", "unit", "expanded", "k", "dof")
        return {name: getattr(self, name) for name in names if getattr(self, name)}


@dataclass(frozen=True)
class _State:
    evidence: Evidence
    blocks: tuple[Message, ...]
    warnings: tuple[Message, ...]


class StandardValues:
    """Reads each standard once, so make a new one for each calculation."""

    def __init__(self, on: date) -> None:
        self.on = on
        self._states: dict[int, _State] = {}
        self._values: dict[Hashable, StandardValue] = {}

    def blocks(self, standard: Standard) -> tuple[Message, ...]:
        """Why a calibration on this date may not be submitted with the standard."""
        return self._state(standard).blocks

    def certificate(self, standard: Standard) -> StandardCertificate | None:
        evidence = self._state(standard).evidence
        return evidence.latest.certificate if evidence.certificates else None

    def value(
        self,
        standard: Standard,
        nominal: Decimal | None = None,
        unit: str | None = None,
        parameters: Mapping[str, tuple[Decimal, str | None]] | None = None,
    ) -> StandardValue:
        """`unit` is that of `nominal`, by default the standard's. Raises ValidationError naming the standard."""
        asked = {name_key(name): (Decimal(str(it)), own or "") for name, (it, own) in (parameters or {}).items()}
        question = (standard.pk, nominal, unit, tuple(sorted(asked.items())))
        if question not in self._values:
            self._values[question] = self._answer(self._state(standard), nominal, unit, asked)
        return self._values[question]

    def typed_value(self, standard: Standard, nominal: str, at: str) -> StandardValue:
        """For a place as a person types it: `10 V` and `frequency = 1 kHz`."""
        number, unit = quantities.split(quantities.tidy(nominal)) if nominal else (None, None)
        return self.value(standard, number, unit, {name: quantities.split(text) for name, text in tidy(at).items()})

    def _answer(self, state: _State, nominal: Decimal | None, unit: str | None, asked: Parameters) -> StandardValue:
        evidence, standard = state.evidence, state.evidence.standard
        if not evidence.certificates:
            raise ValidationError(state.blocks[0])
        try:
            wanted = None if nominal is None else on_axis(evidence, Decimal(str(nominal)), unit)
            estimate = evidence.estimate(wanted, asked, self.on)
        except (ValidationError, InputError) as error:
            raise ValidationError(f"Standard {standard}: {error_text(error)}") from None
        point, warnings = estimate.point, [*estimate.warnings, *_surprises(standard, estimate, wanted)]
        named = [message.prefixed("Standard {standard}: ", standard=standard) for message in warnings]
        expanded, k, dof = (None if it is None else plain(it) for it in (point.expanded, point.k, point.dof))
        return StandardValue(
            standard=standard,
            certificate=evidence.latest.certificate,
            key=(standard.pk, None if point.nominal is None else quantities.decimal(point.nominal, 13), _key(point)),
            point=point.label(standard),
            value=plain(point.value),
            unit=standard.unit,
            expanded=expanded,
            k=k,
            dof=dof,
            rows=estimate.rows,
            blocks=state.blocks,
            warnings=(*state.warnings, *named),
        )

    def _state(self, standard: Standard) -> _State:
        if standard.pk not in self._states:
            evidence = Evidence.read(standard, self.on)
            blocks = tuple(self._blockers(evidence))
            self._states[standard.pk] = _State(evidence, blocks, tuple(self._failed_checks(evidence)))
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

    def _failed_checks(self, evidence: Evidence) -> Iterator[Message]:
        for check in failed_checks(evidence, self.on):
            yield warning(
                "standard-check-failed",
                "Standard {standard} failed its intermediate check of {checked_on}.",
                standard=evidence.standard,
                checked_on=check.checked_on,
            )


def failed_checks(evidence: Evidence, until: date = date.max) -> list[IntermediateCheck]:
    """The latest check of each point since the latest certificate, where it failed."""
    if not evidence.certificates:
        return []
    span = (evidence.latest.certificate.calibrated_on, until)
    checks = IntermediateCheck.objects.filter(standard=evidence.standard, checked_on__range=span)
    return [check for check in {check.point: check for check in checks}.values() if not check.passed]


def on_axis(evidence: Evidence, nominal: Decimal, unit: str | None) -> Decimal | None:
    axis = evidence.standard.axis_unit
    if not nominal.is_finite():
        raise ValidationError("The nominal is not a finite number.")
    if not unit:
        return nominal
    if not units.compatible(unit, axis) and len(evidence.latest.points) == 1 and not evidence.ranges:
        # A shunt's one value serves at every test point of current.
        return None
    converted = quantities.convert_difference((nominal, unit), axis)
    if quantities.scale_of(unit) != quantities.scale_of(axis):
        raise ValidationError(
            f"Its points are in {axis}, but the nominal is in {unit}, and a temperature is never shifted unasked. "
            "Change the scale in the budget with celsius(), kelvin() or fahrenheit()."
        )
    return converted


def _surprises(standard: Standard, estimate: Estimate, wanted: Decimal | None) -> Iterator[Message]:
    point = estimate.point
    if point.nominal is not None or wanted is None or standard.nominal_unit:
        return
    if abs(point.value - wanted) > FAR_FROM_NOMINAL * abs(point.value):
        yield warning(
            "standard-far-from-its-value",
            "Its one value, {value}, is used at {nominal}.",
            value=words(point.value, standard.unit),
            nominal=words(wanted, standard.unit),
        )


def _key(point: Any) -> Hashable:
    return tuple(
        (name, quantities.decimal(float(number) * units.parse(unit).size))
        for name, (number, unit) in sorted(point.parameters.items())
    )
