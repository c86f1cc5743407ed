"""Turns a calculated result into the point that the certificate prints, with its indication, reference and limits."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from budgets.cmc.lookup import CmcMatch
from certificates import snapshot
from certificates.evaluation.parsing import ParsedPoint
from certificates.tolerances import Tolerance
from labcal.languages.language import Language
from labcal.quantities.conversion import convert_difference, convert_reading
from labcal.quantities.decimals import EXACT, exact_decimal, last_place
from labcal.quantities.formatting import decimal_text
from labcal.quantities.quantity import Quantity

_SIGNS = {"error": 1, "correction": -1}


class PointValues:
    """A point's nominal value, indication and reference value, all in the section's `nominal_unit`.

    It is made from the parsed cells and from `output`, the calculation's result before any CMC or tolerance is applied.
    """

    def __init__(self, parsed: ParsedPoint, output: dict[str, Any]) -> None:
        self.parsed, self.section, self.output = parsed, parsed.layout.section, output
        self.unit: str = output["unit"] or ""
        self.is_deviation = self.section.kind in _SIGNS
        self.indication = self._indication()
        self.slope, self.plain_slope = self._slopes()
        # True if the model is the indication minus a reference value, or the reverse, as the section's kind says.
        self.has_reference = bool(self.slope) and math.isclose(self.slope, self.plain_slope, rel_tol=1e-9)

    def _indication(self) -> Decimal | None:
        if not (name := self.section.indication):
            return None
        return convert_reading(self.parsed.mean(name), self.parsed.layout.unit_of(name), self.section.nominal_unit)

    def _slopes(self) -> tuple[float, float]:
        """Return the error's sensitivity to the indication, and the one that a plain difference would have.

        Each is zero if it cannot be found.
        """
        row = next((row for row in self.output["contributions"] if row["name"] == self.section.indication), None)
        if not (self.is_deviation and row and row["sensitivity"]):
            return 0, 0
        slope = row["sensitivity"] * _SIGNS[self.section.kind]
        try:
            return slope, float(convert_difference(Decimal(1), row["unit"] or "", self.unit))
        except ValueError:
            return slope, 0

    def reference(self, indication: Decimal | None, y: Decimal) -> Decimal | None:
        """Return the reference value that the indication and the result `y` imply, or None if there is none.

        It includes every correction, so that the printed columns add up (VIM 2.16).
        """
        if indication is None or not self.has_reference:
            return None
        return EXACT.subtract(
            indication, convert_difference(y, self.unit, self.section.nominal_unit) * _SIGNS[self.section.kind]
        )

    @property
    def bases(self) -> dict[str, Quantity]:
        """Return the values that a tolerance can refer to, as in "% of reading" or "digits", by name."""
        section, y = self.section, exact_decimal(self.output["y"])
        candidates = {
            "nominal": self.parsed.nominal,
            "reading": self.indication,
            "reference": self.reference(self.indication, y),
            "range": Decimal(section.range) if section.range else None,
            "resolution": Decimal(section.resolution) if section.resolution else None,
        }
        bases = {name: (value, section.nominal_unit) for name, value in candidates.items() if value is not None}
        return bases if self.is_deviation else {"reading": (y, self.unit)} | bases

    @property
    def cmc_lookup_value(self) -> Quantity | None:
        """Return the value at which to look up the CMC. That is never an error, which says nothing of the range."""
        bases = self.bases
        return next((bases[name] for name in ("nominal", "reference", "reading") if name in bases), None)

    def printed_indication(self, y: Decimal) -> Decimal | None:
        """Return the mean indication, rounded to the last place of the readings.

        If the readings differ and there is a reference value, the result's last place is used where it is finer.
        """
        if self.indication is None:
            return None
        name, unit = self.section.indication, self.section.nominal_unit
        places = [
            convert_difference(last_place(reading), self.parsed.layout.unit_of(name), unit).adjusted()
            for reading in self.parsed.series[name]
        ]
        if self.has_reference and len(set(self.parsed.series[name])) > 1:
            places.append(convert_difference(last_place(y), self.unit, unit).adjusted())
        return self.indication.quantize(Decimal(1).scaleb(min(places)), context=EXACT)

    def printed_reference(self, output: dict[str, Any]) -> Decimal | None:
        """Return the reference value, rounded to the result's last place so that no digit comes only from rounding.

        It is taken from the printed indication and result if they give it to within that place, so that the columns add
        up.
        """
        y = Decimal(output["reported"]["y"])
        exact = self.reference(self.indication, exact_decimal(output["y"]))
        from_printed = self.reference(self.printed_indication(y), y)
        if exact is None or from_printed is None:
            return None
        place = Decimal(1).scaleb(convert_difference(last_place(y), self.unit, self.section.nominal_unit).adjusted())
        is_close_enough = last_place(from_printed) >= place and abs(from_printed - exact) <= place
        return (from_printed if is_close_enough else exact).quantize(place, context=EXACT)


def limits_of(values: PointValues, tolerance: Tolerance) -> snapshot.Limits:
    """Return the tolerance's limits at this point. Raise ValueError if the tolerance cannot be applied here.

    The same limits are applied and printed, so that a reader can check the verdict. Where a formula or another unit
    gives many digits, they are rounded inwards, beyond the result's last place. No reported result can lie in the part
    that this cuts off.
    """
    ends = tolerance.limits(values.unit, values.bases, is_deviation=values.is_deviation)
    present_ends = [end for end in ends if end is not None]
    place = min(last_place(end.normalize(EXACT)) for end in present_ends)
    if tolerance.is_formula or tolerance.is_converted(values.unit):
        span = present_ends[1] - present_ends[0] if len(present_ends) == 2 else present_ends[0]
        place = max(
            place, min(last_place(values.output["reported"]["y"]).scaleb(-1), Decimal(1).scaleb(span.adjusted() - 2))
        )
    lower, upper = (
        None if end is None else decimal_text(end.quantize(place, inwards, EXACT))
        for end, inwards in zip(ends, (ROUND_CEILING, ROUND_FLOOR), strict=True)
    )
    return snapshot.Limits(lower=lower, upper=upper)


def _pad_limit(limit: str | None, y: Decimal) -> str | None:
    """Return the limit with zeros added up to the last place of `y`."""
    if not limit:
        return limit
    return decimal_text(Decimal(limit).quantize(min(last_place(limit), last_place(y)), context=EXACT))


def _specification_text(values: PointValues, language: Language) -> str:
    """Return where the tolerance comes from, and its formula if it has one. Plain limits are in the table already."""
    if (tolerance := values.parsed.tolerance) is None:
        return ""
    formula = tolerance.to_text(language, values.unit) if tolerance.is_formula else ""
    return ": ".join(filter(None, [values.section.specification, formula]))


def reported_point(
    values: PointValues,
    output: dict[str, Any],
    limits: snapshot.Limits | None,
    match: CmcMatch | None,
    language: Language,
    **extra_fields: Any,
) -> snapshot.ReportedPoint:
    """Return the point as the snapshot stores it and the certificate prints it.

    `output` is the final result, with the CMC and the decision rule applied. `match` is None for a point that is
    outside the accredited scope.
    """
    parsed, point, y = values.parsed, values.parsed.point, Decimal(output["reported"]["y"])
    indication, reference = values.printed_indication(y), values.printed_reference(output)
    figures = {"nominal": parsed.nominal, "indication": indication, "reference": reference}
    padded_limits = None
    if limits:
        padded_limits = snapshot.Limits(lower=_pad_limit(limits.lower, y), upper=_pad_limit(limits.upper, y))
    return snapshot.ReportedPoint.from_output(
        output,
        label=point.label,
        **{name: decimal_text(value) for name, value in figures.items() if value is not None},
        parameters=[
            snapshot.ParameterValue(
                name=parameter.name,
                value=decimal_text(parsed.parameters[parameter.name][0]) if parameter.unit else text,
                unit=parameter.unit,
            )
            for parameter in values.section.parameters
            if (text := point.parameters.get(parameter.name))
        ],
        tolerance=padded_limits,
        specification=_specification_text(values, language),
        accredited=match is not None,
        cmc_record=match.label if match else "",
        remark=point.remark,
        **extra_fields,
    )
