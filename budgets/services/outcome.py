"""A budget's result at one point, as a page or the report shows it."""

from dataclasses import dataclass

from budgets.resolver.evaluation import BudgetEvaluation, Result
from budgets.services.simulations import find_simulation
from labcal.lab.core.errors import Conflict
from labcal.messages import Message

MAX_POINTS_LISTED = 50


@dataclass
class BudgetOutcome:
    """The result, with its warnings and the state of its simulation.

    `result` covers all the points, and `point_result` the one at the index `point`. The result of a finished simulation
    job is used if there is one. `messages` holds the blockers first, then the warnings.
    """

    evaluation: BudgetEvaluation
    point: int = 0

    def __post_init__(self) -> None:
        self.job = find_simulation(self.evaluation)
        simulated = self.job.result if self.job else None
        self.result: Result = simulated or self.evaluation.quick_result()
        self.awaits_simulation = self.evaluation.is_long and not simulated
        self.is_preliminary = self.evaluation.is_preliminary and not simulated
        self.points: list[Result] = self.result.get("points", [])
        self.point_count = len(self.points)
        self.point = max(0, min(self.point, self.point_count - 1))
        self.point_result = self.points[self.point] if self.points else self.result
        self.resolved = self.evaluation.part(self.point)
        self.messages = [
            *self.resolved.blockers,
            *self.resolved.warnings,
            *map(Message.from_dict, self.point_result["warnings"]),
        ]

    def require_final(self) -> "BudgetOutcome":
        """Return this outcome for printing or for the API. Raises Conflict if U is from a simulation cut short."""
        if self.is_preliminary:
            raise Conflict("This budget takes U from a long Monte Carlo simulation. Run the simulation first.")
        return self

    @property
    def nearby_points(self) -> list[tuple[int, Result]]:
        """Return the index and the result of each point that is listed around the current one."""
        start = max(0, min(self.point - MAX_POINTS_LISTED // 2, self.point_count - MAX_POINTS_LISTED))
        return list(enumerate(self.points[start : start + MAX_POINTS_LISTED], start))

    @property
    def simulation_notice(self) -> str:
        """Return the sentence that tells the reader that the simulation is still to be run."""
        if self.is_preliminary:
            return "Preliminary: this result is from a short run, since the whole simulation takes a while."
        return "The Monte Carlo validation takes a while, and has not been run for these values."
