"""Saves and lists the interlaboratory comparisons that are evidence for a CMC."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.claims import validation
from budgets.cmc.claims.quantities import same_kind
from budgets.cmc.models import Cmc, Comparison
from labcal.lab.core.access import Right
from labcal.lab.core.errors import ErrorCollector
from labcal.lab.core.transactions import service
from labcal.lab.models import Lab, User
from labcal.lab.services.files import store_upload
from labcal.lab.services.records import delete_record
from labcal.quantities import units


def comparisons_of(cmc: Cmc) -> list[Comparison]:
    """Return the comparisons of all the CMC's revisions."""
    return list(Comparison.objects.filter(cmc__code=cmc.code).select_related("report", "cmc"))


@service(Right.ENTER)
def save_comparison(*, record: Comparison, report: Any = None, by: User) -> Comparison:
    """Check and save a comparison. `report` is an uploaded file to attach."""
    record.full_clean()
    validation.check_digits_of(record)
    if record.pk and Comparison.objects.get(pk=record.pk).cmc_id != record.cmc_id:
        raise ValidationError({"cmc": "A comparison stays with the CMC that it was recorded against."})
    if not record.pk:
        record.nominal_unit = record.cmc.unit
    record.unit = record.unit or record.nominal_unit
    errors = ErrorCollector()
    if not same_kind(record.unit, record.nominal_unit):
        errors.add("unit", f"The CMC is {units.parse(record.nominal_unit).in_words}. Give the results in such a unit.")
    if Decimal(record.expanded) <= 0:
        errors.add("expanded", "It must be greater than zero.")
    if Decimal(record.reference_expanded) < 0:
        errors.add("reference_expanded", "It cannot be negative.")
    if record.measured_on > Lab.today():
        errors.add("measured_on", "That date is still to come.")
    with errors.at("parameters"):
        record.parameters = validation.clean_point_parameters(record.parameters)
    errors.raise_any()
    if report:
        record.report = store_upload(report, "report")
    record.save()
    return record


@service(Right.APPROVE)
def delete_comparison(*, comparison: Comparison, by: User) -> None:
    delete_record(record=comparison, by=by)
