"""The figures that stand beside a result, and a point as the certificate prints it."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from budgets.cmc.services.lookup import Match
from certificates import snapshot
from certificates.evaluation.reading import Reading
from certificates.tolerances import Tolerance
from labcal.pdf.language import Language
from labcal.quantities.conversion import convert_difference, convert_reading
from labcal.quantities.decimals import EXACT, exact_decimal, last_place
from labcal.quantities.formatting import decimal_text
from labcal.quantities.quantity import Quantity

_SIGNS = {"error": 1, "correction": -1}


class Values:
    """A point's nominal, indication and reference, all in the section's `nominal_unit`."""

    def __init__(self, reading: Reading, output: dict[str, Any]) -> None:
        self.reading, self.section, self.output = reading, reading.layout.section, output
        self.unit: str = output["unit"] or ""
        self.is_deviation = self.section.kind in _SIGNS
        self.indication = self._indication()
        self.slope, self.unit_slope = self._slopes()
        # The model is the indication less a reference value, or the reverse, as the section's kind says.
        self.has_reference = bool(self.slope) and math.isclose(self.slope, self.unit_slope, rel_tol=1e-9)

    def _indication(self) -> Decimal | None:
        if not (name := self.section.indication):
            return None
        return convert_reading(self.reading.mean(name), self.reading.layout.unit_of(name), self.section.nominal_unit)

    def _slopes(self) -> tuple[float, float]:
        """How the error follows the indication, and how a plain difference would. Zero where there is no telling."""
        row = next((row for row in self.output["contributions"] if row["name"] == self.section.indication), None)
        if not (self.is_deviation and row and row["sensitivity"]):
            return 0, 0
        slope = row["sensitivity"] * _SIGNS[self.section.kind]
        try:
            return slope, float(convert_difference(Decimal(1), row["unit"] or "", self.unit))
        except ValueError:
            return slope, 0

    def reference(self, indication: Decimal | None, y: Decimal) -> Decimal | None:
        """With every correction in it, so that the printed columns add up (VIM 2.16)."""
        if indication is None or not self.has_reference:
            return None
        return EXACT.subtract(
            indication, convert_difference(y, self.unit, self.section.nominal_unit) * _SIGNS[self.section.kind]
        )

    @property
    def bases(self) -> dict[str, Quantity]:
        section, y = self.section, exact_decimal(self.output["y"])
        given = {
            "nominal": self.reading.nominal,
            "reading": self.indication,
            "reference": self.reference(self.indication, y),
            "range": Decimal(section.range) if section.range else None,
            "resolution": Decimal(section.resolution) if section.resolution else None,
        }
        found = {name: (value, section.nominal_unit) for name, value in given.items() if value is not None}
        return found if self.is_deviation else {"reading": (y, self.unit)} | found

    @property
    def level(self) -> Quantity | None:
        """Where in its range the point lies, for finding the CMC. An error's own size says nothing of that."""
        bases = self.bases
        return next((bases[name] for name in ("nominal", "reference", "reading") if name in bases), None)

    def printed_indication(self, y: Decimal) -> Decimal | None:
        """A mean is rounded to the result's last place, or to the readings' own if they have more."""
        if self.indication is None:
            return None
        name, unit = self.section.indication, self.section.nominal_unit
        places = [
            convert_difference(last_place(typed), self.reading.layout.unit_of(name), unit).adjusted()
            for typed in self.reading.series[name]
        ]
        if self.has_reference and len(set(self.reading.series[name])) > 1:
            places.append(convert_difference(last_place(y), self.unit, unit).adjusted())
        return self.indication.quantize(Decimal(1).scaleb(min(places)), context=EXACT)

    def printed_reference(self, output: dict[str, Any]) -> Decimal | None:
        """To the result's last place, so that it has no digit that is only the result's rounding.

        Where the printed indication and result give it to within that place, it is their difference, so that the
        columns add up.
        """
        y = Decimal(output["reported"]["y"])
        exact = self.reference(self.indication, exact_decimal(output["y"]))
        added = self.reference(self.printed_indication(y), y)
        if exact is None or added is None:
            return None
        place = Decimal(1).scaleb(convert_difference(last_place(y), self.unit, self.section.nominal_unit).adjusted())
        is_fit = last_place(added) >= place and abs(added - exact) <= place
        return (added if is_fit else exact).quantize(place, context=EXACT)


def limits_of(values: Values, tolerance: Tolerance) -> snapshot.Limits:
    """The limits that are applied, which are also those printed, so that a reader can redo the verdict.

    Where a formula or another unit gives many digits they are cut, inwards and beyond the result's last place: no
    reported result can lie in what that cuts off.
    """
    ends = tolerance.limits(values.unit, values.bases, is_deviation=values.is_deviation)
    given = [end for end in ends if end is not None]
    place = min(last_place(end.normalize(EXACT)) for end in given)
    if tolerance.is_formula or tolerance.is_converted(values.unit):
        size = given[1] - given[0] if given[1:] else given[0]
        place = max(
            place, min(last_place(values.output["reported"]["y"]).scaleb(-1), Decimal(1).scaleb(size.adjusted() - 2))
        )
    lower, upper = (
        None if end is None else decimal_text(end.quantize(place, inwards, EXACT))
        for end, inwards in zip(ends, (ROUND_CEILING, ROUND_FLOOR), strict=True)
    )
    return snapshot.Limits(lower=lower, upper=upper)


def _padded(limit: str | None, y: Decimal) -> str | None:
    return limit and decimal_text(Decimal(limit).quantize(min(last_place(limit), last_place(y)), context=EXACT))


def _specification(values: Values, words: Language) -> str:
    """A plain limit is in the table already; a formula is not."""
    if (tolerance := values.reading.tolerance) is None:
        return ""
    formula = tolerance.in_words(words, values.unit) if tolerance.is_formula else ""
    return ": ".join(filter(None, [values.section.specification, formula]))


def printed_point(
    values: Values,
    output: dict[str, Any],
    limits: snapshot.Limits | None,
    match: Match | None,
    words: Language,
    **extra_fields: Any,
) -> snapshot.Point:
    reading, point, y = values.reading, values.reading.point, Decimal(output["reported"]["y"])
    indication, reference = values.printed_indication(y), values.printed_reference(output)
    beside = {"nominal": reading.nominal, "indication": indication, "reference": reference}
    return snapshot.Point.from_output(
        output,
        label=point.label,
        **{name: decimal_text(value) for name, value in beside.items() if value is not None},
        parameters=[
            snapshot.Quantity(
                name=each.name,
                value=decimal_text(reading.parameters[each.name][0]) if each.unit else text,
                unit=each.unit,
            )
            for each in values.section.parameters
            if (text := point.parameters.get(each.name))
        ],
        tolerance=limits and snapshot.Limits(lower=_padded(limits.lower, y), upper=_padded(limits.upper, y)),
        specification=_specification(values, words),
        accredited=match is not None,
        cmc_record=match.label if match else "",
        remark=point.remark,
        **extra_fields,
    )
