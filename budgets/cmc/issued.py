"""The index of the U values on certificates. Change it inside the transaction that issues or ends the certificate."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from budgets.cmc.claims.quantities import UNCERTAINTY_DIGITS, Conditions, convert_if_same_kind, convert_or_raise
from budgets.cmc.lookup import factor_to_cmc_unit
from budgets.cmc.models import Cmc, IssuedValue
from budgets.cmc.models.evidence import stored_conditions
from labcal.quantities.conversion import convert_difference
from labcal.quantities.formatting import decimal_text

MAX_SHOWN = 500


@dataclass(frozen=True)
class IssuedPoint:
    """An issued value in the unit of the revision that is being reviewed."""

    record: IssuedValue
    x: Decimal
    expanded: Decimal

    @property
    def conditions(self) -> Conditions:
        return stored_conditions(self.record.parameters)


def record_issued(
    *,
    revision: Cmc,
    value: Decimal | str | float,
    unit: str | None,
    parameters: Mapping[str, Any] | None = None,
    expanded: Decimal | str,
    expanded_unit: str | None,
    raised: bool = False,
    calibrated_on: date,
    certificate_number: str,
    link: str,
) -> IssuedValue:
    """Add one point of a certificate to the index.

    `value`, `unit` and `parameters` are those by which the CMC was found, and `expanded` is U as reported.
    """
    x = convert_or_raise(Decimal(str(value)), unit or "", revision.unit)
    in_range_unit = Decimal(expanded) * factor_to_cmc_unit(expanded_unit or "", x, revision)
    return IssuedValue.objects.create(
        cmc=revision,
        value=decimal_text(x.normalize()) if abs(x.adjusted()) < 20 else str(x),
        expanded=str(UNCERTAINTY_DIGITS.plus(in_range_unit)),
        parameters=[
            {"name": name, "value": str(number), "unit": parameter_unit or ""}
            for name, (number, parameter_unit) in (parameters or {}).items()
        ],
        raised=raised,
        calibrated_on=calibrated_on,
        certificate_number=certificate_number,
        link=link,
    )


def mark_issued(*, certificate_number: str, status: str) -> None:
    """Mark a certificate's values as "superseded" or "withdrawn", so that they no longer count."""
    IssuedValue.objects.filter(certificate_number=certificate_number).update(status=IssuedValue.Status(status))


def latest_issued(cmc: Cmc) -> list[IssuedPoint]:
    """Return the latest values on valid certificates, under any revision, that lie in this revision's range."""
    values, span = [], cmc.range
    for revision in cmc.revisions().filter(stage=Cmc.Stage.APPROVED):
        valid = revision.issued_values.filter(status=IssuedValue.Status.VALID)
        for record in valid.order_by("-calibrated_on")[:MAX_SHOWN]:
            x = convert_if_same_kind(Decimal(record.value), revision.unit, cmc.unit)
            if x is not None and x in span:
                values.append(
                    IssuedPoint(record, x, convert_difference(Decimal(record.expanded), revision.unit, cmc.unit))
                )
        if len(values) >= MAX_SHOWN:
            break
    return values[:MAX_SHOWN]
