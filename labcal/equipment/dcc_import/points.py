"""Turns one row of a DCC's result into a point of a standard's certificate."""

from dataclasses import dataclass, field
from decimal import Context, Decimal

from django.core.exceptions import ValidationError

from labcal.dcc import DccQuantity
from labcal.dcc.series import fits_values
from labcal.equipment.dcc_import.amounts import Amount, is_ratio, is_same_kind, read_amount, unit_forms
from labcal.equipment.dcc_import.column_types import ColumnMeaning, ColumnOption
from labcal.messages import Message, warning
from labcal.quantities.conversion import temperature_scale
from labcal.quantities.decimals import round_up
from labcal.quantities.numbers import is_plain_number

# An uncertainty that is multiplied out is rounded up, so that it is never understated.
_UNCERTAINTY_DIGITS = 3
_MULTIPLIED_OUT = warning("dcc-relative-multiplied-out", "The relative figures are multiplied out at each point.")


@dataclass
class DccPoint:
    """A point as a standard's certificate needs it: a nominal, the true value there, and its uncertainty."""

    nominal: Amount | None
    value: Amount
    expanded: Amount
    k: str
    difference: tuple[str, Amount] | None = None
    """The error or the correction, as the file states it."""
    parameters: dict[str, Amount] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)


def make_point(
    quantity: DccQuantity, row: int, stated: Amount, axis_value: Amount | None, option: ColumnOption, k: str
) -> DccPoint:
    """Return the point of one row.

    `stated` is the row's number in the selected column, and `axis_value` is where the point lies. `k` is used only if
    the file gives an uncertainty without one.
    """
    warnings: list[Message] = []
    expanded, k = _uncertainty(quantity, row, k, warnings)
    meaning = option.meaning
    if meaning == ColumnMeaning.VALUE:
        return DccPoint(axis_value, stated, expanded, k, warnings=warnings)
    if axis_value is None or not (
        is_ratio(stated.unit) if meaning.is_relative else is_same_kind(stated.unit, axis_value.unit)
    ):
        raise ValidationError("Its units do not go together.")
    if meaning == ColumnMeaning.READING:
        return DccPoint(stated, axis_value, expanded, k, warnings=warnings)
    if meaning.is_relative:
        nominal, value = _from_ratio(stated, axis_value, option)
        base = value if meaning.kind == "error" else nominal
        return DccPoint(nominal, value, _multiply_out(expanded, base), k, warnings=[*warnings, _MULTIPLIED_OUT])
    # The true value minus the nominal.
    correction = stated.difference_in(axis_value.unit) * (-1 if meaning == ColumnMeaning.ERROR else 1)
    if option.axis_is_true_value:
        nominal, value = Amount.of(axis_value.number - correction, axis_value.unit), axis_value
        warnings.append(
            warning(
                "dcc-indications-derived",
                "The file has no indicated values, so they are worked out from its reference and {meaning}.",
                meaning=meaning,
            )
        )
    else:
        nominal, value = axis_value, Amount.of(axis_value.number + correction, axis_value.unit)
    return DccPoint(nominal, value, expanded, k, (meaning.kind, stated), warnings=warnings)


def _from_ratio(stated: Amount, axis_value: Amount, option: ColumnOption) -> tuple[Amount, Amount]:
    """Return the nominal and the true value that a relative error or correction gives."""
    factor = 1 + stated.difference_in("")
    if factor <= 0:
        raise ValidationError(f"{stated.to_text('')} is too large to be a relative {option.meaning.kind}.")
    # The axis value is the ratio's base, or else it is the base times the factor.
    is_base = option.axis_is_true_value == (option.meaning.kind == "error")
    other = axis_value.number * factor if is_base else axis_value.number / factor
    # One digit more than the ratio resolves, so that nothing is lost.
    digits = max(2 - stated.step.difference_in("").adjusted(), len(axis_value.number.as_tuple().digits))
    worked_out = Amount.of(Context(prec=digits).plus(other), axis_value.unit)
    return (worked_out, axis_value) if option.axis_is_true_value else (axis_value, worked_out)


def _multiply_out(ratio: Amount, of: Amount) -> Amount:
    """Return a relative uncertainty as an absolute one, in the unit of the value `of`."""
    if not is_ratio(ratio.unit) or temperature_scale(of.unit) not in (None, "K"):
        raise ValidationError(f"An uncertainty of {ratio.to_text('')} cannot be a share of a value in {of.unit}.")
    return Amount.of(round_up(ratio.difference_in("") * abs(of.number), _UNCERTAINTY_DIGITS), of.unit)


def _uncertainty(quantity: DccQuantity, row: int, given_k: str, warnings: list[Message]) -> tuple[Amount, str]:
    """Return the row's expanded uncertainty and coverage factor, and add any warnings about them."""

    def entry(entries: list[str | None] | list[str] | None) -> str | None:
        if not entries or not fits_values(entries, len(quantity.values)):
            return None
        return entries[0] if len(entries) == 1 else entries[row]

    def with_k(expanded: Amount, k: str | None) -> tuple[Amount, str]:
        if k is None or not is_plain_number(k):
            k = given_k
        if not k:
            raise ValidationError("The file does not give the coverage factor of its uncertainty. Enter it.")
        if Decimal(k) > 2:
            warnings.append(
                warning(
                    "dcc-k-above-2", "k = {k} may stand for few degrees of freedom, which a DCC does not state.", k=k
                )
            )
        return expanded, k

    for form in unit_forms(quantity):
        if expanded := read_amount(entry(form.expanded_uncertainties), entry(form.units)):
            return with_k(expanded, entry(form.k))
        if standard := read_amount(entry(form.standard_uncertainties), entry(form.units)):
            warnings.append(
                warning(
                    "dcc-standard-uncertainty", "The file gives a standard uncertainty, which is entered with k = 1."
                )
            )
            return standard, "1"
    relative, value = quantity.relative_uncertainty, read_amount(entry(quantity.values), entry(quantity.units))
    if relative and value and (ratio := read_amount(entry(relative.values), entry(relative.units))):
        if quantity.role in ("error", "correction"):
            raise ValidationError("Its uncertainty is relative, and the file does not say to what. Type it in.")
        warnings.append(_MULTIPLIED_OUT)
        return with_k(_multiply_out(ratio, value), entry(relative.k))
    raise ValidationError("It has no uncertainty that can be read.")
