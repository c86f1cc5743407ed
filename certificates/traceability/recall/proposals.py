"""The dates and corrected values that a new recall starts with, taken from the standard's certificates."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from certificates.corrections.values import line_of
from labcal.equipment.models import Standard, StandardCertificate
from labcal.lab.models import Lab


@dataclass(frozen=True)
class Proposal:
    since: date | None = None
    until: date | None = None
    source: StandardCertificate | None = None
    """The certificate whose values are proposed."""
    latest: StandardCertificate | None = None

    @property
    def lines(self) -> list[dict[str, Any]]:
        return [line_of(self.source, point) for point in self.source.points.all()] if self.source else []


def proposal_for(standard: Standard, newer: StandardCertificate | None = None) -> Proposal:
    """Propose the as-found values of a calibration, by default the latest, for the interval that it ended."""
    valid = list(standard.certificates.filter(status=StandardCertificate.Status.VALID))
    if not valid:
        return Proposal()
    day = (newer or valid[-1]).calibrated_on
    earlier = [certificate for certificate in valid if certificate.calibrated_on < day]
    if not earlier:
        return Proposal(valid[0].calibrated_on, Lab.today(), latest=valid[0])
    # Values after an adjustment say nothing of what the standard was before it.
    as_found = next(
        (certificate for certificate in valid if certificate.calibrated_on == day and not certificate.restarts_drift),
        None,
    )
    return Proposal(earlier[-1].calibrated_on, day - timedelta(days=1), as_found, earlier[-1])
