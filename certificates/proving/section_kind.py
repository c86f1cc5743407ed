"""How a section of K-factors differs from other sections."""

from decimal import Decimal
from typing import Any

from budgets.cmc.claims.quantities import UNCERTAINTY_DIGITS
from budgets.cmc.lookup import CmcMatch
from certificates.evaluation.extensions import SectionKind
from certificates.evaluation.reported import PointValues
from certificates.plan import PlanPoint
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import decimal_text
from labcal.quantities.quantity import Quantity
from labcal.quantities.units import compatible


class KFactorKind(SectionKind):
    """A flow CMC is stated over K-factors or over flow rates.

    Where it is over flow rates, the K-factor must have the same relative uncertainty.
    """

    def cmc_lookup_values(self, values: PointValues, usual: Quantity) -> list[Quantity]:
        if not values.output["y"]:
            return [usual]
        # The flow rate is the first parameter.
        return [(exact_decimal(values.output["y"]), values.unit), *list(values.parsed.parameters.values())[:1]]

    def cmc_in_result_unit(self, match: CmcMatch, output: dict[str, Any]) -> str:
        if _is_over_k_factors(match, output):
            return super().cmc_in_result_unit(match, output)
        cmc = UNCERTAINTY_DIGITS.multiply(Decimal(match.expanded_in("")), exact_decimal(abs(output["y"])))
        return decimal_text(cmc.normalize())

    def uncertainty_for_cmc_review(self, match: CmcMatch, output: dict[str, Any]) -> Quantity:
        expanded, unit = super().uncertainty_for_cmc_review(match, output)
        if _is_over_k_factors(match, output):
            return expanded, unit
        return expanded / exact_decimal(abs(output["y"])), ""

    def ignored_warnings(self, point: PlanPoint) -> set[str]:
        # A proving's own limit says how many runs are enough.
        return {"few-readings"} if point.proving else set()

    def extra_printed_fields(self, point: PlanPoint) -> dict[str, Any]:
        return {"proving": point.proving}


def _is_over_k_factors(match: CmcMatch, output: dict[str, Any]) -> bool:
    return compatible(match.revision.unit, output["unit"] or "")
