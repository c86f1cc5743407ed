"""A standard's ranges: which one covers a nominal, and the budget row that its specification gives."""

from collections.abc import Iterable
from decimal import Decimal

from labcal.equipment import parameters
from labcal.equipment.models import Standard, StandardRange
from labcal.equipment.parameters import Parameters
from labcal.equipment.valuation.rows import ExtraRow
from labcal.lab.core.errors import errors_at
from labcal.quantities.conversion import convert_value
from labcal.quantities.decimals import is_within
from labcal.quantities.quantity import split_quantity


def range_ends(standard: Standard, span: StandardRange) -> tuple[Decimal, Decimal]:
    """Return the two ends of a range in the unit of the standard's nominals, or raise ValidationError."""
    unit = standard.axis_unit
    with errors_at():
        low, high = (convert_value(*split_quantity(end, unit), unit) for end in (span.low, span.high))
    return low, high


def lowest_parameters(span: StandardRange) -> Parameters:
    """Return each parameter of a range at its lower end."""
    return {name: parameters.split_span(text)[0] for name, text in span.parameters.items()}


def row_in_range(standard: Standard, span: StandardRange, nominal: Decimal, value: Decimal, at: Parameters) -> ExtraRow:
    """Return the row that this range's specification gives at a nominal. Its formula may use the parameters."""
    variables = {name: quantity for name, quantity in at.items() if name.isidentifier()}
    limit = standard.half_width(span.specification, nominal, value, variables)
    description = f"specification in the range {span}"
    if span.distribution == StandardRange.Distribution.NORMAL:
        return ExtraRow.create("spec", description, standard.unit, expanded=limit, k=span.k)
    return ExtraRow.create("spec", description, standard.unit, distribution="rectangular", half_width=limit)


def covering_range(
    standard: Standard, ranges: Iterable[StandardRange], nominal: Decimal, value: Decimal, at: Parameters
) -> StandardRange | None:
    """Return the narrowest range that covers the nominal and parameters, as the instrument itself would choose.

    Among equally narrow ranges it is the one with the widest specification.
    """
    covering = [(range_ends(standard, span), span) for span in ranges if _covers(standard, span, nominal, at)]
    least_width = min((high - low for (low, high), _ in covering), default=None)
    narrowest = [span for (low, high), span in covering if high - low == least_width]
    if len(narrowest) == 1:
        return narrowest[0]
    return max(
        narrowest, key=lambda span: row_in_range(standard, span, nominal, value, at).coverage_half_width, default=None
    )


def specification_row(
    standard: Standard, ranges: Iterable[StandardRange], nominal: Decimal, value: Decimal, at: Parameters
) -> ExtraRow | None:
    """Return the row of the range that covers the nominal and parameters, or None if no range does."""
    span = covering_range(standard, ranges, nominal, value, at)
    return row_in_range(standard, span, nominal, value, at) if span else None


def _covers(standard: Standard, span: StandardRange, nominal: Decimal, at: Parameters) -> bool:
    return (
        is_within(nominal, *range_ends(standard, span))
        and span.parameters.keys() == at.keys()
        and all(parameters.is_in_span(at[name], *parameters.split_span(text)) for name, text in span.parameters.items())
    )
