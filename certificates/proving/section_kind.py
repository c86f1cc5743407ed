"""How a section of K-factors differs from other sections."""

from decimal import Decimal
from typing import Any

from budgets.cmc.claims.quantities import SIZE_DIGITS
from budgets.cmc.services.lookup import Match
from certificates.evaluation.extensions import SectionKind
from certificates.evaluation.printing import Values
from certificates.plan import Point
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import decimal_text
from labcal.quantities.quantity import Quantity
from labcal.quantities.units import compatible


class KFactorKind(SectionKind):
    """A flow CMC is stated over K-factors or over flow rates.

    Where it is over flow rates, the K-factor must have the same relative uncertainty.
    """

    def cmc_levels(self, values: Values, level: Quantity) -> list[Quantity]:
        if not values.output["y"]:
            return [level]
        # The flow rate is the first parameter.
        return [(exact_decimal(values.output["y"]), values.unit), *list(values.reading.parameters.values())[:1]]

    def cmc_in_result_unit(self, match: Match, output: dict[str, Any]) -> str:
        if _is_over_k_factors(match, output):
            return super().cmc_in_result_unit(match, output)
        cmc = SIZE_DIGITS.multiply(Decimal(match.size_in("")), exact_decimal(abs(output["y"])))
        return decimal_text(cmc.normalize())

    def uncertainty_for_cmc_review(self, match: Match, output: dict[str, Any]) -> Quantity:
        expanded, unit = super().uncertainty_for_cmc_review(match, output)
        if _is_over_k_factors(match, output):
            return expanded, unit
        return expanded / exact_decimal(abs(output["y"])), ""

    def ignored_warnings(self, point: Point) -> set[str]:
        # A proving's own limit says how many runs are enough.
        return {"few-readings"} if point.proving else set()

    def extra_printed_fields(self, point: Point) -> dict[str, Any]:
        return {"proving": point.proving}


def _is_over_k_factors(match: Match, output: dict[str, Any]) -> bool:
    return compatible(match.revision.unit, output["unit"] or "")
