"""Compares a K-factor with the meter's earlier approved ones, as a control chart does."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from certificates.evaluation import Evaluation, evaluate, evaluation_as_issued
from certificates.evaluation.point import PointResult
from certificates.models import Calibration, Certificate
from certificates.models.certificates import VALID_STATUSES
from certificates.proving.models import Proving
from labcal.gum import calculate
from labcal.lab.core.search import normalise_search_text
from labcal.messages import Message, to_justify
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.formatting import format_number

SAME_RATE = Decimal("0.01")
"""A rate that was converted from another unit has been rounded: 100 m³/h is 1667 L/min, or 440 gpm."""


def product_key(product: str) -> str:
    """Return the product's name in a form that ignores case, spaces and hyphens."""
    return re.sub(r"[\s_‐‑–-]+", "", normalise_search_text(product))


def same_duty(first: Proving, second: Proving) -> bool:
    """Return whether two provings have the same product and flow rate, however these are written."""
    if product_key(first.product) != product_key(second.product):
        return False
    if not (units.compatible(first.flow_unit, second.flow_unit) and units.compatible(first.unit, second.unit)):
        return False
    rates = Decimal(first.flow_rate), convert_difference(Decimal(second.flow_rate), second.flow_unit, first.flow_unit)
    return max(rates) - min(rates) <= SAME_RATE * max(rates)


def evaluation_of(calibration: Calibration) -> Evaluation:
    """Return the results on the certificate if the calibration is approved. Otherwise calculate them."""
    is_approved = calibration.status == Calibration.Status.APPROVED
    return evaluation_as_issued(calibration.certificate) if is_approved else evaluate(calibration)


def row_of(proving: Proving, evaluation: Evaluation) -> PointResult | None:
    """Return the result of the proving's point, or None if it has none yet."""
    return next((row for row in evaluation.results if row.point.key == point_key(proving) and row.reported), None)


def point_key(proving: Proving) -> str:
    """Return the key of the proving's point in its calibration."""
    return f"proving-{proving.pk}"


def earlier_provings(proving: Proving) -> list[Proving]:
    """Return the meter's earlier provings that are on valid certificates, oldest first.

    An amendment is not compared with the certificate that it replaces.
    """
    calibration = proving.calibration
    provings = Proving.objects.filter(
        calibration__instrument=calibration.instrument_id,
        calibration__calibrated_on__lte=calibration.calibrated_on,
        calibration__certificate__status__in=VALID_STATUSES,
        set_aside_because="",
    ).exclude(calibration=calibration)
    if calibration.amends_id:
        provings = provings.exclude(calibration__certificate=calibration.amends_id)
    if calibration.status == Calibration.Status.APPROVED:
        provings = provings.filter(calibration__certificate__serial__lt=calibration.certificate.serial)
    return list(provings.select_related("calibration__certificate").order_by("calibration__calibrated_on", "id"))


@dataclass(frozen=True)
class ApprovedFactor:
    """The K-factor of an earlier, approved proving."""

    proving: Proving
    certificate: Certificate
    proved_on: date
    k_factor: float
    """Unrounded, and in the unit of the proving that is compared with it."""


def _approved_factor(proving: Proving, unit: str) -> ApprovedFactor:
    calibration = proving.calibration
    keys = [point.key for section in calibration.get_sections() for point in section.points]
    outputs = [output for section in calibration.certificate.snapshot.sections for output in section.outputs()]
    factor = outputs[keys.index(point_key(proving))]["y"] * units.factor(proving.unit, unit)
    return ApprovedFactor(proving, calibration.certificate, calibration.calibrated_on, _without_noise(factor))


def _without_noise(factor: float) -> float:
    return float(f"{factor:.12g}")


@dataclass
class Control:
    """The comparison of a proving's K-factor with the meter's history."""

    proving: Proving
    k_factor: float | None

    @cached_property
    def _earlier(self) -> list[Proving]:
        return earlier_provings(self.proving)

    @cached_property
    def history(self) -> list[ApprovedFactor]:
        """Return the earlier approved factors for the same product and flow rate."""
        return [
            _approved_factor(earlier, self.proving.unit)
            for earlier in self._earlier
            if same_duty(self.proving, earlier)
        ]

    @property
    def other_duties(self) -> list[str]:
        """Return the products and flow rates of the earlier provings.

        They are shown when there is no history, so that a typing error in the product or the rate is noticed.
        """
        return list(dict.fromkeys(f"{earlier.product} at {earlier.rate}" for earlier in self._earlier))

    @cached_property
    def result(self) -> dict[str, Any]:
        """Return the history's `mean` and `sd`, and whether the K-factor is `within` its limits.

        The calculation compares the mean of the runs with the history, so the K-factor is passed as two equal runs.
        """
        runs = [_without_noise(self.k_factor or 1)] * 2
        comparison = calculate("proving", {"runs": runs, "history": [approved.k_factor for approved in self.history]})[
            "history"
        ]
        return dict(comparison if self.k_factor else comparison | {"within": None})

    @property
    def limits(self) -> tuple[float, float] | None:
        """Return the mean ± 2 s of the history, or None if it has fewer than two factors."""
        mean, sd = self.result["mean"], self.result["sd"]
        return None if sd is None else (mean - 2 * sd, mean + 2 * sd)

    @property
    def is_outside(self) -> bool:
        return self.result["within"] is False

    @property
    def message_to_justify(self) -> Message | None:
        """Return what the approver must justify, or None unless the K-factor is outside the limits."""
        if not self.is_outside:
            return None
        return to_justify(
            "proving-outside-history",
            "The K-factor, {k_factor} {unit}, is outside {lower} to {upper} {unit}, "
            "the mean ± 2 s of {count} earlier approved factors.",
            **self._figures,
        )

    @property
    def _figures(self) -> dict[str, Any]:
        lower, upper = self.limits or (None, None)
        numbers = {"k_factor": self.k_factor, "lower": lower, "upper": upper}
        figures = {name: format_number(number, 7) for name, number in numbers.items()}
        return {**figures, "unit": units.display(self.proving.unit), "count": len(self.history)}

    @property
    def statement(self) -> str:
        """Return a sentence that says how the K-factor compares with the history."""
        if self.limits is None:
            count = "one" if self.history else "no"
            return f"The meter has {count} earlier factor for this product and rate. Limits take two."
        if message := self.message_to_justify:
            return message.text
        figures = self._figures
        band = "{lower} to {upper} {unit}, the mean ± 2 s of {count} earlier approved factors".format(**figures)
        if self.k_factor is None:
            return f"The K-factor is expected from {band}."
        return f"The K-factor, {figures['k_factor']} {figures['unit']}, is within {band}."
