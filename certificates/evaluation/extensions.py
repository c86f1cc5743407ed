"""The points at which a package above this one, such as `proving`, changes how a calibration is evaluated.

Each package registers its objects in its `registrations` module.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from budgets.cmc.lookup import CmcMatch
from certificates.evaluation.reported import PointValues
from certificates.models import Calibration
from certificates.plan import PlanPoint
from labcal.messages import Message
from labcal.quantities.quantity import Quantity


@dataclass(frozen=True)
class SectionKind:
    """What depends on a section's `kind`. The methods give the usual behaviour, and a subclass may replace them."""

    heading: str
    """The heading of the grid's column of results."""

    def cmc_lookup_values(self, values: PointValues, usual: Quantity) -> list[Quantity]:
        """Return the values at which to look for a CMC, in the order to try them. `usual` is the point's own."""
        return [usual]

    def cmc_in_result_unit(self, match: CmcMatch, output: dict[str, Any]) -> str:
        """Return the CMC that the reported U may not be below."""
        return match.expanded_in(output["unit"] or "")

    def uncertainty_for_cmc_review(self, match: CmcMatch, output: dict[str, Any]) -> Quantity:
        """Return the reported U as it is recorded against the CMC when the certificate is issued."""
        return Decimal(output["reported"]["U"]), output["unit"]

    def ignored_warnings(self, point: PlanPoint) -> set[str]:
        """Return the codes of the calculation's warnings that do not apply to the point."""
        return set()

    def extra_printed_fields(self, point: PlanPoint) -> dict[str, Any]:
        """Return the fields that only this kind gives to the point in a snapshot."""
        return {}


@dataclass(frozen=True)
class ReadingsSource:
    """A package that keeps a calibration's readings itself, and writes the sections from them.

    Both functions are called for every calibration, and do nothing for one that the package did not make.
    """

    check: Callable[[Calibration], Iterable[Message]]
    """Returns the package's own warnings and blockers."""
    copy_to_amendment: Callable[[Calibration], None]
    """Gives a new amendment its own copy of the readings, and its `readings_url`."""


SECTION_KINDS = {"error": SectionKind("Error"), "correction": SectionKind("Correction"), "value": SectionKind("Result")}
READINGS_SOURCES: list[ReadingsSource] = []
