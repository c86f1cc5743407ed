"""Enters one of the lab's own certificates as the certificate of a working standard."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError

from certificates.comparison import sections_as_left
from certificates.models import Certificate
from certificates.snapshot import ReportedSection
from certificates.traceability.standard_points import DEVIATIONS, fits_standard, to_standard_point, value_unit
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.services import certificates as entries
from labcal.equipment.services.standards import save_standard
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict, error_list
from labcal.lab.core.transactions import service
from labcal.lab.models import User
from labcal.quantities import units

Status = StandardCertificate.Status


def standard_of(certificate: Certificate) -> Standard | None:
    """Return the standard that the certificate's instrument is, or None."""
    return Standard.objects.filter(instrument=certificate.instrument_id).first()


def standard_certificate_of(certificate: Certificate) -> StandardCertificate | None:
    """Return the valid standard certificate that was made from this certificate, or None."""
    return StandardCertificate.objects.filter(own_certificate_id=certificate.pk, status=Status.VALID).first()


@service(Right.ENTER)
def use_as_standard(
    *,
    certificate: Certificate,
    standard: Standard | None = None,
    identifier: str = "",
    sections: Sequence[int] | None = None,
    by: User,
) -> StandardCertificate:
    """Enter the certificate's results as a standard's certificate, and return that.

    The standard is `standard`, or a new one called `identifier`, or the one that the instrument already is. `sections`
    are positions from 0. By default, all as-left results in the standard's quantity are used.
    """
    certificate.refresh_from_db()
    if certificate.status != Certificate.Status.ISSUED:
        raise Conflict(f"Certificate {certificate} is {certificate.status}. Only an issued one can serve a standard.")
    if entry := standard_certificate_of(certificate):
        raise Conflict(f"Certificate {certificate} serves the standard {entry.standard} already.")
    snapshot, chosen = certificate.snapshot, _sections(certificate, sections)
    standard = _standard(certificate, standard, identifier.strip(), chosen, by)
    fitting = [section for section in chosen if fits_standard(section, standard)]
    if not fitting or (sections and fitting != chosen):
        other_unit = next(value_unit(section) for section in chosen if section not in fitting)
        message = f"{standard} has its values in {standard.unit or 'no unit'}, not in {other_unit or 'no unit'}."
        raise ValidationError({"sections": message})
    by_reading = standard.interpolation != Standard.Interpolation.NONE
    points = [
        to_standard_point(section, point, standard, by_reading=by_reading)
        for section in fitting
        for point in section.points
    ]
    fields = {
        "issuer": snapshot.lab.name,
        "number": certificate.number,
        "calibrated_on": snapshot.calibrated_to or snapshot.calibrated_from,
        "due_on": snapshot.due_on,
        "restarts_drift": any(section.stage == "as-left" for section in fitting),
        "own_certificate_id": certificate.pk,
    }
    _clear_predecessors(certificate, by)
    try:
        return entries.save_certificate(standard=standard, fields=fields, points=points, file=certificate.pdf, by=by)
    except ValidationError as error:
        raise ValidationError([_message_with_point(detail, points) for detail in error_list(error)]) from None


def _message_with_point(error: dict[str, str], points: list[dict[str, Any]]) -> str:
    """Return the error's message, with the point's nominal value in front if it concerns a point."""
    name, *rest = error["path"].split(".")
    if name != "points":
        return error["message"]
    place = f"At {points[int(rest[0])]['nominal'] or 'a point with no nominal'}: " if rest else ""
    return f"{place}{error['message']} Choose other results, or enter the certificate on the standard's page."


def _sections(certificate: Certificate, positions: Sequence[int] | None) -> list[ReportedSection]:
    offered = sections_as_left(certificate.snapshot.sections)
    if set(positions or ()) - offered.keys():
        known = ", ".join(map(str, offered))
        raise ValidationError({"sections": f"Choose among the sections that hold as the item was left: {known}."})
    return [section for position, section in offered.items() if not positions or position in positions]


def _standard(
    certificate: Certificate, standard: Standard | None, identifier: str, sections: list[ReportedSection], by: User
) -> Standard:
    """Return the standard to use, after creating it or linking it to the instrument."""
    instrument, known = certificate.instrument, standard_of(certificate)
    if standard and identifier:
        raise ValidationError({"identifier": "Choose a standard or name a new one, not both."})
    if known and (identifier or standard not in (None, known)):
        raise ValidationError({"standard": f"{instrument} is the standard {known} already."})
    standard = known or standard
    if standard is None:
        if not identifier:
            raise ValidationError({"identifier": "Name the new standard, or choose the one that this instrument is."})
        return save_standard(record=_new_standard(certificate, identifier, sections[0]), by=by)
    standard.refresh_from_db()
    if standard.instrument_id not in (None, instrument.pk):
        raise ValidationError({"standard": f"{standard} is calibrated here as {standard.instrument}, another item."})
    if certificate.standard_uses.filter(standard=standard).exists():
        raise ValidationError({"standard": f"{certificate} rests on {standard}, which cannot calibrate itself."})
    standard.instrument = instrument
    return save_standard(record=standard, by=by)


def _new_standard(certificate: Certificate, identifier: str, section: ReportedSection) -> Standard:
    instrument, unit, first = certificate.instrument, value_unit(section), section.points[0]
    is_meter = section.kind == "k-factor" and first.parameters and not first.nominal
    axis = first.parameters[0].unit if is_meter else section.given_unit
    has_scale = len(section.points) > 1 and (is_meter or (section.kind in DEVIATIONS and first.indication))
    return Standard(
        identifier=identifier,
        name=instrument.description,
        unit=unit,
        nominal_unit="" if units.compatible(axis, unit) else axis,
        interpolation=Standard.Interpolation.LINEAR if has_scale else Standard.Interpolation.NONE,
        instrument=instrument,
        **{name: getattr(instrument, name) for name in ("manufacturer", "model", "serial_number")},
        **({"interval_months": instrument.interval_months} if instrument.interval_months else {}),
    )


def _clear_predecessors(certificate: Certificate, by: User) -> None:
    """Withdraw the revoked standard certificates that were made from the certificates that this one amends."""
    earlier, seen = certificate.replaces, {certificate.pk}
    while earlier and earlier.pk not in seen:
        for entry in StandardCertificate.objects.filter(own_certificate_id=earlier.pk, status=Status.REVOKED):
            entries.withdraw_certificate(certificate=entry, reason=f"{certificate} has taken its place.", by=by)
        seen.add(earlier.pk)
        earlier = earlier.replaces
