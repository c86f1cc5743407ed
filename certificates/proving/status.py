"""The current results of a proving, which both its page and the API show."""

from dataclasses import dataclass
from functools import cached_property

from certificates.evaluation import Evaluation
from certificates.evaluation.point import PointResult
from certificates.models import Calibration
from certificates.proving.control import Control, evaluation_of, row_of
from certificates.proving.models import Proving
from certificates.proving.repeatability import RunSeries
from certificates.proving.services.sections import provings_of, sections_of


@dataclass
class ProvingStatus:
    """A proving with its repeatability, its result and its comparison with the meter's history."""

    proving: Proving
    evaluation: Evaluation

    @classmethod
    def of(cls, proving: Proving) -> "ProvingStatus":
        calibration = proving.calibration
        if calibration.is_open:
            # As submitting would write them: the budget may have been approved since the last run.
            calibration.set_sections(sections_of(provings_of(calibration)))
        return cls(proving, evaluation_of(calibration))

    @cached_property
    def series(self) -> RunSeries:
        return RunSeries.of(self.proving)

    @cached_property
    def result(self) -> PointResult | None:
        return row_of(self.proving, self.evaluation)

    @cached_property
    def control(self) -> Control:
        return Control(self.proving, self.result.output["y"] if self.result else self.series.mean)

    @property
    def is_approved(self) -> bool:
        return self.proving.calibration.status == Calibration.Status.APPROVED

    @cached_property
    def flow_rates(self) -> list["ProvingStatus"]:
        """Return the status of each proving on the certificate. This one is included unless it is set aside."""
        return [ProvingStatus(proving, self.evaluation) for proving in provings_of(self.proving.calibration)]
