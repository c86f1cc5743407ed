"""Entering, correcting and withdrawing a standard's certificates."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError

from labcal.equipment import parameters
from labcal.equipment.dates import add_months
from labcal.equipment.models import CertificatePoint, Standard, StandardCertificate
from labcal.equipment.models.certificates import STATED_AS
from labcal.equipment.services.summary import update_summary
from labcal.equipment.services.validation import require_coverage_factor
from labcal.equipment.valuation.points import StandardPoint, group_into_series, read_point
from labcal.lab.core.access import Right
from labcal.lab.core.errors import Conflict, ErrorCollector, errors_at
from labcal.lab.core.transactions import service
from labcal.lab.models import StoredFile, User
from labcal.lab.services.files import store_upload
from labcal.quantities.decimals import is_close
from labcal.quantities.quantity import read_magnitude, split_quantity

FIELDS = (
    *("issuer", "number", "calibrated_on", "due_on", "unit", "nominal_unit", "uncertainty_unit"),
    *("restarts_drift", "own_certificate_id", "notes", "external_id"),
)
POINT_FIELDS = ("nominal", *STATED_AS, "expanded", "k", "dof", "parameters")
MAX_POINTS = 500

Fields = Mapping[str, Any]
Status = StandardCertificate.Status


@service(Right.ENTER)
def save_certificate(
    *,
    standard: Standard,
    fields: Fields,
    points: Sequence[Fields],
    file: Any = None,
    replaces: StandardCertificate | None = None,
    by: User,
) -> StandardCertificate:
    """Add a certificate to a standard, and return it.

    `file` is an upload or a StoredFile. An error in a point has a path such as `points.2.expanded`.
    """
    standard.refresh_from_db()
    certificate = StandardCertificate(standard=standard, replaces=replaces, **fields)
    certificate.unit = certificate.unit or standard.unit
    certificate.nominal_unit = certificate.nominal_unit or standard.nominal_unit
    errors = ErrorCollector()
    with errors.at():
        certificate.full_clean()
        _clean_dates(certificate)
    rows = []
    # The points cannot be read without their units.
    if not any(name in errors for name in ("unit", "nominal_unit", "uncertainty_unit")):
        with errors.at():
            rows = _clean_points(certificate, points)
    errors.raise_any()
    certificate.file = _store_file(file)
    certificate.save()
    for row in rows:
        row.save()
    update_summary(standard)
    return certificate


@service(Right.ENTER)
def correct_certificate(
    *,
    certificate: StandardCertificate,
    fields: Fields,
    points: Sequence[Fields] | None = None,
    file: Any = None,
    reason: str,
    by: User,
) -> StandardCertificate:
    """Replace a certificate with a corrected copy, and return the copy. What is not given stays the same.

    The old record is kept as it was, for the calibrations that used it.
    """
    certificate.refresh_from_db()
    old_fields = {name: getattr(certificate, name) for name in FIELDS}
    if points is None:
        points = list(certificate.points.values(*POINT_FIELDS))
    _invalidate(certificate, Status.REPLACED, reason)
    return save_certificate(
        standard=certificate.standard,
        fields={**old_fields, **fields},
        points=points,
        file=file or certificate.file,
        replaces=certificate,
        by=by,
    )


@service(Right.ENTER)
def withdraw_certificate(*, certificate: StandardCertificate, reason: str, by: User) -> StandardCertificate:
    """Stop using a certificate. It stays on record, but gives no values and is left out of the drift history."""
    certificate.refresh_from_db()
    _invalidate(certificate, Status.WITHDRAWN, reason)
    update_summary(certificate.standard)
    return certificate


def revoke_entries(*, own_certificate_id: int, reason: str) -> None:
    """Revoke the standard certificates that were copied from one of the lab's own certificates.

    It is called within the transaction that withdraws or supersedes that certificate.
    """
    for certificate in StandardCertificate.objects.filter(own_certificate_id=own_certificate_id, status=Status.VALID):
        _invalidate(certificate, Status.REVOKED, reason)
        update_summary(certificate.standard)


@service(Right.ENTER)
def attach_file(*, certificate: StandardCertificate, file: Any, by: User) -> StandardCertificate:
    """Give a certificate its file. Raises Conflict if it has one already."""
    certificate.refresh_from_db()
    if certificate.file_id:
        raise Conflict(f"{certificate} already has its file. Correct the certificate to give it another.")
    certificate.file = _store_file(file)
    certificate.save()
    return certificate


def _store_file(file: Any) -> StoredFile | None:
    return file if file is None or isinstance(file, StoredFile) else store_upload(file)


def _invalidate(certificate: StandardCertificate, status: str, reason: str) -> None:
    """Give a valid certificate another status, with the reason. A revoked one can still be withdrawn."""
    withdraws_revoked = certificate.status == Status.REVOKED and status == Status.WITHDRAWN
    if certificate.status != Status.VALID and not withdraws_revoked:
        raise Conflict(f"The certificate {certificate} is already {certificate.status}.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why, for the audit trail."})
    certificate.status, certificate.reason = status, reason.strip()
    if status == Status.REPLACED:
        certificate.external_id = None
    certificate.save()
    certificate.log(str(status), certificate.reason)


def _clean_dates(certificate: StandardCertificate) -> None:
    """Fill in a missing due date, and raise ValidationError if the dates are in the wrong order or already taken."""
    day, standard = certificate.calibrated_on, certificate.standard
    certificate.due_on = certificate.due_on or add_months(day, standard.interval_months)
    if certificate.due_on < day:
        raise ValidationError({"due_on": f"It cannot be due before it was calibrated, on {day}."})
    same_day = standard.certificates.filter(status=Status.VALID, calibrated_on=day)
    if other := same_day.filter(restarts_drift=certificate.restarts_drift).first():
        advice = "Correct that one or, if these are the values after an adjustment, mark this one as adjusted."
        raise ValidationError({"calibrated_on": f"{standard} already has the certificate {other} of {day}. {advice}"})


def _clean_points(certificate: StandardCertificate, points: Sequence[Fields]) -> list[CertificatePoint]:
    """Return the certificate's points as unsaved records, or raise one ValidationError with all their errors."""
    if len(points) > MAX_POINTS:
        raise ValidationError({"points": f"A certificate holds at most {MAX_POINTS} points."})
    errors, rows, converted = ErrorCollector(), [], []
    for position, fields in enumerate(points):
        with errors.at(f"points.{position}"):
            row = clean_point(certificate, fields)
            rows.append(row)
            converted.append(read_point(certificate.standard, certificate, row))
    errors.raise_any()
    if not rows and not certificate.standard.ranges.exists():
        raise ValidationError({"points": "Give at least one point. Only a standard with ranges can do without."})
    if len({row.stated_as for row in rows}) > 1:
        raise ValidationError({"points": "Give all points in the same way: as values, as corrections or as errors."})
    require_distinct(converted)
    return rows


def clean_point(certificate: StandardCertificate, fields: Fields) -> CertificatePoint:
    """Return one point as an unsaved record, with its numbers as they are stored. Raises ValidationError."""
    filled = {name: value for name, value in fields.items() if value not in (None, "")}
    row = CertificatePoint(certificate=certificate, **filled)
    if str(row.dof).strip().lower() in ("inf", "infinite", "∞"):
        row.dof = ""
    errors = ErrorCollector()
    with errors.at("parameters"):
        row.parameters = parameters.normalise_parameters(row.parameters)
    if sum(getattr(row, name) != "" for name in STATED_AS) != 1:
        errors.add("value", "Give the point's value, its correction or its error: one of them.")
    with errors.at():
        row.clean_fields(exclude=["certificate", "parameters"])
        if split_quantity(row.expanded)[0] <= 0:
            raise ValidationError({"expanded": "An expanded uncertainty is above zero."})
        require_coverage_factor(row.k)
        with errors_at("dof"):
            if row.dof and Decimal(read_magnitude(row.dof)) < 1:
                raise ValidationError("Degrees of freedom are 1 or more. Leave them empty if they are infinite.")
    errors.raise_any()
    return row


def require_distinct(points: list[StandardPoint]) -> None:
    """Raise ValidationError unless the points that share their parameters all have different nominals."""
    positions = {id(point): position for position, point in enumerate(points)}

    def error_at(point: StandardPoint, message: str) -> ValidationError:
        return ValidationError({f"points.{positions[id(point)]}.nominal": message})

    for series in group_into_series(points):
        for first, second in pairwise(series):
            if first.nominal is None or second.nominal is None:
                raise error_at(first if first.nominal is None else second, "Among several points each needs a nominal.")
            if is_close(first.nominal, second.nominal):
                raise error_at(second, "This nominal is given twice. Tell the points apart by a parameter: piece = 2.")
